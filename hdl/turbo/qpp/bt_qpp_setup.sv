// Computes the QPP address generators' start values from (K, f1, f2), for any coefficients under K.
// Each is reduced modulo K, and split into {bank, row} = {value / R, value mod R}.
//
// Latency: valid_o pulses 39 + lanes_log2_i cycles after the operands were taken. The results hold
// until the next operands are taken.
module bt_qpp_setup (
    input  logic                            clk_i,
    input  logic                            rst_ni,
    input  logic                            valid_i,
    output logic                            ready_o,
    input  logic [                    12:0] size_i,
    input  logic [                    12:0] f1_i,
    input  logic [                    12:0] f2_i,
    input  logic [                     2:0] lanes_log2_i,
    output logic                            valid_o,
    output logic [bt_pkg::ADDRESS_BITS-1:0] forward_step_o,   // f1 + f2
    output logic [bt_pkg::ADDRESS_BITS-1:0] reverse_first_o,  // f2 - f1
    output logic [bt_pkg::ADDRESS_BITS-1:0] reverse_step_o,   // 3 f2 - f1
    output logic [bt_pkg::ADDRESS_BITS-1:0] growth_o          // 2 f2
);
  localparam int BANK_BITS = bt_pkg::BANK_BITS;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int SUM_BITS = 15;  // the largest sum is under 4 K

  logic [12:0] size_q, f1_q, f2_q;
  logic [2:0] lanes_log2_q;
  // One bit for each value that has yet to enter the modulo unit, and to leave the division by R.
  logic [3:0] to_reduce_q, to_split_q;

  logic [SUM_BITS-1:0] twice_f2, less_f1_q, reverse_first_q, reverse_step_q, forward_step_q, sum;
  logic modulo_ready, reduced_valid;
  logic [12:0] reduced;

  // The other sums settle while the modulo unit works on 2 f2.
  assign twice_f2 = SUM_BITS'({f2_q, 1'b0});
  assign sum = to_reduce_q[3] ? twice_f2
             : to_reduce_q[2] ? forward_step_q
             : to_reduce_q[1] ? reverse_first_q
             : reverse_step_q;

  always_ff @(posedge clk_i) begin
    forward_step_q <= SUM_BITS'(f1_q) + SUM_BITS'(f2_q);
    less_f1_q <= SUM_BITS'(size_q) - SUM_BITS'(f1_q);
    reverse_first_q <= less_f1_q + SUM_BITS'(f2_q);
    reverse_step_q <= reverse_first_q + twice_f2;
  end

  bt_modulo #(
      .DIVIDEND_BITS(SUM_BITS)
  ) u_modulo (
      .clk_i,
      .rst_ni,
      .valid_i    (to_reduce_q[0]),
      .ready_o    (modulo_ready),
      .dividend_i (sum),
      .divisor_i  (size_q),
      .valid_o    (reduced_valid),
      .remainder_o(reduced)
  );

  // Division by R: the bank's bits weigh K / 2, K / 4 and so on, and the remainder is the row. This
  // takes at most 7 cycles, so it ends before the modulo unit has the next value.
  logic splitting_q, split_done;
  logic [2:0] bits_left_q;
  logic [12:0] rest_q, bit_weight_q;
  logic [BANK_BITS-1:0] bank_q;

  if (bt_pkg::LANES == 1) begin : g_one_bank
    assign split_done = splitting_q;
  end else begin : g_banks
    assign split_done = splitting_q && bits_left_q == '0;
  end

  assign ready_o = !to_split_q[0];

  always_ff @(posedge clk_i) begin
    if (modulo_ready) to_reduce_q <= to_reduce_q >> 1;
    if (valid_i && ready_o) begin
      {size_q, f1_q, f2_q, lanes_log2_q} <= {size_i, f1_i, f2_i, lanes_log2_i};
      to_reduce_q <= '1;
      to_split_q <= '1;
    end

    if (reduced_valid) begin
      splitting_q <= 1'b1;
      bits_left_q <= lanes_log2_q;
      rest_q <= reduced;
      bit_weight_q <= size_q >> 1;
      bank_q <= '0;
    end else if (split_done) begin
      splitting_q <= 1'b0;
      to_split_q <= to_split_q >> 1;
      {growth_o, forward_step_o, reverse_first_o, reverse_step_o} <= {
        forward_step_o, reverse_first_o, reverse_step_o, bank_q, rest_q[ROW_BITS-1:0]
      };
    end else if (splitting_q) begin
      bits_left_q <= bits_left_q - 1'b1;
      if (rest_q >= bit_weight_q) rest_q <= rest_q - bit_weight_q;
      bit_weight_q <= bit_weight_q >> 1;
      bank_q  <= BANK_BITS'({bank_q, rest_q >= bit_weight_q});
    end
    valid_o <= split_done && !to_split_q[1];

    if (!rst_ni) begin
      to_reduce_q <= '0;
      to_split_q <= '0;
      splitting_q <= 1'b0;
      valid_o <= 1'b0;
    end
  end
endmodule
