// One lane: its parity memory, the alpha, beta and LLR units, the stack that turns the forward pass
// around, and the metrics that it hands to its neighbours in the next iteration.
//
// The two passes work on different blocks at once. bt_forward_pass and bt_backward_pass time the
// controls; a comment gives each one's cycle, counted from the pass's first address.
module bt_lane (
    input  logic                              clk_i,
    input  logic                              rst_ni,
    input  logic                              load_i,
    input  logic                              load_slot_i,
    input  logic [      bt_pkg::ROW_BITS-1:0] load_row_i,
    input  logic [    2*bt_pkg::LLR_BITS-1:0] load_parity_i,       // {d2, d1}
    input  logic                              forward_slot_i,
    input  logic                              forward_natural_i,
    input  logic                              no_apriori_i,
    input  logic [      bt_pkg::ROW_BITS-1:0] parity_row_i,        // 2
    input  logic [      bt_pkg::LLR_BITS-1:0] systematic_i,        // 2
    input  logic [bt_pkg::EXTRINSIC_BITS-1:0] apriori_i,           // 2
    input  logic                              alpha_valid_i,       // 3
    input  logic                              alpha_first_i,       // 3
    input  logic [  bt_pkg::METRICS_BITS-1:0] alpha_start_i,       // 3
    input  logic [      bt_pkg::ROW_BITS-1:0] push_row_i,          // 4
    input  logic                              alpha_finished_i,
    output logic [  bt_pkg::METRICS_BITS-1:0] alpha_edge_o,
    input  logic                              backward_slot_i,
    input  logic                              backward_natural_i,
    input  logic [      bt_pkg::ROW_BITS-1:0] pop_row_i,           // 0
    input  logic                              beta_valid_i,        // 1
    input  logic                              beta_first_i,        // 1
    input  logic [  bt_pkg::METRICS_BITS-1:0] beta_start_i,        // 1
    input  logic                              beta_finished_i,
    output logic [  bt_pkg::METRICS_BITS-1:0] beta_edge_o,
    output logic [bt_pkg::EXTRINSIC_BITS-1:0] extrinsic_o,         // 8
    output logic [     bt_pkg::SOFT_BITS-1:0] soft_o               // 8
);
  localparam int LLR_BITS = bt_pkg::LLR_BITS;
  localparam int SYSTEMATIC_BITS = bt_pkg::SYSTEMATIC_BITS;
  localparam int METRICS_BITS = bt_pkg::METRICS_BITS;

  // The forward pass.
  logic [LLR_BITS-1:0] d1, d2, pushed_parity;
  logic [SYSTEMATIC_BITS-1:0] systematic_q, pushed_systematic;
  logic [METRICS_BITS-1:0] pushed_alpha;
  logic push;

  bt_slot_ram #(
      .WIDTH(2 * LLR_BITS)
  ) u_parity (
      .clk_i,
      .write_i     (load_i),
      .write_slot_i(load_slot_i),
      .write_row_i (load_row_i),
      .write_data_i(load_parity_i),
      .read_i      (1'b1),
      .read_slot_i (forward_slot_i),
      .read_row_i  (parity_row_i),
      .read_data_o ({d2, d1})
  );

  always_ff @(posedge clk_i) begin
    systematic_q <= SYSTEMATIC_BITS'($signed(systematic_i))
        + (no_apriori_i ? {SYSTEMATIC_BITS{1'b0}} : SYSTEMATIC_BITS'($signed(apriori_i)));
  end

  bt_alpha u_alpha (
      .clk_i,
      .rst_ni,
      .valid_i     (alpha_valid_i),
      .first_i     (alpha_first_i),
      .start_i     (alpha_start_i),
      .systematic_i(systematic_q),
      .parity_i    (forward_natural_i ? d1 : d2),
      .valid_o     (push),
      .metrics_o   (pushed_alpha),
      .systematic_o(pushed_systematic),
      .parity_o    (pushed_parity)
  );

  bt_slot_ram #(
      .WIDTH(METRICS_BITS),
      .DEPTH(2)
  ) u_alpha_edge (
      .clk_i,
      .write_i     (alpha_finished_i),
      .write_slot_i(forward_slot_i),
      .write_row_i (forward_natural_i),
      .write_data_i(pushed_alpha),
      .read_i      (1'b1),
      .read_slot_i (forward_slot_i),
      .read_row_i  (forward_natural_i),
      .read_data_o (alpha_edge_o)
  );

  // The stack keeps the branch values too, so the backward pass needs no other memory.
  logic [LLR_BITS-1:0] popped_parity, parity;
  logic [SYSTEMATIC_BITS-1:0] popped_systematic, systematic;
  logic [METRICS_BITS-1:0] popped_alpha, alpha_q, beta;

  bt_slot_ram #(
      .WIDTH(METRICS_BITS + SYSTEMATIC_BITS + LLR_BITS)
  ) u_stack (
      .clk_i,
      .write_i     (push),
      .write_slot_i(forward_slot_i),
      .write_row_i (push_row_i),
      .write_data_i({pushed_alpha, pushed_systematic, pushed_parity}),
      .read_i      (1'b1),
      .read_slot_i (backward_slot_i),
      .read_row_i  (pop_row_i),
      .read_data_o ({popped_alpha, popped_systematic, popped_parity})
  );

  // The backward pass.
  logic beta_valid, unused_llr_valid;

  bt_beta u_beta (
      .clk_i,
      .rst_ni,
      .valid_i     (beta_valid_i),
      .first_i     (beta_first_i),
      .start_i     (beta_start_i),
      .systematic_i(popped_systematic),
      .parity_i    (popped_parity),
      .valid_o     (beta_valid),
      .metrics_o   (beta),
      .systematic_o(systematic),
      .parity_o    (parity)
  );

  bt_slot_ram #(
      .WIDTH(METRICS_BITS),
      .DEPTH(2)
  ) u_beta_edge (
      .clk_i,
      .write_i     (beta_finished_i),
      .write_slot_i(backward_slot_i),
      .write_row_i (backward_natural_i),
      .write_data_i(beta),
      .read_i      (1'b1),
      .read_slot_i (backward_slot_i),
      .read_row_i  (backward_natural_i),
      .read_data_o (beta_edge_o)
  );

  always_ff @(posedge clk_i) alpha_q <= popped_alpha;

  bt_llr u_llr (
      .clk_i,
      .rst_ni,
      .valid_i     (beta_valid),
      .alpha_i     (alpha_q),
      .beta_i      (beta),
      .systematic_i(systematic),
      .parity_i    (parity),
      .valid_o     (unused_llr_valid),
      .extrinsic_o,
      .soft_o
  );
endmodule
