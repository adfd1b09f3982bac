// Arithmetic for checking a CRC on bits that arrive in any order, as the lanes' decisions do.
//
// The CRC of the bits b(i) holds if the sum of b(i) y^i is 0, modulo the reciprocal of the generator
// polynomial. y^i is called bit i's weight. `is_b` chooses CRC24B, or else CRC24A.
package bt_crc_pkg;
  function automatic logic [23:0] polynomial(input logic is_b);
    polynomial = is_b ? bt_pkg::CRC24B_RECIPROCAL : bt_pkg::CRC24A_RECIPROCAL;
  endfunction

  function automatic logic [23:0] times_y(input logic [23:0] value, input logic is_b);
    times_y = value << 1 ^ (value[23] ? polynomial(is_b) : '0);
  endfunction

  function automatic logic [23:0] over_y(input logic [23:0] value, input logic is_b);
    over_y = {value[0], 23'((value ^ (value[0] ? polynomial(is_b) : '0)) >> 1)};
  endfunction

  // value * y^power. Each CRC has its own constant matrix, and one is chosen at the end.
  function automatic logic [23:0] times_power(input logic [23:0] value, input int power,
                                              input logic is_b);
    logic [23:0] for_a, for_b;
    {for_a, for_b} = {value, value};
    /* verilator lint_off UNUSED */  // a design with one lane needs no weights
    for (int n = 0; n < power; n++) {for_a, for_b} = {times_y(for_a, 1'b0), times_y(for_b, 1'b1)};
    /* verilator lint_on UNUSED */
    times_power = is_b ? for_b : for_a;
  endfunction

  // The all-zero word passes every CRC, and is also what missing input decodes to. So a word with no
  // 1 among its decisions is good only if none of its LLRs is 0, which is a tie.
  function automatic logic is_good(input logic holds, input logic has_one, input logic has_tie);
    is_good = holds && (has_one || !has_tie);
  endfunction
endpackage
