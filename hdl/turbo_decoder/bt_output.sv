// Holds each block's soft outputs, and sends them in natural order, one bit a beat. A refused
// packet is answered by one beat, with no data and its error code.
module bt_output (
    input  logic                                       clk_i,
    input  logic                                       rst_ni,
    input  logic                                       commit_i,
    input  logic                                       commit_slot_i,
    input  logic [               bt_pkg::ROW_BITS-1:0] rows_i,
    input  logic [                                2:0] lanes_log2_i,
    input  logic [                                2:0] error_i,
    input  logic                                       write_i,
    input  logic                                       write_slot_i,
    input  logic [               bt_pkg::ROW_BITS-1:0] write_row_i,
    input  logic [bt_pkg::LANES*bt_pkg::SOFT_BITS-1:0] write_soft_i,
    input  logic                                       result_valid_i,
    input  logic                                       result_slot_i,
    input  logic [                                5:0] result_iterations_i,
    input  logic                                       result_crc_ok_i,
    output logic                                       result_sent_o,
    output logic                                       m_axis_tvalid_o,
    input  logic                                       m_axis_tready_i,
    output logic [        bt_pkg::SOFT_FIELD_BITS+7:0] m_axis_tdata_o,
    output logic [                                9:0] m_axis_tuser_o,
    output logic                                       m_axis_tlast_o
);
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int BANK_BITS = bt_pkg::BANK_BITS;
  localparam int SOFT_BITS = bt_pkg::SOFT_BITS;

  logic [ ROW_BITS-1:0] last_row;
  logic [BANK_BITS-1:0] last_bank;
  logic [          2:0] error;

  bt_slot_register #(
      .WIDTH(ROW_BITS + BANK_BITS + 3)
  ) u_block (
      .clk_i,
      .write_i     (commit_i),
      .write_slot_i(commit_slot_i),
      .write_data_i({rows_i - 1'b1, ~({BANK_BITS{1'b1}} << lanes_log2_i), error_i}),
      .read_slot_i (result_slot_i),
      .read_data_o ({last_row, last_bank, error})
  );

  // Two stages, the RAM and the output register, move together.
  logic advance, fetch, fetches_last, fetched_q, fetched_last_q;
  logic [ROW_BITS-1:0] row_q;
  logic [BANK_BITS-1:0] bank_q, fetched_bank_q;
  logic [bt_pkg::LANES*SOFT_BITS-1:0] fetched_row;
  logic [SOFT_BITS-1:0] soft_bit;

  assign advance = !m_axis_tvalid_o || m_axis_tready_i;
  assign fetch = result_valid_i && !fetched_last_q;
  assign fetches_last = error != '0 || row_q == last_row && bank_q == last_bank;
  assign result_sent_o = advance && fetched_last_q;

  bt_slot_ram #(
      .WIDTH(bt_pkg::LANES * SOFT_BITS)
  ) u_soft (
      .clk_i,
      .write_i,
      .write_slot_i,
      .write_row_i,
      .write_data_i(write_soft_i),
      .read_i      (advance),
      .read_slot_i (result_slot_i),
      .read_row_i  (row_q),
      .read_data_o (fetched_row)
  );

  assign soft_bit = error != '0 ? '0 : fetched_row[fetched_bank_q*SOFT_BITS+:SOFT_BITS];

  always_ff @(posedge clk_i) begin
    if (advance) begin
      if (!fetch || fetches_last) {bank_q, row_q} <= '0;
      else if (row_q == last_row) {bank_q, row_q} <= {bank_q + 1'b1, {ROW_BITS{1'b0}}};
      else row_q <= row_q + 1'b1;
      {fetched_q, fetched_last_q, fetched_bank_q} <= {fetch, fetch && fetches_last, bank_q};

      m_axis_tvalid_o <= fetched_q;
      m_axis_tlast_o <= fetched_last_q;
      m_axis_tdata_o <= {bt_pkg::SOFT_FIELD_BITS'($signed(soft_bit)), 7'b0, soft_bit[SOFT_BITS-1]};
      m_axis_tuser_o <= {result_iterations_i, result_crc_ok_i, error};
    end
    if (!rst_ni) {bank_q, row_q, fetched_q, fetched_last_q, m_axis_tvalid_o} <= '0;
  end
endmodule
