// The eight add-compare-select (ACS) units of bt_alpha and bt_beta: one trellis step a cycle. A
// branch with input bit u and parity bit c has the metric gamma = -u (Ls + La) - c Lp.
//
// Latency: 1 cycle. A row leaves together with the state metrics that its step starts from, and one
// cycle later metrics_o is the step's result.
module bt_recursion #(
    parameter bit BACKWARD = 1'b0,
    parameter bit HOLDS    = 1'b1   // through gaps; if 0, it steps in every cycle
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
  localparam int BITS = bt_pkg::METRIC_BITS;
  localparam logic [47:0] OTHER_END = BACKWARD ? bt_pkg::NEXT_STATE : bt_pkg::PREVIOUS_STATE;
  localparam logic [15:0] PARITY = bt_pkg::PARITY;

  // The cost of a branch, -gamma, by its {input, parity} bits.
  logic [BITS-1:0] cost[0:3];
  logic [BITS-1:0] both_q;
  logic [BITS-1:0] selected[0:7];

  always_ff @(posedge clk_i) begin
    valid_o <= rst_ni && valid_i;
    systematic_o <= systematic_i;
    parity_o <= parity_i;
    both_q <= BITS'($signed(systematic_i)) + BITS'($signed(parity_i));
  end

  assign cost[0] = '0;
  assign cost[1] = BITS'($signed(parity_o));
  assign cost[2] = BITS'($signed(systematic_o));
  assign cost[3] = both_q;

  for (genvar state = 0; state < 8; state++) begin : g_state
    logic [BITS-1:0] path[0:1];
    logic [BITS-1:0] metric_q;

    for (genvar u = 0; u < 2; u++) begin : g_input
      localparam int OTHER = 32'(OTHER_END[3*(2*state+u)+:3]);
      localparam int C = 32'(PARITY[2*(BACKWARD?state : OTHER)+u]);
      assign path[u] = bt_metric_pkg::minus(g_state[OTHER].metric_q, cost[2*u+C]);
    end

    assign selected[state] = bt_metric_pkg::maximum(path[0], path[1]);

    always_ff @(posedge clk_i) begin
      if (first_i && (valid_i || !HOLDS)) metric_q <= start_i[state*BITS+:BITS];
      else if (valid_o || !HOLDS)
        metric_q <= bt_metric_pkg::minus(selected[state], bt_pkg::STICKY ? selected[0] : '0);
    end

    assign metrics_o[state*BITS+:BITS] = metric_q;
  end
endmodule
