// One pass of the SISO (BCJR) decoder on all lanes: the forward (alpha) recursion, or the backward
// (beta) recursion if BACKWARD is set. bt_row_sequencer issues a row a cycle, and this module delays
// its control flags so that they stay aligned with its data.
//
// A row's LLRs are either fetched from memory, or popped from the other pass's stack together with
// that pass's state metrics. A popped row has both alpha and beta, so it can emit an extrinsic. In
// the throughput schedule the forward pass only fetches and the backward pass only pops. In the
// latency schedule each fetches until the two meet in the middle, and pops from then on.
//
// The stages, in cycles from the row's issue:
//
//   stage                                             fetched  popped,     popped,
//                                                              throughput  latency
//   row number and QPP address                        0        0           0
//   read address at the LLR and extrinsic memories    1
//   Ls, Lp and La arrive; Ls + La is formed           4
//   pop address at the other pass's stack                      0           4
//   the row enters the ACS recursion                  5        3           7
//   alpha and beta enter the LLR unit                          4           8
//   extrinsic and a-posteriori LLR (valid_o)                   10          14
//   extrinsic written to memory (write_o)                      11          15
//   the CRC sum includes the row                               13          17
//   done_o, if it was the last row                             14          18
//
// In the latency schedule, the recursion therefore pauses for 2 cycles where fetching ends.
//
// Latency: the first row is issued 2 cycles after start_i.
module bt_pass #(
    parameter bit BACKWARD = 1'b0
) (
    input  logic                                              clk_i,
    input  logic                                              rst_ni,
    // Loading: a fragment of channel LLRs from bt_extract, for this pass's input memories.
    input  logic [                   bt_pkg::INPUT_WIDTH-1:0] load_i,         // a bit for each valid row
    input  logic                                              load_slot_i,    // the slot being loaded
    input  logic [                     bt_pkg::BANK_BITS-1:0] load_bank_i,    // the fragment's bank
    input  logic [                      bt_pkg::ROW_BITS-1:0] load_row_i,     // bank row of the beat's row 0
    input  logic [bt_pkg::INPUT_WIDTH*3*bt_pkg::LLR_BITS-1:0] load_soft_i,    // rows {d2, d1, d0}
    // The loaded block's size and interleaver, stored for load_slot_i.
    input  logic                                              commit_i,       // stores this group
    input  logic [                      bt_pkg::ROW_BITS-1:0] rows_i,         // R
    input  logic [                                       2:0] lanes_log2_i,   // log2 P
    input  logic [                     bt_pkg::BANK_BITS-1:0] f1_i,           // low bits of the QPP's f1
    input  logic [                     bt_pkg::BANK_BITS-1:0] f2_i,           // and of f2
    input  logic [                  bt_pkg::ADDRESS_BITS-1:0] first_i,        // first address, if BACKWARD
    input  logic [                  bt_pkg::ADDRESS_BITS-1:0] step_i,         // first difference
    input  logic [                  bt_pkg::ADDRESS_BITS-1:0] growth_i,       // second difference, 2 f2
    // The half-iteration, from bt_scheduler. slot_i and half_i hold until the next start.
    input  logic                                              start_i,        // a pulse
    input  logic                                              slot_i,         // the block to decode
    input  logic [                                       6:0] half_i,         // from 0; odd is natural order
    input  logic [                  bt_pkg::METRICS_BITS-1:0] tail_i,         // beta from the tail bits
    output logic                                              done_o,         // a pulse
    // The extrinsic memory, which gives La and takes the new extrinsics in place.
    output logic                                              read_slot_o,    // slot to read
    output logic [                      bt_pkg::ROW_BITS-1:0] read_row_o,     // row, common to all banks
    output logic [                    bt_pkg::ROUTE_BITS-1:0] read_bank_o,    // each lane's bank
    input  logic [  bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] apriori_i,      // La by lane, 3 cycles later
    output logic                                              write_o,        // write enable
    output logic [                      bt_pkg::ROW_BITS-1:0] write_row_o,    // row to write
    output logic [  bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] write_data_o,   // extrinsics, by bank
    // Popping the other pass's stack.
    output logic [                      bt_pkg::ROW_BITS-1:0] pop_row_o,      // its address
    input  logic [     bt_pkg::LANES*bt_pkg::BRANCH_BITS-1:0] branches_i,     // {Ls + La, Lp}, 3 cycles later
    input  logic [    bt_pkg::LANES*bt_pkg::METRICS_BITS-1:0] metrics_i,      // state metrics, 4 cycles later
    // This pass's stack, as the other pass pops it.
    input  logic                                              pop_slot_i,     // the other pass's slot_i
    input  logic [                      bt_pkg::ROW_BITS-1:0] pop_row_i,      // its pop_row_o
    output logic [     bt_pkg::LANES*bt_pkg::BRANCH_BITS-1:0] branches_o,     // its branches_i
    output logic [    bt_pkg::LANES*bt_pkg::METRICS_BITS-1:0] metrics_o,      // its metrics_i
    // Results: one row of every lane.
    output logic                                              valid_o,        // a row is emitted
    output logic [                      bt_pkg::ROW_BITS-1:0] row_o,          // its number within the lane
    output logic [  bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] extrinsic_o,    // scaled extrinsics, by lane
    output logic [       bt_pkg::LANES*bt_pkg::SOFT_BITS-1:0] soft_o,         // a-posteriori LLRs, by lane
    // The CRC check, for early termination. The outputs are final 1 cycle before done_o.
    input  logic                                              crc_is_b_i,     // CRC24B, or else CRC24A
    input  logic [                      bt_pkg::LANES*24-1:0] crc_weights_i,  // from bt_crc_weights
    output logic [                                      23:0] crc_sum_o,      // this pass's partial sum
    output logic                                              has_one_o,      // some decision is 1
    output logic                                              has_tie_o       // some LLR is 0
);
  localparam int LANES = bt_pkg::LANES;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int ROUTE_BITS = bt_pkg::ROUTE_BITS;
  localparam bit FETCHES = bt_pkg::LATENCY || !BACKWARD;
  localparam bit EMITS = bt_pkg::LATENCY || BACKWARD;

  // The latencies of the parts, in cycles. They describe those modules, and do not set them.
  localparam int MEMORY_LATENCY = 3;  // bt_input_memory and bt_extrinsic_memory
  localparam int ADD_LATENCY = 1;  // Ls + La, in bt_lanes
  localparam int POP_LATENCY = 3;  // bt_metric_stack, to the branch LLRs
  localparam int BOUNDARY_LATENCY = 2;  // bt_boundary_metrics
  localparam int RECURSION_LATENCY = 1;  // bt_alpha and bt_beta
  localparam int LLR_LATENCY = 6;  // bt_llr
  localparam int CRC_LATENCY = 3;  // bt_crc_sum
  localparam int CRC_COMPARE_LATENCY = 1;  // crc_good_q, in bt_turbo_decoder
  localparam int CONTROL_LEAD = 1;  // each lane registers its own copy of the controls

  // The stages of the table above, in cycles from the row's issue.
  localparam int READ = 1;  // the choice of natural or interleaved address is registered
  localparam int FETCHED_ENTRY = READ + MEMORY_LATENCY + ADD_LATENCY;
  localparam int FETCHED_CONTROL = FETCHED_ENTRY - CONTROL_LEAD;
  // Where the passes meet, a row pops what the other pass pushed for the row before, so a pop may
  // be no earlier in the pipeline than a push.
  localparam int POP = FETCHES ? FETCHED_CONTROL : 0;
  localparam int POPPED_ENTRY = POP + POP_LATENCY;
  localparam int POPPED_CONTROL = POPPED_ENTRY - CONTROL_LEAD;
  // The boundary metrics are read for a run's first row, and written after its last.
  localparam int BOUNDARY_READ = (FETCHES ? FETCHED_ENTRY : POPPED_ENTRY) - BOUNDARY_LATENCY;
  localparam int BOUNDARY_WRITE = (EMITS ? POPPED_ENTRY : FETCHED_ENTRY) + RECURSION_LATENCY;
  localparam int LLR_ENTRY = POPPED_ENTRY + RECURSION_LATENCY;
  localparam int RESULT = LLR_ENTRY + LLR_LATENCY;
  localparam int CYCLES = RESULT + CRC_LATENCY + CRC_COMPARE_LATENCY;
  // A pass that emits nothing is done at once. The other pass takes long enough to start that the
  // last row is on the stack before it is popped.
  localparam int DONE = EMITS ? CYCLES : 1;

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

  // Shift registers: element n of each describes the row that was issued n cycles ago.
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
    // There are no boundary metrics until a run on this constituent code has ended.
    known_q <= CYCLES'({known_q, half_i >= 7'd2 || rerun});
    no_apriori_q <= CYCLES'({no_apriori_q, half_i == '0});
    rows_q <= (CYCLES * ROW_BITS)'({rows_q, row});
    stack_rows_q <= (CYCLES * ROW_BITS)'({stack_rows_q, stack_row});
    read_row_o <= half_i[0] ? row : interleaved_row;
    read_bank_o <= half_i[0] ? bt_pkg::OWN_BANKS : interleaved_bank;
  end

  assign read_slot_o = slot_q[READ];
  assign done_o = ends_pass_q[DONE];

  // ---- Stage READ: Ls in natural or interleaved order, and this constituent code's Lp.

  logic [LANES*bt_pkg::LLR_BITS-1:0] systematic, parity;

  if (FETCHES) begin : g_fetch
    bt_input_memory u_input (
        .clk_i,
        .load_i,
        .load_slot_i,
        .load_bank_i,
        .load_row_i,
        .load_soft_i,
        .slot_i           (read_slot_o),
        .natural_i        (natural_q[READ]),
        .parity_row_i     (rows_q[READ*ROW_BITS+:ROW_BITS]),
        .systematic_row_i (read_row_o),
        .systematic_bank_i(read_bank_o),
        .systematic_o     (systematic),
        .parity_o         (parity)
    );
  end else begin : g_no_fetch
    logic unused_load;
    assign unused_load = ^{load_i, load_bank_i, load_row_i, load_soft_i};
    assign {systematic, parity} = '0;
  end

  // ---- The lanes. Their controls are those of the row that enters next, from either source.

  logic next_is_fetched, next_is_popped, next_is_first;
  logic [ROW_BITS-1:0] push_row;

  assign next_is_fetched = FETCHES && valid_q[FETCHED_CONTROL] && fetched_q[FETCHED_CONTROL];
  assign next_is_popped = EMITS && valid_q[POPPED_CONTROL] && !fetched_q[POPPED_CONTROL];
  // A run's first row has no row ahead of it in the pipeline.
  assign next_is_first = next_is_fetched && !valid_q[FETCHED_ENTRY]
      || next_is_popped && !valid_q[POPPED_ENTRY];
  assign push_row = next_is_popped ? stack_rows_q[POPPED_CONTROL*ROW_BITS+:ROW_BITS]
                                   : stack_rows_q[FETCHED_CONTROL*ROW_BITS+:ROW_BITS];
  assign pop_row_o = FETCHES ? stack_rows_q[FETCHED_CONTROL*ROW_BITS+:ROW_BITS] : stack_row;

  bt_lanes #(
      .BACKWARD(BACKWARD),
      .FETCHES (FETCHES),
      .EMITS   (EMITS)
  ) u_lanes (
      .clk_i,
      .rst_ni,
      .active_i          (active),
      .tail_i,
      .boundary_slot_i   (slot_q[BOUNDARY_READ]),
      .boundary_natural_i(natural_q[BOUNDARY_READ]),
      .boundary_known_i  (known_q[BOUNDARY_READ]),
      .valid_i           (next_is_fetched || next_is_popped),
      .first_i           (next_is_first),
      .fetched_i         (next_is_fetched),
      .no_apriori_i      (no_apriori_q[FETCHED_CONTROL]),
      .systematic_i      (systematic),
      .apriori_i,
      .parity_i          (parity),
      .push_i            (next_is_fetched || next_is_popped && pushes_q[POPPED_CONTROL]),
      .push_slot_i       (slot_q[FETCHED_CONTROL]),
      .push_row_i        (push_row),
      .emits_i           (emits_q[LLR_ENTRY]),
      .ends_lane_i       (valid_q[BOUNDARY_WRITE] && ends_lane_q[BOUNDARY_WRITE]),
      .branches_i,
      .metrics_i,
      .pop_slot_i,
      .pop_row_i,
      .branches_o,
      .metrics_o,
      .extrinsic_o,
      .soft_o
  );

  // ---- Stage RESULT: extrinsics go back to the addresses that were read, and decisions to the CRC.

  assign valid_o = EMITS && emits_q[RESULT];
  assign row_o = rows_q[RESULT*ROW_BITS+:ROW_BITS];

  if (EMITS) begin : g_emit
    logic [ROW_BITS-1:0] address_row;
    logic [ROUTE_BITS-1:0] address_bank;
    logic [LANES-1:0] counts_q;
    logic rewind_q;

    bt_delay #(
        .WIDTH (ROW_BITS + ROUTE_BITS),
        .CYCLES(RESULT - READ)
    ) u_address (
        .clk_i,
        .advance_i(1'b1),
        .data_i   ({read_row_o, read_bank_o}),
        .data_o   ({address_row, address_bank})
    );

    bt_deinterleaver u_deinterleaver (
        .clk_i,
        .rst_ni (1'b1),
        .valid_i(valid_o),
        .row_i  (address_row),
        .bank_i (address_bank),
        .data_i (extrinsic_o),
        .valid_o(write_o),
        .row_o  (write_row_o),
        .data_o (write_data_o)
    );

    always_ff @(posedge clk_i) begin
      counts_q <= emits_q[RESULT-CONTROL_LEAD] ? active : '0;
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
