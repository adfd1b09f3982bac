// The magnitude of a signed code. The most negative code is read as the one above it.
module bt_magnitude #(
    parameter int BITS = 2
) (
    input  logic [BITS-1:0] code_i,
    output logic [BITS-2:0] magnitude_o
);
  logic [BITS-2:0] low;

  assign low = code_i[BITS-2:0];
  assign magnitude_o = !code_i[BITS-1] ? low : low == '0 ? '1 : -low;
endmodule
