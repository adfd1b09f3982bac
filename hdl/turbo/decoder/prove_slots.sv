// The scheduler never lets a packet load over a block that is being decoded, nor a block decode
// over a result that has not left; and each block that it takes has exactly one result, in order.
module prove_slots (
    input logic       clk_i,
    input logic       rst_ni,
    input logic       loaded_i,
    input logic       setup_ready_i,
    input logic       refused_i,
    input logic [5:0] iteration_limit_i,
    input logic       no_early_stop_i,
    input logic       forward_done_i,
    input logic       backward_done_i,
    input logic       crc_good_i,
    input logic       result_sent_i
);
  logic free_o, load_slot_o, commit_o, forward_start_o, forward_slot_o, backward_start_o;
  logic backward_slot_o, result_valid_o, result_slot_o, result_crc_ok_o;
  logic [6:0] forward_half_o, backward_half_o;
  logic [5:0] result_iterations_o;

  bt_scheduler dut (.*);

  logic [1:0] held_q, occupied;  // the blocks that are committed and not yet sent; their slots
  logic was_reset_q = 1'b0;

  assign occupied = ~dut.empty | dut.has_result;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    held_q <= rst_ni ? held_q + 2'(commit_o) - 2'(result_sent_i) : '0;
  end

  always_comb begin
    assume (!loaded_i || free_o);
    assume (!result_sent_i || result_valid_o);
    if (was_reset_q) begin
      if (free_o || dut.loaded_q) assert (dut.empty[load_slot_o]);
      if (commit_o) assert (dut.loaded_q && !occupied[load_slot_o]);
      if (commit_o && bt_pkg::LATENCY) assert (dut.empty == '1);
      assert ((~dut.empty & dut.has_result) == '0);
      assert (held_q == 2'(occupied[0]) + 2'(occupied[1]));
      if (held_q != '0) assert (occupied[result_slot_o]);
      assert ((load_slot_o != result_slot_o) == (bt_pkg::SLOTS == 2 && held_q == 2'd1));
      if (bt_pkg::SLOTS == 1) assert (!load_slot_o && !occupied[1]);
      assert (dut.in_forward != '1 && dut.in_backward != '1);
      if (bt_pkg::LATENCY) assert (dut.empty != '0);
    end
  end
endmodule
