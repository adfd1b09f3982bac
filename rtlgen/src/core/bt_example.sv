// An example of how to instantiate the decoder. All blocks use the same settings, and only the hard
// decisions are kept. Copy what you need; it is not in files.f.
module bt_example (
    input  logic                               clk_i,
    input  logic                               rst_ni,
    input  logic [                       12:0] size_i,        // K, with a packet's first beat
    input  logic                               soft_valid_i,
    output logic                               soft_ready_o,
    input  logic [bt_pkg::INPUT_DATA_BITS-1:0] soft_i,        // LLRs: rows {d2, d1, d0}
    input  logic                               soft_last_i,
    output logic                               bits_valid_o,
    input  logic                               bits_ready_i,
    output logic [   bt_pkg::OUTPUT_WIDTH-1:0] bits_o,        // the first is the lowest
    output logic                               bits_last_o,
    output logic                               good_o         // accepted, and its CRC holds
);
  localparam logic NO_EARLY_STOP = 1'b0;
  // Use the decoder's own CRC codes. bt_crc_attacher's, bt_transport_pkg::ATTACH_CRC_*, differ.
  localparam logic [1:0] CRC = bt_pkg::DECODER_CRC_24B;
  localparam logic [5:0] ITERATIONS = 6'd8;

  logic [bt_pkg::OUTPUT_DATA_BITS-1:0] rows;
  logic [bt_pkg::RESULT_BITS-1:0] result;

  bt_turbo_decoder u_decoder (
      .clk_i,
      .rst_ni,
      .s_axis_tvalid_i(soft_valid_i),
      .s_axis_tready_o(soft_ready_o),
      .s_axis_tdata_i (soft_i),
      .s_axis_tuser_i (bt_pkg::settings_of(size_i, ITERATIONS, CRC, NO_EARLY_STOP)),
      .s_axis_tlast_i (soft_last_i),
      .m_axis_tvalid_o(bits_valid_o),
      .m_axis_tready_i(bits_ready_i),
      .m_axis_tdata_o (rows),
      .m_axis_tuser_o (result),
      .m_axis_tlast_o (bits_last_o)
  );

  assign good_o = bt_pkg::result_error(result) == bt_pkg::ERROR_NONE && bt_pkg::result_crc_ok(result);

  for (genvar row = 0; row < bt_pkg::OUTPUT_WIDTH; row++) begin : g_row
    assign bits_o[row] = rows[row*(bt_pkg::SOFT_FIELD_BITS+8)];
  end

  logic unused_results;
  assign unused_results = ^rows;
endmodule
