// De-rate-matching and HARQ soft combining, with the soft-buffer limit (TS 36.212 5.1.4.1).
//
// In: a packet of G descrambled LLRs for each transmission of a transport block.
//   tuser  {flush, new_data, process[3:0], rv[1:0], extra_layers[1:0], modulation[1:0],
//           buffer_bits[23:0], coded_bits[19:0], tbs[18:0]}, read with the first beat
// Out: a packet for each code block, with the combined contents of its soft buffer: K + 4 rows,
// INPUT_WIDTH a beat. A packet that is refused changes nothing, and is answered by one beat.
//   tuser  {error[2:0], process[3:0], ends_transport, segmented, filler[5:0], size[12:0]}
//
// A HARQ process's buffer is cleared after a reset, on flush, and when new_data or tbs changes.
//
// Latency: segmentation takes 54 cycles. Each code block in turn is then cleared if need be at
// INPUT_WIDTH rows a cycle, combined at one LLR a cycle, and read out at INPUT_WIDTH rows a cycle.
module bt_harq_combiner (
    input  logic                                           clk_i,
    input  logic                                           rst_ni,
    input  logic                                           s_axis_tvalid_i,
    output logic                                           s_axis_tready_o,
    input  logic [ bt_transport_pkg::DEMAP_FIELD_BITS-1:0] s_axis_tdata_i,
    input  logic [bt_transport_pkg::TRANSMISSION_BITS-1:0] s_axis_tuser_i,
    input  logic                                           s_axis_tlast_i,
    output logic                                           m_axis_tvalid_o,
    input  logic                                           m_axis_tready_i,
    output logic [   bt_transport_pkg::HARQ_DATA_BITS-1:0] m_axis_tdata_o,
    output logic [         bt_transport_pkg::TAG_BITS-1:0] m_axis_tuser_o,
    output logic                                           m_axis_tlast_o
);
  logic unused_idle, unused_plans, unused_load, unused_store, unused_last;
  logic [3:0] unused_process;
  logic [12:0] unused_last_word;
  logic [bt_transport_pkg::SOFT_WORD_BITS-1:0] unused_word;

  bt_harq_engine u_engine (
      .idle_o        (unused_idle),
      .plans_o       (unused_plans),
      .process_o     (unused_process),
      .load_o        (unused_load),
      .last_word_o   (unused_last_word),
      .loaded_i      (1'b0),
      .loaded_word_i ({bt_transport_pkg::SOFT_WORD_BITS{1'b0}}),
      .load_failed_i (1'b0),
      .store_valid_o (unused_store),
      .store_ready_i (1'b1),
      .store_word_o  (unused_word),
      .store_last_o  (unused_last),
      .store_busy_i  (1'b0),
      .store_failed_i(1'b0),
      .*
  );
endmodule
