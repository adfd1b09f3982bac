// Arithmetic on bank numbers, modulo LANES.
package bt_bank_pkg;
  localparam int BITS = bt_pkg::BANK_BITS;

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
