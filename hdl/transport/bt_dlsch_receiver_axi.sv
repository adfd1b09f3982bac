// bt_dlsch_receiver with its HARQ soft buffers in external memory. The two streams are those of
// bt_dlsch_receiver, and the other ports those of bt_harq_combiner_axi.
module bt_dlsch_receiver_axi #(
    parameter logic [5:0] ITERATIONS = bt_transport_pkg::ITERATIONS,  // the decoder's limit
    parameter int ADDRESS_BITS = 40,
    parameter int DATA_BITS    = bt_transport_pkg::AXI_DATA_BITS
) (
    input  logic                                          clk_i,
    input  logic                                          rst_ni,
    input  logic [                      ADDRESS_BITS-1:0] base_address_i,  // read with a packet's first beat
    output logic                                          memory_error_o,  // a pulse for each failure
    input  logic                                          s_axis_tvalid_i,
    output logic                                          s_axis_tready_o,
    input  logic [bt_transport_pkg::SYMBOL_DATA_BITS-1:0] s_axis_tdata_i,
    input  logic [  bt_transport_pkg::RECEPTION_BITS-1:0] s_axis_tuser_i,
    input  logic                                          s_axis_tlast_i,
    output logic                                          m_axis_tvalid_o,
    input  logic                                          m_axis_tready_i,
    output logic [                                   7:0] m_axis_tdata_o,
    output logic [    bt_transport_pkg::VERDICT_BITS-1:0] m_axis_tuser_o,
    output logic                                          m_axis_tlast_o,
    // The AXI4 master.
    output logic                                          m_axi_awvalid_o,
    input  logic                                          m_axi_awready_i,
    output logic [                      ADDRESS_BITS-1:0] m_axi_awaddr_o,
    output logic [                                   7:0] m_axi_awlen_o,
    output logic                                          m_axi_awid_o,
    output logic [                                   2:0] m_axi_awsize_o,
    output logic [                                   1:0] m_axi_awburst_o,
    output logic [                                   3:0] m_axi_awcache_o,
    output logic [                                   2:0] m_axi_awprot_o,
    output logic                                          m_axi_wvalid_o,
    input  logic                                          m_axi_wready_i,
    output logic [                         DATA_BITS-1:0] m_axi_wdata_o,
    output logic                                          m_axi_wlast_o,
    output logic [                       DATA_BITS/8-1:0] m_axi_wstrb_o,
    input  logic                                          m_axi_bvalid_i,
    input  logic [                                   1:0] m_axi_bresp_i,
    output logic                                          m_axi_bready_o,
    input  logic                                          m_axi_bid_i,
    output logic                                          m_axi_arvalid_o,
    input  logic                                          m_axi_arready_i,
    output logic [                      ADDRESS_BITS-1:0] m_axi_araddr_o,
    output logic [                                   7:0] m_axi_arlen_o,
    output logic                                          m_axi_arid_o,
    output logic [                                   2:0] m_axi_arsize_o,
    output logic [                                   1:0] m_axi_arburst_o,
    output logic [                                   3:0] m_axi_arcache_o,
    output logic [                                   2:0] m_axi_arprot_o,
    input  logic                                          m_axi_rvalid_i,
    input  logic [                         DATA_BITS-1:0] m_axi_rdata_i,
    input  logic [                                   1:0] m_axi_rresp_i,
    output logic                                          m_axi_rready_o,
    input  logic                                          m_axi_rid_i,
    input  logic                                          m_axi_rlast_i
);
  logic idle, soft_valid, soft_ready, soft_last, combined_valid, combined_ready, combined_last;
  logic [bt_transport_pkg::DEMAP_FIELD_BITS-1:0] soft_data;
  logic [bt_transport_pkg::TRANSMISSION_BITS-1:0] soft_user;
  logic [bt_transport_pkg::HARQ_DATA_BITS-1:0] combined_data;
  logic [bt_transport_pkg::TAG_BITS-1:0] combined_user;
  logic [ADDRESS_BITS-1:0] base_address_q;

  always_ff @(posedge clk_i) if (idle) base_address_q <= base_address_i;

  bt_codeword_demapper u_demapper (
      .idle_o         (idle),
      .m_axis_tvalid_o(soft_valid),
      .m_axis_tready_i(soft_ready),
      .m_axis_tdata_o (soft_data),
      .m_axis_tuser_o (soft_user),
      .m_axis_tlast_o (soft_last),
      .*
  );

  bt_harq_combiner_axi #(
      .ADDRESS_BITS(ADDRESS_BITS),
      .DATA_BITS   (DATA_BITS)
  ) u_combiner (
      .base_address_i (base_address_q),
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
