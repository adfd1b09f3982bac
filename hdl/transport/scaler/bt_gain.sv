// The scaler's gain: the factor that brings the mean magnitude of a packet's nonzero LLRs to the
// design's `llr_mean`. gain = round(target * count / sum of magnitudes).
//
// Latency: done_o pulses log2(BEAT_ROWS) + TWICE_TARGET_BITS + 22 cycles after last_i, and the gain
// then holds. No beat may come in between.
module bt_gain #(
    parameter int BEAT_ROWS = bt_pkg::INPUT_WIDTH,
    parameter int BITS      = bt_transport_pkg::HARQ_BITS - 1
) (
    input  logic                                   clk_i,
    input  logic                                   rst_ni,
    input  logic                                   valid_i,
    input  logic                                   last_i,
    input  logic [           3*BEAT_ROWS*BITS-1:0] magnitudes_i,
    output logic                                   done_o,
    output logic [bt_transport_pkg::GAIN_BITS-1:0] gain_o
);
  localparam int LEVELS = $clog2(BEAT_ROWS);
  localparam int TOTAL_BITS = 15 + BITS;
  localparam int NODE_BITS = 15 + TOTAL_BITS;  // {count, total}
  localparam int GAIN_BITS = bt_transport_pkg::GAIN_BITS;
  localparam int DIVIDEND_BITS = 15 + bt_transport_pkg::TWICE_TARGET_BITS;

  function automatic logic [NODE_BITS-1:0] count_and_sum(input logic [BITS-1:0] magnitude);
    count_and_sum = {15'(magnitude != '0), TOTAL_BITS'(magnitude)};
  endfunction

  // An adder tree with a register at each node. Node n has the children 2n and 2n + 1.
  logic [3*BEAT_ROWS*BITS-1:0] magnitudes_q;
  logic [2*BEAT_ROWS*NODE_BITS-1:NODE_BITS] nodes_q;

  always_ff @(posedge clk_i) begin
    magnitudes_q <= magnitudes_i;
    for (int row = 0; row < BEAT_ROWS; row++)
    nodes_q[(BEAT_ROWS+row)*NODE_BITS+:NODE_BITS] <= count_and_sum(magnitudes_q[3*row*BITS+:BITS])
        + count_and_sum(magnitudes_q[(3*row+1)*BITS+:BITS])
        + count_and_sum(magnitudes_q[(3*row+2)*BITS+:BITS]);
    for (int n = 1; n < BEAT_ROWS; n++)
    nodes_q[n*NODE_BITS+:NODE_BITS] <=
        nodes_q[2*n*NODE_BITS+:NODE_BITS] + nodes_q[(2*n+1)*NODE_BITS+:NODE_BITS];
  end

  logic divided;
  logic [LEVELS+1:0] valid_q;
  logic [LEVELS+4:0] last_q;
  logic [14:0] count_q, factor_q;
  logic [TOTAL_BITS-1:0] total_q, unused_remainder;
  logic [DIVIDEND_BITS-1:0] dividend_q, twice, rounded;

  // A count is never more than its total, so only a design with a huge target can saturate.
  assign rounded = (twice + 1'b1) >> 1;

  always_ff @(posedge clk_i) begin
    valid_q <= {valid_q[LEVELS:0], valid_i};
    last_q  <= {last_q[LEVELS+3:0], valid_i && last_i};
    if (valid_q[LEVELS+1]) begin
      count_q <= count_q + nodes_q[NODE_BITS+TOTAL_BITS+:15];
      total_q <= total_q + nodes_q[NODE_BITS+:TOTAL_BITS];
    end
    factor_q <= count_q;
    dividend_q <= factor_q * DIVIDEND_BITS'(bt_transport_pkg::TWICE_TARGET);
    done_o <= divided;
    gain_o <= GAIN_BITS == 31 && rounded >> GAIN_BITS != '0 ? '1 : GAIN_BITS'(rounded);
    if (divided || !rst_ni) {count_q, total_q} <= '0;
    if (!rst_ni) {valid_q, last_q, done_o} <= '0;
  end

  bt_divider #(
      .DIVIDEND_BITS(DIVIDEND_BITS),
      .DIVISOR_BITS (TOTAL_BITS)
  ) u_divider (
      .clk_i,
      .rst_ni,
      .start_i    (last_q[LEVELS+4]),
      .dividend_i (dividend_q),
      .divisor_i  (total_q),
      .done_o     (divided),
      .quotient_o (twice),
      .remainder_o(unused_remainder)
  );

`ifndef SYNTHESIS
  initial
    if (BEAT_ROWS < 1 || (BEAT_ROWS & (BEAT_ROWS - 1)) != 0)
      $fatal(1, "%m: BEAT_ROWS must be a power of two");
`endif
endmodule
