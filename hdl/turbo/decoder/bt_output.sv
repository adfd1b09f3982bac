// The decoder's output stage. It stores each block's a-posteriori LLRs, and sends them with their
// hard decisions in natural order, OUTPUT_WIDTH a beat. A refused packet is answered by one beat,
// with no data and its error code.
//
// Latency: the first beat is valid 8 cycles after result_valid_i rises.
module bt_output (
    input  logic                                         clk_i,
    input  logic                                         rst_ni,
    // A loaded block's settings, stored for its slot.
    input  logic                                         commit_i,
    input  logic                                         commit_slot_i,
    input  logic [                 bt_pkg::ROW_BITS-1:0] rows_i,               // R
    input  logic [                                  2:0] lanes_log2_i,         // log2 P
    input  logic [                                  2:0] error_i,              // bt_pkg::ERROR_*
    // A row of LLRs from each pass. Element 0 is the forward pass's.
    input  logic [                                  1:0] write_i,
    input  logic                                         write_slot_i,
    input  logic [               2*bt_pkg::ROW_BITS-1:0] write_row_i,
    input  logic [2*bt_pkg::LANES*bt_pkg::SOFT_BITS-1:0] write_soft_i,
    // The oldest decoded block, from bt_scheduler.
    input  logic                                         result_valid_i,
    input  logic                                         result_slot_i,
    input  logic [                                  5:0] result_iterations_i,
    input  logic                                         result_crc_ok_i,
    output logic                                         result_sent_o,        // its slot can be reused
    // AXI4-Stream, as described in bt_turbo_decoder.
    output logic                                         m_axis_tvalid_o,
    input  logic                                         m_axis_tready_i,
    output logic [         bt_pkg::OUTPUT_DATA_BITS-1:0] m_axis_tdata_o,
    output logic [              bt_pkg::RESULT_BITS-1:0] m_axis_tuser_o,
    output logic                                         m_axis_tlast_o
);
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int SOFT_BITS = bt_pkg::SOFT_BITS;
  localparam int FIELD_BITS = bt_pkg::SOFT_FIELD_BITS;
  localparam int BEAT_ROWS = bt_pkg::OUTPUT_WIDTH;
  localparam int BLOCK_BITS = ROW_BITS + 3 + 3;  // {rows, lanes_log2, error}
  localparam int READ_LATENCY = 5;  // of bt_output_memory

  logic [BLOCK_BITS-1:0] block;
  logic [ROW_BITS-1:0] rows_q;
  logic [2:0] lanes_log2_q, error_q;

  bt_slot_register #(
      .WIDTH(BLOCK_BITS)
  ) u_block (
      .clk_i,
      .write_i     (commit_i),
      .write_slot_i(commit_slot_i),
      .write_data_i({rows_i, lanes_log2_i, error_i}),
      .read_slot_i (result_slot_i),
      .read_data_o (block)
  );

  always_ff @(posedge clk_i) {rows_q, lanes_log2_q, error_q} <= block;

  // All stages advance together. Bit n of each shift register describes the fragment whose read
  // was issued n cycles ago. The fragments of a beat are ORed together in soft_q.
  logic advance, busy_q, starts_q, splits, ends_block, is_last, continues_q;
  logic [READ_LATENCY:0] valid_q;
  logic [READ_LATENCY:1] splits_q, last_q;
  logic [BEAT_ROWS-1:0] mask;
  logic [bt_pkg::BANK_BITS-1:0] bank;
  logic [ROW_BITS-1:0] row;
  logic [BEAT_ROWS*SOFT_BITS-1:0] fragment, soft_q;

  assign advance = !m_axis_tvalid_o || m_axis_tready_i;
  assign is_last = ends_block || error_q != bt_pkg::ERROR_NONE;
  assign result_sent_o = advance && valid_q[READ_LATENCY] && last_q[READ_LATENCY];

  bt_beat_splitter #(
      .BEAT_ROWS(BEAT_ROWS)
  ) u_splitter (
      .clk_i,
      .advance_i   (advance),
      .restart_i   (!valid_q[0]),
      .empty_i     (error_q != bt_pkg::ERROR_NONE),
      .rows_i      (rows_q),
      .lanes_log2_i(lanes_log2_q),
      .mask_o      (mask),
      .bank_o      (bank),
      .row_o       (row),
      .splits_o    (splits),
      .ends_block_o(ends_block)
  );

  bt_output_memory u_memory (
      .clk_i,
      .write_i,
      .write_slot_i,
      .write_row_i,
      .write_soft_i,
      .advance_i(advance),
      .slot_i   (result_slot_i),
      .mask_i   (mask),
      .bank_i   (bank),
      .row_i    (row),
      .soft_o   (fragment)
  );

  always_ff @(posedge clk_i) begin
    if (advance) begin
      busy_q <= result_valid_i && !result_sent_o;
      starts_q <= result_valid_i && !busy_q;
      valid_q <= {valid_q[READ_LATENCY-1:0], starts_q || valid_q[0] && !is_last};
      splits_q <= {splits_q[READ_LATENCY-1:1], splits};
      last_q <= {last_q[READ_LATENCY-1:1], is_last};

      continues_q <= valid_q[READ_LATENCY] && splits_q[READ_LATENCY];
      soft_q <= fragment | (continues_q ? soft_q : '0);
      m_axis_tvalid_o <= valid_q[READ_LATENCY] && !splits_q[READ_LATENCY];
      m_axis_tlast_o <= last_q[READ_LATENCY];
      m_axis_tuser_o <= {result_iterations_i, result_crc_ok_i, error_q};  // as bt_pkg::result_of packs it
    end
    if (!rst_ni) {busy_q, starts_q, valid_q, m_axis_tvalid_o} <= '0;
  end

  for (genvar n = 0; n < BEAT_ROWS; n++) begin : g_row
    assign m_axis_tdata_o[n*(FIELD_BITS+8)+:FIELD_BITS+8] = {
      FIELD_BITS'($signed(soft_q[n*SOFT_BITS+:SOFT_BITS])), 7'b0, soft_q[(n+1)*SOFT_BITS-1]
    };
  end

`ifndef SYNTHESIS
  bt_stream_check #(
      .WIDTH(1 + bt_pkg::RESULT_BITS + bt_pkg::OUTPUT_DATA_BITS)
  ) u_check (
      .clk_i,
      .rst_ni,
      .valid_i  (m_axis_tvalid_o),
      .ready_i  (m_axis_tready_i),
      .payload_i({m_axis_tlast_o, m_axis_tuser_o, m_axis_tdata_o})
  );
`endif
endmodule
