// The LLR unit: the extrinsic and the a-posteriori LLR of one trellis step, by max-log-MAP.
//
//   Le = max over branches with input 0 of (alpha - c Lp + beta) - the same max with input 1
//   extrinsic_o = saturate(round(Le * SCALE_NUMERATOR / 2^SCALE_SHIFT))
//   soft_o      = saturate(Ls + La + Le)
//
// c is a branch's parity bit. Halves round away from zero, and saturation is symmetric. In
// simulation, each comparison asserts that its metrics differ by at most bt_pkg::MAX_DIFFERENCE.
//
// Latency: 6 cycles, with a new step in every cycle.
`ifdef SYNTHESIS
`define BT_ASSERT_BOUND(valid, a, b)
`else
`define BT_ASSERT_BOUND(valid, a, b) \
  always @(posedge clk_i) \
    if (rst_ni && valid) assert (bt_metric_pkg::within_bound(a, b)) else $error("a metric overflows");
`endif

module bt_llr (
    input  logic                               clk_i,
    input  logic                               rst_ni,
    input  logic                               valid_i,
    input  logic [   bt_pkg::METRICS_BITS-1:0] alpha_i,       // before the step
    input  logic [   bt_pkg::METRICS_BITS-1:0] beta_i,        // after it
    input  logic [bt_pkg::SYSTEMATIC_BITS-1:0] systematic_i,  // Ls + La
    input  logic [       bt_pkg::LLR_BITS-1:0] parity_i,      // Lp
    output logic                               valid_o,
    output logic [ bt_pkg::EXTRINSIC_BITS-1:0] extrinsic_o,
    output logic [      bt_pkg::SOFT_BITS-1:0] soft_o         // the a-posteriori LLR
);
  localparam int BITS = bt_pkg::METRIC_BITS;
  localparam int EXTRINSIC_BITS = bt_pkg::EXTRINSIC_BITS;
  localparam int SOFT_BITS = bt_pkg::SOFT_BITS;
  localparam int SHIFT = bt_pkg::SCALE_SHIFT;
  localparam int HALF = 2 ** SHIFT / 2;
  localparam int WIDE = (BITS + SHIFT >= SOFT_BITS ? BITS + SHIFT : SOFT_BITS) + 1;
  localparam logic [3:0] NUMERATOR = bt_pkg::SCALE_NUMERATOR;
  localparam logic [47:0] NEXT_STATE = bt_pkg::NEXT_STATE;
  localparam logic [15:0] PARITY = bt_pkg::PARITY;

  // The stages, each named for what its registers hold, in cycles from the inputs.
  localparam int PATHS = 1;  // alpha + beta, for the 16 branches
  localparam int PAIRS = 2;  // the first level of the max tree
  localparam int GROUPS = 3;  // the second level; Lp is subtracted after it
  localparam int BEST = 4;  // the best path for each input bit
  localparam int DIFFERENCE = BEST + 1;  // Le; scaling and saturation take one cycle more

  localparam int MAX_EXTRINSIC = 2 ** (EXTRINSIC_BITS - 1) - 1;
  localparam int MAX_SOFT = 2 ** (SOFT_BITS - 1) - 1;
  // The least magnitude that is scaled to the largest extrinsic.
  localparam int SATURATES = ((MAX_EXTRINSIC << SHIFT) - HALF - 1) / 32'(NUMERATOR) + 1;

  function automatic logic signed [WIDE-1:0] scale(input logic signed [WIDE-1:0] value);
    logic signed [WIDE-1:0] sum;
    sum = SHIFT > 0 && value[WIDE-1] ? WIDE'(HALF - 1) : WIDE'(HALF);
    for (int place = 0; place < 4; place++) if (NUMERATOR[place]) sum = sum + (value <<< place);
    scale = sum >>> SHIFT;
  endfunction

  // `value`, or +-limit if `level` reaches +-threshold. It is written with masks, because a
  // multiplexer would be mapped to the flip-flops' slow set and reset inputs.
  function automatic int saturate(input int value, input int limit, input int level,
                                  input int threshold);
    logic [31:0] high, low;
    high = {32{bt_compare_pkg::at_least(level, threshold)}};
    low = {32{!bt_compare_pkg::at_least(level, 1 - threshold)}};
    saturate = high & limit | low & -limit | ~(high | low) & value;
  endfunction

  logic [DIFFERENCE:PATHS] valid_q;
  logic [bt_pkg::LLR_BITS-1:0] parity;
  logic [bt_pkg::SYSTEMATIC_BITS-1:0] systematic;

  bt_delay #(
      .WIDTH (bt_pkg::LLR_BITS),
      .CYCLES(GROUPS)
  ) u_parity (
      .clk_i,
      .advance_i(1'b1),
      .data_i   (parity_i),
      .data_o   (parity)
  );

  bt_delay #(
      .WIDTH (bt_pkg::SYSTEMATIC_BITS),
      .CYCLES(DIFFERENCE)
  ) u_systematic (
      .clk_i,
      .advance_i(1'b1),
      .data_i   (systematic_i),
      .data_o   (systematic)
  );

  // PATHS to BEST. For a given input bit, states 0, 1, 6 and 7 send one parity bit and states 2 to
  // 5 the other, so Lp is subtracted once for each of these groups, and not for each branch.
  for (genvar u = 0; u < 2; u++) begin : g_input
    logic [BITS-1:0] best_q;

    for (genvar state = 0; state < 8; state++) begin : g_state
      localparam int NEXT = 32'(NEXT_STATE[3*(2*state+u)+:3]);
      logic [BITS-1:0] path_q;
      always_ff @(posedge clk_i)
        path_q <= bt_metric_pkg::plus(alpha_i[state*BITS+:BITS], beta_i[NEXT*BITS+:BITS]);
    end

    for (genvar pair = 0; pair < 4; pair++) begin : g_pair
      logic [BITS-1:0] path_q;
      always_ff @(posedge clk_i)
        path_q <= bt_metric_pkg::larger(g_state[2*pair].path_q, g_state[2*pair+1].path_q);
      `BT_ASSERT_BOUND(valid_q[PATHS], g_state[2*pair].path_q, g_state[2*pair+1].path_q)
    end

    for (genvar group = 0; group < 2; group++) begin : g_group
      logic [BITS-1:0] path_q, path;
      always_ff @(posedge clk_i)
        path_q <= bt_metric_pkg::larger(g_pair[group].path_q, g_pair[3-group].path_q);
      `BT_ASSERT_BOUND(valid_q[PAIRS], g_pair[group].path_q, g_pair[3-group].path_q)
      assign path =
          PARITY[4*group+u] ? bt_metric_pkg::minus(path_q, BITS'($signed(parity))) : path_q;
    end

    always_ff @(posedge clk_i) best_q <= bt_metric_pkg::maximum(g_group[0].path, g_group[1].path);
    `BT_ASSERT_BOUND(valid_q[GROUPS], g_group[0].path, g_group[1].path)
  end

  // DIFFERENCE and the outputs. Saturation is decided in parallel with the scaling, not after it.
  logic signed [BITS-1:0] unscaled_q;
  logic signed [WIDE-1:0] unscaled, scaled, total;

  assign unscaled = WIDE'(unscaled_q);
  assign scaled = scale(unscaled);
  assign total = unscaled + WIDE'($signed(systematic));

  always_ff @(posedge clk_i) begin
    unscaled_q <= g_input[0].best_q - g_input[1].best_q;
    extrinsic_o <= EXTRINSIC_BITS'(saturate(32'(scaled), MAX_EXTRINSIC, 32'(unscaled), SATURATES));
    soft_o <= SOFT_BITS'(saturate(32'(total), MAX_SOFT, 32'(total), MAX_SOFT + 1));
    {valid_o, valid_q} <= rst_ni ? {valid_q, valid_i} : '0;
  end
endmodule

`undef BT_ASSERT_BOUND
