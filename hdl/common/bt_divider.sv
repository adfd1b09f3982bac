// Unsigned division, a bit a cycle. done_o is high for one cycle, DIVIDEND_BITS + 1 after start_i,
// and the results then stay. The divisor must stay meanwhile. If it is 0 they mean nothing.
module bt_divider #(
    parameter int DIVIDEND_BITS = 2,
    parameter int DIVISOR_BITS  = 1
) (
    input  logic                     clk_i,
    input  logic                     rst_ni,
    input  logic                     start_i,
    input  logic [DIVIDEND_BITS-1:0] dividend_i,
    input  logic [ DIVISOR_BITS-1:0] divisor_i,
    output logic                     done_o,
    output logic [DIVIDEND_BITS-1:0] quotient_o,
    output logic [ DIVISOR_BITS-1:0] remainder_o
);
  localparam int COUNT_BITS = $clog2(DIVIDEND_BITS);

  logic busy_q, fits;
  logic [COUNT_BITS-1:0] steps_left_q;
  logic [DIVISOR_BITS+1:0] shifted, reduced;

  // The dividend leaves the top of quotient_o as the quotient enters its bottom.
  assign shifted = {1'b0, remainder_o, quotient_o[DIVIDEND_BITS-1]};
  assign reduced = shifted - {2'b0, divisor_i};
  assign fits = !reduced[DIVISOR_BITS+1];

  always_ff @(posedge clk_i) begin
    done_o <= busy_q && steps_left_q == '0;
    if (start_i) begin
      {busy_q, steps_left_q} <= {1'b1, COUNT_BITS'(DIVIDEND_BITS - 1)};
      {quotient_o, remainder_o} <= {dividend_i, DIVISOR_BITS'(0)};
    end else if (busy_q) begin
      {busy_q, steps_left_q} <= {steps_left_q != '0, steps_left_q - 1'b1};
      quotient_o <= {quotient_o[DIVIDEND_BITS-2:0], fits};
      remainder_o <= DIVISOR_BITS'(fits ? reduced : shifted);
    end
    if (!rst_ni) {busy_q, done_o} <= '0;
  end
endmodule
