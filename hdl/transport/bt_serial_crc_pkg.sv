// The CRCs of TS 36.212 5.1.1 as a linear-feedback shift register, for bits that come in order. A
// shorter CRC is held in the top of the 24 bits.
package bt_serial_crc_pkg;
  // The register after one more bit. `kind` is one of bt_transport_pkg::ATTACH_CRC_*.
  function automatic logic [23:0] after_bit(input logic [23:0] parity, input logic value,
                                            input logic [1:0] kind);
    logic [4*24-1:0] polynomials;
    polynomials = bt_transport_pkg::CRC_POLYNOMIALS;
    after_bit = parity << 1 ^ (parity[23] ^ value ? polynomials[24*kind+:24] : 24'd0);
  endfunction
endpackage
