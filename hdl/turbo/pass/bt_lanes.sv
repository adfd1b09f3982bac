// The datapath of one pass for all lanes. Each lane has an ACS recursion with its sub-block boundary
// metrics, a metric stack if the pass FETCHES, and an LLR unit if it EMITS.
//
// The number beside a port is its cycle, counted from the row's entry into the recursion.
// Latency: 7 cycles from that entry to the results, 1 in the recursion and 6 in the LLR unit.
module bt_lanes #(
    parameter bit BACKWARD = 1'b0,  // beta, or else alpha
    parameter bit FETCHES  = 1'b1,  // takes rows from memory
    parameter bit EMITS    = 1'b0   // takes rows from the other pass's stack, and computes LLRs
) (
    input  logic                                            clk_i,
    input  logic                                            rst_ni,
    input  logic [                       bt_pkg::LANES-1:0] active_i,            // the lanes in use
    input  logic [                bt_pkg::METRICS_BITS-1:0] tail_i,              // beta from the tail bits
    // Which boundary metrics a run starts from; see bt_boundary_metrics.
    input  logic                                            boundary_slot_i,     // -2
    input  logic                                            boundary_natural_i,  // -2
    input  logic                                            boundary_known_i,    // -2
    // The row.
    input  logic                                            valid_i,             // -1
    input  logic                                            first_i,             // -1: starts a run
    input  logic                                            fetched_i,           // -1: not popped
    input  logic                                            no_apriori_i,        // -1: La is 0
    input  logic [      bt_pkg::LANES*bt_pkg::LLR_BITS-1:0] systematic_i,        // -1: Ls
    input  logic [bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] apriori_i,           // -1: La
    input  logic [      bt_pkg::LANES*bt_pkg::LLR_BITS-1:0] parity_i,            // -1: Lp
    input  logic                                            push_i,              // -1
    input  logic                                            push_slot_i,         // -1
    input  logic [                    bt_pkg::ROW_BITS-1:0] push_row_i,          // -1
    input  logic                                            emits_i,             // 1: compute its LLRs
    input  logic                                            ends_lane_i,         // 1: the lane's last row
    // What was popped from the other pass's stack.
    input  logic [   bt_pkg::LANES*bt_pkg::BRANCH_BITS-1:0] branches_i,          // 0: {Ls + La, Lp}
    input  logic [  bt_pkg::LANES*bt_pkg::METRICS_BITS-1:0] metrics_i,           // 1: state metrics
    // This pass's stack, as the other pass pops it.
    input  logic                                            pop_slot_i,
    input  logic [                    bt_pkg::ROW_BITS-1:0] pop_row_i,
    output logic [   bt_pkg::LANES*bt_pkg::BRANCH_BITS-1:0] branches_o,
    output logic [  bt_pkg::LANES*bt_pkg::METRICS_BITS-1:0] metrics_o,
    // Results, by lane.
    output logic [bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] extrinsic_o,         // 7
    output logic [     bt_pkg::LANES*bt_pkg::SOFT_BITS-1:0] soft_o               // 7
);
  localparam int LANES = bt_pkg::LANES;
  localparam int LLR_BITS = bt_pkg::LLR_BITS;
  localparam int EXTRINSIC_BITS = bt_pkg::EXTRINSIC_BITS;
  localparam int SYSTEMATIC_BITS = bt_pkg::SYSTEMATIC_BITS;
  localparam int BRANCH_BITS = bt_pkg::BRANCH_BITS;
  localparam int METRICS_BITS = bt_pkg::METRICS_BITS;
  localparam int SOFT_BITS = bt_pkg::SOFT_BITS;

  for (genvar lane = 0; lane < LANES; lane++) begin : g_lane
    logic valid, first, fetched, unused_valid;
    logic [EXTRINSIC_BITS-1:0] apriori;
    logic [BRANCH_BITS-1:0] fetched_q, branch;
    logic [SYSTEMATIC_BITS-1:0] systematic;
    logic [LLR_BITS-1:0] parity;
    logic [METRICS_BITS-1:0] start, metrics, popped_metrics;

    bt_duplicate_register #(
        .WIDTH(3)
    ) u_control (
        .clk_i,
        .data_i({valid_i, first_i, fetched_i}),
        .data_o({valid, first, fetched})
    );

    assign apriori = no_apriori_i ? '0 : apriori_i[lane*EXTRINSIC_BITS+:EXTRINSIC_BITS];
    assign branch = FETCHES && (fetched || !EMITS) ? fetched_q
                                                   : branches_i[lane*BRANCH_BITS+:BRANCH_BITS];
    assign popped_metrics = metrics_i[lane*METRICS_BITS+:METRICS_BITS];

    always_ff @(posedge clk_i) begin
      fetched_q <= {
        SYSTEMATIC_BITS'($signed(systematic_i[lane*LLR_BITS+:LLR_BITS]))
            + SYSTEMATIC_BITS'($signed(apriori)),
        parity_i[lane*LLR_BITS+:LLR_BITS]
      };
    end

    if (lane == (BACKWARD ? LANES - 1 : 0)) begin : g_end_of_block
      assign start = BACKWARD ? tail_i : {{7{bt_pkg::IMPOSSIBLE}}, {bt_pkg::METRIC_BITS{1'b0}}};
    end else begin : g_boundary
      localparam int NEIGHBOUR = BACKWARD ? lane + 1 : lane - 1;
      // A block uses a power of two of the lanes, so only lane 2^n - 1 can be its last.
      localparam bit CAN_BE_LAST = BACKWARD && (lane & (lane + 1)) == 0;

      bt_boundary_metrics #(
          .CAN_BE_END(CAN_BE_LAST)
      ) u_boundary (
          .clk_i,
          .slot_i     (boundary_slot_i),
          .natural_i  (boundary_natural_i),
          .known_i    (boundary_known_i),
          .is_end_i   (CAN_BE_LAST && !active_i[NEIGHBOUR]),
          .end_i      (tail_i),
          .start_o    (start),
          .finishes_i (ends_lane_i),
          .neighbour_i(g_lane[NEIGHBOUR].metrics)
      );
    end

    // Only the latency schedule pauses within a run, and needs the metrics held.
    if (BACKWARD) begin : g_backward
      bt_beta #(
          .HOLDS(bt_pkg::LATENCY)
      ) u_beta (
          .clk_i,
          .rst_ni      (1'b1),
          .valid_i     (valid),
          .first_i     (first),
          .start_i     (start),
          .systematic_i(branch[LLR_BITS+:SYSTEMATIC_BITS]),
          .parity_i    (branch[LLR_BITS-1:0]),
          .valid_o     (unused_valid),
          .metrics_o   (metrics),
          .systematic_o(systematic),
          .parity_o    (parity)
      );
    end else begin : g_forward
      bt_alpha #(
          .HOLDS(bt_pkg::LATENCY)
      ) u_alpha (
          .clk_i,
          .rst_ni      (1'b1),
          .valid_i     (valid),
          .first_i     (first),
          .start_i     (start),
          .systematic_i(branch[LLR_BITS+:SYSTEMATIC_BITS]),
          .parity_i    (branch[LLR_BITS-1:0]),
          .valid_o     (unused_valid),
          .metrics_o   (metrics),
          .systematic_o(systematic),
          .parity_o    (parity)
      );
    end

    if (FETCHES) begin : g_stack
      bt_metric_stack u_stack (
          .clk_i,
          .push_i,
          .push_slot_i,
          .push_row_i,
          .branch_i (branch),
          .metrics_i(metrics),
          .pop_slot_i,
          .pop_row_i,
          .branch_o (branches_o[lane*BRANCH_BITS+:BRANCH_BITS]),
          .metrics_o(metrics_o[lane*METRICS_BITS+:METRICS_BITS])
      );
    end else begin : g_no_stack
      assign branches_o[lane*BRANCH_BITS+:BRANCH_BITS] = '0;
      assign metrics_o[lane*METRICS_BITS+:METRICS_BITS] = '0;
    end

    if (EMITS) begin : g_llr
      logic unused_llr_valid;

      bt_llr u_llr (
          .clk_i,
          .rst_ni,
          .valid_i     (emits_i && active_i[lane]),
          .alpha_i     (BACKWARD ? popped_metrics : metrics),
          .beta_i      (BACKWARD ? metrics : popped_metrics),
          .systematic_i(systematic),
          .parity_i    (parity),
          .valid_o     (unused_llr_valid),
          .extrinsic_o (extrinsic_o[lane*EXTRINSIC_BITS+:EXTRINSIC_BITS]),
          .soft_o      (soft_o[lane*SOFT_BITS+:SOFT_BITS])
      );
    end else begin : g_no_llr
      logic unused_row;
      assign unused_row = ^{popped_metrics, systematic, parity};
      assign extrinsic_o[lane*EXTRINSIC_BITS+:EXTRINSIC_BITS] = '0;
      assign soft_o[lane*SOFT_BITS+:SOFT_BITS] = '0;
    end
  end

  logic unused_by_role;
  assign unused_by_role = ^{
    rst_ni, active_i, emits_i, boundary_slot_i, boundary_natural_i, boundary_known_i, ends_lane_i,
    push_i, push_slot_i, push_row_i, pop_slot_i, pop_row_i
  };
endmodule
