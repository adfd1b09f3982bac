// One lane's datapath in bt_window_siso: the acquisition run, the forward and the backward recursion,
// the LIFOs between them, and the LLR unit. Each recursion works on a window of its own.
//
// The number beside a port is its cycle, as in bt_window_siso. Of a vector of controls, element n
// is for cycle n.
module bt_window_lane (
    input  logic                                             clk_i,
    input  logic                                             rst_ni,
    // The LIFOs' controls.
    input  logic [                                      5:3] running_i,
    input  logic [6*bt_pkg::OFFSET_BITS-1:3*bt_pkg::OFFSET_BITS] addresses_i,
    // The acquisition run, from the window's last row down.
    input  logic [                     bt_pkg::LLR_BITS-1:0] systematic_i,         // 4: Ls
    input  logic [               bt_pkg::EXTRINSIC_BITS-1:0] apriori_i,            // 4: La
    input  logic [                     bt_pkg::LLR_BITS-1:0] parity_i,             // 4: Lp
    input  logic                                             acquisition_first_i,  // 4
    input  logic [                 bt_pkg::METRICS_BITS-1:0] acquisition_start_i,  // 5
    output logic [                 bt_pkg::METRICS_BITS-1:0] acquired_o,           // 6
    // The forward recursion, which holds its metrics between rows.
    input  logic                                             forward_valid_i,      // 5
    input  logic                                             forward_first_i,      // 5
    input  logic [                 bt_pkg::METRICS_BITS-1:0] forward_start_i,      // 6
    output logic [                 bt_pkg::METRICS_BITS-1:0] alpha_o,              // 7
    // The backward recursion, and the LLRs.
    input  logic                                             backward_first_i,     // 6
    input  logic [                 bt_pkg::METRICS_BITS-1:0] backward_start_i,     // 7
    output logic [                 bt_pkg::METRICS_BITS-1:0] beta_o,               // 8
    input  logic                                             emits_i,              // 8
    output logic [               bt_pkg::EXTRINSIC_BITS-1:0] extrinsic_o,          // 14
    output logic [                    bt_pkg::SOFT_BITS-1:0] soft_o                // 14
);
  localparam int LLR_BITS = bt_pkg::LLR_BITS;
  localparam int SYSTEMATIC_BITS = bt_pkg::SYSTEMATIC_BITS;
  localparam int BRANCH_BITS = bt_pkg::BRANCH_BITS;
  localparam int METRICS_BITS = bt_pkg::METRICS_BITS;
  localparam int OFFSET_BITS = bt_pkg::OFFSET_BITS;

  logic acquisition_first, forward_valid, forward_first, backward_first, unused_llr_valid;
  logic [2:0] valid, first;
  logic [3*METRICS_BITS-1:0] starts;
  logic [BRANCH_BITS-1:0] fetched_q;
  logic [METRICS_BITS-1:0] popped_alpha;

  bt_duplicate_register #(
      .WIDTH(4)
  ) u_control (
      .clk_i,
      .data_i({acquisition_first_i, forward_valid_i, forward_first_i, backward_first_i}),
      .data_o({acquisition_first, forward_valid, forward_first, backward_first})
  );

  assign valid = {1'b1, forward_valid, 1'b1};
  assign first = {backward_first, forward_first, acquisition_first};
  assign starts = {backward_start_i, forward_start_i, acquisition_start_i};

  always_ff @(posedge clk_i) begin
    fetched_q <= {
      SYSTEMATIC_BITS'($signed(systematic_i)) + SYSTEMATIC_BITS'($signed(apriori_i)), parity_i
    };
  end

  // Stage 0 is the acquisition run. Each later stage takes the rows of the one before from a LIFO.
  for (genvar stage = 0; stage < 3; stage++) begin : g_stage
    logic [BRANCH_BITS-1:0] branch;
    logic [METRICS_BITS-1:0] metrics;
    logic [SYSTEMATIC_BITS-1:0] systematic;
    logic [LLR_BITS-1:0] parity;
    logic unused_valid;

    if (stage == 0) begin : g_fetched
      assign branch = fetched_q;
    end else begin : g_popped
      localparam int BEFORE = stage - 1;

      bt_lifo #(
          .WIDTH(BRANCH_BITS)
      ) u_branches (
          .clk_i,
          .valid_i  (running_i[stage+2]),
          .address_i(addresses_i[(stage+2)*OFFSET_BITS+:OFFSET_BITS]),
          .data_i   (g_stage[BEFORE].branch),
          .data_o   (branch)
      );
    end

    bt_recursion #(
        .BACKWARD(stage != 1),
        .HOLDS   (stage == 1)
    ) u_recursion (
        .clk_i,
        .rst_ni      (1'b1),
        .valid_i     (valid[stage]),
        .first_i     (first[stage]),
        .start_i     (starts[stage*METRICS_BITS+:METRICS_BITS]),
        .systematic_i(branch[LLR_BITS+:SYSTEMATIC_BITS]),
        .parity_i    (branch[LLR_BITS-1:0]),
        .valid_o     (unused_valid),
        .metrics_o   (metrics),
        .systematic_o(systematic),
        .parity_o    (parity)
    );

    logic unused_row;
    assign unused_row = ^{systematic, parity};
  end

  assign {acquired_o, alpha_o, beta_o} = {g_stage[0].metrics, g_stage[1].metrics, g_stage[2].metrics};

  bt_lifo #(
      .WIDTH(METRICS_BITS)
  ) u_alphas (
      .clk_i,
      .valid_i  (running_i[5]),
      .address_i(addresses_i[5*OFFSET_BITS+:OFFSET_BITS]),
      .data_i   (alpha_o),
      .data_o   (popped_alpha)
  );

  bt_llr u_llr (
      .clk_i,
      .rst_ni,
      .valid_i     (emits_i),
      .alpha_i     (popped_alpha),
      .beta_i      (beta_o),
      .systematic_i(g_stage[2].systematic),
      .parity_i    (g_stage[2].parity),
      .valid_o     (unused_llr_valid),
      .extrinsic_o,
      .soft_o
  );
endmodule
