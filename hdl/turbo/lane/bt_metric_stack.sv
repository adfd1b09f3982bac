// One lane's stack (LIFO) of state metrics and branch LLRs {Ls + La, Lp}. One pass pushes each row,
// and the other pops them in the opposite order. bt_row_sequencer gives the addresses.
//
// branch_i comes as the row enters its recursion, and metrics_i a cycle later. The push controls
// come a cycle before branch_i, so that they can be registered near the RAM.
//
// In the throughput schedule two blocks share the memory, and their stacks grow from its two ends.
// One block is pushed only while the other is popped, and no faster, so they never meet. A warm-up
// pops some rows twice, and so needs a stack for each block.
//
// Latency: a pop gives the branch LLRs after 3 cycles, and the metrics after 4.
module bt_metric_stack (
    input  logic                            clk_i,
    input  logic                            push_i,
    input  logic                            push_slot_i,
    input  logic [    bt_pkg::ROW_BITS-1:0] push_row_i,
    input  logic [ bt_pkg::BRANCH_BITS-1:0] branch_i,
    input  logic [bt_pkg::METRICS_BITS-1:0] metrics_i,
    input  logic                            pop_slot_i,
    input  logic [    bt_pkg::ROW_BITS-1:0] pop_row_i,
    output logic [ bt_pkg::BRANCH_BITS-1:0] branch_o,
    output logic [bt_pkg::METRICS_BITS-1:0] metrics_o
);
  // Where the passes meet in the middle, each stacks half a lane.
  localparam int DEPTH = bt_pkg::LATENCY ? (bt_pkg::ROWS + 1) / 2 : bt_pkg::ROWS;
  localparam int WORD_BITS = $clog2(DEPTH);
  localparam int CONTROL_BITS = 3 + 2 * WORD_BITS;
  localparam bit SHARED = bt_pkg::DECODING_SLOTS == 2 && bt_pkg::WARM_UP == 0;

  function automatic logic [WORD_BITS:0] place(input logic slot, input logic [WORD_BITS-1:0] row);
    place = SHARED ? {1'b0, row ^ {WORD_BITS{slot}}} : {slot, row};
  endfunction

  logic [bt_pkg::BRANCH_BITS+bt_pkg::METRICS_BITS-1:0] pushed, popped;

  assign pushed = {metrics_i, branch_i};

  for (genvar part = 0; part < 2; part++) begin : g_part
    localparam int LOWEST = part == 0 ? 0 : bt_pkg::BRANCH_BITS;
    localparam int WIDTH = part == 0 ? bt_pkg::BRANCH_BITS : bt_pkg::METRICS_BITS;
    logic [CONTROL_BITS-1:0] early, control;
    logic push, push_slot, pop_slot;
    logic [WORD_BITS-1:0] push_row, pop_row;

    if (part == 0) begin : g_first
      assign early = {
        push_i, place(push_slot_i, push_row_i[WORD_BITS-1:0]), place(pop_slot_i, pop_row_i[WORD_BITS-1:0])
      };
    end else begin : g_second
      assign early = g_part[0].control;
    end

    bt_duplicate_register #(
        .WIDTH(CONTROL_BITS)
    ) u_control (
        .clk_i,
        .data_i(early),
        .data_o(control)
    );

    assign {push, push_slot, push_row, pop_slot, pop_row} = control;

    bt_slot_ram #(
        .WIDTH(WIDTH),
        .DEPTH(SHARED ? 2 ** WORD_BITS : DEPTH),
        .SLOTS(SHARED ? 1 : bt_pkg::DECODING_SLOTS)
    ) u_ram (
        .clk_i,
        .write_i     (push),
        .write_slot_i(push_slot),
        .write_row_i (push_row),
        .write_data_i(pushed[LOWEST+:WIDTH]),
        .read_i      (1'b1),
        .read_slot_i (pop_slot),
        .read_row_i  (pop_row),
        .read_data_o (popped[LOWEST+:WIDTH])
    );
  end

  always_ff @(posedge clk_i) {metrics_o, branch_o} <= popped;

  logic unused_row_bits;
  assign unused_row_bits = ^{push_row_i, pop_row_i};
endmodule
