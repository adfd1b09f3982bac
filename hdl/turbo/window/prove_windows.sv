// The sequencer hands out the windows of a half-iteration in order, and together they hold each of the
// R rows once. A period has each position once, and taken_o follows the last window and no other.
module prove_windows (
    input logic                            clk_i,
    input logic                            rst_ni,
    input logic [    bt_pkg::ROW_BITS-1:0] rows_i,
    input logic [                     2:0] lanes_log2_i,
    input logic [   bt_pkg::BANK_BITS-1:0] f1_i,
    input logic [   bt_pkg::BANK_BITS-1:0] f2_i,
    input logic [bt_pkg::ADDRESS_BITS-1:0] address_i,
    input logic [bt_pkg::ADDRESS_BITS-1:0] step_i,
    input logic [bt_pkg::ADDRESS_BITS-1:0] growth_i,
    input logic                            commit_i,
    input logic                            commit_slot_i,
    input logic                            start_i,
    input logic                            slot_i,
    input logic                            is_busy_i
);
  localparam int BITS = bt_pkg::WINDOW_BITS + bt_pkg::OFFSET_BITS + 1;

  logic taken_o, running_o, is_odd_o, has_next_o, is_first_o, is_last_o;
  logic [bt_pkg::OFFSET_BITS-1:0] position_o, top_o;
  logic [bt_pkg::ROW_BITS-1:0] interleaved_row_o, rows, rows_q;
  logic [bt_pkg::ROUTE_BITS-1:0] interleaved_bank_o;
  logic [bt_pkg::WINDOW_BITS-1:0] number_o;
  logic [2:0] lanes_log2_o;

  bt_window_sequencer dut (.*);

  logic was_reset_q = 1'b0;
  logic takes, is_open_q, was_odd_q, was_running_q, was_live_q;  // open: from a start to its last window
  logic [BITS-1:0] handed_out_q, handed_out;
  logic [bt_pkg::OFFSET_BITS:0] run_q;  // the cycles of this period so far

  assign rows = dut.block[3+2*bt_pkg::BANK_BITS+3*bt_pkg::ADDRESS_BITS+:bt_pkg::ROW_BITS];
  assign takes = has_next_o && !running_o;
  assign handed_out = handed_out_q + (takes ? BITS'(top_o) + 1'b1 : '0);

  always_ff @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    if (start_i) rows_q <= rows;
    handed_out_q <= start_i ? '0 : handed_out;
    is_open_q <= rst_ni && (start_i || is_open_q && handed_out != BITS'(rows_q));
    run_q <= rst_ni && running_o ? run_q + 1'b1 : '0;
    {was_odd_q, was_running_q, was_live_q} <= {is_odd_o, running_o, rst_ni && was_reset_q};
  end

  always_comb begin
    // The scheduler's side: one half-iteration at a time, of a block that stays in its slot.
    assume (!(start_i && (is_open_q || taken_o)));
    assume (rows != '0 && 32'(rows) <= bt_pkg::ROWS && (!is_open_q || rows == rows_q));
    if (was_reset_q) begin
      assert (is_open_q == (has_next_o || dut.started_q != '0));
      assert ($countones({has_next_o, dut.started_q, taken_o}) <= 1);
      if (dut.started_q != '0) assert (handed_out_q == '0);
      if (has_next_o) begin
        assert (handed_out_q == BITS'({number_o, {bt_pkg::OFFSET_BITS{1'b0}}}));
        assert (handed_out_q < BITS'(rows_q) && is_first_o == (handed_out_q == '0));
      end
      if (takes) assert (handed_out <= BITS'(rows_q) && is_last_o == (handed_out == BITS'(rows_q)));
      if (taken_o) assert (handed_out_q == BITS'(rows_q));
      if (running_o) assert (run_q == {1'b0, position_o});
      else assert (position_o == '0 && (run_q == '0 || 32'(run_q) == bt_pkg::WINDOW));
      if (was_live_q) assert (is_odd_o == (was_odd_q ^ !was_running_q));
    end
  end
endmodule
