// The extrinsic and the soft output of one trellis step, six cycles after its metrics.
//
// The extrinsic is scaled, rounded with halves away from zero, and saturated. The soft output is
// Ls + La plus the unscaled extrinsic, saturated. Neither takes its format's most negative code.
module bt_llr (
    input  logic                               clk_i,
    input  logic                               rst_ni,
    input  logic                               valid_i,
    input  logic [   bt_pkg::METRICS_BITS-1:0] alpha_i,       // before the step
    input  logic [   bt_pkg::METRICS_BITS-1:0] beta_i,        // after it
    input  logic [bt_pkg::SYSTEMATIC_BITS-1:0] systematic_i,  // Ls + La
    input  logic [       bt_pkg::LLR_BITS-1:0] parity_i,
    output logic                               valid_o,
    output logic [ bt_pkg::EXTRINSIC_BITS-1:0] extrinsic_o,
    output logic [      bt_pkg::SOFT_BITS-1:0] soft_o
);
  localparam int BITS = bt_pkg::METRIC_BITS;
  localparam int EXTRINSIC_BITS = bt_pkg::EXTRINSIC_BITS;
  localparam int SOFT_BITS = bt_pkg::SOFT_BITS;
  localparam int SHIFT = bt_pkg::SCALE_SHIFT;
  localparam int WIDE = BITS + SHIFT >= SOFT_BITS ? BITS + SHIFT + 1 : SOFT_BITS;
  localparam logic [3:0] NUMERATOR = bt_pkg::SCALE_NUMERATOR;
  localparam logic [47:0] NEXT_STATE = bt_pkg::NEXT_STATE;
  localparam logic [15:0] PARITY = bt_pkg::PARITY;

  function automatic logic signed [WIDE-1:0] scale(input logic signed [WIDE-1:0] value);
    logic signed [WIDE-1:0] sum;
    sum = SHIFT == 0 ? '0 : WIDE'((1 << SHIFT) / 2) - WIDE'(value[WIDE-1]);
    for (int place = 0; place < 4; place++) if (NUMERATOR[place]) sum = sum + (value <<< place);
    scale = sum >>> SHIFT;
  endfunction

  function automatic logic signed [WIDE-1:0] saturate(input logic signed [WIDE-1:0] value,
                                                      input logic signed [WIDE-1:0] limit);
    saturate = value > limit ? limit : value < -limit ? -limit : value;
  endfunction

  logic [bt_pkg::LLR_BITS-1:0] parity;
  logic [bt_pkg::SYSTEMATIC_BITS-1:0] systematic;

  bt_delay #(
      .WIDTH (bt_pkg::LLR_BITS),
      .CYCLES(3)
  ) u_parity (
      .clk_i,
      .data_i(parity_i),
      .data_o(parity)
  );

  bt_delay #(
      .WIDTH (bt_pkg::SYSTEMATIC_BITS),
      .CYCLES(5)
  ) u_systematic (
      .clk_i,
      .data_i(systematic_i),
      .data_o(systematic)
  );

  // Cycles 1 to 4: the best path with each input. States 0, 1, 6 and 7 send one parity bit and
  // states 2 to 5 the other, so the parity's cost is added once for each group, at the end.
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
    end

    for (genvar group = 0; group < 2; group++) begin : g_group
      logic [BITS-1:0] path_q, path;
      always_ff @(posedge clk_i)
        path_q <= bt_metric_pkg::larger(g_pair[group].path_q, g_pair[3-group].path_q);
      assign path =
          PARITY[4*group+u] ? bt_metric_pkg::minus(path_q, BITS'($signed(parity))) : path_q;
    end

    always_ff @(posedge clk_i) best_q <= bt_metric_pkg::larger(g_group[0].path, g_group[1].path);
  end

  // Cycles 5 and 6.
  logic signed [BITS-1:0] unscaled_q;
  logic signed [WIDE-1:0] scaled, total;
  logic [4:0] valid_q;

  assign scaled = scale(WIDE'(unscaled_q));
  assign total  = WIDE'(unscaled_q) + WIDE'($signed(systematic));

  always_ff @(posedge clk_i) begin
    unscaled_q <= g_input[0].best_q - g_input[1].best_q;
    extrinsic_o <= EXTRINSIC_BITS'(saturate(scaled, WIDE'(2 ** (EXTRINSIC_BITS - 1) - 1)));
    soft_o <= SOFT_BITS'(saturate(total, WIDE'(2 ** (SOFT_BITS - 1) - 1)));
    {valid_o, valid_q} <= rst_ni ? {valid_q, valid_i} : '0;
  end
endmodule
