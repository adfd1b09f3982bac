// The encoder's QPP interleaver (TS 36.212 5.1.3.2.3): pi(0), pi(1) and so on, with no multiplier.
// restart_i must be high for the four cycles after the size and the coefficients have settled.
//
// Latency: index_o has the next index 1 cycle after step_i.
module bt_qpp_index (
    input  logic        clk_i,
    input  logic        restart_i,
    input  logic        step_i,
    input  logic [12:0] size_i,
    input  logic [12:0] f1_i,
    input  logic [12:0] f2_i,
    output logic [12:0] index_o
);
  // The stride starts at f1 + f2 and grows by 2 f2, both modulo K. Each is also kept less K, so that
  // a sum and its wrapped form are computed in parallel.
  logic [13:0] first_q, first_less_q, twice_less_q, stride_less_q, growth_less_q;
  logic [13:0] index_wrapped, stride_wrapped;
  logic [12:0] stride_q, growth_q;

  assign index_wrapped  = 14'(index_o) + stride_less_q;
  assign stride_wrapped = 14'(growth_q) + stride_less_q;

  always_ff @(posedge clk_i) begin
    first_q <= 14'(f1_i) + 14'(f2_i);
    first_less_q <= first_q - 14'(size_i);
    twice_less_q <= {f2_i, 1'b0} - 14'(size_i);
    growth_q <= twice_less_q[13] ? {f2_i[11:0], 1'b0} : twice_less_q[12:0];
    growth_less_q <= 14'(growth_q) - 14'(size_i);
    if (restart_i) begin
      index_o <= '0;
      stride_q <= first_less_q[13] ? first_q[12:0] : first_less_q[12:0];
      stride_less_q <= 14'(stride_q) - 14'(size_i);
    end else if (step_i) begin
      index_o <= index_wrapped[13] ? index_o + stride_q : index_wrapped[12:0];
      stride_q <= stride_wrapped[13] ? stride_q + growth_q : stride_wrapped[12:0];
      stride_less_q <= stride_wrapped[13] ? stride_wrapped : stride_less_q + growth_less_q;
    end
  end
endmodule
