// The absolute value of a two's-complement number. The most negative code saturates to the largest
// magnitude. Combinational.
module bt_magnitude #(
    parameter int BITS = 2
) (
    input  logic [BITS-1:0] code_i,
    output logic [BITS-2:0] magnitude_o
);
  logic [BITS-2:0] low;

  assign low = code_i[BITS-2:0];
  assign magnitude_o = !code_i[BITS-1] ? low : low == '0 ? '1 : -low;

`ifndef SYNTHESIS
  initial if (BITS < 2) $fatal(1, "%m: BITS must be at least 2");
`endif
endmodule
