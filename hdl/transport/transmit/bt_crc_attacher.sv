// CRC attachment (TS 36.212 5.1.1): appends the parity bits to each packet of bits.
//
// tuser is read with the first beat, and is one of bt_transport_pkg::ATTACH_CRC_*: 0 CRC24A,
// 1 CRC24B, 2 CRC16, 3 CRC8. These are not the decoder's codes, in which 0 means no CRC.
//
// Latency: 1 cycle, at one bit a cycle. The input stalls while the parity bits leave.
module bt_crc_attacher (
    input  logic                                        clk_i,
    input  logic                                        rst_ni,
    input  logic                                        s_axis_tvalid_i,
    output logic                                        s_axis_tready_o,
    input  logic                                        s_axis_tdata_i,
    input  logic [bt_transport_pkg::ATTACHING_BITS-1:0] s_axis_tuser_i,
    input  logic                                        s_axis_tlast_i,
    output logic                                        m_axis_tvalid_o,
    input  logic                                        m_axis_tready_i,
    output logic                                        m_axis_tdata_o,
    output logic                                        m_axis_tlast_o
);
  logic advance, is_first_q, appends_q, ends;
  logic [1:0] kind, kind_q;
  logic [4:0] bits_after_q;
  logic [23:0] parity_q;

  assign s_axis_tready_o = advance && !appends_q;
  assign kind = is_first_q ? s_axis_tuser_i : kind_q;
  assign ends = appends_q && bits_after_q == '0;

  // Shifting the parity out leaves zeros for the next packet.
  always_ff @(posedge clk_i) begin
    if (advance && appends_q)
      {appends_q, bits_after_q, parity_q} <= {!ends, bits_after_q - 1'b1, parity_q << 1};
    else if (advance && s_axis_tvalid_i) begin
      {is_first_q, appends_q, kind_q} <= {s_axis_tlast_i, s_axis_tlast_i, kind};
      // The CRC's length less one: 23 for ATTACH_CRC_24A and _24B, 7 for _8, and 15 for _16.
      bits_after_q <= !kind[1] ? 5'd23 : kind[0] ? 5'd7 : 5'd15;
      parity_q <= bt_serial_crc_pkg::after_bit(parity_q, s_axis_tdata_i, kind);
    end
    if (!rst_ni) {is_first_q, appends_q, parity_q} <= {2'b10, 24'd0};
  end

  bt_skid_buffer #(
      .WIDTH(2)
  ) u_output (
      .clk_i,
      .rst_ni,
      .valid_i(appends_q || s_axis_tvalid_i),
      .ready_o(advance),
      .data_i ({ends, appends_q ? parity_q[23] : s_axis_tdata_i}),
      .valid_o(m_axis_tvalid_o),
      .ready_i(m_axis_tready_i),
      .data_o ({m_axis_tlast_o, m_axis_tdata_o})
  );
endmodule
