// The DL-SCH receiver after its HARQ combiner: LLR scaling, turbo decoding and desegmentation.
//
// In: as from bt_harq_combiner. Out: as from bt_assembler, in the order of input.
module bt_codeword_decoder #(
    parameter logic [5:0] ITERATIONS = bt_transport_pkg::ITERATIONS  // the decoder's limit
) (
    input  logic                                        clk_i,
    input  logic                                        rst_ni,
    input  logic                                        s_axis_tvalid_i,
    output logic                                        s_axis_tready_o,
    input  logic [bt_transport_pkg::HARQ_DATA_BITS-1:0] s_axis_tdata_i,
    input  logic [      bt_transport_pkg::TAG_BITS-1:0] s_axis_tuser_i,
    input  logic                                        s_axis_tlast_i,
    output logic                                        m_axis_tvalid_o,
    input  logic                                        m_axis_tready_i,
    output logic [                                 7:0] m_axis_tdata_o,
    output logic [  bt_transport_pkg::VERDICT_BITS-1:0] m_axis_tuser_o,
    output logic                                        m_axis_tlast_o
);
  logic scaled_valid, scaled_ready, scaled_last;
  logic decoded_valid, decoded_ready, decoded_last;
  logic [bt_pkg::INPUT_DATA_BITS-1:0] scaled;
  logic [bt_pkg::OUTPUT_DATA_BITS-1:0] decoded;
  logic [bt_transport_pkg::TAG_BITS-1:0] scaled_tag;

  bt_soft_scaler u_scaler (
      .clk_i,
      .rst_ni,
      .s_axis_tvalid_i,
      .s_axis_tready_o,
      .s_axis_tdata_i,
      .s_axis_tuser_i,
      .s_axis_tlast_i,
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
