// The LTE turbo decoder (TS 36.212 5.1.3.2): a parallel max-log-MAP (BCJR) decoder, bit-exact with
// the model. One SISO decoder serves both constituent codes in turn, a half-iteration each.
//
// Terms used in all its modules:
//   lane  a code block of K bits is cut into P sub-blocks, which P lanes decode in parallel
//   row   one trellis step. A lane has R = K / P of them, and all lanes are at the same row
//   bank  the memory of one sub-block: bit i lies in bank i / R, at row i mod R
//   pass  the forward (alpha) or the backward (beta) recursion over all rows
//   window  WINDOW rows of a lane, in a design whose SISO decoder is bt_window_siso and not two bt_pass
//   slot  the storage of one code block in flight
//   Ls, Lp, La  the systematic, parity and a-priori LLRs. A positive LLR means bit 0
//
// In (AXI4-Stream): a packet of K + 4 rows for each block, INPUT_WIDTH a beat, the first lowest.
//   tdata  rows {d2, d1, d0}, each a signed LLR in the low LLR_BITS of its field
//   tuser  {no_early_stop, crc[1:0], iterations[5:0], size[12:0]}, read with the first beat;
//          crc is bt_pkg::DECODER_CRC_*: 0 none, 1 CRC24A, 2 CRC24B (unlike bt_crc_attacher's)
// Out: a packet of K rows for each block, in order, OUTPUT_WIDTH a beat. A packet that was refused
// is answered by one beat.
//   tdata  rows {a-posteriori LLR, 7'b0, hard decision}
//   tuser  {iterations[5:0], crc_ok, error[2:0]}, the same on every beat; error is bt_pkg::ERROR_*
//
// Latency: a half-iteration takes 2 R + 21 cycles in the throughput schedule, and R + 21 in the
// latency schedule (one more if R is odd), not counting warm-up. With N windows in a lane it takes
// (N + 2) (WINDOW + 1) + 23. From its last input beat to its first output beat, a block alone takes
// its half-iterations plus 14 cycles. It takes more if it loads faster than its QPP start values
// are computed, or if its last input beats or first output beat span banks.
//
// rst_ni is synchronous. One cycle of it drops every block in flight; no memory needs clearing.
// `bittrue verify` probes the signals at the end of this file by name.
module bt_turbo_decoder (
    input  logic                                clk_i,
    input  logic                                rst_ni,
    input  logic                                s_axis_tvalid_i,
    output logic                                s_axis_tready_o,
    input  logic [ bt_pkg::INPUT_DATA_BITS-1:0] s_axis_tdata_i,
    input  logic [   bt_pkg::SETTINGS_BITS-1:0] s_axis_tuser_i,
    input  logic                                s_axis_tlast_i,
    output logic                                m_axis_tvalid_o,
    input  logic                                m_axis_tready_i,
    output logic [bt_pkg::OUTPUT_DATA_BITS-1:0] m_axis_tdata_o,
    output logic [     bt_pkg::RESULT_BITS-1:0] m_axis_tuser_o,
    output logic                                m_axis_tlast_o
);
  localparam int LANES = bt_pkg::LANES;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int BANK_BITS = bt_pkg::BANK_BITS;
  localparam int ROUTE_BITS = bt_pkg::ROUTE_BITS;
  localparam int EXTRINSICS_BITS = LANES * bt_pkg::EXTRINSIC_BITS;
  localparam int SOFTS_BITS = LANES * bt_pkg::SOFT_BITS;

  // ---- Loading

  logic free, load_slot, in_valid, in_first, in_last, no_early_stop;
  logic [bt_pkg::INPUT_WIDTH-1:0] in_body, load;
  logic [bt_pkg::INPUT_WIDTH*3*bt_pkg::LLR_BITS-1:0] in_soft;
  logic [BANK_BITS-1:0] in_bank;
  logic [ROW_BITS-1:0] in_row, rows;
  logic [1:0] in_tail, crc;
  logic [2:0] error, lanes_log2;
  logic [5:0] iteration_limit;
  logic [12:0] size, f1, f2;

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

  assign load = in_valid ? in_body : '0;

  logic setup_start, setup_ready, setup_valid, primed;
  logic [bt_pkg::ADDRESS_BITS-1:0] forward_step, reverse_first, reverse_step, growth;

  assign setup_start = in_first && load[0];

  bt_qpp_setup u_setup (
      .clk_i,
      .rst_ni,
      .valid_i        (setup_start),
      .ready_o        (setup_ready),
      .size_i         (size),
      .f1_i           (f1),
      .f2_i           (f2),
      .lanes_log2_i   (lanes_log2),
      .valid_o        (setup_valid),
      .forward_step_o (forward_step),
      .reverse_first_o(reverse_first),
      .reverse_step_o (reverse_step),
      .growth_o       (growth)
  );

  // ---- Control

  logic commit, forward_start, forward_slot, forward_done, backward_start, backward_slot;
  logic backward_done, crc_good, result_valid, result_slot, result_crc_ok, result_sent;
  logic llr_slot, tail_slot, tail_natural;
  logic [6:0] forward_half, backward_half, llr_half;
  logic [5:0] result_iterations;

  bt_scheduler u_scheduler (
      .clk_i,
      .rst_ni,
      .free_o             (free),
      .load_slot_o        (load_slot),
      .loaded_i           (in_valid && in_last),
      .setup_ready_i      (setup_ready && primed),
      .refused_i          (error != bt_pkg::ERROR_NONE),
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

  logic [bt_pkg::METRICS_BITS-1:0] tail_beta;

  bt_tail_metrics u_tail (
      .clk_i,
      .valid_i       (in_valid),
      .ends_i        (in_tail[1]),
      .soft_i        (in_soft),
      .size_i        (size[5:0]),
      .load_slot_i   (load_slot),
      .read_slot_i   (tail_slot),
      .read_natural_i(tail_natural),
      .beta_o        (tail_beta)
  );

  logic [1:0] block_crc;
  logic [LANES*24-1:0] crc_weights;

  bt_crc_weights u_crc_weights (
      .clk_i,
      .load_i      (load),
      .load_first_i(in_first),
      .load_slot_i (load_slot),
      .load_bank_i (in_bank),
      .load_crc_i  (crc),
      .slot_i      (llr_slot),
      .crc_o       (block_crc),
      .weights_o   (crc_weights)
  );

  // ---- The SISO decoder. In each array, element 0 belongs to the forward pass and element 1 to
  // the backward pass.

  logic [1:0] slots, read_slot, write, emits;
  logic [2*ROW_BITS-1:0] read_row, write_row, emitted_row;
  logic [2*ROUTE_BITS-1:0] read_bank;
  logic [2*EXTRINSICS_BITS-1:0] apriori, extrinsics, write_data;
  logic [2*SOFTS_BITS-1:0] soft_outputs;

  if (bt_pkg::WINDOW == 0) begin : g_passes
    logic [1:0] done, has_one, has_tie;
    logic [2*24-1:0] crc_sum;
    logic crc_good_q, unused_setup_valid;

    assign slots = {backward_slot, forward_slot};
    assign {llr_slot, llr_half, tail_slot, tail_natural} = {
      backward_slot, backward_half, backward_slot, backward_half[0]
    };
    assign {primed, crc_good, unused_setup_valid} = {1'b1, crc_good_q, setup_valid};
    assign {backward_done, forward_done} = done;

    for (genvar pass = 0; pass < 2; pass++) begin : g_stack
      logic [ROW_BITS-1:0] pop_row;
      logic [LANES*bt_pkg::BRANCH_BITS-1:0] branches;
      logic [LANES*bt_pkg::METRICS_BITS-1:0] metrics;
    end

    for (genvar pass = 0; pass < 2; pass++) begin : g_pass
      localparam bit BACKWARD = pass == 1;

      bt_pass #(
          .BACKWARD(BACKWARD)
      ) u_pass (
          .clk_i,
          .rst_ni,
          .load_i       (load),
          .load_slot_i  (load_slot),
          .load_bank_i  (in_bank),
          .load_row_i   (in_row),
          .load_soft_i  (in_soft),
          .commit_i     (commit),
          .rows_i       (rows),
          .lanes_log2_i (lanes_log2),
          .f1_i         (f1[BANK_BITS-1:0]),
          .f2_i         (f2[BANK_BITS-1:0]),
          .first_i      (reverse_first),
          .step_i       (BACKWARD ? reverse_step : forward_step),
          .growth_i     (growth),
          .start_i      (BACKWARD ? backward_start : forward_start),
          .slot_i       (slots[pass]),
          .half_i       (BACKWARD ? backward_half : forward_half),
          .tail_i       (tail_beta),
          .done_o       (done[pass]),
          .read_slot_o  (read_slot[pass]),
          .read_row_o   (read_row[pass*ROW_BITS+:ROW_BITS]),
          .read_bank_o  (read_bank[pass*ROUTE_BITS+:ROUTE_BITS]),
          .apriori_i    (apriori[pass*EXTRINSICS_BITS+:EXTRINSICS_BITS]),
          .write_o      (write[pass]),
          .write_row_o  (write_row[pass*ROW_BITS+:ROW_BITS]),
          .write_data_o (write_data[pass*EXTRINSICS_BITS+:EXTRINSICS_BITS]),
          .pop_row_o    (g_stack[1-pass].pop_row),
          .branches_i   (g_stack[1-pass].branches),
          .metrics_i    (g_stack[1-pass].metrics),
          .pop_slot_i   (slots[1-pass]),
          .pop_row_i    (g_stack[pass].pop_row),
          .branches_o   (g_stack[pass].branches),
          .metrics_o    (g_stack[pass].metrics),
          .valid_o      (emits[pass]),
          .row_o        (emitted_row[pass*ROW_BITS+:ROW_BITS]),
          .extrinsic_o  (extrinsics[pass*EXTRINSICS_BITS+:EXTRINSICS_BITS]),
          .soft_o       (soft_outputs[pass*SOFTS_BITS+:SOFTS_BITS]),
          .crc_is_b_i   (block_crc[bt_pkg::DECODER_CRC_24B_BIT]),
          .crc_weights_i(crc_weights),
          .crc_sum_o    (crc_sum[pass*24+:24]),
          .has_one_o    (has_one[pass]),
          .has_tie_o    (has_tie[pass])
      );
    end

    // The CRC holds if the two passes' partial sums cancel.
    always_ff @(posedge clk_i) begin
      crc_good_q <= bt_crc_pkg::is_good(
          block_crc != bt_pkg::DECODER_CRC_NONE && crc_sum[23:0] == crc_sum[47:24], |has_one, |has_tie);
    end
  end else begin : g_windows
    logic [bt_pkg::ADDRESS_BITS-1:0] address, step;

    bt_qpp_primer u_primer (
        .clk_i,
        .valid_i       (setup_valid),
        .ready_o       (primed),
        .rows_i        (rows),
        .forward_step_i(forward_step),
        .growth_i      (growth),
        .address_o     (address),
        .step_o        (step)
    );

    // To the scheduler, fetching is the forward pass, and the rest of the pipeline the backward pass.
    bt_window_siso u_siso (
        .clk_i,
        .rst_ni,
        .load_i        (load),
        .load_slot_i   (load_slot),
        .load_bank_i   (in_bank),
        .load_row_i    (in_row),
        .load_soft_i   (in_soft),
        .commit_i      (commit),
        .rows_i        (rows),
        .lanes_log2_i  (lanes_log2),
        .f1_i          (f1[BANK_BITS-1:0]),
        .f2_i          (f2[BANK_BITS-1:0]),
        .address_i     (address),
        .step_i        (step),
        .growth_i      (growth),
        .start_i       (forward_start),
        .slot_i        (forward_slot),
        .half_i        (forward_half),
        .taken_o       (forward_done),
        .done_o        (backward_done),
        .crc_good_o    (crc_good),
        .tail_slot_o   (tail_slot),
        .tail_natural_o(tail_natural),
        .tail_i        (tail_beta),
        .read_slot_o   (read_slot[0]),
        .read_row_o    (read_row[ROW_BITS-1:0]),
        .read_bank_o   (read_bank[ROUTE_BITS-1:0]),
        .apriori_i     (apriori[EXTRINSICS_BITS-1:0]),
        .write_o       (write[1]),
        .write_slot_o  (slots[1]),
        .write_row_o   (write_row[ROW_BITS+:ROW_BITS]),
        .write_data_o  (write_data[EXTRINSICS_BITS+:EXTRINSICS_BITS]),
        .valid_o       (emits[1]),
        .slot_o        (llr_slot),
        .half_o        (llr_half),
        .row_o         (emitted_row[ROW_BITS+:ROW_BITS]),
        .extrinsic_o   (extrinsics[EXTRINSICS_BITS+:EXTRINSICS_BITS]),
        .soft_o        (soft_outputs[SOFTS_BITS+:SOFTS_BITS]),
        .crc_i         (block_crc),
        .crc_weights_i (crc_weights)
    );

    // As in the throughput schedule, element 0 only reads and element 1 only writes.
    assign {read_slot[1], read_row[ROW_BITS+:ROW_BITS], read_bank[ROUTE_BITS+:ROUTE_BITS]} = '0;
    assign {write[0], slots[0], write_row[ROW_BITS-1:0], write_data[EXTRINSICS_BITS-1:0]} = '0;
    assign {emits[0], emitted_row[ROW_BITS-1:0], extrinsics[EXTRINSICS_BITS-1:0]} = '0;
    assign soft_outputs[SOFTS_BITS-1:0] = '0;

    logic unused_by_passes;
    assign unused_by_passes = ^{
      reverse_first, reverse_step, backward_start, backward_slot, backward_half, apriori
    };
  end

  bt_extrinsic_memory u_extrinsic (
      .clk_i,
      .read_slot_i (read_slot),
      .read_row_i  (read_row),
      .read_bank_i (read_bank),
      .read_data_o (apriori),
      .write_i     (write),
      .write_slot_i(slots),
      .write_row_i (write_row),
      .write_data_i(write_data)
  );

  // ---- Results. Decoding always ends on the natural-order constituent, so only its LLRs are kept.

  bt_output u_output (
      .clk_i,
      .rst_ni,
      .commit_i           (commit),
      .commit_slot_i      (load_slot),
      .rows_i             (rows),
      .lanes_log2_i       (lanes_log2),
      .error_i            (error),
      .write_i            (llr_half[0] ? emits : '0),
      .write_slot_i       (llr_slot),
      .write_row_i        (emitted_row),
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

`ifndef SYNTHESIS
  bit was_reset_q;  // registers hold anything before the first reset

  always @(posedge clk_i) if (!rst_ni) was_reset_q <= 1'b1;

  always @(posedge clk_i)
    if (was_reset_q && rst_ni && setup_start)
      assert (setup_ready)
      else $error("a block began to load while the QPP setup was busy");
`endif

  // ---- The probes of `bittrue verify`, which also reads backward_slot and backward_half, or with
  // windows llr_slot and llr_half.

  logic llr_valid, forward_emits, backward_emits, unused_probes;
  logic [ROW_BITS-1:0] llr_row, forward_row;
  logic [EXTRINSICS_BITS-1:0] extrinsic, forward_extrinsic;

  assign llr_valid = emits != '0;
  assign {backward_emits, forward_emits} = emits;
  assign {llr_row, forward_row} = emitted_row;
  assign {extrinsic, forward_extrinsic} = extrinsics;
  assign unused_probes = ^{
    llr_valid, backward_emits, forward_emits, llr_row, forward_row, extrinsic, forward_extrinsic, in_tail,
    llr_half
  };
endmodule
