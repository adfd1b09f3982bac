// The DL-SCH receiver, from equalised symbols to a checked transport block: soft demapping,
// descrambling, de-rate-matching with HARQ combining, LLR scaling, turbo decoding and desegmentation.
//
// In: a packet of G / Qm symbols for each transmission of a transport block.
//   tdata  as for bt_soft_demapper
//   tuser  {c_init[30:0], the tuser of bt_harq_combiner}, read with the first beat
// Out: as from bt_assembler, in the order of input.
//
// Latency: it depends on the block's size and iterations; `bittrue verify dlsch_receiver` measures it.
module bt_dlsch_receiver #(
    parameter logic [5:0] ITERATIONS = bt_transport_pkg::ITERATIONS  // the decoder's limit
) (
    input  logic                                          clk_i,
    input  logic                                          rst_ni,
    input  logic                                          s_axis_tvalid_i,
    output logic                                          s_axis_tready_o,
    input  logic [bt_transport_pkg::SYMBOL_DATA_BITS-1:0] s_axis_tdata_i,
    input  logic [  bt_transport_pkg::RECEPTION_BITS-1:0] s_axis_tuser_i,
    input  logic                                          s_axis_tlast_i,
    output logic                                          m_axis_tvalid_o,
    input  logic                                          m_axis_tready_i,
    output logic [                                   7:0] m_axis_tdata_o,
    output logic [    bt_transport_pkg::VERDICT_BITS-1:0] m_axis_tuser_o,
    output logic                                          m_axis_tlast_o
);
  logic unused_idle, soft_valid, soft_ready, soft_last, combined_valid, combined_ready, combined_last;
  logic [bt_transport_pkg::DEMAP_FIELD_BITS-1:0] soft_data;
  logic [bt_transport_pkg::TRANSMISSION_BITS-1:0] soft_user;
  logic [bt_transport_pkg::HARQ_DATA_BITS-1:0] combined_data;
  logic [bt_transport_pkg::TAG_BITS-1:0] combined_user;

  bt_codeword_demapper u_demapper (
      .idle_o         (unused_idle),
      .m_axis_tvalid_o(soft_valid),
      .m_axis_tready_i(soft_ready),
      .m_axis_tdata_o (soft_data),
      .m_axis_tuser_o (soft_user),
      .m_axis_tlast_o (soft_last),
      .*
  );

  bt_harq_combiner u_combiner (
      .s_axis_tvalid_i(soft_valid),
      .s_axis_tready_o(soft_ready),
      .s_axis_tdata_i (soft_data),
      .s_axis_tuser_i (soft_user),
      .s_axis_tlast_i (soft_last),
      .m_axis_tvalid_o(combined_valid),
      .m_axis_tready_i(combined_ready),
      .m_axis_tdata_o (combined_data),
      .m_axis_tuser_o (combined_user),
      .m_axis_tlast_o (combined_last),
      .*
  );

  bt_codeword_decoder #(
      .ITERATIONS(ITERATIONS)
  ) u_decoder (
      .s_axis_tvalid_i(combined_valid),
      .s_axis_tready_o(combined_ready),
      .s_axis_tdata_i (combined_data),
      .s_axis_tuser_i (combined_user),
      .s_axis_tlast_i (combined_last),
      .*
  );
endmodule
