// One pass's partial CRC sum, as defined in bt_crc_pkg. Each lane's weight is multiplied by y from
// row to row in the forward pass, and divided by y in the backward pass.
//
// Latency: the outputs include a row 3 cycles after it.
module bt_crc_sum #(
    parameter bit BACKWARD = 1'b0
) (
    input  logic                                       clk_i,
    input  logic                                       clear_i,
    input  logic                                       is_b_i,     // CRC24B, or else CRC24A
    input  logic [               bt_pkg::LANES*24-1:0] weights_i,  // of each lane's last row
    input  logic                                       rewind_i,   // this row is the first of a run
    input  logic [                  bt_pkg::LANES-1:0] valid_i,    // by lane
    input  logic [bt_pkg::LANES*bt_pkg::SOFT_BITS-1:0] soft_i,     // a-posteriori LLRs
    output logic [                               23:0] sum_o,
    output logic                                       has_one_o,  // some decision is 1
    output logic                                       has_tie_o   // some LLR is 0
);
  localparam int LANES = bt_pkg::LANES;
  localparam int SOFT_BITS = bt_pkg::SOFT_BITS;

  logic [LANES-1:0] ones_q, ties_q;

  for (genvar lane = 0; lane < LANES; lane++) begin : g_lane
    logic [23:0] first, weight_q, sum;

    if (BACKWARD) begin : g_last_row
      assign first = weights_i[lane*24+:24];
    end else if (lane == 0) begin : g_block_start
      logic unused_weight;
      assign unused_weight = ^weights_i;
      assign first = 24'd1;
    end else begin : g_after_previous
      assign first = bt_crc_pkg::times_y(weights_i[(lane-1)*24+:24], is_b_i);
    end

    always_ff @(posedge clk_i) begin
      weight_q <= rewind_i ? first
                : BACKWARD ? bt_crc_pkg::over_y(weight_q, is_b_i)
                : bt_crc_pkg::times_y(weight_q, is_b_i);
      ones_q[lane] <= valid_i[lane] && soft_i[(lane+1)*SOFT_BITS-1];
      ties_q[lane] <= valid_i[lane] && soft_i[lane*SOFT_BITS+:SOFT_BITS] == '0;
    end

    if (lane == 0) begin : g_first
      assign sum = weight_q & {24{ones_q[lane]}};
    end else begin : g_later
      assign sum = g_lane[lane-1].sum ^ weight_q & {24{ones_q[lane]}};
    end
  end

  logic [23:0] row_sum_q;
  logic row_has_one_q, row_has_tie_q;

  always_ff @(posedge clk_i) begin
    {row_sum_q, row_has_one_q, row_has_tie_q} <= {g_lane[LANES-1].sum, |ones_q, |ties_q};
    {sum_o, has_one_o, has_tie_o} <= clear_i ? '0
        : {sum_o ^ row_sum_q, has_one_o || row_has_one_q, has_tie_o || row_has_tie_q};
  end
endmodule
