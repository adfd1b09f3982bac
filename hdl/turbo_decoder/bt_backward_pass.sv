// Times a backward pass: the lanes pop alphas, and the reverse generator addresses the extrinsics
// as they appear, last row first.
// A comment gives each output's cycle, counted from the first address, which follows start_i.
module bt_backward_pass (
    input  logic                            clk_i,
    input  logic                            rst_ni,
    input  logic                            commit_i,
    input  logic                            commit_slot_i,
    input  logic [    bt_pkg::ROW_BITS-1:0] rows_i,
    input  logic [                     2:0] lanes_log2_i,
    input  logic [   bt_pkg::BANK_BITS-1:0] f1_i,
    input  logic [   bt_pkg::BANK_BITS-1:0] f2_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] first_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] step_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] growth_i,
    input  logic                            start_i,
    input  logic                            slot_i,
    input  logic                            natural_i,
    output logic [       bt_pkg::LANES-1:0] active_o,         // 0: the lanes in use
    output logic [    bt_pkg::ROW_BITS-1:0] pop_row_o,        // 0
    output logic                            beta_valid_o,     // 1
    output logic                            beta_first_o,     // 1
    output logic                            beta_finished_o,  // 3 of the last row
    output logic                            valid_o,          // 8
    output logic [    bt_pkg::ROW_BITS-1:0] row_o,            // 8
    output logic [    bt_pkg::ROW_BITS-1:0] write_row_o,      // 8
    output logic [  bt_pkg::ROUTE_BITS-1:0] write_bank_o,     // 8
    output logic                            done_o            // 10 of the last row
);
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int BANK_BITS = bt_pkg::BANK_BITS;
  localparam int ADDRESS_BITS = bt_pkg::ADDRESS_BITS;

  logic [ROW_BITS-1:0] rows, interleaved_row;
  logic [2:0] lanes_log2;
  logic [BANK_BITS-1:0] f1, f2;
  logic [ADDRESS_BITS-1:0] first, step, growth;
  logic [bt_pkg::ROUTE_BITS-1:0] interleaved_bank;
  logic unused_ready;

  bt_slot_register #(
      .WIDTH(ROW_BITS + 3 + 2 * BANK_BITS + 3 * ADDRESS_BITS)
  ) u_block (
      .clk_i,
      .write_i     (commit_i),
      .write_slot_i(commit_slot_i),
      .write_data_i({rows_i, lanes_log2_i, f1_i, f2_i, first_i, step_i, growth_i}),
      .read_slot_i (slot_i),
      .read_data_o ({rows, lanes_log2, f1, f2, first, step, growth})
  );

  // valid_q[n] is high when a row is in its cycle n.
  logic [10:0] valid_q;

  always_ff @(posedge clk_i) begin
    valid_q <= rst_ni ? {valid_q[9:0], start_i || valid_q[0] && pop_row_o != '0} : '0;
    pop_row_o <= (valid_q[0] ? pop_row_o : rows) - 1'b1;
    row_o <= (valid_q[8] ? row_o : rows) - 1'b1;
    for (int lane = 0; lane < bt_pkg::LANES; lane++) active_o[lane] <= lane >> lanes_log2 == 0;
  end

  assign beta_valid_o = valid_q[1];
  assign beta_first_o = !valid_q[2];
  assign beta_finished_o = valid_q[3] && !valid_q[2];
  assign done_o = valid_q[10] && !valid_q[9];

  bt_qpp_reverse u_generator (
      .clk_i,
      .rst_ni,
      .valid_i     (valid_q[7] && !valid_q[8]),
      .ready_o     (unused_ready),
      .rows_i      (rows),
      .lanes_log2_i(lanes_log2),
      .f1_i        (f1),
      .f2_i        (f2),
      .first_i     (first),
      .step_i      (step),
      .growth_i    (growth),
      .valid_o,
      .row_o       (interleaved_row),
      .bank_o      (interleaved_bank)
  );

  assign write_row_o  = natural_i ? row_o : interleaved_row;
  assign write_bank_o = natural_i ? bt_pkg::OWN_BANKS : interleaved_bank;
endmodule
