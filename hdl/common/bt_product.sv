// A sign-magnitude multiplier: product_o = +-(a_i * b_i) / 2^DROPPED, in two's complement. Halves
// round away from zero, and the result saturates symmetrically.
//
// Latency: 5 cycles in which advance_i is high.
module bt_product #(
    parameter int A_BITS  = 1,
    parameter int B_BITS  = 1,
    parameter int DROPPED = 1,  // fraction bits that are rounded off
    parameter int BITS    = 2   // of the result
) (
    input  logic              clk_i,
    input  logic              advance_i,
    input  logic              negative_i,  // the result's sign
    input  logic [A_BITS-1:0] a_i,
    input  logic [B_BITS-1:0] b_i,
    output logic [  BITS-1:0] product_o
);
  // The factors are cut into limbs that one DSP slice of any family multiplies.
  localparam int LIMB = 17;
  localparam int A_LIMBS = (A_BITS + LIMB - 1) / LIMB;
  localparam int B_LIMBS = (B_BITS + LIMB - 1) / LIMB;
  localparam int WHOLE = LIMB * (A_LIMBS + B_LIMBS);
  localparam int WIDE = 1 + (WHOLE > DROPPED + BITS ? WHOLE : DROPPED + BITS);

  logic [A_LIMBS*LIMB-1:0] a_limbs;
  logic [B_LIMBS*LIMB-1:0] b_limbs;

  assign {a_limbs, b_limbs} = {(A_LIMBS * LIMB)'(a_i), (B_LIMBS * LIMB)'(b_i)};

  // Each limb's `sum` has the products of that limb and those below it.
  for (genvar a = 0; a < A_LIMBS; a++) begin : g_a
    logic [WIDE-1:0] row_q, sum;

    for (genvar b = 0; b < B_LIMBS; b++) begin : g_b
      logic [2*LIMB-1:0] part_q;
      logic [  WIDE-1:0] row;

      always_ff @(posedge clk_i) if (advance_i) part_q <= a_limbs[a*LIMB+:LIMB] * b_limbs[b*LIMB+:LIMB];

      if (b == 0) begin : g_lowest
        assign row = WIDE'(part_q);
      end else begin : g_higher
        assign row = g_b[b-1].row + (WIDE'(part_q) << b * LIMB);
      end
    end

    always_ff @(posedge clk_i) if (advance_i) row_q <= g_b[B_LIMBS-1].row;

    if (a == 0) begin : g_lowest
      assign sum = row_q;
    end else begin : g_higher
      assign sum = g_a[a-1].sum + (row_q << a * LIMB);
    end
  end

  // Only the highest of the dropped bits decides the rounding.
  localparam int HALVES_BITS = 1 + (A_BITS + B_BITS > DROPPED + BITS ? A_BITS + B_BITS - DROPPED : BITS);

  logic [3:0] negative_q;
  logic [HALVES_BITS-1:0] halves_q;
  logic [BITS-2:0] whole, rounded_q;

  assign whole = halves_q[BITS-1:1];

  always_ff @(posedge clk_i) begin
    if (advance_i) begin
      negative_q <= {negative_q[2:0], negative_i};
      halves_q <= HALVES_BITS'(g_a[A_LIMBS-1].sum >> DROPPED - 1);
      rounded_q <= halves_q >> BITS != '0 || whole == '1 ? '1 : whole + (BITS - 1)'(halves_q[0]);
      product_o <= negative_q[3] ? -{1'b0, rounded_q} : {1'b0, rounded_q};
    end
  end

`ifndef SYNTHESIS
  initial if (DROPPED < 1) $fatal(1, "%m: DROPPED must be at least 1");
  initial if (BITS < 2) $fatal(1, "%m: BITS must be at least 2");
`endif
endmodule
