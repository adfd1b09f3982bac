// The forward or the backward pass of a half-iteration. bt_row_sequencer says what happens to each row;
// this carries that beside the row's data, through the memories, the lanes and the CRC.
//
// A row's cycles count from its address. It enters its recursion in cycle FETCHED_ENTRY if it comes
// from memory, and in POPPED_ENTRY if it comes from the other pass's stack. Where a pass changes
// from the one to the other, the difference is the pause in which the stacks turn around.
module bt_pass #(
    parameter bit BACKWARD = 1'b0
) (
    input  logic                                              clk_i,
    input  logic                                              rst_ni,
    // Loading.
    input  logic [                   bt_pkg::INPUT_WIDTH-1:0] load_i,
    input  logic                                              load_slot_i,
    input  logic [                     bt_pkg::BANK_BITS-1:0] load_bank_i,
    input  logic [                      bt_pkg::ROW_BITS-1:0] load_row_i,
    input  logic [bt_pkg::INPUT_WIDTH*3*bt_pkg::LLR_BITS-1:0] load_soft_i,
    input  logic                                              commit_i,
    input  logic [                      bt_pkg::ROW_BITS-1:0] rows_i,
    input  logic [                                       2:0] lanes_log2_i,
    input  logic [                     bt_pkg::BANK_BITS-1:0] f1_i,
    input  logic [                     bt_pkg::BANK_BITS-1:0] f2_i,
    input  logic [                  bt_pkg::ADDRESS_BITS-1:0] first_i,
    input  logic [                  bt_pkg::ADDRESS_BITS-1:0] step_i,
    input  logic [                  bt_pkg::ADDRESS_BITS-1:0] growth_i,
    // The half-iteration.
    input  logic                                              start_i,
    input  logic                                              slot_i,
    input  logic [                                       6:0] half_i,
    input  logic [                  bt_pkg::METRICS_BITS-1:0] tail_i,
    output logic                                              done_o,
    // The extrinsics' memory.
    output logic                                              read_slot_o,
    output logic [                      bt_pkg::ROW_BITS-1:0] read_row_o,
    output logic [                    bt_pkg::ROUTE_BITS-1:0] read_bank_o,
    input  logic [  bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] apriori_i,
    output logic                                              write_o,
    output logic [                      bt_pkg::ROW_BITS-1:0] write_row_o,
    output logic [  bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] write_data_o,
    // The other pass's stack, and this one's for the other pass.
    output logic [                      bt_pkg::ROW_BITS-1:0] pop_row_o,
    input  logic [     bt_pkg::LANES*bt_pkg::BRANCH_BITS-1:0] branches_i,
    input  logic [    bt_pkg::LANES*bt_pkg::METRICS_BITS-1:0] metrics_i,
    input  logic                                              pop_slot_i,
    input  logic [                      bt_pkg::ROW_BITS-1:0] pop_row_i,
    output logic [     bt_pkg::LANES*bt_pkg::BRANCH_BITS-1:0] branches_o,
    output logic [    bt_pkg::LANES*bt_pkg::METRICS_BITS-1:0] metrics_o,
    // Results. The CRC's are complete one cycle before done_o.
    output logic                                              valid_o,
    output logic [                      bt_pkg::ROW_BITS-1:0] row_o,
    output logic [  bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] extrinsic_o,
    output logic [       bt_pkg::LANES*bt_pkg::SOFT_BITS-1:0] soft_o,
    input  logic                                              crc_is_b_i,
    input  logic [                      bt_pkg::LANES*24-1:0] crc_weights_i,
    output logic [                                      23:0] crc_sum_o,
    output logic                                              has_one_o,
    output logic                                              has_tie_o
);
  localparam int LANES = bt_pkg::LANES;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int ROUTE_BITS = bt_pkg::ROUTE_BITS;
  localparam bit FETCHES = bt_pkg::LATENCY || !BACKWARD;
  localparam bit EMITS = bt_pkg::LATENCY || BACKWARD;

  localparam int FETCHED_ENTRY = 5;
  localparam int POPPED_ENTRY = FETCHES ? 7 : 3;
  localparam int FIRST_ENTRY = FETCHES ? FETCHED_ENTRY : POPPED_ENTRY;
  localparam int LAST_ENTRY = EMITS ? POPPED_ENTRY : FETCHED_ENTRY;
  localparam int RESULT = POPPED_ENTRY + 7;
  // A pass that emits nothing is done as soon as the other may start on its stack.
  localparam int DONE = EMITS ? RESULT + 4 : 1;
  localparam int CYCLES = RESULT + 4;

  logic valid, rerun, fetches, pushes, emits, ends_lane, ends_pass;
  logic [LANES-1:0] active;
  logic [ROW_BITS-1:0] row, stack_row, interleaved_row;
  logic [ROUTE_BITS-1:0] interleaved_bank;

  bt_row_sequencer #(
      .BACKWARD(BACKWARD)
  ) u_sequencer (
      .clk_i,
      .rst_ni,
      .commit_i,
      .commit_slot_i     (load_slot_i),
      .rows_i,
      .lanes_log2_i,
      .f1_i,
      .f2_i,
      .first_i,
      .step_i,
      .growth_i,
      .start_i,
      .slot_i,
      .active_o          (active),
      .valid_o           (valid),
      .rerun_o           (rerun),
      .fetches_o         (fetches),
      .pushes_o          (pushes),
      .emits_o           (emits),
      .ends_lane_o       (ends_lane),
      .ends_pass_o       (ends_pass),
      .row_o             (row),
      .stack_row_o       (stack_row),
      .interleaved_row_o (interleaved_row),
      .interleaved_bank_o(interleaved_bank)
  );

  // Element n of each belongs to the row that is in its cycle n.
  logic [CYCLES:1] valid_q, fetched_q, pushes_q, emits_q, ends_lane_q, ends_pass_q;
  logic [CYCLES:1] slot_q, natural_q, known_q, no_apriori_q;
  logic [(CYCLES+1)*ROW_BITS-1:ROW_BITS] rows_q, stack_rows_q;

  always_ff @(posedge clk_i) begin
    valid_q <= CYCLES'({valid_q, valid});
    emits_q <= CYCLES'({emits_q, valid && emits});
    ends_pass_q <= CYCLES'({ends_pass_q, ends_pass});
    if (!rst_ni) {valid_q, emits_q, ends_pass_q} <= '0;
    fetched_q <= CYCLES'({fetched_q, fetches});
    pushes_q <= CYCLES'({pushes_q, pushes});
    ends_lane_q <= CYCLES'({ends_lane_q, ends_lane});
    slot_q <= CYCLES'({slot_q, slot_i});
    natural_q <= CYCLES'({natural_q, half_i[0]});
    // Nothing is known at the lanes' edges until a run of this constituent has ended.
    known_q <= CYCLES'({known_q, half_i >= 7'd2 || rerun});
    no_apriori_q <= CYCLES'({no_apriori_q, half_i == '0});
    rows_q <= (CYCLES * ROW_BITS)'({rows_q, row});
    stack_rows_q <= (CYCLES * ROW_BITS)'({stack_rows_q, stack_row});
    read_row_o <= half_i[0] ? row : interleaved_row;
    read_bank_o <= half_i[0] ? bt_pkg::OWN_BANKS : interleaved_bank;
  end

  assign read_slot_o = slot_q[1];
  assign done_o = ends_pass_q[DONE];

  // ---- Cycles 1 to 4: soft bits from memory.

  logic [LANES*bt_pkg::LLR_BITS-1:0] systematic, parity;

  if (FETCHES) begin : g_fetch
    bt_input_memory u_systematic (
        .clk_i,
        .load_i,
        .load_slot_i,
        .load_bank_i,
        .load_row_i,
        .load_soft_i,
        .slot_i  (read_slot_o),
        .second_i(1'b0),
        .row_i   (read_row_o),
        .bank_i  (read_bank_o),
        .soft_o  (systematic)
    );

    bt_input_memory #(
        .FIRST_STREAM(1),
        .STREAMS     (2)
    ) u_parity (
        .clk_i,
        .load_i,
        .load_slot_i,
        .load_bank_i,
        .load_row_i,
        .load_soft_i,
        .slot_i  (read_slot_o),
        .second_i(!natural_q[1]),
        .row_i   (rows_q[ROW_BITS+:ROW_BITS]),
        .bank_i  (bt_pkg::OWN_BANKS),
        .soft_o  (parity)
    );
  end else begin : g_no_fetch
    logic unused_load;
    assign unused_load = ^{load_i, load_bank_i, load_row_i, load_soft_i};
    assign {systematic, parity} = '0;
  end

  // ---- The lanes. Their controls are those of the row that enters next, from either source.

  localparam int F = FETCHED_ENTRY - 1;
  localparam int P = POPPED_ENTRY - 1;
  logic next_is_fetched, next_is_popped;

  assign next_is_fetched = FETCHES && valid_q[F] && fetched_q[F];
  assign next_is_popped = EMITS && valid_q[P] && !fetched_q[P];
  assign pop_row_o = FETCHES ? stack_rows_q[4*ROW_BITS+:ROW_BITS] : stack_row;

  bt_lanes #(
      .BACKWARD(BACKWARD),
      .FETCHES (FETCHES),
      .EMITS   (EMITS)
  ) u_lanes (
      .clk_i,
      .rst_ni,
      .active_i(active),
      .tail_i,
      .boundary_slot_i(slot_q[FIRST_ENTRY-2]),
      .boundary_natural_i(natural_q[FIRST_ENTRY-2]),
      .boundary_known_i(known_q[FIRST_ENTRY-2]),
      .valid_i(next_is_fetched || next_is_popped),
      .first_i(next_is_fetched && !valid_q[F+1] || next_is_popped && !valid_q[P+1]),
      .fetched_i(next_is_fetched),
      .no_apriori_i(no_apriori_q[F]),
      .systematic_i(systematic),
      .apriori_i,
      .parity_i(parity),
      .push_i(next_is_fetched || next_is_popped && pushes_q[P]),
      .push_slot_i(slot_q[F]),
      .push_row_i(next_is_popped ? stack_rows_q[P*ROW_BITS+:ROW_BITS] : stack_rows_q[F*ROW_BITS+:ROW_BITS]),
      .emits_i(emits_q[POPPED_ENTRY+1]),
      .ends_lane_i(valid_q[LAST_ENTRY+1] && ends_lane_q[LAST_ENTRY+1]),
      .branches_i,
      .metrics_i,
      .pop_slot_i,
      .pop_row_i,
      .branches_o,
      .metrics_o,
      .extrinsic_o,
      .soft_o
  );

  // ---- Cycle RESULT: extrinsics back to memory, and decisions into the CRC.

  assign valid_o = EMITS && emits_q[RESULT];
  assign row_o = rows_q[RESULT*ROW_BITS+:ROW_BITS];

  if (EMITS) begin : g_emit
    logic [ROW_BITS-1:0] address_row;
    logic [ROUTE_BITS-1:0] address_bank;
    logic [LANES-1:0] counts_q;
    logic rewind_q;

    bt_delay #(
        .WIDTH (ROW_BITS + ROUTE_BITS),
        .CYCLES(RESULT - 1)
    ) u_address (
        .clk_i,
        .advance_i(1'b1),
        .data_i   ({read_row_o, read_bank_o}),
        .data_o   ({address_row, address_bank})
    );

    bt_deinterleaver u_deinterleaver (
        .clk_i,
        .rst_ni,
        .valid_i(valid_o),
        .row_i  (address_row),
        .bank_i (address_bank),
        .data_i (extrinsic_o),
        .valid_o(write_o),
        .row_o  (write_row_o),
        .data_o (write_data_o)
    );

    always_ff @(posedge clk_i) begin
      counts_q <= emits_q[RESULT-1] ? active : '0;
      rewind_q <= !valid_q[RESULT];
    end

    bt_crc_sum #(
        .BACKWARD(BACKWARD)
    ) u_crc (
        .clk_i,
        .clear_i  (start_i),
        .is_b_i   (crc_is_b_i),
        .weights_i(crc_weights_i),
        .rewind_i (rewind_q),
        .valid_i  (counts_q),
        .soft_i   (soft_o),
        .sum_o    (crc_sum_o),
        .has_one_o,
        .has_tie_o
    );
  end else begin : g_no_results
    logic unused_crc;
    assign unused_crc = ^{crc_is_b_i, crc_weights_i};
    assign {write_o, write_row_o, write_data_o, crc_sum_o, has_one_o, has_tie_o} = '0;
  end

  logic unused_cycles;
  assign unused_cycles = ^{
    valid_q, fetched_q, pushes_q, emits_q, ends_lane_q, ends_pass_q, slot_q, natural_q, known_q,
    no_apriori_q, rows_q, stack_rows_q
  };
endmodule
