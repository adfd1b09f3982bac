// bt_modulo gives dividend mod divisor, at the stated time, for all operands and any sequence of them.
module prove_modulo #(
    parameter int DIVIDEND_BITS = 9,
    parameter int DIVISOR_BITS  = 5
) (
    input logic                     clk_i,
    input logic                     rst_ni,
    input logic                     valid_i,
    input logic [DIVIDEND_BITS-1:0] dividend_i,
    input logic [ DIVISOR_BITS-1:0] divisor_i
);
  localparam int LATENCY = (DIVIDEND_BITS + 1) / 2 + 1;

  logic ready_o, valid_o;
  logic [DIVISOR_BITS-1:0] remainder_o, divisor_q;
  logic [DIVIDEND_BITS-1:0] dividend_q;
  logic [LATENCY:1] taken_q;
  logic was_reset_q = 1'b0;

  bt_modulo #(
      .DIVIDEND_BITS(DIVIDEND_BITS),
      .DIVISOR_BITS (DIVISOR_BITS)
  ) dut (.*);

  always_ff @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    taken_q <= rst_ni ? {taken_q[LATENCY-1:1], valid_i && ready_o} : '0;
    if (valid_i && ready_o) {dividend_q, divisor_q} <= {dividend_i, divisor_i};
  end

  always_comb begin
    if (was_reset_q) begin
      assert (valid_o == taken_q[LATENCY]);
      assert (ready_o == (taken_q[LATENCY-1:1] == '0));
      if (valid_o && divisor_q != '0)
        assert (DIVIDEND_BITS'(remainder_o) == dividend_q % DIVIDEND_BITS'(divisor_q));
    end
  end
endmodule
