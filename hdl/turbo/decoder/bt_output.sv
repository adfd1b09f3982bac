// Sends each block's soft outputs and decisions in natural order, OUTPUT_WIDTH a beat. A refused
// packet is answered by one beat, with no data and its error code.
module bt_output (
    input  logic                                         clk_i,
    input  logic                                         rst_ni,
    input  logic                                         commit_i,
    input  logic                                         commit_slot_i,
    input  logic [                 bt_pkg::ROW_BITS-1:0] rows_i,
    input  logic [                                  2:0] lanes_log2_i,
    input  logic [                                  2:0] error_i,
    input  logic [                                  1:0] write_i,              // by pass
    input  logic                                         write_slot_i,
    input  logic [               2*bt_pkg::ROW_BITS-1:0] write_row_i,
    input  logic [2*bt_pkg::LANES*bt_pkg::SOFT_BITS-1:0] write_soft_i,
    input  logic                                         result_valid_i,
    input  logic                                         result_slot_i,
    input  logic [                                  5:0] result_iterations_i,
    input  logic                                         result_crc_ok_i,
    output logic                                         result_sent_o,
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

  logic [ROW_BITS+5:0] block;
  logic [ROW_BITS-1:0] rows_q;
  logic [2:0] lanes_log2_q, error_q;

  bt_slot_register #(
      .WIDTH(ROW_BITS + 6)
  ) u_block (
      .clk_i,
      .write_i     (commit_i),
      .write_slot_i(commit_slot_i),
      .write_data_i({rows_i, lanes_log2_i, error_i}),
      .read_slot_i (result_slot_i),
      .read_data_o (block)
  );

  always_ff @(posedge clk_i) {rows_q, lanes_log2_q, error_q} <= block;

  // All stages move together. valid_q[n] is high when a piece is n cycles into the memory's five.
  logic advance, busy_q, starts_q, splits, ends_block, is_last, continues_q;
  logic [5:0] valid_q;
  logic [5:1] splits_q, last_q;
  logic [BEAT_ROWS-1:0] mask;
  logic [bt_pkg::BANK_BITS-1:0] bank;
  logic [ROW_BITS-1:0] row;
  logic [BEAT_ROWS*SOFT_BITS-1:0] fragment, soft_q;

  assign advance = !m_axis_tvalid_o || m_axis_tready_i;
  assign is_last = ends_block || error_q != '0;
  assign result_sent_o = advance && valid_q[5] && last_q[5];

  bt_beat_splitter #(
      .BEAT_ROWS(BEAT_ROWS)
  ) u_splitter (
      .clk_i,
      .advance_i   (advance),
      .restart_i   (!valid_q[0]),
      .empty_i     (error_q != '0),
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
      valid_q <= {valid_q[4:0], starts_q || valid_q[0] && !is_last};
      splits_q <= {splits_q[4:1], splits};
      last_q <= {last_q[4:1], is_last};

      continues_q <= valid_q[5] && splits_q[5];
      soft_q <= fragment | (continues_q ? soft_q : '0);
      m_axis_tvalid_o <= valid_q[5] && !splits_q[5];
      m_axis_tlast_o <= last_q[5];
      m_axis_tuser_o <= {result_iterations_i, result_crc_ok_i, error_q};  // as bt_pkg::result_of packs it
    end
    if (!rst_ni) {busy_q, starts_q, valid_q, m_axis_tvalid_o} <= '0;
  end

  for (genvar n = 0; n < BEAT_ROWS; n++) begin : g_row
    assign m_axis_tdata_o[n*(FIELD_BITS+8)+:FIELD_BITS+8] = {
      FIELD_BITS'($signed(soft_q[n*SOFT_BITS+:SOFT_BITS])), 7'b0, soft_q[(n+1)*SOFT_BITS-1]
    };
  end
endmodule
