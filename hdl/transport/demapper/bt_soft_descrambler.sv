// The descrambler: negates each LLR where the Gold sequence c(n) of TS 36.211 7.2 is 1.
//
// A packet is a code word. tuser is c_init, read with the first beat. The most negative LLR is
// raised by one first, which makes the range symmetric.
//
// Latency: 3 cycles, at one LLR a cycle.
module bt_soft_descrambler (
    input  logic                                          clk_i,
    input  logic                                          rst_ni,
    input  logic                                          s_axis_tvalid_i,
    output logic                                          s_axis_tready_o,
    input  logic [bt_transport_pkg::DEMAP_FIELD_BITS-1:0] s_axis_tdata_i,
    input  logic [ bt_transport_pkg::SCRAMBLING_BITS-1:0] s_axis_tuser_i,
    input  logic                                          s_axis_tlast_i,
    output logic                                          m_axis_tvalid_o,
    input  logic                                          m_axis_tready_i,
    output logic [bt_transport_pkg::DEMAP_FIELD_BITS-1:0] m_axis_tdata_o,
    output logic                                          m_axis_tlast_o
);
  localparam int BITS = bt_transport_pkg::DEMAP_BITS;
  localparam logic [30:0] X1_TAPS = 31'b1001;
  localparam logic [30:0] X2_TAPS = 31'b1111;

  // The sequence starts Nc = 1600 steps in. D^1600 modulo an LFSR's polynomial is the mask of the
  // state bits whose XOR is its output that far ahead, so no cycles are spent on getting there.
  function automatic logic [30:0] ahead(input logic [30:0] taps);
    ahead = 31'd1;
    for (int outer = 0; outer < 40; outer++)
    for (int inner = 0; inner < 40; inner++) ahead = ahead << 1 ^ (ahead[30] ? taps : 31'd0);
  endfunction

  localparam logic [30:0] X1_AHEAD = ahead(X1_TAPS);
  localparam logic [30:0] X2_AHEAD = ahead(X2_TAPS);

  logic advance, is_first_q, negative_q;
  logic [1:0] valid_q, last_q;
  logic [30:0] x1_q, x2_q;
  logic [BITS-1:0] code_q, soft_bit;
  logic [BITS-2:0] magnitude, magnitude_q;

  assign s_axis_tready_o = advance;

  bt_magnitude #(.BITS(BITS)) u_magnitude (.code_i(code_q), .magnitude_o(magnitude));

  always_ff @(posedge clk_i) begin
    if (advance && s_axis_tvalid_i) begin
      is_first_q <= s_axis_tlast_i;
      x1_q <= is_first_q ? 31'd1 : {^(x1_q & X1_TAPS), x1_q[30:1]};
      x2_q <= is_first_q ? s_axis_tuser_i : {^(x2_q & X2_TAPS), x2_q[30:1]};
    end
    if (advance) begin
      {valid_q, last_q} <= {valid_q[0], s_axis_tvalid_i, last_q[0], s_axis_tlast_i};
      {code_q, magnitude_q} <= {s_axis_tdata_i[BITS-1:0], magnitude};
      negative_q <= ^{code_q[BITS-1], x1_q & X1_AHEAD, x2_q & X2_AHEAD};
    end
    if (!rst_ni) {is_first_q, valid_q} <= 3'b100;
  end

  bt_skid_buffer #(
      .WIDTH(BITS + 1)
  ) u_output (
      .clk_i,
      .rst_ni,
      .valid_i(valid_q[1]),
      .ready_o(advance),
      .data_i ({last_q[1], negative_q ? -{1'b0, magnitude_q} : {1'b0, magnitude_q}}),
      .valid_o(m_axis_tvalid_o),
      .ready_i(m_axis_tready_i),
      .data_o ({m_axis_tlast_o, soft_bit})
  );

  assign m_axis_tdata_o = bt_transport_pkg::DEMAP_FIELD_BITS'($signed(soft_bit));

  logic unused_padding;
  assign unused_padding = ^s_axis_tdata_i;
endmodule
