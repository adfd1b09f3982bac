// The QPP address generator of the backward pass (TS 36.212 5.1.3.2.3). For k = R - 1 down to 0, the
// order in which that pass yields extrinsics, it gives each lane pi(lane * R + k) as {bank, row}.
//
// With WINDOWS it runs down from the last row of a sliding window instead, until the next start.
// first_i and step_i are then lane 0's values at that row, from bt_qpp_scout.
//
// Latency: the first row leaves 1 cycle after the start, and then one in every cycle.
module bt_qpp_reverse #(
    parameter bit WINDOWS = 1'b0
) (
    input  logic                            clk_i,
    input  logic                            rst_ni,
    input  logic                            valid_i,       // starts a run
    output logic                            ready_o,
    input  logic [    bt_pkg::ROW_BITS-1:0] rows_i,        // R
    input  logic [                     2:0] lanes_log2_i,  // log2 P
    input  logic [   bt_pkg::BANK_BITS-1:0] f1_i,          // the low bits suffice
    input  logic [   bt_pkg::BANK_BITS-1:0] f2_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] first_i,       // from bt_qpp_setup
    input  logic [bt_pkg::ADDRESS_BITS-1:0] step_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] growth_i,
    output logic                            valid_o,
    output logic [    bt_pkg::ROW_BITS-1:0] row_o,         // common to all lanes
    output logic [  bt_pkg::ROUTE_BITS-1:0] bank_o         // for each lane
);
  localparam int BANK_BITS = bt_pkg::BANK_BITS;

  logic [bt_pkg::ROUTE_BITS-1:0] first_offset, step_offset;
  logic [BANK_BITS-1:0] f2_rows;

  assign f2_rows = bt_bank_pkg::times(f2_i, rows_i[BANK_BITS-1:0]);

  for (genvar lane = 0; lane < bt_pkg::LANES; lane++) begin : g_lane
    // A lane starts one step before the first index of the next lane. The offsets repeat from window
    // to window, so at a window's last row they are those of one step before the lane's own.
    localparam logic [BANK_BITS-1:0] Q = BANK_BITS'(WINDOWS ? lane : lane + 1);
    assign first_offset[lane*BANK_BITS+:BANK_BITS] = bt_bank_pkg::times(f1_i, Q)
        + bt_bank_pkg::times(f2_rows, Q * Q) + bt_bank_pkg::times(f2_i, -(Q + Q));
    assign step_offset[lane*BANK_BITS+:BANK_BITS] = bt_bank_pkg::times(f2_i, -(Q + Q));
  end

  bt_qpp_recursion #(
      .RESTARTS(WINDOWS)
  ) u_recursion (
      .clk_i,
      .rst_ni,
      .valid_i,
      .ready_o,
      .rows_i,
      .lanes_log2_i,
      .first_i,
      .step_i,
      .growth_i,
      .first_offset_i(first_offset),
      .step_offset_i (step_offset),
      .valid_o,
      .row_o,
      .bank_o
  );
endmodule
