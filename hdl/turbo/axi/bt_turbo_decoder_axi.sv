// bt_turbo_decoder as a peripheral: with AXI4-Lite registers, counters and an interrupt, and on a
// clock of its own. Every port but core_clk_i belongs to clk_i, and the two need not be related.
//
// The streams are those of bt_turbo_decoder. For a DMA engine, which has no tuser, the register
// SETTINGS can stand in for the input's, and RESULT queues the output's.
//
// rst_ni is synchronous, and one cycle of it resets both domains. The input then waits until
// core_clk_i has had two edges.
//
// Latency: each stream takes 4 or 5 cycles more than the decoder's own.
module bt_turbo_decoder_axi (
    input  logic                                clk_i,
    input  logic                                rst_ni,
    input  logic                                core_clk_i,  // the decoder's
    output logic                                irq_o,       // a level, active high
    input  logic                                s_axis_tvalid_i,
    output logic                                s_axis_tready_o,
    input  logic [ bt_pkg::INPUT_DATA_BITS-1:0] s_axis_tdata_i,
    input  logic [   bt_pkg::SETTINGS_BITS-1:0] s_axis_tuser_i,
    input  logic                                s_axis_tlast_i,
    output logic                                m_axis_tvalid_o,
    input  logic                                m_axis_tready_i,
    output logic [bt_pkg::OUTPUT_DATA_BITS-1:0] m_axis_tdata_o,
    output logic [     bt_pkg::RESULT_BITS-1:0] m_axis_tuser_o,
    output logic                                m_axis_tlast_o,
    input  logic                                s_axil_awvalid_i,
    output logic                                s_axil_awready_o,
    input  logic [                         7:0] s_axil_awaddr_i,
    input  logic                                s_axil_wvalid_i,
    output logic                                s_axil_wready_o,
    input  logic [                        31:0] s_axil_wdata_i,
    input  logic [                         3:0] s_axil_wstrb_i,
    output logic                                s_axil_bvalid_o,
    input  logic                                s_axil_bready_i,
    output logic [                         1:0] s_axil_bresp_o,
    input  logic                                s_axil_arvalid_i,
    output logic                                s_axil_arready_o,
    input  logic [                         7:0] s_axil_araddr_i,
    output logic                                s_axil_rvalid_o,
    input  logic                                s_axil_rready_i,
    output logic [                        31:0] s_axil_rdata_o,
    output logic [                         1:0] s_axil_rresp_o
);
  logic enable, overrides, resets, running, core_rst_n, takes, has_room, in_packet_q;
  logic [bt_pkg::SETTINGS_BITS-1:0] settings;

  bt_turbo_registers u_registers (
      .enable_o  (enable),
      .override_o(overrides),
      .settings_o(settings),
      .reset_o   (resets),
      .running_i (running),
      .took_i    (s_axis_tvalid_i && s_axis_tready_o && !in_packet_q),
      .gave_i    (m_axis_tvalid_o && m_axis_tready_i && m_axis_tlast_o),
      .result_i  (m_axis_tuser_o),
      .*
  );

  bt_reset_bridge u_reset (
      .clk_i,
      .request_i (!rst_ni || resets),
      .rst_no    (running),
      .far_clk_i (core_clk_i),
      .far_rst_no(core_rst_n)
  );

  // A packet that has begun is taken to its end, even if the input is disabled meanwhile.
  assign takes = running && (enable || in_packet_q);
  assign s_axis_tready_o = takes && has_room;

  always_ff @(posedge clk_i) begin
    if (s_axis_tvalid_i && s_axis_tready_o) in_packet_q <= !s_axis_tlast_i;
    if (!running) in_packet_q <= 1'b0;
  end

  logic in_valid, in_ready, in_last, out_valid, out_ready, out_last;
  logic [bt_pkg::INPUT_DATA_BITS-1:0] in_data;
  logic [bt_pkg::SETTINGS_BITS-1:0] in_user;
  logic [bt_pkg::OUTPUT_DATA_BITS-1:0] out_data;
  logic [bt_pkg::RESULT_BITS-1:0] out_user;

  bt_cdc_fifo #(
      .WIDTH(1 + bt_pkg::SETTINGS_BITS + bt_pkg::INPUT_DATA_BITS)
  ) u_input (
      .in_clk_i  (clk_i),
      .in_rst_ni (running),
      .valid_i   (takes && s_axis_tvalid_i),
      .ready_o   (has_room),
      .data_i    ({s_axis_tlast_i, overrides ? settings : s_axis_tuser_i, s_axis_tdata_i}),
      .out_clk_i (core_clk_i),
      .out_rst_ni(core_rst_n),
      .valid_o   (in_valid),
      .ready_i   (in_ready),
      .data_o    ({in_last, in_user, in_data})
  );

  bt_turbo_decoder u_decoder (
      .clk_i          (core_clk_i),
      .rst_ni         (core_rst_n),
      .s_axis_tvalid_i(in_valid),
      .s_axis_tready_o(in_ready),
      .s_axis_tdata_i (in_data),
      .s_axis_tuser_i (in_user),
      .s_axis_tlast_i (in_last),
      .m_axis_tvalid_o(out_valid),
      .m_axis_tready_i(out_ready),
      .m_axis_tdata_o (out_data),
      .m_axis_tuser_o (out_user),
      .m_axis_tlast_o (out_last)
  );

  bt_cdc_fifo #(
      .WIDTH(1 + bt_pkg::RESULT_BITS + bt_pkg::OUTPUT_DATA_BITS)
  ) u_output (
      .in_clk_i  (core_clk_i),
      .in_rst_ni (core_rst_n),
      .valid_i   (out_valid),
      .ready_o   (out_ready),
      .data_i    ({out_last, out_user, out_data}),
      .out_clk_i (clk_i),
      .out_rst_ni(running),
      .valid_o   (m_axis_tvalid_o),
      .ready_i   (m_axis_tready_i),
      .data_o    ({m_axis_tlast_o, m_axis_tuser_o, m_axis_tdata_o})
  );
endmodule
