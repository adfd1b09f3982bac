// The soft demapper: exact max-log LLRs of QPSK to 256-QAM (TS 36.211 7.1), one a cycle.
//
// In:  tdata {weight, im, re}, each signed in the low bits of its field; the weight is the SNR
//      tuser the modulation, Qm / 2 - 1, read with every beat
// Out: Qm beats for each symbol, each with one LLR; positive means 0. tlast goes with the last.
//
// On one axis, LLR = weight * ((y - a1)^2 - (y - a0)^2), where a0 and a1 are the nearest levels at
// which the bit is 0 and 1. That metric is linear in y while the same two levels stay the nearest, so
// bt_transport_pkg has its slope and offset (CONTRAST_BITS wide) for each segment of |y|.
//
// Latency: 15 cycles from a symbol's tvalid to its first LLR.
module bt_soft_demapper (
    input  logic                                          clk_i,
    input  logic                                          rst_ni,
    input  logic                                          s_axis_tvalid_i,
    output logic                                          s_axis_tready_o,
    input  logic [bt_transport_pkg::SYMBOL_DATA_BITS-1:0] s_axis_tdata_i,
    input  logic [  bt_transport_pkg::DEMAPPING_BITS-1:0] s_axis_tuser_i,
    input  logic                                          s_axis_tlast_i,
    output logic                                          m_axis_tvalid_o,
    input  logic                                          m_axis_tready_i,
    output logic [bt_transport_pkg::DEMAP_FIELD_BITS-1:0] m_axis_tdata_o,
    output logic                                          m_axis_tlast_o
);
  localparam int SYMBOL_BITS = bt_transport_pkg::SYMBOL_BITS;
  localparam int FIELD_BITS = bt_transport_pkg::SYMBOL_FIELD_BITS;
  localparam int WEIGHT_BITS = bt_transport_pkg::WEIGHT_BITS;
  localparam int SLOPE_BITS = bt_transport_pkg::SLOPE_BITS;
  localparam int CONTRAST_BITS = bt_transport_pkg::CONTRAST_BITS;
  localparam int DEMAP_BITS = bt_transport_pkg::DEMAP_BITS;
  localparam int METRIC_STAGE = 7;  // holds the signed metric
  localparam int FACTOR_STAGE = 9;  // holds the factors of metric * weight
  localparam int PRODUCT_LATENCY = 5;  // of bt_product
  localparam int STAGES = FACTOR_STAGE + PRODUCT_LATENCY;

  // A symbol stays at the input until its last bit starts. Even bits are of the real part.
  logic advance, ends_symbol_q;
  logic [2:0] bit_q;
  logic [STAGES-1:0] valid_q, last_q;

  assign s_axis_tready_o = advance && ends_symbol_q;

  always_ff @(posedge clk_i) begin
    if (advance && s_axis_tvalid_i) begin
      bit_q <= ends_symbol_q ? '0 : bit_q + 1'b1;
      ends_symbol_q <= bit_q == {s_axis_tuser_i, 1'b0};
    end
    if (advance) valid_q <= {valid_q[STAGES-2:0], s_axis_tvalid_i};
    if (advance) last_q <= {last_q[STAGES-2:0], s_axis_tlast_i && ends_symbol_q};
    if (!rst_ni) {bit_q, ends_symbol_q, valid_q} <= '0;
  end

  // The digit in a register's name is its stage.
  logic [SYMBOL_BITS-1:0] part1_q;
  logic [WEIGHT_BITS-1:0] weight1_q;
  logic [SYMBOL_BITS-2:0] magnitude, magnitude2_q, magnitude3_q, magnitude4_q, magnitude5_q;
  logic [WEIGHT_BITS-2:0] weight, weight9;
  logic [3:0] line1_q, line2_q, line3_q;
  logic [7*SYMBOL_BITS-1:0] starts2_q;
  logic [6:0] reached3_q, segment4_q;
  logic signed [SLOPE_BITS-1:0] slope5_q;
  logic signed [SLOPE_BITS+SYMBOL_BITS-1:0] product6_q;
  logic [CONTRAST_BITS-1:0] offset5_q, offset6_q, metric7_q;
  logic [CONTRAST_BITS-2:0] metric8_q, metric9_q;
  logic flips, flips7, negative8_q, negative9_q;
  logic [DEMAP_BITS-1:0] soft14, soft_bit;

  bt_magnitude #(.BITS(SYMBOL_BITS)) u_part (.code_i(part1_q), .magnitude_o(magnitude));
  bt_magnitude #(.BITS(WEIGHT_BITS)) u_weight (.code_i(weight1_q), .magnitude_o(weight));

  // An axis's first bit is its sign, and the others are the same on both sides of zero.
  assign flips = (line1_q[1:0] == '0 && part1_q[SYMBOL_BITS-1]) ^ weight1_q[WEIGHT_BITS-1];

  function automatic logic [2:0] count_of(input logic [6:0] reached);
    count_of = '0;
    for (int n = 0; n < 7; n++) if (reached[n]) count_of = 3'(n + 1);
  endfunction

  always_ff @(posedge clk_i) begin
    if (advance) begin
      part1_q <= bit_q[0] ? s_axis_tdata_i[FIELD_BITS+:SYMBOL_BITS] : s_axis_tdata_i[0+:SYMBOL_BITS];
      weight1_q <= s_axis_tdata_i[2*FIELD_BITS+:WEIGHT_BITS];
      {line3_q, line2_q, line1_q} <= {line2_q, line1_q, s_axis_tuser_i, bit_q[2:1]};
      {magnitude5_q, magnitude4_q} <= {magnitude4_q, magnitude3_q};
      {magnitude3_q, magnitude2_q} <= {magnitude2_q, magnitude};

      starts2_q <= bt_transport_pkg::segment_starts(line1_q);
      for (int n = 0; n < 7; n++)
      reached3_q[n] <= {1'b0, magnitude2_q} >= starts2_q[n*SYMBOL_BITS+:SYMBOL_BITS];
      segment4_q <= {line3_q, count_of(reached3_q)};
      {slope5_q, offset5_q} <= bt_transport_pkg::segment(segment4_q);
      product6_q <= slope5_q * $signed({1'b0, magnitude5_q});
      offset6_q <= offset5_q;
      metric7_q <= offset6_q + (CONTRAST_BITS'(product6_q) << bt_transport_pkg::SLOPE_SHIFT);
      metric8_q <= (CONTRAST_BITS - 1)'(metric7_q[CONTRAST_BITS-1] ? -metric7_q : metric7_q);
      negative8_q <= metric7_q[CONTRAST_BITS-1] ^ flips7;
      // An extra register, for the long route to the DSP slices.
      {metric9_q, negative9_q} <= {metric8_q, negative8_q};
    end
  end

  // Both delays start from stage 1.
  bt_delay #(
      .CYCLES(METRIC_STAGE - 1)
  ) u_flips (
      .clk_i,
      .advance_i(advance),
      .data_i   (flips),
      .data_o   (flips7)
  );

  bt_delay #(
      .WIDTH (WEIGHT_BITS - 1),
      .CYCLES(FACTOR_STAGE - 1)
  ) u_weights (
      .clk_i,
      .advance_i(advance),
      .data_i   (weight),
      .data_o   (weight9)
  );

  bt_product #(
      .A_BITS (CONTRAST_BITS - 1),
      .B_BITS (WEIGHT_BITS - 1),
      .DROPPED(bt_transport_pkg::DEMAP_DROPPED),
      .BITS   (DEMAP_BITS)
  ) u_product (
      .clk_i,
      .advance_i (advance),
      .negative_i(negative9_q),
      .a_i       (metric9_q),
      .b_i       (weight9),
      .product_o (soft14)
  );

  bt_skid_buffer #(
      .WIDTH(DEMAP_BITS + 1)
  ) u_output (
      .clk_i,
      .rst_ni,
      .valid_i(valid_q[STAGES-1]),
      .ready_o(advance),
      .data_i ({last_q[STAGES-1], soft14}),
      .valid_o(m_axis_tvalid_o),
      .ready_i(m_axis_tready_i),
      .data_o ({m_axis_tlast_o, soft_bit})
  );

  assign m_axis_tdata_o = bt_transport_pkg::DEMAP_FIELD_BITS'($signed(soft_bit));

  logic unused_bits;
  assign unused_bits = ^{s_axis_tdata_i, product6_q};
endmodule
