// The SISO (BCJR) decoder with sliding windows, on all lanes. A window of WINDOW rows spends one
// period of bt_window_sequencer in each of three stages:
//
//   acquisition  It is fetched from its last row down, at the addresses of the reverse generator.
//                A beta recursion over it gives the start of the window before it.
//   forward      The alpha recursion, which runs on from window to window.
//   backward     The beta recursion and the LLRs, from its last row down.
//
// So a lane stores one window of alpha and not a whole sub-block. The pipeline, in cycles from the
// sequencer's position:
//
//   cycle  acquisition                 forward                     backward
//   1      read address
//   4      Ls, Lp and La arrive
//   5      the row enters; is pushed
//   6                                  the row enters; is pushed
//   7                                  its alpha is pushed         the row enters
//   8                                                              alpha and beta enter the LLR unit
//   14                                                             extrinsic and LLR (valid_o)
//   15                                                             extrinsic written (write_o)
//   19                                                             done_o, after the last row
//
// Latency: with N windows in a lane, done_o comes (N + 2) (WINDOW + 1) + 21 cycles after start_i, if
// no other windows were under way.
module bt_window_siso (
    input  logic                                              clk_i,
    input  logic                                              rst_ni,
    // Loading, as in bt_pass.
    input  logic [                   bt_pkg::INPUT_WIDTH-1:0] load_i,
    input  logic                                              load_slot_i,
    input  logic [                     bt_pkg::BANK_BITS-1:0] load_bank_i,
    input  logic [                      bt_pkg::ROW_BITS-1:0] load_row_i,
    input  logic [bt_pkg::INPUT_WIDTH*3*bt_pkg::LLR_BITS-1:0] load_soft_i,
    // The loaded block's size and interleaver, stored for load_slot_i.
    input  logic                                              commit_i,        // stores this group
    input  logic [                      bt_pkg::ROW_BITS-1:0] rows_i,          // R
    input  logic [                                       2:0] lanes_log2_i,    // log2 P
    input  logic [                     bt_pkg::BANK_BITS-1:0] f1_i,            // low bits of the QPP's f1
    input  logic [                     bt_pkg::BANK_BITS-1:0] f2_i,            // and of f2
    input  logic [                  bt_pkg::ADDRESS_BITS-1:0] address_i,       // from bt_qpp_primer
    input  logic [                  bt_pkg::ADDRESS_BITS-1:0] step_i,
    input  logic [                  bt_pkg::ADDRESS_BITS-1:0] growth_i,
    // The half-iteration, from bt_scheduler. slot_i and half_i hold until the next start.
    input  logic                                              start_i,         // a pulse
    input  logic                                              slot_i,
    input  logic [                                       6:0] half_i,
    output logic                                              taken_o,         // the other block may start
    output logic                                              done_o,
    output logic                                              crc_good_o,      // with done_o
    // bt_tail_metrics.
    output logic                                              tail_slot_o,
    output logic                                              tail_natural_o,
    input  logic [                  bt_pkg::METRICS_BITS-1:0] tail_i,
    // The extrinsic memory, as in bt_pass.
    output logic                                              read_slot_o,
    output logic [                      bt_pkg::ROW_BITS-1:0] read_row_o,
    output logic [                    bt_pkg::ROUTE_BITS-1:0] read_bank_o,
    input  logic [  bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] apriori_i,
    output logic                                              write_o,
    output logic                                              write_slot_o,
    output logic [                      bt_pkg::ROW_BITS-1:0] write_row_o,
    output logic [  bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] write_data_o,
    // Results: one row of every lane.
    output logic                                              valid_o,
    output logic                                              slot_o,
    output logic [                                       6:0] half_o,
    output logic [                      bt_pkg::ROW_BITS-1:0] row_o,
    output logic [  bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] extrinsic_o,
    output logic [       bt_pkg::LANES*bt_pkg::SOFT_BITS-1:0] soft_o,
    // bt_crc_weights, for slot_o.
    input  logic [                                       1:0] crc_i,
    input  logic [                      bt_pkg::LANES*24-1:0] crc_weights_i
);
  localparam int LANES = bt_pkg::LANES;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int OFFSET_BITS = bt_pkg::OFFSET_BITS;
  localparam int LLR_BITS = bt_pkg::LLR_BITS;
  localparam int EXTRINSIC_BITS = bt_pkg::EXTRINSIC_BITS;
  localparam int METRICS_BITS = bt_pkg::METRICS_BITS;
  localparam int WINDOW_BITS = bt_pkg::WINDOW_BITS;
  localparam int ENTRY_BITS = WINDOW_BITS + 2;
  localparam int ADDRESS_BITS = ROW_BITS + bt_pkg::ROUTE_BITS;

  // The cycles of the table above. A lane takes its controls CONTROL_LEAD before their use.
  localparam int READ = 1;
  localparam int ARRIVAL = 4;
  localparam int ACQUISITION = 5;
  localparam int FORWARD = 6;
  localparam int BACKWARD = 7;
  localparam int LLR_ENTRY = 8;
  localparam int RESULT = 14;
  localparam int DONE = 19;
  localparam int CONTROL_LEAD = 1;
  localparam int LIFO_LEAD = 2;  // bt_lifo
  localparam int BOUNDARY_LEAD = 2;  // bt_boundary_metrics

  typedef struct packed {
    logic                   valid;       // or else its stage is idle
    logic                   slot;
    logic [6:0]             half;
    logic [2:0]             lanes_log2;
    logic [WINDOW_BITS-1:0] number;      // within the lane
    logic                   is_first;
    logic                   is_last;
    logic [OFFSET_BITS-1:0] top;         // its last row's offset; a last window can be short
  } window_t;

  window_t acquisition_q, forward_q, backward_q;
  logic running, is_odd, has_next, is_first, is_last;
  logic [2:0] lanes_log2;
  logic [WINDOW_BITS-1:0] number;
  logic [OFFSET_BITS-1:0] position, falling, top;
  logic [ROW_BITS-1:0] interleaved_row, fetched_row;
  logic [bt_pkg::ROUTE_BITS-1:0] interleaved_bank;

  bt_window_sequencer u_sequencer (
      .clk_i,
      .rst_ni,
      .commit_i,
      .commit_slot_i     (load_slot_i),
      .rows_i,
      .lanes_log2_i,
      .f1_i,
      .f2_i,
      .address_i,
      .step_i,
      .growth_i,
      .start_i,
      .slot_i,
      .taken_o,
      .is_busy_i         (acquisition_q.valid || forward_q.valid),
      .running_o         (running),
      .position_o        (position),
      .is_odd_o          (is_odd),
      .interleaved_row_o (interleaved_row),
      .interleaved_bank_o(interleaved_bank),
      .has_next_o        (has_next),
      .lanes_log2_o      (lanes_log2),
      .number_o          (number),
      .is_first_o        (is_first),
      .is_last_o         (is_last),
      .top_o             (top)
  );

  always_ff @(posedge clk_i) begin
    if (!running) begin
      acquisition_q <= {has_next, slot_i, half_i, lanes_log2, number, is_first, is_last, top};
      {backward_q, forward_q} <= {forward_q, acquisition_q};
    end
    if (!rst_ni) {acquisition_q.valid, forward_q.valid} <= '0;
  end

  assign falling = ~position;
  assign fetched_row = ROW_BITS'({acquisition_q.number, falling});

  // Shift registers: element n of each describes the position of n cycles ago. A stage "has a row"
  // unless it is idle, or the position lies beyond a short window.
  logic [DONE:1] running_q, begins_q, acquisition_has_row_q, forward_has_row_q, backward_has_row_q;
  logic [DONE:1] natural_q, known_q, no_apriori_q, forward_slot_q, forward_natural_q, forward_known_q;
  logic [DONE:1] starts_lane_q, ends_lane_q, starts_half_q, ends_half_q;
  logic [(DONE+1)*OFFSET_BITS-1:OFFSET_BITS] lifo_addresses_q;
  logic [ROW_BITS-1:0] parity_row_q;
  logic begins;

  assign begins = running && position == '0;

  always_ff @(posedge clk_i) begin
    running_q <= DONE'({running_q, running});
    begins_q <= DONE'({begins_q, begins});
    lifo_addresses_q <= (DONE * OFFSET_BITS)'({lifo_addresses_q, is_odd ? falling : position});

    acquisition_has_row_q <= DONE'({acquisition_has_row_q, running && falling <= acquisition_q.top});
    natural_q <= DONE'({natural_q, acquisition_q.half[0]});
    // There are no stored metrics until a run on this constituent code has ended.
    known_q <= DONE'({known_q, acquisition_q.half[6:1] != '0});
    no_apriori_q <= DONE'({no_apriori_q, acquisition_q.half == '0});
    {read_slot_o, parity_row_q} <= {acquisition_q.slot, fetched_row};
    read_row_o <= acquisition_q.half[0] ? fetched_row : interleaved_row;
    read_bank_o <= acquisition_q.half[0] ? bt_pkg::OWN_BANKS : interleaved_bank;

    forward_has_row_q <= DONE'({forward_has_row_q, running && position <= forward_q.top});
    forward_slot_q <= DONE'({forward_slot_q, forward_q.slot});
    forward_natural_q <= DONE'({forward_natural_q, forward_q.half[0]});
    forward_known_q <= DONE'({forward_known_q, forward_q.half[6:1] != '0});
    starts_lane_q <= DONE'({starts_lane_q, begins && forward_q.is_first});
    ends_lane_q <= DONE'({
      ends_lane_q, running && forward_q.valid && forward_q.is_last && position == forward_q.top
    });

    backward_has_row_q <= DONE'({backward_has_row_q, running && backward_q.valid && falling <= backward_q.top});
    starts_half_q <= DONE'({starts_half_q, begins && backward_q.valid && backward_q.is_first});
    ends_half_q <= DONE'({ends_half_q, position == '1 && backward_q.valid && backward_q.is_last});
    // A stray done_o runs out before a block can have been loaded.
    if (!rst_ni) backward_has_row_q <= '0;
  end

  assign {tail_slot_o, tail_natural_o} = {forward_q.slot, forward_q.half[0]};
  assign {valid_o, done_o} = {backward_has_row_q[RESULT], ends_half_q[DONE]};

  logic [LANES*LLR_BITS-1:0] systematic, parity;
  logic [ENTRY_BITS-1:0] entry_q;
  logic [2:0] llr_lanes_log2, result_lanes_log2;

  bt_input_memory u_input (
      .clk_i,
      .load_i,
      .load_slot_i,
      .load_bank_i,
      .load_row_i,
      .load_soft_i,
      .slot_i           (read_slot_o),
      .natural_i        (natural_q[READ]),
      .parity_row_i     (parity_row_q),
      .systematic_row_i (read_row_o),
      .systematic_bank_i(read_bank_o),
      .systematic_o     (systematic),
      .parity_o         (parity)
  );

  // The entry of bt_window_starts: that of the acquisition run, but for the cycle of the write.
  always_ff @(posedge clk_i) begin
    entry_q <= begins_q[LLR_ENTRY-CONTROL_LEAD-1]
        ? {backward_q.number, backward_q.half[0], backward_q.slot}
        : {acquisition_q.number, acquisition_q.half[0], acquisition_q.slot};
  end

  bt_delay #(
      .WIDTH (3),
      .CYCLES(LLR_ENTRY)
  ) u_llr_lanes (
      .clk_i,
      .advance_i(1'b1),
      .data_i   (backward_q.lanes_log2),
      .data_o   (llr_lanes_log2)
  );

  bt_delay #(
      .WIDTH (1 + 7 + 3 + ROW_BITS),
      .CYCLES(RESULT)
  ) u_result (
      .clk_i,
      .advance_i(1'b1),
      .data_i   ({backward_q.slot, backward_q.half, backward_q.lanes_log2, ROW_BITS'({backward_q.number, falling})}),
      .data_o   ({slot_o, half_o, result_lanes_log2, row_o})
  );

  // ---- The lanes. A beta recursion keeps loading its start until its window's first row enters.

  logic [LANES-1:0] counts;

  for (genvar lane = 0; lane < LANES; lane++) begin : g_lane
    logic [METRICS_BITS-1:0] acquisition_start, forward_start, backward_start;
    logic [METRICS_BITS-1:0] acquired, alpha, beta, neighbour;
    logic [EXTRINSIC_BITS-1:0] apriori;
    logic is_end, emits;

    assign apriori = no_apriori_q[ARRIVAL] ? '0 : apriori_i[lane*EXTRINSIC_BITS+:EXTRINSIC_BITS];
    assign is_end = lane + 1 >> forward_q.lanes_log2 != 0;
    assign emits = backward_has_row_q[LLR_ENTRY] && lane >> llr_lanes_log2 == 0;
    assign counts[lane] = valid_o && lane >> result_lanes_log2 == 0;

    if (lane == 0) begin : g_block_start
      assign forward_start = {{7{bt_pkg::IMPOSSIBLE}}, {bt_pkg::METRIC_BITS{1'b0}}};
    end else begin : g_boundary
      localparam int BEFORE = lane - 1;

      bt_boundary_metrics u_boundary (
          .clk_i,
          .slot_i     (forward_slot_q[FORWARD-BOUNDARY_LEAD]),
          .natural_i  (forward_natural_q[FORWARD-BOUNDARY_LEAD]),
          .known_i    (forward_known_q[FORWARD-BOUNDARY_LEAD]),
          .is_end_i   (1'b0),
          .end_i      (tail_i),
          .start_o    (forward_start),
          .finishes_i (ends_lane_q[FORWARD+1]),
          .neighbour_i(g_lane[BEFORE].alpha)
      );
    end

    if (lane == LANES - 1) begin : g_block_end
      logic unused_alpha;
      assign {neighbour, unused_alpha} = {tail_i, ^alpha};
    end else begin : g_neighbour
      assign neighbour = g_lane[lane+1].acquired;
    end

    // A block uses a power of two of the lanes, so only lane 2^n - 1 can be its last. The windows
    // have moved on by the time that an acquisition run shows its result.
    bt_window_starts #(
        .CAN_BE_END((lane & (lane + 1)) == 0)
    ) u_starts (
        .clk_i,
        .entry_i         (entry_q),
        .read_i          (begins_q[ARRIVAL-CONTROL_LEAD]),
        .known_i         (known_q[ARRIVAL-CONTROL_LEAD]),
        .acquisition_o   (acquisition_start),
        .acquired_i      (begins_q[ACQUISITION-CONTROL_LEAD]),
        .acquired_first_i(starts_lane_q[ACQUISITION-CONTROL_LEAD]),
        .ends_lane_i     (backward_q.is_last),
        .is_end_i        (is_end),
        .own_i           (acquired),
        .neighbour_i     (neighbour),
        .tail_i,
        .backward_o      (backward_start),
        .write_i         (begins_q[LLR_ENTRY-CONTROL_LEAD] && backward_q.valid),
        .started_i       (beta)
    );

    bt_window_lane u_lane (
        .clk_i,
        .rst_ni,
        .running_i          (running_q[BACKWARD-LIFO_LEAD:ACQUISITION-LIFO_LEAD]),
        .addresses_i        (lifo_addresses_q[(ACQUISITION-LIFO_LEAD)*OFFSET_BITS+:3*OFFSET_BITS]),
        .systematic_i       (systematic[lane*LLR_BITS+:LLR_BITS]),
        .apriori_i          (apriori),
        .parity_i           (parity[lane*LLR_BITS+:LLR_BITS]),
        .acquisition_first_i(!acquisition_has_row_q[ACQUISITION]),
        .acquisition_start_i(acquisition_start),
        .acquired_o         (acquired),
        .forward_valid_i    (forward_has_row_q[FORWARD-CONTROL_LEAD]),
        .forward_first_i    (starts_lane_q[FORWARD-CONTROL_LEAD]),
        .forward_start_i    (forward_start),
        .alpha_o            (alpha),
        .backward_first_i   (!backward_has_row_q[BACKWARD]),
        .backward_start_i   (backward_start),
        .beta_o             (beta),
        .emits_i            (emits),
        .extrinsic_o        (extrinsic_o[lane*EXTRINSIC_BITS+:EXTRINSIC_BITS]),
        .soft_o             (soft_o[lane*bt_pkg::SOFT_BITS+:bt_pkg::SOFT_BITS])
    );
  end

  // ---- Extrinsics go back to the addresses that were read, which take the same two reversals.

  logic [ADDRESS_BITS-1:0] address[0:2];

  bt_delay #(
      .WIDTH (ADDRESS_BITS),
      .CYCLES(RESULT - 2 - READ)
  ) u_address (
      .clk_i,
      .advance_i(1'b1),
      .data_i   ({read_row_o, read_bank_o}),
      .data_o   (address[0])
  );

  for (genvar n = 0; n < 2; n++) begin : g_reversal
    localparam int CONTROL = RESULT - 2 + n - LIFO_LEAD;

    bt_lifo #(
        .WIDTH(ADDRESS_BITS)
    ) u_addresses (
        .clk_i,
        .valid_i  (running_q[CONTROL]),
        .address_i(lifo_addresses_q[CONTROL*OFFSET_BITS+:OFFSET_BITS]),
        .data_i   (address[n]),
        .data_o   (address[n+1])
    );
  end

  bt_deinterleaver u_deinterleaver (
      .clk_i,
      .rst_ni (1'b1),
      .valid_i(valid_o),
      .row_i  (address[2][bt_pkg::ROUTE_BITS+:ROW_BITS]),
      .bank_i (address[2][bt_pkg::ROUTE_BITS-1:0]),
      .data_i (extrinsic_o),
      .valid_o(write_o),
      .row_o  (write_row_o),
      .data_o (write_data_o)
  );

  always_ff @(posedge clk_i) write_slot_o <= slot_o;

  bt_window_crc u_crc (
      .clk_i,
      .running_i(running_q[RESULT]),
      .starts_i (starts_half_q[RESULT]),
      .valid_i  (counts),
      .soft_i   (soft_o),
      .crc_i,
      .weights_i(crc_weights_i),
      .good_o   (crc_good_o)
  );

  logic unused_cycles;
  assign unused_cycles = ^{
    running_q, begins_q, acquisition_has_row_q, forward_has_row_q, backward_has_row_q,
    natural_q, known_q, no_apriori_q, forward_slot_q, forward_natural_q, forward_known_q, starts_lane_q,
    ends_lane_q, starts_half_q, lifo_addresses_q
  };
endmodule
