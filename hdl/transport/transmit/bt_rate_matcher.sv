// Rate matching of a turbo code word (TS 36.212 5.1.4.1): sub-block interleaving, bit collection and
// bit selection, a bit a cycle. One block loads while another leaves.
//
// In: a packet of K + 4 rows {d2, d1, d0}.
//   tuser  {limit[14:0], filler[5:0], rv[1:0], length[19:0]}, read with the first beat;
//          length is E, and limit is Ncb, or 0 for the whole buffer
// Out: a packet of E bits; or one beat, with the error in tuser, for a packet that was refused.
//
// Latency: the first bit leaves 25 cycles after the last row came in. Each NULL costs one more.
module bt_rate_matcher (
    input  logic                                       clk_i,
    input  logic                                       rst_ni,
    input  logic                                       s_axis_tvalid_i,
    output logic                                       s_axis_tready_o,
    input  logic [                                2:0] s_axis_tdata_i,
    input  logic [bt_transport_pkg::MATCHING_BITS-1:0] s_axis_tuser_i,
    input  logic                                       s_axis_tlast_i,
    output logic                                       m_axis_tvalid_o,
    input  logic                                       m_axis_tready_i,
    output logic                                       m_axis_tdata_o,
    output logic [ bt_transport_pkg::REFUSAL_BITS-1:0] m_axis_tuser_o,
    output logic                                       m_axis_tlast_o
);
  logic advance, stored, known, index_valid, sends_q, sends, ends_q;
  logic [1:0] valid_q, last_q;  // of the two stages after the index
  logic [1:0] rv, stream, stream1_q;
  logic [2:0] setup_q, error_q, row1, unused_lanes;
  logic [5:0] filler;
  logic [12:0] last_index, size_q, row, unused_f1, unused_f2;
  logic [14:0] limit, limit_q;
  logic [19:0] length, left_q;
  logic [bt_transport_pkg::MATCHING_BITS-1:0] settings;
  logic bit2_q, is_legal_q;

  assign length = bt_transport_pkg::matching_length(settings);
  assign rv = bt_transport_pkg::matching_rv(settings);
  assign filler = bt_transport_pkg::matching_filler(settings);
  assign limit = bt_transport_pkg::matching_limit(settings);

  bt_packet_buffer #(
      .WIDTH    (3),
      .USER_BITS(bt_transport_pkg::MATCHING_BITS),
      .BEATS    (6148)
  ) u_buffer (
      .clk_i,
      .rst_ni,
      .valid_i     (s_axis_tvalid_i),
      .ready_o     (s_axis_tready_o),
      .data_i      (s_axis_tdata_i),
      .user_i      (s_axis_tuser_i),
      .last_i      (s_axis_tlast_i),
      .stored_o    (stored),
      .last_index_o(last_index),
      .user_o      (settings),
      .release_i   (advance && valid_q[1] && last_q[1]),
      .read_i      (advance),
      .index_i     (row),
      .data_o      (row1)
  );

  bt_size_lookup u_size (
      .clk_i,
      .size_i      (size_q),
      .known_o     (known),
      .lanes_log2_o(unused_lanes),
      .f1_o        (unused_f1),
      .f2_o        (unused_f2)
  );

  bt_circular_buffer_index u_index (
      .clk_i,
      .run_i   (sends_q),
      .size_i  (size_q[12:3]),
      .filler_i(filler),
      .limit_i (limit_q),
      .rv_i    (rv),
      .valid_o (index_valid),
      .ready_i (advance),
      .row_o   (row),
      .stream_o(stream)
  );

  assign sends = sends_q && (index_valid || error_q != bt_pkg::ERROR_NONE);

  always_ff @(posedge clk_i) begin
    size_q <= last_index - 13'd3;
    limit_q <= limit == '0 ? '1 : limit;
    is_legal_q <= length != '0 && 13'(filler) < size_q && limit_q[14:5] > 10'(size_q[12:5]);
    error_q <= !known ? bt_pkg::ERROR_SIZE : !is_legal_q ? bt_pkg::ERROR_SETTING : bt_pkg::ERROR_NONE;

    setup_q <= stored ? setup_q + 3'(!setup_q[2]) : '0;
    if (!setup_q[2]) begin
      sends_q <= stored && setup_q == 3'd3;
      {left_q, ends_q} <= {length, length == 20'd1 || error_q != bt_pkg::ERROR_NONE};
    end else if (advance && sends)
      {sends_q, left_q, ends_q} <= {!ends_q, left_q - 1'b1, left_q == 20'd2};
    if (advance) begin
      {valid_q, last_q} <= {valid_q[0], sends, last_q[0], ends_q};
      {stream1_q, bit2_q} <= {stream, error_q == bt_pkg::ERROR_NONE && row1[stream1_q]};
    end
    if (!rst_ni) {setup_q, sends_q, valid_q} <= '0;
  end

  bt_skid_buffer #(
      .WIDTH(1 + bt_transport_pkg::REFUSAL_BITS + 1)
  ) u_output (
      .clk_i,
      .rst_ni,
      .valid_i(valid_q[1]),
      .ready_o(advance),
      .data_i ({last_q[1], error_q, bit2_q}),
      .valid_o(m_axis_tvalid_o),
      .ready_i(m_axis_tready_i),
      .data_o ({m_axis_tlast_o, m_axis_tuser_o, m_axis_tdata_o})
  );
endmodule
