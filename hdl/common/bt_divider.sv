// An unsigned restoring divider, one quotient bit a cycle. The divisor must be stable while it runs,
// and a divisor of 0 gives undefined results.
//
// Latency: done_o pulses DIVIDEND_BITS + 1 cycles after start_i. The results then hold.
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
  logic [DIVISOR_BITS:0] shifted, reduced;  // reduced lies within the divisor of 0

  // The dividend leaves the top of quotient_o as the quotient enters its bottom.
  assign shifted = {remainder_o, quotient_o[DIVIDEND_BITS-1]};
  assign reduced = shifted - {1'b0, divisor_i};
  assign fits = !reduced[DIVISOR_BITS];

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

`ifndef SYNTHESIS
  initial if (DIVIDEND_BITS < 2) $fatal(1, "%m: DIVIDEND_BITS must be at least 2");

  bit was_reset_q;  // registers hold anything before the first reset

  always @(posedge clk_i) if (!rst_ni) was_reset_q <= 1'b1;

  always @(posedge clk_i)
    if (was_reset_q && rst_ni && start_i)
      assert (!busy_q)
      else $error("a division was started while another was running");
`endif
endmodule
