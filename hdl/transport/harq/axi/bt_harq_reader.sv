// Loads a code block's soft buffer through the read channels of AXI4. It asks for all the bursts
// without waiting for data, so the memory's latency is paid once. A word that is not read without an
// error is given as zeros, which are erasures.
//
// Latency: 1 cycle from start_i to the first request, and 1 from a word's last beat to valid_o.
module bt_harq_reader #(
    parameter int ADDRESS_BITS = 40,
    parameter int DATA_BITS    = bt_transport_pkg::AXI_DATA_BITS
) (
    input  logic                                        clk_i,
    input  logic                                        rst_ni,
    input  logic                                        rewind_i,     // the next code block is at first_i
    input  logic [                    ADDRESS_BITS-1:0] first_i,
    input  logic                                        start_i,      // a pulse
    input  logic [                                12:0] last_word_i,  // the words, less one
    output logic                                        valid_o,
    output logic [bt_transport_pkg::SOFT_WORD_BITS-1:0] word_o,
    output logic                                        failed_o,     // with valid_o
    output logic                                        m_axi_arvalid_o,
    input  logic                                        m_axi_arready_i,
    output logic [                    ADDRESS_BITS-1:0] m_axi_araddr_o,
    output logic [                                 7:0] m_axi_arlen_o,
    input  logic                                        m_axi_rvalid_i,
    input  logic [                       DATA_BITS-1:0] m_axi_rdata_i,
    input  logic [                                 1:0] m_axi_rresp_i
);
  localparam int WORD_BITS = bt_transport_pkg::MEMORY_WORD_BITS;
  localparam int WORD_BEATS = WORD_BITS / DATA_BITS;
  localparam int COUNT_BITS = 13 + $clog2(WORD_BEATS);

  logic [COUNT_BITS-1:0] last_beat, beats_left_q;  // less one
  logic requests, is_last_burst;

  assign last_beat = COUNT_BITS'(last_word_i) << $clog2(WORD_BEATS) | COUNT_BITS'(WORD_BEATS - 1);
  assign requests = m_axi_arvalid_o && m_axi_arready_i;
  assign is_last_burst = beats_left_q[COUNT_BITS-1:4] == '0;
  assign m_axi_arlen_o = is_last_burst ? 8'(beats_left_q[3:0]) : 8'd15;

  always_ff @(posedge clk_i) begin
    if (start_i) {m_axi_arvalid_o, beats_left_q} <= {1'b1, last_beat};
    if (requests) {m_axi_arvalid_o, beats_left_q} <= {!is_last_burst, beats_left_q - COUNT_BITS'(16)};
    if (!rst_ni) m_axi_arvalid_o <= 1'b0;
  end

  bt_burst_address #(
      .ADDRESS_BITS(ADDRESS_BITS),
      .DATA_BITS   (DATA_BITS)
  ) u_address (
      .clk_i,
      .rewind_i,
      .first_i,
      .advance_i   (requests),
      .ends_block_i(is_last_burst),
      .address_o   (m_axi_araddr_o)
  );

  logic [WORD_BITS-1:0] word_q;
  logic [$clog2(WORD_BEATS):0] beat_q;  // within the word
  logic ends_word, has_error_q;

  assign ends_word = 32'(beat_q) == WORD_BEATS - 1;
  assign word_o = has_error_q ? '0 : word_q[bt_transport_pkg::SOFT_WORD_BITS-1:0];
  assign failed_o = valid_o && has_error_q;

  always_ff @(posedge clk_i) begin
    valid_o <= m_axi_rvalid_i && ends_word;
    if (m_axi_rvalid_i) begin
      word_q <= WORD_BITS'({m_axi_rdata_i, word_q} >> DATA_BITS);
      has_error_q <= m_axi_rresp_i[1] || beat_q != '0 && has_error_q;
      beat_q <= ends_word ? '0 : beat_q + 1'b1;
    end
    if (!rst_ni) {valid_o, beat_q} <= '0;
  end

  logic unused_exclusive;
  assign unused_exclusive = m_axi_rresp_i[0];
endmodule
