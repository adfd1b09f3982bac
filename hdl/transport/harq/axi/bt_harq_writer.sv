// Stores code blocks' soft buffers through the write channels of AXI4.
//
// A burst is offered only once all its beats are queued. The words stop whenever the receiver's output
// does, and a half-sent burst could then block the very interconnect that this output waits for.
//
// Latency: a burst is offered 2 cycles after its last word was taken, if a word is one beat.
module bt_harq_writer #(
    parameter int ADDRESS_BITS = 40,
    parameter int DATA_BITS    = bt_transport_pkg::AXI_DATA_BITS
) (
    input  logic                                        clk_i,
    input  logic                                        rst_ni,
    input  logic                                        rewind_i,  // the next code block is at first_i
    input  logic [                    ADDRESS_BITS-1:0] first_i,
    input  logic                                        valid_i,
    output logic                                        ready_o,
    input  logic [bt_transport_pkg::SOFT_WORD_BITS-1:0] word_i,
    input  logic                                        last_i,    // a code block's last
    output logic                                        busy_o,    // a burst has had no response yet
    output logic                                        failed_o,  // a response is an error
    output logic                                        m_axi_awvalid_o,
    input  logic                                        m_axi_awready_i,
    output logic [                    ADDRESS_BITS-1:0] m_axi_awaddr_o,
    output logic [                                 7:0] m_axi_awlen_o,
    output logic                                        m_axi_wvalid_o,
    input  logic                                        m_axi_wready_i,
    output logic [                       DATA_BITS-1:0] m_axi_wdata_o,
    output logic                                        m_axi_wlast_o,
    input  logic                                        m_axi_bvalid_i,
    input  logic [                                 1:0] m_axi_bresp_i
);
  localparam int WORD_BITS = bt_transport_pkg::MEMORY_WORD_BITS;
  localparam int WORD_BEATS = WORD_BITS / DATA_BITS;

  logic valid, last, pushes, ends_word, ends_block, ends_burst, has_room, ended_block_q;
  logic [bt_transport_pkg::SOFT_WORD_BITS-1:0] word;
  logic [$clog2(WORD_BEATS):0] word_beat_q;
  logic [3:0] burst_beat_q;
  // The bursts whose beats are all in the queue, and those without a response, which stop at 32.
  logic [5:0] queued_q, unanswered_q;

  bt_skid_buffer #(
      .WIDTH(1 + bt_transport_pkg::SOFT_WORD_BITS)
  ) u_input (
      .clk_i,
      .rst_ni,
      .valid_i,
      .ready_o,
      .data_i ({last_i, word_i}),
      .valid_o(valid),
      .ready_i(pushes && ends_word),
      .data_o ({last, word})
  );

  assign ends_word = 32'(word_beat_q) == WORD_BEATS - 1;
  assign ends_block = last && ends_word;
  assign ends_burst = ends_block || burst_beat_q == '1;
  assign pushes = valid && has_room && !(ends_burst && (m_axi_awvalid_o || unanswered_q[5]));
  assign busy_o = valid || unanswered_q != '0;
  assign failed_o = m_axi_bvalid_i && m_axi_bresp_i[1];

  always_ff @(posedge clk_i) begin
    if (pushes) begin
      word_beat_q  <= ends_word ? '0 : word_beat_q + 1'b1;
      burst_beat_q <= ends_burst ? '0 : burst_beat_q + 1'b1;
    end
    if (m_axi_awready_i) m_axi_awvalid_o <= 1'b0;
    if (pushes && ends_burst) {m_axi_awvalid_o, m_axi_awlen_o, ended_block_q} <= {1'b1, 8'(burst_beat_q), ends_block};
    queued_q <= queued_q + 6'(pushes && ends_burst) - 6'(m_axi_wvalid_o && m_axi_wready_i && m_axi_wlast_o);
    unanswered_q <= unanswered_q + 6'(pushes && ends_burst) - 6'(m_axi_bvalid_i);
    if (!rst_ni) {word_beat_q, burst_beat_q, m_axi_awvalid_o, queued_q, unanswered_q} <= '0;
  end

  bt_burst_address #(
      .ADDRESS_BITS(ADDRESS_BITS),
      .DATA_BITS   (DATA_BITS)
  ) u_address (
      .clk_i,
      .rewind_i,
      .first_i,
      .advance_i   (m_axi_awvalid_o && m_axi_awready_i),
      .ends_block_i(ended_block_q),
      .address_o   (m_axi_awaddr_o)
  );

  logic has_beat;

  assign m_axi_wvalid_o = has_beat && queued_q != '0;

  // One burst fills it while another leaves.
  bt_fifo #(
      .WIDTH(1 + DATA_BITS),
      .DEPTH(32)
  ) u_beats (
      .clk_i,
      .rst_ni,
      .valid_i(pushes),
      .ready_o(has_room),
      .data_i ({ends_burst, DATA_BITS'(WORD_BITS'(word) >> word_beat_q * DATA_BITS)}),
      .valid_o(has_beat),
      .ready_i(m_axi_wready_i && queued_q != '0),
      .data_o ({m_axi_wlast_o, m_axi_wdata_o})
  );

  logic unused_exclusive;
  assign unused_exclusive = m_axi_bresp_i[0];
endmodule
