// Checks a block's CRC on decisions that come in sliding windows: the windows in rising order, and
// the rows of each in falling order. The sum is that of bt_crc_pkg, by Horner's rule, times a power
// of y that does not matter to whether it is 0.
//
// Latency: good_o is final 5 cycles after the last position of the last window, for one cycle.
module bt_window_crc (
    input  logic                                       clk_i,
    input  logic                                       running_i,  // a position of a period
    input  logic                                       starts_i,   // position 0 of a first window
    input  logic [                  bt_pkg::LANES-1:0] valid_i,    // by lane
    input  logic [bt_pkg::LANES*bt_pkg::SOFT_BITS-1:0] soft_i,     // a-posteriori LLRs
    input  logic [                                1:0] crc_i,      // a cycle later, from bt_crc_weights
    input  logic [               bt_pkg::LANES*24-1:0] weights_i,  // likewise
    output logic                                       good_o      // bt_crc_pkg::is_good
);
  localparam int LANES = bt_pkg::LANES;
  localparam int SOFT_BITS = bt_pkg::SOFT_BITS;

  function automatic logic [23:0] weighted(input logic [LANES-1:0] ones);
    weighted = '0;
    for (int lane = 0; lane < LANES; lane++) weighted ^= weights_i[lane*24+:24] & {24{ones[lane]}};
  endfunction

  // Element n of each shift register describes the position of n cycles ago.
  logic [2:1] running_q, starts_q;
  logic [4:2] has_crc_q;
  logic [LANES-1:0] ones_q, ties_q;
  logic [23:0] row_sum_q, window_sum_q, sum_q;
  logic is_b_q, row_has_one_q, row_has_tie_q, has_one_q, has_tie_q;

  always_ff @(posedge clk_i) begin
    {running_q, starts_q} <= {running_q[1], running_i, starts_q[1], starts_i};
    for (int lane = 0; lane < LANES; lane++) begin
      ones_q[lane] <= valid_i[lane] && soft_i[(lane+1)*SOFT_BITS-1];
      ties_q[lane] <= valid_i[lane] && soft_i[lane*SOFT_BITS+:SOFT_BITS] == '0;
    end

    {row_sum_q, row_has_one_q, row_has_tie_q} <= {weighted(ones_q), |ones_q, |ties_q};
    is_b_q <= crc_i[bt_pkg::DECODER_CRC_24B_BIT];
    has_crc_q <= {has_crc_q[3:2], crc_i != bt_pkg::DECODER_CRC_NONE};

    // The windows before this one lie WINDOW rows lower, so their sum is divided by y as often.
    window_sum_q <= running_q[2] ? bt_crc_pkg::times_y(window_sum_q, is_b_q) ^ row_sum_q : '0;
    sum_q <= starts_q[2] ? '0 : running_q[2] ? bt_crc_pkg::over_y(sum_q, is_b_q) : sum_q ^ window_sum_q;
    has_one_q <= has_one_q && !starts_q[2] || row_has_one_q;
    has_tie_q <= has_tie_q && !starts_q[2] || row_has_tie_q;

    good_o <= bt_crc_pkg::is_good(has_crc_q[4] && sum_q == '0, has_one_q, has_tie_q);
  end
endmodule
