// The beta with which the last lane starts, for both constituents of each block in flight.
//
// From any state, one path alone leads through the tail to state 0, so a metric is a plain sum.
// Reading takes one cycle.
module bt_tail (
    input  logic                            clk_i,
    input  logic                            valid_i,         // a row from bt_extract
    input  logic [  3*bt_pkg::LLR_BITS-1:0] soft_i,
    input  logic [                     1:0] tail_i,
    input  logic                            load_slot_i,
    input  logic                            read_slot_i,
    input  logic                            read_natural_i,
    output logic [bt_pkg::METRICS_BITS-1:0] beta_o
);
  localparam int LLR_BITS = bt_pkg::LLR_BITS;
  localparam int BITS = bt_pkg::METRIC_BITS;
  localparam logic [47:0] TAIL_BITS = bt_pkg::TAIL_BITS;

  function automatic logic [BITS-1:0] path_metric(input logic [5:0] sent,
                                                  input logic [6*LLR_BITS-1:0] received);
    path_metric = '0;
    for (int place = 0; place < 6; place++)
    if (sent[place]) path_metric = path_metric - BITS'($signed(received[place*LLR_BITS+:LLR_BITS]));
  endfunction

  // Two rows in order of arrival are an encoder's x0 z0 x1 z1 x2 z2 (TS 36.212 5.1.3.2.2).
  logic [3*LLR_BITS-1:0] previous_row_q;
  logic [6*LLR_BITS-1:0] received;
  logic [bt_pkg::METRICS_BITS-1:0] beta;

  always_ff @(posedge clk_i) if (valid_i) previous_row_q <= soft_i;

  assign received = {soft_i, previous_row_q};

  for (genvar state = 0; state < 8; state++) begin : g_state
    assign beta[state*BITS+:BITS] = path_metric(TAIL_BITS[6*state+:6], received);
  end

  bt_slot_ram #(
      .WIDTH(bt_pkg::METRICS_BITS),
      .DEPTH(2)
  ) u_ram (
      .clk_i,
      .write_i     (valid_i && tail_i != '0),
      .write_slot_i(load_slot_i),
      .write_row_i (tail_i[0]),
      .write_data_i(beta),
      .read_i      (1'b1),
      .read_slot_i,
      .read_row_i  (read_natural_i),
      .read_data_o (beta_o)
  );
endmodule
