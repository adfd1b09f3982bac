// Arithmetic on bank numbers, modulo LANES, and on row numbers, modulo a bank's rows.
package bt_bank_pkg;
  localparam int BITS = bt_pkg::BANK_BITS;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;

  // {carry, (a + b) mod rows}, for a and b under rows.
  function automatic logic [ROW_BITS:0] add_rows(
      input logic [ROW_BITS-1:0] a, input logic [ROW_BITS-1:0] b, input logic [ROW_BITS-1:0] rows);
    logic [ROW_BITS:0] reduced;
    reduced  = {1'b0, a} + {1'b0, b} - {1'b0, rows};
    add_rows = reduced[ROW_BITS] ? {1'b0, a + b} : {1'b1, reduced[ROW_BITS-1:0]};
  endfunction

  // a * b by shifts and additions: so few bits are not worth a DSP slice.
  function automatic logic [BITS-1:0] times(input logic [BITS-1:0] a, input logic [BITS-1:0] b);
    times = '0;
    for (int place = 0; place < BITS; place++) times = times + (b[place] ? a << place : '0);
  endfunction

  // Each lane's bank plus `rotation`. bt_permutation_network routes this if it routes `banks`.
  function automatic logic [bt_pkg::ROUTE_BITS-1:0] rotated(
      input logic [bt_pkg::ROUTE_BITS-1:0] banks, input logic [BITS-1:0] rotation);
    for (int lane = 0; lane < bt_pkg::LANES; lane++)
    rotated[lane*BITS+:BITS] = banks[lane*BITS+:BITS] + rotation;
  endfunction
endpackage
