// bt_extract loses no beat, invents none, and keeps their order and their ends of packets, under
// any stalls. It takes nothing while there is no room, or while a packet's settings are in use.
module prove_input_stream (
    input logic                               clk_i,
    input logic                               rst_ni,
    input logic                               free_i,
    input logic                               s_axis_tvalid_i,
    input logic [bt_pkg::INPUT_DATA_BITS-1:0] s_axis_tdata_i,
    input logic [  bt_pkg::SETTINGS_BITS-1:0] s_axis_tuser_i,
    input logic                               s_axis_tlast_i
);
  localparam int BEAT_ROWS = bt_pkg::INPUT_WIDTH;
  localparam int LLR_BITS = bt_pkg::LLR_BITS;

  logic s_axis_tready_o, valid_o, first_o, last_o, no_early_stop_o;
  logic [BEAT_ROWS*3*LLR_BITS-1:0] soft_o;
  logic [BEAT_ROWS-1:0] body_o;
  logic [bt_pkg::BANK_BITS-1:0] bank_o;
  logic [bt_pkg::ROW_BITS-1:0] row_o, rows_o;
  logic [1:0] tail_o, crc_o;
  logic [2:0] error_o, lanes_log2_o;
  logic [5:0] iterations_o;
  logic [12:0] size_o, f1_o, f2_o;

  bt_extract dut (.*);

  // A plain queue of each beat's tlast and signs, the newest lowest.
  localparam int BITS = 1 + 3 * BEAT_ROWS;
  logic [3*BEAT_ROWS-1:0] signs_in, signs_out, signs_first, signs_second;
  logic [3*BITS-1:0] queue_q;
  logic [2:0] count_q;
  logic enters, leaves;
  logic was_reset_q = 1'b0;

  for (genvar n = 0; n < 3 * BEAT_ROWS; n++) begin : g_field
    assign signs_in[n] = s_axis_tdata_i[n*bt_pkg::LLR_FIELD_BITS+LLR_BITS-1];
    assign signs_first[n] = dut.u_wait.stages_q[(n+1)*LLR_BITS-1];
    assign signs_second[n] = dut.soft_bits[(n+1)*LLR_BITS-1];
    assign signs_out[n] = soft_o[(n+1)*LLR_BITS-1];
  end

  assign enters = s_axis_tvalid_i && s_axis_tready_o;
  assign leaves = valid_o && !dut.splits;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) was_reset_q <= 1'b1;
    count_q <= rst_ni ? count_q + 3'(enters) - 3'(leaves) : '0;
    if (enters) queue_q <= {queue_q[2*BITS-1:0], s_axis_tlast_i, signs_in};
  end

  logic [1:0] before_second;
  logic ends_first;

  assign before_second = 2'(dut.waiting_q[0]);
  assign ends_first = dut.u_wait.stages_q[3*BEAT_ROWS*LLR_BITS];

  always_comb begin
    if (was_reset_q) begin
      assert (count_q == 3'(valid_o) + 3'(dut.waiting_q[1]) + 3'(dut.waiting_q[0]));
      if (dut.waiting_q[0]) assert ({ends_first, signs_first} == queue_q[BITS-1:0]);
      if (dut.waiting_q[1]) assert ({dut.last, signs_second} == queue_q[before_second*BITS+:BITS]);
      if (valid_o) assert ({dut.last_q, signs_out} == queue_q[2'(count_q-1'b1)*BITS+:BITS]);
      if (leaves) assert (last_o == dut.last_q);

      if (!free_i) assert (!s_axis_tready_o);
      assert (dut.draining_q == (count_q != '0 && queue_q[BITS-1]));
      if (count_q >= 3'd2) assert (!queue_q[2*BITS-1]);
      if (count_q >= 3'd3) assert (!queue_q[3*BITS-1]);
    end
  end
endmodule
