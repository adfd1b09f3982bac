// One lane's beta metrics between its sliding windows. A window's backward recursion starts from the
// result of the acquisition run over the next window; for a lane's last window, that is the next
// lane's first. The acquisition run in turn starts from what its window's backward recursion started
// from in the previous iteration, or in the first from equal metrics.
//
// Its memory is read and written once in a period, through one port, which is cheaper in LUT RAM.
// The number beside a port is its cycle, counted from position 0 of a period.
module bt_window_starts #(
    parameter bit CAN_BE_END = 1'b0  // this lane can be a block's last
) (
    input  logic                            clk_i,
    input  logic [ bt_pkg::WINDOW_BITS+1:0] entry_i,           // 2 and 7: {window, natural, slot}
    // The start of the acquisition run.
    input  logic                            read_i,            // 3
    input  logic                            known_i,           // 3: the entry was written
    output logic [bt_pkg::METRICS_BITS-1:0] acquisition_o,     // 5, until the next
    // The start of the backward recursion.
    input  logic                            acquired_i,        // 4
    input  logic                            acquired_first_i,  // 4: over a lane's first window
    input  logic                            ends_lane_i,       // 4: the start is for a last window
    input  logic                            is_end_i,          // 4: this is a block's last lane
    input  logic [bt_pkg::METRICS_BITS-1:0] own_i,             // 5: the runs' results
    input  logic [bt_pkg::METRICS_BITS-1:0] neighbour_i,       // 5
    input  logic [bt_pkg::METRICS_BITS-1:0] tail_i,            // 5: beta from the tail bits
    output logic [bt_pkg::METRICS_BITS-1:0] backward_o,        // 6, until the next
    // That start, as the backward recursion shows it.
    input  logic                            write_i,           // 7
    input  logic [bt_pkg::METRICS_BITS-1:0] started_i          // 8
);
  localparam int BITS = bt_pkg::METRICS_BITS;
  localparam int WINDOWS = (bt_pkg::ROWS - 1 >> bt_pkg::OFFSET_BITS) + 1;
  localparam int ENTRY_BITS = bt_pkg::WINDOW_BITS + 2;
  localparam int ROW_BITS = $clog2(2 * WINDOWS);

  logic [ENTRY_BITS-1:0] entry;
  logic read, known, acquired, acquired_first, ends_lane, is_end, write;

  bt_duplicate_register #(
      .WIDTH(ENTRY_BITS + 7)
  ) u_control (
      .clk_i,
      .data_i({entry_i, read_i, known_i, acquired_i, acquired_first_i, ends_lane_i, is_end_i, write_i}),
      .data_o({entry, read, known, acquired, acquired_first, ends_lane, is_end, write})
  );

  logic [BITS-1:0] stored;

  bt_slot_ram #(
      .WIDTH(BITS),
      .DEPTH(2 * WINDOWS)
  ) u_ram (
      .clk_i,
      .write_i     (write),
      .write_slot_i(entry[0]),
      .write_row_i (entry[1+:ROW_BITS]),
      .write_data_i(started_i),
      .read_i      (1'b1),
      .read_slot_i (entry[0]),
      .read_row_i  (entry[1+:ROW_BITS]),
      .read_data_o (stored)
  );

  // One of inner_q and last_q is 0. Their OR is free in the LUT that loads a metric.
  logic [BITS-1:0] lane_end_q, inner_q, last_q;

  always_ff @(posedge clk_i) begin
    if (read) acquisition_o <= known ? stored : '0;
    if (acquired_first) lane_end_q <= CAN_BE_END && is_end ? tail_i : neighbour_i;
    if (acquired) {inner_q, last_q} <= ends_lane ? {{BITS{1'b0}}, lane_end_q} : {own_i, {BITS{1'b0}}};
  end

  assign backward_o = inner_q | last_q;

  logic unused_entry_bits;
  assign unused_entry_bits = ^entry;
endmodule
