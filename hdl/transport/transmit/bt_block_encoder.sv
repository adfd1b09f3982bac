// The turbo encoder (TS 36.212 5.1.3.2): two 8-state constituent encoders, the QPP interleaver and
// trellis termination, a row a cycle. One block loads while another leaves.
//
// In: a packet of K bits. Filler bits are sent as zeros.
// Out: a packet of K + 4 rows {d2, d1, d0}. If LTE has no size K: one beat, with the error in tuser.
//
// Latency: the first row leaves 13 cycles after the last bit came in.
module bt_block_encoder (
    input  logic                                      clk_i,
    input  logic                                      rst_ni,
    input  logic                                      s_axis_tvalid_i,
    output logic                                      s_axis_tready_o,
    input  logic                                      s_axis_tdata_i,
    input  logic                                      s_axis_tlast_i,
    output logic                                      m_axis_tvalid_o,
    input  logic                                      m_axis_tready_i,
    output logic [                               2:0] m_axis_tdata_o,
    output logic [bt_transport_pkg::REFUSAL_BITS-1:0] m_axis_tuser_o,
    output logic                                      m_axis_tlast_o
);
  localparam logic [47:0] NEXT_STATE = bt_pkg::NEXT_STATE;
  localparam logic [15:0] PARITY = bt_pkg::PARITY;
  localparam logic [47:0] TAIL_BITS = bt_pkg::TAIL_BITS;

  logic advance, stored, known, sends_q, in_tail_q, ends, unused_user;
  logic [1:0] valid_q, last_q, tail_q;  // of the two stages after the addresses
  logic [3:0] setup_q;  // counts 8 cycles, while the size lookup and the QPP's start values settle
  logic [12:0] last_index, size_q, f1, f2, row_q, index;
  logic [1:0] bits1, bits2_q;  // {interleaved, natural}
  logic [2:0] unused_lanes;

  bt_packet_buffer #(
      .BEATS  (6144),
      .READERS(2)
  ) u_buffer (
      .clk_i,
      .rst_ni,
      .valid_i     (s_axis_tvalid_i),
      .ready_o     (s_axis_tready_o),
      .data_i      (s_axis_tdata_i),
      .user_i      (1'b0),
      .last_i      (s_axis_tlast_i),
      .stored_o    (stored),
      .last_index_o(last_index),
      .user_o      (unused_user),
      .release_i   (advance && valid_q[1] && last_q[1]),
      .read_i      (advance),
      .index_i     ({index, row_q}),
      .data_o      (bits1)
  );

  bt_size_lookup u_size (
      .clk_i,
      .size_i      (size_q),
      .known_o     (known),
      .lanes_log2_o(unused_lanes),
      .f1_o        (f1),
      .f2_o        (f2)
  );

  bt_qpp_index u_index (
      .clk_i,
      .restart_i(!setup_q[3]),
      .step_i   (advance),
      .size_i   (size_q),
      .f1_i     (f1),
      .f2_i     (f2),
      .index_o  (index)
  );

  assign ends = !known || in_tail_q && row_q[1:0] == '1;

  always_ff @(posedge clk_i) begin
    size_q  <= last_index + 1'b1;
    setup_q <= stored ? setup_q + 4'(!setup_q[3]) : '0;
    if (!setup_q[3]) {sends_q, in_tail_q, row_q} <= {stored && setup_q == 4'd7, 14'd0};
    else if (advance && sends_q)
      {sends_q, in_tail_q, row_q} <= {!ends, in_tail_q || row_q == last_index, row_q + 1'b1};
    if (advance) begin
      {valid_q, last_q, tail_q} <= {valid_q[0], sends_q, last_q[0], ends, tail_q[0], in_tail_q};
      bits2_q <= bits1;
    end
    if (!rst_ni) {sends_q, valid_q} <= '0;
  end

  // The first encoder's tail fills two rows, and the second's the next two.
  logic [2:0] first_q, second_q, body, tail, coded;
  logic [1:0] tail_row_q;

  assign body = {PARITY[{second_q, bits2_q[1]}], PARITY[{first_q, bits2_q[0]}], bits2_q[0]};
  assign tail = TAIL_BITS[3*{tail_row_q[1] ? second_q : first_q, tail_row_q[0]}+:3];
  assign coded = tail_q[1] ? tail : body;

  always_ff @(posedge clk_i) begin
    if (!setup_q[3]) {first_q, second_q, tail_row_q} <= '0;
    else if (advance && valid_q[1] && tail_q[1]) tail_row_q <= tail_row_q + 1'b1;
    else if (advance && valid_q[1]) begin
      first_q  <= NEXT_STATE[3*{first_q, bits2_q[0]}+:3];
      second_q <= NEXT_STATE[3*{second_q, bits2_q[1]}+:3];
    end
  end

  bt_skid_buffer #(
      .WIDTH(1 + bt_transport_pkg::REFUSAL_BITS + 3)
  ) u_output (
      .clk_i,
      .rst_ni,
      .valid_i(valid_q[1]),
      .ready_o(advance),
      .data_i ({last_q[1], known ? {bt_pkg::ERROR_NONE, coded} : {bt_pkg::ERROR_SIZE, 3'd0}}),
      .valid_o(m_axis_tvalid_o),
      .ready_i(m_axis_tready_i),
      .data_o ({m_axis_tlast_o, m_axis_tuser_o, m_axis_tdata_o})
  );
endmodule
