// The recursion of both QPP address generators. A quadratic has a constant second difference, so it
// needs only additions: address += step, then step += growth. Each value is a {bank, row} pair, whose
// row is added modulo R and carries into the bank, modulo P. All lanes share the recursion, and each
// adds an offset of its own to the bank.
//
// Unused lanes get the unused banks, so bank_o is always a permutation.
//
// Latency: one row of addresses leaves in each of the R cycles after the start.
module bt_qpp_recursion #(
    parameter bit RESTARTS = 1'b0  // valid_i starts a run at any time, and valid_o means nothing
) (
    input  logic                            clk_i,
    input  logic                            rst_ni,
    input  logic                            valid_i,
    output logic                            ready_o,
    input  logic [    bt_pkg::ROW_BITS-1:0] rows_i,
    input  logic [                     2:0] lanes_log2_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] first_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] step_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] growth_i,
    // What each lane adds to the banks of first_i and step_i.
    input  logic [  bt_pkg::ROUTE_BITS-1:0] first_offset_i,
    input  logic [  bt_pkg::ROUTE_BITS-1:0] step_offset_i,
    output logic                            valid_o,
    output logic [    bt_pkg::ROW_BITS-1:0] row_o,
    output logic [  bt_pkg::ROUTE_BITS-1:0] bank_o
);
  localparam int BANK_BITS = bt_pkg::BANK_BITS;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;

  logic [ROW_BITS-1:0] rows_q, rows_left_q, step_row_q, growth_row_q, next_row, next_step_row;
  logic [BANK_BITS-1:0] bank_q, step_bank_q, growth_bank_q, bank_mask_q;
  logic address_carry, step_carry, loads;

  assign {address_carry, next_row} = bt_bank_pkg::add_rows(row_o, step_row_q, rows_q);
  assign {step_carry, next_step_row} = bt_bank_pkg::add_rows(step_row_q, growth_row_q, rows_q);
  assign ready_o = !valid_o;
  assign loads = RESTARTS ? valid_i : ready_o;

  always_ff @(posedge clk_i) begin
    if (loads) begin
      valid_o <= valid_i;
      rows_q <= rows_i;
      rows_left_q <= rows_i;
      bank_mask_q <= ~({BANK_BITS{1'b1}} << lanes_log2_i);
      {bank_q, row_o} <= first_i;
      {step_bank_q, step_row_q} <= step_i;
      {growth_bank_q, growth_row_q} <= growth_i;
    end else begin
      valid_o <= rows_left_q != ROW_BITS'(1);
      rows_left_q <= rows_left_q - 1'b1;
      {bank_q, row_o} <= {bank_q + step_bank_q + BANK_BITS'(address_carry), next_row};
      {step_bank_q, step_row_q} <= {step_bank_q + growth_bank_q + BANK_BITS'(step_carry), next_step_row};
    end
    if (!rst_ni) valid_o <= 1'b0;
  end

  localparam int ROUTED_LANES = bt_pkg::LANES > 1 ? bt_pkg::LANES : 0;

  if (ROUTED_LANES == 0) begin : g_one_bank
    logic unused_banks;
    assign {bank_o, unused_banks} = {1'b0, ^{bank_mask_q, first_offset_i, step_offset_i}};
  end

  for (genvar lane = 0; lane < ROUTED_LANES; lane++) begin : g_lane
    logic [BANK_BITS-1:0] offset_q, step_offset_q;

    always_ff @(posedge clk_i) begin
      if (loads) step_offset_q <= step_offset_i[lane*BANK_BITS+:BANK_BITS];
      offset_q <= loads ? first_offset_i[lane*BANK_BITS+:BANK_BITS] : offset_q + step_offset_q;
    end

    assign bank_o[lane*BANK_BITS+:BANK_BITS] =
        bank_q + offset_q & bank_mask_q | BANK_BITS'(lane) & ~bank_mask_q;
  end
endmodule
