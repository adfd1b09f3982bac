// The decoder's controller. It starts the forward and backward passes, counts half-iterations, and
// stops a block at its iteration limit or on a good CRC. Blocks take the slots in turn, and leave
// in the order in which they came.
//
// In the throughput schedule a block alternates between the forward and the backward pass, and two
// blocks keep both busy. In the latency schedule both passes start together, and a loaded block
// waits until the other is decoded.
//
// Even half-iterations decode the interleaved constituent code, and odd ones the natural-order one.
//
// Latency: commit_o comes 2 cycles after loaded_i at the earliest. A pass starts 2 cycles after
// commit_o, or after the done pulse that it waits for.
module bt_scheduler (
    input  logic       clk_i,
    input  logic       rst_ni,
    // Loading. A loaded block is committed for decoding once its QPP start values are ready and
    // the slot's previous result has left. Its settings hold until then.
    output logic       free_o,               // a packet may load into load_slot_o
    output logic       load_slot_o,
    input  logic       loaded_i,             // the packet's last beat
    input  logic       setup_ready_i,        // from bt_qpp_setup
    input  logic       refused_i,            // the packet is illegal, and is not decoded
    input  logic [5:0] iteration_limit_i,
    input  logic       no_early_stop_i,
    output logic       commit_o,
    // The passes. Start and done are pulses. Slot and half-iteration hold until the next start.
    output logic       forward_start_o,
    output logic       forward_slot_o,
    output logic [6:0] forward_half_o,
    input  logic       forward_done_i,
    output logic       backward_start_o,
    output logic       backward_slot_o,
    output logic [6:0] backward_half_o,
    input  logic       backward_done_i,
    input  logic       crc_good_i,           // read with backward_done_i
    // The oldest result.
    output logic       result_valid_o,
    output logic       result_slot_o,
    output logic [5:0] result_iterations_o,
    output logic       result_crc_ok_o,
    input  logic       result_sent_i         // frees the result's slot
);
  localparam bit TWO_SLOTS = bt_pkg::SLOTS == 2;
  localparam bit LATENCY = bt_pkg::LATENCY;

  typedef enum logic [2:0] {
    EMPTY,
    AWAITS_FORWARD,
    IN_FORWARD,
    AWAITS_BACKWARD,
    IN_BACKWARD
  } state_e;

  // One bit, or one field, for each slot. With one slot, the second stays empty.
  logic [1:0] empty, awaits_forward, in_forward, awaits_backward, in_backward, has_result, crc_ok;
  logic [13:0] halves;
  logic loaded_q, refused_q, may_commit, start_forward, start_backward, forward_takes_first;

  assign free_o = !loaded_q && empty[load_slot_o];
  assign may_commit = loaded_q && setup_ready_i && !has_result[load_slot_o]
      && (!LATENCY || empty == '1);
  assign start_forward = LATENCY ? start_backward : awaits_forward != '0 && in_forward == '0;
  assign forward_takes_first = LATENCY ? awaits_backward[0] : awaits_forward[0];
  assign start_backward = awaits_backward != '0 && in_backward == '0;

  for (genvar slot = 0; slot < 2; slot++) begin : g_slot
    state_e state_q;
    logic [6:0] half_q;  // half-iterations finished
    logic [5:0] limit_q;
    logic stops_early_q, at_limit_q, has_result_q, crc_ok_q, finishes;

    assign finishes = half_q[0] && (at_limit_q || stops_early_q && crc_good_i);

    always_ff @(posedge clk_i) begin
      at_limit_q <= half_q[6:1] + 1'b1 == limit_q;
      if (result_sent_i && result_slot_o == 1'(slot)) has_result_q <= 1'b0;
      case (state_q)
        EMPTY:
        if (commit_o && load_slot_o == 1'(slot)) begin
          {half_q, crc_ok_q} <= '0;
          {limit_q, stops_early_q} <= {iteration_limit_i, !no_early_stop_i};
          if (refused_q) has_result_q <= 1'b1;
          else if (LATENCY) state_q <= AWAITS_BACKWARD;
          else state_q <= AWAITS_FORWARD;
        end
        AWAITS_FORWARD:
        if (start_forward && (slot == 0 || !awaits_forward[0])) state_q <= IN_FORWARD;
        IN_FORWARD: if (forward_done_i) state_q <= AWAITS_BACKWARD;
        AWAITS_BACKWARD:
        if (start_backward && (slot == 0 || !awaits_backward[0])) state_q <= IN_BACKWARD;
        default:  // IN_BACKWARD
        if (backward_done_i) begin
          half_q <= half_q + 1'b1;
          {has_result_q, crc_ok_q} <= {finishes, crc_good_i};
          if (finishes) state_q <= EMPTY;
          else if (LATENCY) state_q <= AWAITS_BACKWARD;
          else state_q <= AWAITS_FORWARD;
        end
      endcase
      if (!rst_ni || slot >= bt_pkg::SLOTS) begin
        state_q <= EMPTY;
        has_result_q <= 1'b0;
      end
    end

    assign empty[slot] = state_q == EMPTY;
    assign awaits_forward[slot] = state_q == AWAITS_FORWARD;
    assign in_forward[slot] = state_q == IN_FORWARD;
    assign awaits_backward[slot] = state_q == AWAITS_BACKWARD;
    assign in_backward[slot] = state_q == IN_BACKWARD;
    assign has_result[slot] = has_result_q;
    assign crc_ok[slot] = crc_ok_q;
    assign halves[7*slot+:7] = half_q;
  end

  always_ff @(posedge clk_i) begin
    loaded_q <= loaded_i || loaded_q && !commit_o;
    {commit_o, refused_q} <= {may_commit && !commit_o, refused_i};
    if (commit_o) load_slot_o <= TWO_SLOTS && !load_slot_o;
    if (result_sent_i) result_slot_o <= TWO_SLOTS && !result_slot_o;
    {forward_start_o, backward_start_o} <= {start_forward, start_backward};
    if (start_forward) begin
      forward_slot_o <= TWO_SLOTS && !forward_takes_first;
      forward_half_o <= forward_takes_first ? halves[6:0] : halves[13:7];
    end
    if (start_backward) begin
      backward_slot_o <= TWO_SLOTS && !awaits_backward[0];
      backward_half_o <= awaits_backward[0] ? halves[6:0] : halves[13:7];
    end
    if (!rst_ni) begin
      {loaded_q, commit_o, load_slot_o, result_slot_o, forward_start_o, backward_start_o} <= '0;
    end
  end

  assign result_valid_o = has_result[result_slot_o];
  assign result_crc_ok_o = crc_ok[result_slot_o];
  assign result_iterations_o = result_slot_o ? halves[13:8] : halves[6:1];

`ifndef SYNTHESIS
  bit was_reset_q;  // registers hold anything before the first reset

  always @(posedge clk_i) if (!rst_ni) was_reset_q <= 1'b1;

  always @(posedge clk_i)
    if (was_reset_q && rst_ni && loaded_i)
      assert (free_o)
      else $error("a packet was loaded into a slot that is in use");

  always @(posedge clk_i)
    if (was_reset_q && rst_ni && commit_o)
      assert (!has_result[load_slot_o] && empty[load_slot_o])
      else $error("a block was committed over another");

  always @(posedge clk_i)
    if (was_reset_q && rst_ni && forward_done_i)
      assert (LATENCY || in_forward != '0)
      else $error("the forward pass ended without having started");

  bit has_started_q;  // until then, a pipeline may still be running out

  always @(posedge clk_i) has_started_q <= rst_ni && (has_started_q || forward_start_o);

  always @(posedge clk_i)
    if (was_reset_q && rst_ni && has_started_q && backward_done_i)
      assert (in_backward != '0)
      else $error("the backward pass ended without having started");
`endif
endmodule
