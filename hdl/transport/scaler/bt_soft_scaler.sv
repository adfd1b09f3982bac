// Scales a code block's soft buffer to the decoder's input format: one gain for the block (bt_gain),
// then rounding and saturation. d0 and d1 of a filler bit get the largest LLR, since it is a known 0.
//
// In and out: a packet of up to MAX_SIZE + 4 rows, INPUT_WIDTH a beat, its last beat padded with zeros.
// tuser is bt_harq_combiner's. It is read with the first beat and passed on, and only its filler,
// in bits 18 to 13, is used.
//
// Latency: the gain needs the whole packet, so the first beat leaves log2(INPUT_WIDTH) +
// TWICE_TARGET_BITS + 31 cycles after the last came in.
module bt_soft_scaler (
    input  logic                                        clk_i,
    input  logic                                        rst_ni,
    input  logic                                        s_axis_tvalid_i,
    output logic                                        s_axis_tready_o,
    input  logic [bt_transport_pkg::HARQ_DATA_BITS-1:0] s_axis_tdata_i,
    input  logic [      bt_transport_pkg::TAG_BITS-1:0] s_axis_tuser_i,
    input  logic                                        s_axis_tlast_i,
    output logic                                        m_axis_tvalid_o,
    input  logic                                        m_axis_tready_i,
    output logic [         bt_pkg::INPUT_DATA_BITS-1:0] m_axis_tdata_o,
    output logic [      bt_transport_pkg::TAG_BITS-1:0] m_axis_tuser_o,
    output logic                                        m_axis_tlast_o
);
  localparam int BEAT_ROWS = bt_pkg::INPUT_WIDTH;
  localparam int VALUES = 3 * BEAT_ROWS;
  localparam int BITS = bt_transport_pkg::HARQ_BITS;
  localparam int LLR_BITS = bt_pkg::LLR_BITS;
  localparam int BEATS = (bt_pkg::MAX_SIZE + 4 + BEAT_ROWS - 1) / BEAT_ROWS;
  localparam int INDEX_BITS = $clog2(BEATS + 1);
  localparam int TAG_BITS = bt_transport_pkg::TAG_BITS;
  localparam int READ_LATENCY = 2;  // the buffer's RAM and a register
  localparam int PRODUCT_LATENCY = 5;  // of bt_product
  localparam int STAGES = READ_LATENCY + PRODUCT_LATENCY;

  // The buffer holds signs and magnitudes.
  logic [VALUES-1:0] signs, signs1, signs2_q;
  logic [VALUES*(BITS-1)-1:0] magnitudes, magnitudes1, magnitudes2_q;

  for (genvar n = 0; n < VALUES; n++) begin : g_input
    logic [BITS-1:0] code;

    assign code = s_axis_tdata_i[n*bt_transport_pkg::HARQ_FIELD_BITS+:BITS];
    assign signs[n] = code[BITS-1];
    bt_magnitude #(BITS) u_magnitude (.code_i(code), .magnitude_o(magnitudes[n*(BITS-1)+:BITS-1]));
  end

  logic advance, gain_known, sends_q, unused_stored;
  logic [STAGES-1:0] valid_q, last_q;
  logic [INDEX_BITS-1:0] index_q, last_index;
  logic [TAG_BITS-1:0] tag;
  logic [bt_transport_pkg::GAIN_BITS-1:0] gain;
  logic [5:0] filler;
  logic [6:0] filler_left_q;

  assign filler = bt_transport_pkg::tag_filler(tag);

  bt_packet_buffer #(
      .WIDTH    (VALUES * BITS),
      .USER_BITS(TAG_BITS),
      .BEATS    (BEATS),
      .SLOTS    (1)
  ) u_buffer (
      .clk_i,
      .rst_ni,
      .valid_i     (s_axis_tvalid_i),
      .ready_o     (s_axis_tready_o),
      .data_i      ({signs, magnitudes}),
      .user_i      (s_axis_tuser_i),
      .last_i      (s_axis_tlast_i),
      .stored_o    (unused_stored),
      .last_index_o(last_index),
      .user_o      (tag),
      .release_i   (advance && valid_q[STAGES-1] && last_q[STAGES-1]),
      .read_i      (advance),
      .index_i     (index_q),
      .data_o      ({signs1, magnitudes1})
  );

  bt_gain u_gain (
      .clk_i,
      .rst_ni,
      .valid_i     (s_axis_tvalid_i && s_axis_tready_o),
      .last_i      (s_axis_tlast_i),
      .magnitudes_i(magnitudes),
      .done_o      (gain_known),
      .gain_o      (gain)
  );

  always_ff @(posedge clk_i) begin
    if (advance) begin
      if (sends_q) {sends_q, index_q} <= {index_q != last_index, index_q + 1'b1};
      valid_q <= {valid_q[STAGES-2:0], sends_q};
      last_q <= {last_q[STAGES-2:0], index_q == last_index};
      {signs2_q, magnitudes2_q} <= {signs1, magnitudes1};
      if (valid_q[STAGES-1])
        filler_left_q <= filler_left_q > 7'(BEAT_ROWS) ? filler_left_q - 7'(BEAT_ROWS) : '0;
    end
    if (gain_known) {sends_q, index_q, filler_left_q} <= {1'b1, INDEX_BITS'(0), 7'(filler)};
    if (!rst_ni) {sends_q, valid_q} <= '0;
  end

  logic [VALUES*LLR_BITS-1:0] marked, codes;

  for (genvar n = 0; n < VALUES; n++) begin : g_output
    logic [LLR_BITS-1:0] scaled;

    bt_product #(
        .A_BITS (BITS - 1),
        .B_BITS (bt_transport_pkg::GAIN_BITS),
        .DROPPED(bt_transport_pkg::GAIN_DROPPED),
        .BITS   (LLR_BITS)
    ) u_product (
        .clk_i,
        .advance_i (advance),
        .negative_i(signs2_q[n]),
        .a_i       (magnitudes2_q[n*(BITS-1)+:BITS-1]),
        .b_i       (gain),
        .product_o (scaled)
    );

    assign marked[n*LLR_BITS+:LLR_BITS] =
        n % 3 != 2 && filler_left_q > 7'(n / 3) ? {1'b0, {LLR_BITS - 1{1'b1}}} : scaled;
    assign m_axis_tdata_o[n*bt_pkg::LLR_FIELD_BITS+:bt_pkg::LLR_FIELD_BITS] =
        bt_pkg::LLR_FIELD_BITS'($signed(codes[n*LLR_BITS+:LLR_BITS]));
  end

  bt_skid_buffer #(
      .WIDTH(1 + TAG_BITS + VALUES * LLR_BITS)
  ) u_output (
      .clk_i,
      .rst_ni,
      .valid_i(valid_q[STAGES-1]),
      .ready_o(advance),
      .data_i ({last_q[STAGES-1], tag, marked}),
      .valid_o(m_axis_tvalid_o),
      .ready_i(m_axis_tready_i),
      .data_o ({m_axis_tlast_o, m_axis_tuser_o, codes})
  );

  logic unused_padding;
  assign unused_padding = ^s_axis_tdata_i;
endmodule
