// At its full width, each cycle of bt_modulo keeps the remainder under the divisor, and takes a
// multiple of the divisor from it after shifting in two bits. By induction it is the remainder.
module prove_modulo_step (
    input logic        clk_i,
    input logic        rst_ni,
    input logic        valid_i,
    input logic [34:0] dividend_i,
    input logic [12:0] divisor_i
);
  logic ready_o, valid_o, stepped_q;
  logic [12:0] remainder_o;
  logic [15:0] shifted_q, divisor, taken_off;
  logic was_reset_q = 1'b0;

  bt_modulo dut (.*);

  assign divisor   = 16'(dut.divisor_q);
  assign taken_off = shifted_q - 16'(remainder_o);

  always_ff @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    stepped_q <= rst_ni && !ready_o;
    shifted_q <= 16'({remainder_o, dut.dividend_q[35:34]});
  end

  always_comb begin
    if (was_reset_q && (!ready_o || stepped_q) && divisor != '0) begin
      assert (dut.thrice_q == 14'(divisor + (divisor << 1)));
      assert (16'(remainder_o) < divisor);
      if (stepped_q)
        assert (taken_off == '0 || taken_off == divisor || taken_off == divisor << 1
            || taken_off == divisor + (divisor << 1));
    end
  end
endmodule
