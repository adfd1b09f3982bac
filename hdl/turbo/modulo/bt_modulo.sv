// The remainder of an unsigned division, by radix-4 restoring division: two dividend bits a cycle.
// Every bit of the dividend gets a step, so the result is right for any divisor from 1 up. A divisor
// of 0 finishes as usual, with an undefined result.
//
// Latency: valid_o pulses ceil(DIVIDEND_BITS / 2) + 1 cycles after the operands were taken.
module bt_modulo #(
    parameter int DIVIDEND_BITS = 35,
    parameter int DIVISOR_BITS  = 13
) (
    input  logic                     clk_i,
    input  logic                     rst_ni,
    input  logic                     valid_i,
    output logic                     ready_o,
    input  logic [DIVIDEND_BITS-1:0] dividend_i,
    input  logic [ DIVISOR_BITS-1:0] divisor_i,
    output logic                     valid_o,
    output logic [ DIVISOR_BITS-1:0] remainder_o
);
  localparam int CYCLES = (DIVIDEND_BITS + 1) / 2;
  localparam int COUNT_BITS = $clog2(CYCLES + 1);

  logic [  COUNT_BITS-1:0] cycles_left_q;
  logic [    2*CYCLES-1:0] dividend_q;
  logic [DIVISOR_BITS-1:0] divisor_q, next_remainder;
  logic [  DIVISOR_BITS:0] thrice_q;  // without its top bit

  // The three subtractions run side by side. The top bit of each is its sign: less_twice lies within
  // twice the divisor of 0, and it chooses the one of the others that lies within the divisor.
  logic [DIVISOR_BITS+1:0] shifted, less_twice;
  logic [  DIVISOR_BITS:0] less_once, less_thrice;

  assign shifted = {remainder_o, dividend_q[2*CYCLES-1-:2]};
  assign less_once = shifted[DIVISOR_BITS:0] - {1'b0, divisor_q};
  assign less_twice = shifted - {1'b0, divisor_q, 1'b0};
  assign less_thrice = shifted[DIVISOR_BITS:0] - thrice_q;
  assign next_remainder = DIVISOR_BITS'(less_twice[DIVISOR_BITS+1]
      ? (less_once[DIVISOR_BITS] ? shifted[DIVISOR_BITS:0] : less_once)
      : (less_thrice[DIVISOR_BITS] ? less_twice[DIVISOR_BITS:0] : less_thrice));

  assign ready_o = cycles_left_q == '0;

  always_ff @(posedge clk_i) begin
    valid_o <= cycles_left_q == COUNT_BITS'(1);
    if (!ready_o) begin
      cycles_left_q <= cycles_left_q - 1'b1;
      dividend_q <= dividend_q << 2;
      remainder_o <= next_remainder;
    end else if (valid_i) begin
      cycles_left_q <= COUNT_BITS'(CYCLES);
      dividend_q <= (2 * CYCLES)'(dividend_i);
      divisor_q <= divisor_i;
      thrice_q <= {1'b0, divisor_i} + {divisor_i, 1'b0};
      remainder_o <= '0;
    end
    if (!rst_ni) begin
      cycles_left_q <= '0;
      valid_o <= 1'b0;
    end
  end

`ifndef SYNTHESIS
  initial if (DIVIDEND_BITS < 1) $fatal(1, "%m: DIVIDEND_BITS must be at least 1");
  initial if (DIVISOR_BITS < 1) $fatal(1, "%m: DIVISOR_BITS must be at least 1");
`endif
endmodule
