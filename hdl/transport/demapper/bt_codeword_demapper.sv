// The DL-SCH receiver before its HARQ combiner: soft demapping and descrambling of one code word.
//
// In: as for bt_dlsch_receiver. Out: as bt_harq_combiner takes it. A packet's settings stay on tuser
// until its last LLR has left, and only then is the next packet taken.
module bt_codeword_demapper (
    input  logic                                           clk_i,
    input  logic                                           rst_ni,
    output logic                                           idle_o,  // the input's tuser is read
    input  logic                                           s_axis_tvalid_i,
    output logic                                           s_axis_tready_o,
    input  logic [ bt_transport_pkg::SYMBOL_DATA_BITS-1:0] s_axis_tdata_i,
    input  logic [   bt_transport_pkg::RECEPTION_BITS-1:0] s_axis_tuser_i,
    input  logic                                           s_axis_tlast_i,
    output logic                                           m_axis_tvalid_o,
    input  logic                                           m_axis_tready_i,
    output logic [ bt_transport_pkg::DEMAP_FIELD_BITS-1:0] m_axis_tdata_o,
    output logic [bt_transport_pkg::TRANSMISSION_BITS-1:0] m_axis_tuser_o,
    output logic                                           m_axis_tlast_o
);
  logic symbol_ready, demapped_valid, demapped_ready, demapped_last;
  logic [bt_transport_pkg::DEMAP_FIELD_BITS-1:0] demapped;
  logic busy_q, takes_q;
  logic [bt_transport_pkg::RECEPTION_BITS-1:0] settings_q;

  assign s_axis_tready_o = takes_q && symbol_ready;
  assign m_axis_tuser_o = bt_transport_pkg::reception_transmission(settings_q);
  assign idle_o = !busy_q;

  always_ff @(posedge clk_i) begin
    if (!busy_q) settings_q <= s_axis_tuser_i;
    if (!busy_q && s_axis_tvalid_i) {busy_q, takes_q} <= '1;
    if (s_axis_tvalid_i && s_axis_tready_o && s_axis_tlast_i) takes_q <= 1'b0;
    if (m_axis_tvalid_o && m_axis_tready_i && m_axis_tlast_o) busy_q <= 1'b0;
    if (!rst_ni) {busy_q, takes_q} <= '0;
  end

  bt_soft_demapper u_demapper (
      .clk_i,
      .rst_ni,
      .s_axis_tvalid_i(takes_q && s_axis_tvalid_i),
      .s_axis_tready_o(symbol_ready),
      .s_axis_tdata_i,
      .s_axis_tuser_i (bt_transport_pkg::reception_modulation(settings_q)),
      .s_axis_tlast_i,
      .m_axis_tvalid_o(demapped_valid),
      .m_axis_tready_i(demapped_ready),
      .m_axis_tdata_o (demapped),
      .m_axis_tlast_o (demapped_last)
  );

  bt_soft_descrambler u_descrambler (
      .clk_i,
      .rst_ni,
      .s_axis_tvalid_i(demapped_valid),
      .s_axis_tready_o(demapped_ready),
      .s_axis_tdata_i (demapped),
      .s_axis_tuser_i (bt_transport_pkg::reception_c_init(settings_q)),
      .s_axis_tlast_i (demapped_last),
      .m_axis_tvalid_o,
      .m_axis_tready_i,
      .m_axis_tdata_o,
      .m_axis_tlast_o
  );
endmodule
