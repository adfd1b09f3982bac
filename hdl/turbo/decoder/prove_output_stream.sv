// The whole core obeys AXI4-Stream at its output, whatever comes in and whatever its memories hold:
// a beat stays as it is until it is taken, and there is none just after a reset.
module prove_output_stream (
    input logic                               clk_i,
    input logic                               rst_ni,
    input logic                               s_axis_tvalid_i,
    input logic [bt_pkg::INPUT_DATA_BITS-1:0] s_axis_tdata_i,
    input logic [  bt_pkg::SETTINGS_BITS-1:0] s_axis_tuser_i,
    input logic                               s_axis_tlast_i,
    input logic                               m_axis_tready_i
);
  logic s_axis_tready_o, m_axis_tvalid_o, m_axis_tlast_o;
  logic [bt_pkg::OUTPUT_DATA_BITS-1:0] m_axis_tdata_o;
  logic [bt_pkg::RESULT_BITS-1:0] m_axis_tuser_o;
  logic [bt_pkg::OUTPUT_DATA_BITS+bt_pkg::RESULT_BITS:0] beat, beat_q;
  logic in_reset_q = 1'b0, stalled_q = 1'b0;

  bt_turbo_decoder dut (.*);

  assign beat = {m_axis_tlast_o, m_axis_tuser_o, m_axis_tdata_o};

  always_ff @(posedge clk_i) begin
    in_reset_q <= !rst_ni;
    stalled_q <= rst_ni && m_axis_tvalid_o && !m_axis_tready_i;
    beat_q <= beat;
  end

  always_comb begin
    if (in_reset_q) assert (!m_axis_tvalid_o && s_axis_tready_o);
    if (stalled_q) assert (m_axis_tvalid_o && beat == beat_q);
  end
endmodule
