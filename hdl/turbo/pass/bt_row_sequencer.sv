// Issues the rows of one pass, one a cycle, each with its QPP address and the flags that say what
// the lanes do with it.
//
// A pass runs through all R rows. With warm-up, it then pauses for 3 cycles and reruns its first
// `warm_up` rows, from the boundary metrics that the neighbouring lanes have just reached.
//
// A row's LLRs are fetched from memory, or else popped from the other pass's stack:
//
//   schedule    pass      fetches          pushes                      emits
//   throughput  forward   all rows         all rows                    none
//               backward  none             none                        all but those yet to rerun
//   latency     both      until they meet  those, and the rows that    all other rows
//                                          the other pass will rerun
//
// Latency: the first row leaves 2 cycles after start_i. In the latency schedule, the backward pass
// takes 3 if R is odd.
module bt_row_sequencer #(
    parameter bit BACKWARD = 1'b0
) (
    input  logic                            clk_i,
    input  logic                            rst_ni,
    // A loaded block's size and interleaver, as in bt_pass.
    input  logic                            commit_i,
    input  logic                            commit_slot_i,
    input  logic [    bt_pkg::ROW_BITS-1:0] rows_i,
    input  logic [                     2:0] lanes_log2_i,
    input  logic [   bt_pkg::BANK_BITS-1:0] f1_i,
    input  logic [   bt_pkg::BANK_BITS-1:0] f2_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] first_i,            // the backward pass's alone
    input  logic [bt_pkg::ADDRESS_BITS-1:0] step_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] growth_i,
    // The pass.
    input  logic                            start_i,
    input  logic                            slot_i,
    output logic [       bt_pkg::LANES-1:0] active_o,           // the lanes in use
    // The row.
    output logic                            valid_o,
    output logic                            rerun_o,            // of the warm-up run
    output logic                            fetches_o,          // from memory, or else popped
    output logic                            pushes_o,           // onto this pass's stack
    output logic                            emits_o,            // gives an extrinsic
    output logic                            ends_lane_o,        // the last of the R rows
    output logic                            ends_pass_o,        // the last, warm-up included
    output logic [    bt_pkg::ROW_BITS-1:0] row_o,              // within the lane
    output logic [    bt_pkg::ROW_BITS-1:0] stack_row_o,        // to push to or pop from
    output logic [    bt_pkg::ROW_BITS-1:0] interleaved_row_o,  // its QPP address
    output logic [  bt_pkg::ROUTE_BITS-1:0] interleaved_bank_o  // for each lane
);
  localparam bit LATENCY = bt_pkg::LATENCY;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int BANK_BITS = bt_pkg::BANK_BITS;
  localparam int ADDRESS_BITS = bt_pkg::ADDRESS_BITS;
  localparam int BLOCK_BITS = 2 * ROW_BITS + 3 + 2 * BANK_BITS + 3 * ADDRESS_BITS;
  localparam logic [ROW_BITS-1:0] WARM_UP = ROW_BITS'(bt_pkg::WARM_UP);

  logic [BLOCK_BITS-1:0] block;
  logic [ROW_BITS-1:0] rows_q, warm_up, warm_up_q;
  logic [2:0] lanes_log2_q;
  logic [BANK_BITS-1:0] f1_q, f2_q;
  logic [ADDRESS_BITS-1:0] first_q, step_q, growth_q;

  // A block on one lane, or with 256 rows or more, has no warm-up. It is at most half a lane.
  assign warm_up = WARM_UP == '0 || lanes_log2_i == '0 || rows_i >> 8 != '0 ? '0
                 : bt_compare_pkg::at_least(32'(rows_i), 2 * bt_pkg::WARM_UP) ? WARM_UP : rows_i >> 1;

  bt_slot_register #(
      .WIDTH(BLOCK_BITS),
      .SLOTS(bt_pkg::DECODING_SLOTS)
  ) u_block (
      .clk_i,
      .write_i     (commit_i),
      .write_slot_i(commit_slot_i),
      .write_data_i({rows_i, warm_up, lanes_log2_i, f1_i, f2_i, first_i, step_i, growth_i}),
      .read_slot_i (slot_i),
      .read_data_o (block)
  );

  // The rows of the lane before this one in the run's order, and after it.
  logic [ROW_BITS-1:0] passed_q, left_q;
  logic [2:1] started_q;
  logic [3:1] paused_q;
  logic launch, ends_rerun, in_warm_up, in_others_warm_up, unused_ready;

  always_ff @(posedge clk_i) begin
    {rows_q, warm_up_q, lanes_log2_q, f1_q, f2_q, first_q, step_q, growth_q} <= block;
    for (int lane = 0; lane < bt_pkg::LANES; lane++) active_o[lane] <= lane >> lanes_log2_q == 0;
    passed_q <= valid_o ? passed_q + 1'b1 : '0;
    left_q <= (valid_o ? left_q : rows_q) - 1'b1;
    started_q <= rst_ni ? {started_q[1], start_i} : '0;
    paused_q <= rst_ni ? {paused_q[2:1], ends_lane_o && !ends_pass_o} : '0;
    rerun_o <= WARM_UP != '0 && !start_i && (rerun_o || paused_q[1]);
  end

  // If R is odd, starting the backward pass a cycle late keeps one pass on an even row while the
  // other is on an odd one, as bt_output_memory needs.
  assign launch = (LATENCY && BACKWARD && rows_q[0] ? started_q[2] : started_q[1]) || paused_q[3];
  assign ends_lane_o = valid_o && left_q == '0;
  assign ends_rerun = valid_o && rerun_o && passed_q + 1'b1 == warm_up_q;
  assign ends_pass_o = warm_up_q == '0 ? ends_lane_o : ends_rerun;
  assign in_warm_up = warm_up_q > passed_q;
  assign in_others_warm_up = warm_up_q > left_q;
  assign row_o = BACKWARD ? left_q : passed_q;

  if (LATENCY) begin : g_latency
    // The forward pass fetches a middle row. A stack is addressed from the nearer end of the lane.
    assign fetches_o = !rerun_o && (BACKWARD ? passed_q < left_q : passed_q <= left_q);
    assign pushes_o = fetches_o || in_others_warm_up;
    assign emits_o = !pushes_o;
    assign stack_row_o = fetches_o || rerun_o ? passed_q : left_q;
  end else begin : g_throughput
    assign {fetches_o, pushes_o} = {2{!BACKWARD}};
    assign emits_o = BACKWARD && (rerun_o || !in_warm_up);
    assign stack_row_o = row_o;
  end

  // The QPP generator always counts R rows, so a reset ends the shorter warm-up run.
  if (BACKWARD) begin : g_reverse
    bt_qpp_reverse u_generator (
        .clk_i,
        .rst_ni      (rst_ni && !ends_rerun),
        .valid_i     (launch),
        .ready_o     (unused_ready),
        .rows_i      (rows_q),
        .lanes_log2_i(lanes_log2_q),
        .f1_i        (f1_q),
        .f2_i        (f2_q),
        .first_i     (first_q),
        .step_i      (step_q),
        .growth_i    (growth_q),
        .valid_o,
        .row_o       (interleaved_row_o),
        .bank_o      (interleaved_bank_o)
    );
  end else begin : g_forward
    bt_qpp_forward u_generator (
        .clk_i,
        .rst_ni      (rst_ni && !ends_rerun),
        .valid_i     (launch),
        .ready_o     (unused_ready),
        .rows_i      (rows_q),
        .lanes_log2_i(lanes_log2_q),
        .f1_i        (f1_q),
        .f2_i        (f2_q),
        .step_i      (step_q),
        .growth_i    (growth_q),
        .valid_o,
        .row_o       (interleaved_row_o),
        .bank_o      (interleaved_bank_o)
    );
  end

  logic unused_by_role;
  assign unused_by_role = ^{first_q, in_warm_up, in_others_warm_up};

`ifndef SYNTHESIS
  bit was_reset_q;  // registers hold anything before the first reset

  always @(posedge clk_i) if (!rst_ni) was_reset_q <= 1'b1;

  always @(posedge clk_i)
    if (was_reset_q && rst_ni && (start_i || launch))
      assert (!valid_o)
      else $error("a pass was started while it was running");
`endif
endmodule
