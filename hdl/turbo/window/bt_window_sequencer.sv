// Cuts a half-iteration into the sliding windows of bt_window_siso, and generates the QPP addresses
// of the window that is fetched, from its last row down.
//
// Time passes in periods: WINDOW cycles with a position each, and one between them in which every
// window moves on a stage. That spare cycle lets a recursion show its result before it starts anew.
// The first window of one block's half-iteration may follow the last of the other block's at once.
//
// Latency: position 0 of the first window comes 4 cycles after start_i, or with the next period if
// other windows are under way.
module bt_window_sequencer (
    input  logic                            clk_i,
    input  logic                            rst_ni,
    // A loaded block's size and interleaver, as in bt_window_siso.
    input  logic                            commit_i,
    input  logic                            commit_slot_i,
    input  logic [    bt_pkg::ROW_BITS-1:0] rows_i,
    input  logic [                     2:0] lanes_log2_i,
    input  logic [   bt_pkg::BANK_BITS-1:0] f1_i,
    input  logic [   bt_pkg::BANK_BITS-1:0] f2_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] address_i,           // from bt_qpp_primer
    input  logic [bt_pkg::ADDRESS_BITS-1:0] step_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] growth_i,
    // The half-iteration. slot_i holds until the next start.
    input  logic                            start_i,
    input  logic                            slot_i,
    output logic                            taken_o,             // the next may start
    // The period.
    input  logic                            is_busy_i,           // a window needs another one
    output logic                            running_o,           // not between periods
    output logic [ bt_pkg::OFFSET_BITS-1:0] position_o,
    output logic                            is_odd_o,            // changes with each period
    output logic [    bt_pkg::ROW_BITS-1:0] interleaved_row_o,   // at offset ~position_o of the window
    output logic [  bt_pkg::ROUTE_BITS-1:0] interleaved_bank_o,  // for each lane
    // Between periods: the window that is fetched in the next.
    output logic                            has_next_o,
    output logic [                     2:0] lanes_log2_o,
    output logic [ bt_pkg::WINDOW_BITS-1:0] number_o,            // within the lane
    output logic                            is_first_o,
    output logic                            is_last_o,
    output logic [ bt_pkg::OFFSET_BITS-1:0] top_o                // its last row's offset
);
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int BANK_BITS = bt_pkg::BANK_BITS;
  localparam int ADDRESS_BITS = bt_pkg::ADDRESS_BITS;
  localparam int OFFSET_BITS = bt_pkg::OFFSET_BITS;
  localparam int WINDOW_BITS = bt_pkg::WINDOW_BITS;
  localparam int BLOCK_BITS = ROW_BITS + 3 + 2 * BANK_BITS + 3 * ADDRESS_BITS;

  logic [BLOCK_BITS-1:0] block;
  logic [ROW_BITS-1:0] rows_q;
  logic [BANK_BITS-1:0] f1_q, f2_q;
  logic [ADDRESS_BITS-1:0] address_q, step_q, growth_q;
  logic [WINDOW_BITS-1:0] last_number_q;
  logic [OFFSET_BITS-1:0] last_offset_q;

  bt_slot_register #(
      .WIDTH(BLOCK_BITS)
  ) u_block (
      .clk_i,
      .write_i     (commit_i),
      .write_slot_i(commit_slot_i),
      .write_data_i({rows_i, lanes_log2_i, f1_i, f2_i, address_i, step_i, growth_i}),
      .read_slot_i (slot_i),
      .read_data_o (block)
  );

  always_ff @(posedge clk_i) begin
    {rows_q, lanes_log2_o, f1_q, f2_q, address_q, step_q, growth_q} <= block;
    {last_number_q, last_offset_q} <= (WINDOW_BITS + OFFSET_BITS)'(rows_q) - 1'b1;
  end

  logic [2:1] started_q;
  logic takes;
  bit is_odd_q;  // may start either way, so it is two-state and has no reset

  assign is_odd_o = is_odd_q;
  assign takes = has_next_o && !running_o;
  assign is_last_o = number_o == last_number_q;
  assign top_o = is_last_o ? last_offset_q : '1;

  always_ff @(posedge clk_i) begin
    started_q <= {started_q[1], start_i};
    taken_o <= takes && is_last_o;
    if (started_q[2]) {has_next_o, is_first_o, number_o} <= {2'b11, {WINDOW_BITS{1'b0}}};
    else if (takes) {has_next_o, is_first_o, number_o} <= {!is_last_o, 1'b0, number_o + 1'b1};

    if (running_o) begin
      position_o <= position_o + 1'b1;
      running_o  <= position_o != '1;
    end else begin
      running_o <= has_next_o || is_busy_i;
      is_odd_q <= !is_odd_q;
    end

    if (!rst_ni) {started_q, has_next_o, taken_o, running_o, position_o} <= '0;
  end

  // The scout reaches the last row of the next window as the period ends.
  logic [ADDRESS_BITS-1:0] window_address, window_step, unused_step;
  logic unused_ready, unused_valid;

  bt_qpp_scout u_scout (
      .clk_i,
      .load_i        (started_q[1]),
      .advance_i     (started_q[2] || running_o && has_next_o && !is_first_o),
      .rows_i        (rows_q),
      .growth_i      (growth_q),
      .address_i     (address_q),
      .step_i        (step_q),
      .address_o     (window_address),
      .step_o        (unused_step),
      .reverse_step_o(window_step)
  );

  bt_qpp_reverse #(
      .WINDOWS(1'b1)
  ) u_generator (
      .clk_i,
      .rst_ni,
      .valid_i     (!running_o),
      .ready_o     (unused_ready),
      .rows_i      (rows_q),
      .lanes_log2_i(lanes_log2_o),
      .f1_i        (f1_q),
      .f2_i        (f2_q),
      .first_i     (window_address),
      .step_i      (window_step),
      .growth_i    (growth_q),
      .valid_o     (unused_valid),
      .row_o       (interleaved_row_o),
      .bank_o      (interleaved_bank_o)
  );

`ifndef SYNTHESIS
  bit was_reset_q;  // registers hold anything before the first reset

  always @(posedge clk_i) if (!rst_ni) was_reset_q <= 1'b1;

  always @(posedge clk_i)
    if (was_reset_q && rst_ni && start_i)
      assert (!has_next_o)
      else $error("a half-iteration was started before the last one's windows were taken");
`endif
endmodule
