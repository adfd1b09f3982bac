// The LTE turbo decoder (TS 36.212 5.1.3.2): parallel max-log-MAP, bit-exact with the model.
//
// In: a packet of K + 4 beats for each block.
//   tdata  {d2, d1, d0}, each a signed soft bit in the low LLR_BITS of its field; positive means 0
//   tuser  {no_early_stop, crc[1:0], iterations[5:0], size[12:0]}, read with the first beat;
//          crc is 0 for none, 1 for CRC24A, 2 for CRC24B
// Out: a packet of K beats for each block, in order; or one beat for a packet that was refused.
//   tdata  {soft output, 7'b0, bit}
//   tuser  {iterations[5:0], crc_ok, error[2:0]}, the same on every beat
//
// rst_ni is synchronous. One cycle of it drops every block in flight; no memory needs clearing.
// `bittrue verify` watches llr_valid, llr_row, backward_slot, backward_half and extrinsic by name.
module bt_turbo_decoder (
    input  logic                                clk_i,
    input  logic                                rst_ni,
    input  logic                                s_axis_tvalid_i,
    output logic                                s_axis_tready_o,
    input  logic [3*bt_pkg::LLR_FIELD_BITS-1:0] s_axis_tdata_i,
    input  logic [                        21:0] s_axis_tuser_i,
    input  logic                                s_axis_tlast_i,
    output logic                                m_axis_tvalid_o,
    input  logic                                m_axis_tready_i,
    output logic [ bt_pkg::SOFT_FIELD_BITS+7:0] m_axis_tdata_o,
    output logic [                         9:0] m_axis_tuser_o,
    output logic                                m_axis_tlast_o
);
  localparam int LANES = bt_pkg::LANES;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int BANK_BITS = bt_pkg::BANK_BITS;
  localparam int LLR_BITS = bt_pkg::LLR_BITS;
  localparam int EXTRINSIC_BITS = bt_pkg::EXTRINSIC_BITS;
  localparam int SOFT_BITS = bt_pkg::SOFT_BITS;
  localparam int METRICS_BITS = bt_pkg::METRICS_BITS;

  // ---- Loading

  logic free, load_slot, in_valid, in_first, in_last, in_body, no_early_stop;
  logic [3*LLR_BITS-1:0] in_soft;
  logic [BANK_BITS-1:0] in_bank;
  logic [ROW_BITS-1:0] in_row, rows;
  logic [1:0] in_tail, crc;
  logic [2:0] error, lanes_log2;
  logic [5:0] iteration_limit;
  logic [12:0] size, f1, f2;
  logic [LANES-1:0] load_bank;

  bt_extract u_extract (
      .clk_i,
      .rst_ni,
      .free_i         (free),
      .s_axis_tvalid_i,
      .s_axis_tready_o,
      .s_axis_tdata_i,
      .s_axis_tuser_i,
      .s_axis_tlast_i,
      .valid_o        (in_valid),
      .first_o        (in_first),
      .last_o         (in_last),
      .soft_o         (in_soft),
      .body_o         (in_body),
      .bank_o         (in_bank),
      .row_o          (in_row),
      .tail_o         (in_tail),
      .error_o        (error),
      .size_o         (size),
      .iterations_o   (iteration_limit),
      .crc_o          (crc),
      .no_early_stop_o(no_early_stop),
      .lanes_log2_o   (lanes_log2),
      .rows_o         (rows),
      .f1_o           (f1),
      .f2_o           (f2)
  );

  assign load_bank = LANES'(in_valid && in_body) << (in_valid ? in_bank : '0);

  logic setup_ready, unused_setup_valid;
  logic [bt_pkg::ADDRESS_BITS-1:0] forward_step, reverse_first, reverse_step, growth;

  bt_qpp_setup u_setup (
      .clk_i,
      .rst_ni,
      .valid_i        (in_valid && in_first && in_body),
      .ready_o        (setup_ready),
      .size_i         (size),
      .f1_i           (f1),
      .f2_i           (f2),
      .lanes_log2_i   (lanes_log2),
      .valid_o        (unused_setup_valid),
      .forward_step_o (forward_step),
      .reverse_first_o(reverse_first),
      .reverse_step_o (reverse_step),
      .growth_o       (growth)
  );

  // ---- Control

  logic commit, forward_start, forward_slot, forward_done, backward_start, backward_slot;
  logic backward_done, crc_good, result_valid, result_slot, result_crc_ok, result_sent;
  logic [6:0] forward_half, backward_half;
  logic [5:0] result_iterations;

  bt_scheduler u_scheduler (
      .clk_i,
      .rst_ni,
      .free_o             (free),
      .load_slot_o        (load_slot),
      .loaded_i           (in_valid && in_last),
      .setup_ready_i      (setup_ready),
      .refused_i          (error != '0),
      .iteration_limit_i  (iteration_limit),
      .no_early_stop_i    (no_early_stop),
      .commit_o           (commit),
      .forward_start_o    (forward_start),
      .forward_slot_o     (forward_slot),
      .forward_half_o     (forward_half),
      .forward_done_i     (forward_done),
      .backward_start_o   (backward_start),
      .backward_slot_o    (backward_slot),
      .backward_half_o    (backward_half),
      .backward_done_i    (backward_done),
      .crc_good_i         (crc_good),
      .result_valid_o     (result_valid),
      .result_slot_o      (result_slot),
      .result_iterations_o(result_iterations),
      .result_crc_ok_o    (result_crc_ok),
      .result_sent_i      (result_sent)
  );

  logic read, alpha_valid, alpha_first, alpha_finished;
  logic [ROW_BITS-1:0] read_row, parity_row, push_row;
  logic [bt_pkg::ROUTE_BITS-1:0] read_bank;

  bt_forward_pass u_forward (
      .clk_i,
      .rst_ni,
      .commit_i        (commit),
      .commit_slot_i   (load_slot),
      .rows_i          (rows),
      .lanes_log2_i    (lanes_log2),
      .f1_i            (f1[BANK_BITS-1:0]),
      .f2_i            (f2[BANK_BITS-1:0]),
      .step_i          (forward_step),
      .growth_i        (growth),
      .start_i         (forward_start),
      .slot_i          (forward_slot),
      .natural_i       (forward_half[0]),
      .read_o          (read),
      .read_row_o      (read_row),
      .read_bank_o     (read_bank),
      .parity_row_o    (parity_row),
      .alpha_valid_o   (alpha_valid),
      .alpha_first_o   (alpha_first),
      .push_row_o      (push_row),
      .done_o          (forward_done),
      .alpha_finished_o(alpha_finished)
  );

  logic beta_valid, beta_first, beta_finished, llr_valid;
  logic [LANES-1:0] active;
  logic [ROW_BITS-1:0] pop_row, llr_row, write_row;
  logic [bt_pkg::ROUTE_BITS-1:0] write_bank;

  bt_backward_pass u_backward (
      .clk_i,
      .rst_ni,
      .commit_i       (commit),
      .commit_slot_i  (load_slot),
      .rows_i         (rows),
      .lanes_log2_i   (lanes_log2),
      .f1_i           (f1[BANK_BITS-1:0]),
      .f2_i           (f2[BANK_BITS-1:0]),
      .first_i        (reverse_first),
      .step_i         (reverse_step),
      .growth_i       (growth),
      .start_i        (backward_start),
      .slot_i         (backward_slot),
      .natural_i      (backward_half[0]),
      .active_o       (active),
      .pop_row_o      (pop_row),
      .beta_valid_o   (beta_valid),
      .beta_first_o   (beta_first),
      .beta_finished_o(beta_finished),
      .valid_o        (llr_valid),
      .row_o          (llr_row),
      .write_row_o    (write_row),
      .write_bank_o   (write_bank),
      .done_o         (backward_done)
  );

  // ---- Memories in natural order. Each half-iteration replaces the extrinsics in place.

  logic [LANES*LLR_BITS-1:0] systematic;
  logic [LANES*EXTRINSIC_BITS-1:0] apriori, extrinsic, deinterleaved;
  logic [ROW_BITS-1:0] deinterleaved_row;
  logic deinterleaved_valid, unused_systematic_valid, unused_apriori_valid;

  bt_interleaver #(
      .WIDTH(LLR_BITS)
  ) u_systematic (
      .clk_i,
      .rst_ni,
      .write_i     (load_bank),
      .write_slot_i(load_slot),
      .write_row_i (in_row),
      .write_data_i({LANES{in_soft[LLR_BITS-1:0]}}),
      .read_i      (read),
      .read_slot_i (forward_slot),
      .read_row_i  (read_row),
      .read_bank_i (read_bank),
      .valid_o     (unused_systematic_valid),
      .data_o      (systematic)
  );

  bt_deinterleaver u_deinterleaver (
      .clk_i,
      .rst_ni,
      .valid_i(llr_valid),
      .row_i  (write_row),
      .bank_i (write_bank),
      .data_i (extrinsic),
      .valid_o(deinterleaved_valid),
      .row_o  (deinterleaved_row),
      .data_o (deinterleaved)
  );

  bt_interleaver u_extrinsic (
      .clk_i,
      .rst_ni,
      .write_i     ({LANES{deinterleaved_valid}}),
      .write_slot_i(backward_slot),
      .write_row_i (deinterleaved_row),
      .write_data_i(deinterleaved),
      .read_i      (read),
      .read_slot_i (forward_slot),
      .read_row_i  (read_row),
      .read_bank_i (read_bank),
      .valid_o     (unused_apriori_valid),
      .data_o      (apriori)
  );

  // ---- Lanes

  logic [METRICS_BITS-1:0] tail_beta;
  logic [LANES*SOFT_BITS-1:0] soft_outputs;

  bt_tail u_tail (
      .clk_i,
      .valid_i       (in_valid),
      .soft_i        (in_soft),
      .tail_i        (in_tail),
      .load_slot_i   (load_slot),
      .read_slot_i   (backward_slot),
      .read_natural_i(backward_half[0]),
      .beta_o        (tail_beta)
  );

  for (genvar lane = 0; lane < LANES; lane++) begin : g_lane
    logic [METRICS_BITS-1:0] alpha_start, alpha_edge, beta_start, beta_edge;

    // In the first iteration, nothing is known at an edge between two lanes.
    if (lane == 0) begin : g_block_start
      logic unused_edge;
      assign unused_edge = ^beta_edge;
      assign alpha_start = {{7{bt_pkg::IMPOSSIBLE}}, {bt_pkg::METRIC_BITS{1'b0}}};
    end else begin : g_from_previous
      assign alpha_start = forward_half < 7'd2 ? '0 : g_lane[lane-1].alpha_edge;
    end

    if (lane == LANES - 1) begin : g_block_end
      logic unused_edge;
      assign unused_edge = ^{alpha_edge, backward_half};
      assign beta_start = tail_beta;
    end else begin : g_from_next
      // The last lane in use is 2^n - 1.
      localparam bit CAN_BE_LAST = (lane & (lane + 1)) == 0;
      assign beta_start = CAN_BE_LAST && !active[lane+1] ? tail_beta
                        : backward_half < 7'd2 ? '0 : g_lane[lane+1].beta_edge;
    end

    bt_lane u_lane (
        .clk_i,
        .rst_ni,
        .load_i            (load_bank[lane]),
        .load_slot_i       (load_slot),
        .load_row_i        (in_row),
        .load_parity_i     (in_soft[3*LLR_BITS-1:LLR_BITS]),
        .forward_slot_i    (forward_slot),
        .forward_natural_i (forward_half[0]),
        .no_apriori_i      (forward_half == '0),
        .parity_row_i      (parity_row),
        .systematic_i      (systematic[lane*LLR_BITS+:LLR_BITS]),
        .apriori_i         (apriori[lane*EXTRINSIC_BITS+:EXTRINSIC_BITS]),
        .alpha_valid_i     (alpha_valid),
        .alpha_first_i     (alpha_first),
        .alpha_start_i     (alpha_start),
        .push_row_i        (push_row),
        .alpha_finished_i  (alpha_finished),
        .alpha_edge_o      (alpha_edge),
        .backward_slot_i   (backward_slot),
        .backward_natural_i(backward_half[0]),
        .pop_row_i         (pop_row),
        .beta_valid_i      (beta_valid),
        .beta_first_i      (beta_first),
        .beta_start_i      (beta_start),
        .beta_finished_i   (beta_finished),
        .beta_edge_o       (beta_edge),
        .extrinsic_o       (extrinsic[lane*EXTRINSIC_BITS+:EXTRINSIC_BITS]),
        .soft_o            (soft_outputs[lane*SOFT_BITS+:SOFT_BITS])
    );
  end

  // ---- Results. Only a natural half-iteration can be the last, so only its results count.

  bt_crc_check u_crc_check (
      .clk_i,
      .load_i      (in_valid && in_body),
      .load_first_i(in_first),
      .load_slot_i (load_slot),
      .load_bank_i (in_bank),
      .load_row_i  (in_row),
      .load_crc_i  (crc),
      .slot_i      (backward_slot),
      .active_i    (active),
      .valid_i     (llr_valid),
      .soft_i      (soft_outputs),
      .good_o      (crc_good)
  );

  bt_output u_output (
      .clk_i,
      .rst_ni,
      .commit_i           (commit),
      .commit_slot_i      (load_slot),
      .rows_i             (rows),
      .lanes_log2_i       (lanes_log2),
      .error_i            (error),
      .write_i            (llr_valid && backward_half[0]),
      .write_slot_i       (backward_slot),
      .write_row_i        (llr_row),
      .write_soft_i       (soft_outputs),
      .result_valid_i     (result_valid),
      .result_slot_i      (result_slot),
      .result_iterations_i(result_iterations),
      .result_crc_ok_i    (result_crc_ok),
      .result_sent_o      (result_sent),
      .m_axis_tvalid_o,
      .m_axis_tready_i,
      .m_axis_tdata_o,
      .m_axis_tuser_o,
      .m_axis_tlast_o
  );
endmodule
