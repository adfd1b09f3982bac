// The DL-SCH receiver, from equalised symbols to a checked transport block: soft demapping,
// descrambling, de-rate-matching with HARQ combining, LLR scaling, turbo decoding and desegmentation.
//
// In: a packet of G / Qm symbols for each transmission of a transport block.
//   tdata  as for bt_soft_demapper
//   tuser  {c_init[30:0], the tuser of bt_harq_combiner}, read with the first beat
// Out: as from bt_assembler, in the order of input.
//
// Latency: it depends on the block's size and iterations; `bittrue verify dlsch_receiver` measures it.
module bt_dlsch_receiver #(
    parameter logic [5:0] ITERATIONS = bt_transport_pkg::ITERATIONS  // the decoder's limit
) (
    input  logic                                          clk_i,
    input  logic                                          rst_ni,
    input  logic                                          s_axis_tvalid_i,
    output logic                                          s_axis_tready_o,
    input  logic [bt_transport_pkg::SYMBOL_DATA_BITS-1:0] s_axis_tdata_i,
    input  logic [  bt_transport_pkg::RECEPTION_BITS-1:0] s_axis_tuser_i,
    input  logic                                          s_axis_tlast_i,
    output logic                                          m_axis_tvalid_o,
    input  logic                                          m_axis_tready_i,
    output logic [                                   7:0] m_axis_tdata_o,
    output logic [    bt_transport_pkg::VERDICT_BITS-1:0] m_axis_tuser_o,
    output logic                                          m_axis_tlast_o
);
  logic symbol_ready;
  logic demapped_valid, demapped_ready, demapped_last;
  logic descrambled_valid, descrambled_ready, descrambled_last;
  logic combined_valid, combined_ready, combined_last;
  logic scaled_valid, scaled_ready, scaled_last;
  logic decoded_valid, decoded_ready, decoded_last;
  logic [bt_transport_pkg::DEMAP_FIELD_BITS-1:0] demapped, descrambled;
  logic [bt_transport_pkg::HARQ_DATA_BITS-1:0] combined;
  logic [bt_pkg::INPUT_DATA_BITS-1:0] scaled;
  logic [bt_pkg::OUTPUT_DATA_BITS-1:0] decoded;
  logic [bt_transport_pkg::TAG_BITS-1:0] combined_tag, scaled_tag;

  // A packet's settings stay until the combiner has its last LLR.
  logic busy_q, takes_q;
  logic [bt_transport_pkg::RECEPTION_BITS-1:0] settings_q;

  assign s_axis_tready_o = takes_q && symbol_ready;

  always_ff @(posedge clk_i) begin
    if (!busy_q) settings_q <= s_axis_tuser_i;
    if (!busy_q && s_axis_tvalid_i) {busy_q, takes_q} <= '1;
    if (s_axis_tvalid_i && s_axis_tready_o && s_axis_tlast_i) takes_q <= 1'b0;
    if (descrambled_valid && descrambled_ready && descrambled_last) busy_q <= 1'b0;
    if (!rst_ni) {busy_q, takes_q} <= '0;
  end

  bt_soft_demapper u_demapper (
      .clk_i,
      .rst_ni,
      .s_axis_tvalid_i(takes_q && s_axis_tvalid_i),
      .s_axis_tready_o(symbol_ready),
      .s_axis_tdata_i,
      .s_axis_tuser_i (bt_transport_pkg::reception_modulation(settings_q)),
      .s_axis_tlast_i,
      .m_axis_tvalid_o(demapped_valid),
      .m_axis_tready_i(demapped_ready),
      .m_axis_tdata_o (demapped),
      .m_axis_tlast_o (demapped_last)
  );

  bt_soft_descrambler u_descrambler (
      .clk_i,
      .rst_ni,
      .s_axis_tvalid_i(demapped_valid),
      .s_axis_tready_o(demapped_ready),
      .s_axis_tdata_i (demapped),
      .s_axis_tuser_i (bt_transport_pkg::reception_c_init(settings_q)),
      .s_axis_tlast_i (demapped_last),
      .m_axis_tvalid_o(descrambled_valid),
      .m_axis_tready_i(descrambled_ready),
      .m_axis_tdata_o (descrambled),
      .m_axis_tlast_o (descrambled_last)
  );

  bt_harq_combiner u_combiner (
      .clk_i,
      .rst_ni,
      .s_axis_tvalid_i(descrambled_valid),
      .s_axis_tready_o(descrambled_ready),
      .s_axis_tdata_i (descrambled),
      .s_axis_tuser_i (bt_transport_pkg::reception_transmission(settings_q)),
      .s_axis_tlast_i (descrambled_last),
      .m_axis_tvalid_o(combined_valid),
      .m_axis_tready_i(combined_ready),
      .m_axis_tdata_o (combined),
      .m_axis_tuser_o (combined_tag),
      .m_axis_tlast_o (combined_last)
  );

  bt_soft_scaler u_scaler (
      .clk_i,
      .rst_ni,
      .s_axis_tvalid_i(combined_valid),
      .s_axis_tready_o(combined_ready),
      .s_axis_tdata_i (combined),
      .s_axis_tuser_i (combined_tag),
      .s_axis_tlast_i (combined_last),
      .m_axis_tvalid_o(scaled_valid),
      .m_axis_tready_i(scaled_ready),
      .m_axis_tdata_o (scaled),
      .m_axis_tuser_o (scaled_tag),
      .m_axis_tlast_o (scaled_last)
  );

  // The tags of the blocks in the decoder, which holds at most four: one in each slot, one loaded
  // behind them, and one whose last beat waits.
  logic [bt_transport_pkg::TAG_BITS-1:0] tags_q[0:7];
  logic [2:0] newest_q, oldest_q;

  always_ff @(posedge clk_i) begin
    tags_q[newest_q] <= scaled_tag;
    if (scaled_valid && scaled_ready && scaled_last) newest_q <= newest_q + 1'b1;
    if (decoded_valid && decoded_ready && decoded_last) oldest_q <= oldest_q + 1'b1;
    if (!rst_ni) {newest_q, oldest_q} <= '0;
  end

  // A refused packet has size 0, which the decoder answers with one beat, so the order is kept.
  localparam logic NO_EARLY_STOP = 1'b0;
  logic [1:0] crc;
  logic [bt_pkg::SETTINGS_BITS-1:0] decoding;
  logic [bt_pkg::RESULT_BITS-1:0] result;

  assign crc = bt_transport_pkg::tag_segmented(scaled_tag) ? bt_pkg::DECODER_CRC_24B
                                                           : bt_pkg::DECODER_CRC_24A;
  assign decoding = bt_pkg::settings_of(
      bt_transport_pkg::tag_size(scaled_tag), ITERATIONS, crc, NO_EARLY_STOP);

  bt_turbo_decoder u_decoder (
      .clk_i,
      .rst_ni,
      .s_axis_tvalid_i(scaled_valid),
      .s_axis_tready_o(scaled_ready),
      .s_axis_tdata_i (scaled),
      .s_axis_tuser_i (decoding),
      .s_axis_tlast_i (scaled_last),
      .m_axis_tvalid_o(decoded_valid),
      .m_axis_tready_i(decoded_ready),
      .m_axis_tdata_o (decoded),
      .m_axis_tuser_o (result),
      .m_axis_tlast_o (decoded_last)
  );

  logic [bt_pkg::OUTPUT_WIDTH-1:0] decisions;
  logic [bt_transport_pkg::DECODED_BITS-1:0] decoded_tag;

  assign decoded_tag = bt_transport_pkg::decoded_of(
      tags_q[oldest_q], bt_pkg::result_crc_ok(result), bt_pkg::result_iterations(result));

  for (genvar row = 0; row < bt_pkg::OUTPUT_WIDTH; row++) begin : g_row
    assign decisions[row] = decoded[row*(bt_pkg::SOFT_FIELD_BITS+8)];
  end

  bt_assembler u_assembler (
      .clk_i,
      .rst_ni,
      .s_axis_tvalid_i(decoded_valid),
      .s_axis_tready_o(decoded_ready),
      .s_axis_tdata_i (decisions),
      .s_axis_tuser_i (decoded_tag),
      .s_axis_tlast_i (decoded_last),
      .m_axis_tvalid_o,
      .m_axis_tready_i,
      .m_axis_tdata_o,
      .m_axis_tuser_o,
      .m_axis_tlast_o
  );

  logic unused_results;
  assign unused_results = ^decoded;

`ifndef SYNTHESIS
  initial if (ITERATIONS == '0) $fatal(1, "%m: ITERATIONS must be 1 to 63");
`endif
endmodule
