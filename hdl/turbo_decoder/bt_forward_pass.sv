// Times a forward pass: the forward generator addresses the banks, and the lanes push alphas.
// A comment gives each output's cycle, counted from the first address, which follows start_i.
module bt_forward_pass (
    input  logic                            clk_i,
    input  logic                            rst_ni,
    input  logic                            commit_i,
    input  logic                            commit_slot_i,
    input  logic [    bt_pkg::ROW_BITS-1:0] rows_i,
    input  logic [                     2:0] lanes_log2_i,
    input  logic [   bt_pkg::BANK_BITS-1:0] f1_i,
    input  logic [   bt_pkg::BANK_BITS-1:0] f2_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] step_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] growth_i,
    input  logic                            start_i,
    input  logic                            slot_i,
    input  logic                            natural_i,
    output logic                            read_o,            // 0
    output logic [    bt_pkg::ROW_BITS-1:0] read_row_o,        // 0
    output logic [  bt_pkg::ROUTE_BITS-1:0] read_bank_o,       // 0
    output logic [    bt_pkg::ROW_BITS-1:0] parity_row_o,      // 2
    output logic                            alpha_valid_o,     // 3
    output logic                            alpha_first_o,     // 3
    output logic [    bt_pkg::ROW_BITS-1:0] push_row_o,        // 4
    output logic                            done_o,            // 4 of the last row
    output logic                            alpha_finished_o   // 5 of the last row
);
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int BANK_BITS = bt_pkg::BANK_BITS;
  localparam int ADDRESS_BITS = bt_pkg::ADDRESS_BITS;

  logic [ROW_BITS-1:0] rows, interleaved_row, row_q;
  logic [2:0] lanes_log2;
  logic [BANK_BITS-1:0] f1, f2;
  logic [ADDRESS_BITS-1:0] step, growth;
  logic [bt_pkg::ROUTE_BITS-1:0] interleaved_bank;
  logic unused_ready;

  bt_slot_register #(
      .WIDTH(ROW_BITS + 3 + 2 * BANK_BITS + 2 * ADDRESS_BITS)
  ) u_block (
      .clk_i,
      .write_i     (commit_i),
      .write_slot_i(commit_slot_i),
      .write_data_i({rows_i, lanes_log2_i, f1_i, f2_i, step_i, growth_i}),
      .read_slot_i (slot_i),
      .read_data_o ({rows, lanes_log2, f1, f2, step, growth})
  );

  bt_qpp_forward u_generator (
      .clk_i,
      .rst_ni,
      .valid_i     (start_i),
      .ready_o     (unused_ready),
      .rows_i      (rows),
      .lanes_log2_i(lanes_log2),
      .f1_i        (f1),
      .f2_i        (f2),
      .step_i      (step),
      .growth_i    (growth),
      .valid_o     (read_o),
      .row_o       (interleaved_row),
      .bank_o      (interleaved_bank)
  );

  assign read_row_o  = natural_i ? row_q : interleaved_row;
  assign read_bank_o = natural_i ? bt_pkg::OWN_BANKS : interleaved_bank;

  // valid_q[n] is high when a row is in its cycle n.
  logic [5:1] valid_q;

  always_ff @(posedge clk_i) begin
    valid_q <= rst_ni ? {valid_q[4:1], read_o} : '0;
    row_q <= read_o ? row_q + 1'b1 : '0;
    parity_row_o <= valid_q[2] ? parity_row_o + 1'b1 : '0;
    push_row_o <= valid_q[4] ? push_row_o + 1'b1 : '0;
  end

  assign alpha_valid_o = valid_q[3];
  assign alpha_first_o = !valid_q[4];
  assign done_o = valid_q[4] && !valid_q[3];
  assign alpha_finished_o = valid_q[5] && !valid_q[4];
endmodule
