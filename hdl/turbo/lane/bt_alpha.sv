// The forward (alpha) recursion of one lane: alpha'(s') = max over s of (alpha(s) + gamma(s, s')).
// Rows enter in rising order.
//
// Latency: 1 cycle. A row leaves together with the alpha before its trellis step.
module bt_alpha #(
    parameter bit HOLDS = 1'b1  // keeps the metrics through gaps between rows
) (
    input  logic                               clk_i,
    input  logic                               rst_ni,
    input  logic                               valid_i,
    input  logic                               first_i,       // this row starts from start_i
    input  logic [   bt_pkg::METRICS_BITS-1:0] start_i,
    input  logic [bt_pkg::SYSTEMATIC_BITS-1:0] systematic_i,  // Ls + La
    input  logic [       bt_pkg::LLR_BITS-1:0] parity_i,      // Lp
    output logic                               valid_o,
    output logic [   bt_pkg::METRICS_BITS-1:0] metrics_o,     // state 0 lowest
    output logic [bt_pkg::SYSTEMATIC_BITS-1:0] systematic_o,
    output logic [       bt_pkg::LLR_BITS-1:0] parity_o
);
  bt_recursion #(.BACKWARD(1'b0), .HOLDS(HOLDS)) u_recursion (.*);
endmodule
