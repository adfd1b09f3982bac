// Steps lane 0's QPP address forwards, one row a cycle, ahead of the reverse generator. That starts
// each sliding window from the values at its last row. All are {bank, row} pairs.
//
// Latency: 1 cycle for a load or a step.
module bt_qpp_scout (
    input  logic                            clk_i,
    input  logic                            load_i,          // takes address_i and step_i
    input  logic                            advance_i,       // from row k to k + 1
    input  logic [    bt_pkg::ROW_BITS-1:0] rows_i,          // R
    input  logic [bt_pkg::ADDRESS_BITS-1:0] growth_i,        // 2 f2
    input  logic [bt_pkg::ADDRESS_BITS-1:0] address_i,
    input  logic [bt_pkg::ADDRESS_BITS-1:0] step_i,
    output logic [bt_pkg::ADDRESS_BITS-1:0] address_o,       // pi(k)
    output logic [bt_pkg::ADDRESS_BITS-1:0] step_o,          // pi(k + 1) - pi(k)
    output logic [bt_pkg::ADDRESS_BITS-1:0] reverse_step_o   // pi(k - 1) - pi(k), once it has stepped
);
  localparam int BANK_BITS = bt_pkg::BANK_BITS;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int BITS = bt_pkg::ADDRESS_BITS;

  function automatic logic [BITS-1:0] plus(input logic [BITS-1:0] a, input logic [BITS-1:0] b);
    logic [ROW_BITS:0] row;
    row  = bt_bank_pkg::add_rows(a[ROW_BITS-1:0], b[ROW_BITS-1:0], rows_i);
    plus = {a[BITS-1:ROW_BITS] + b[BITS-1:ROW_BITS] + BANK_BITS'(row[ROW_BITS]), row[ROW_BITS-1:0]};
  endfunction

  logic [BANK_BITS-1:0] step_bank;
  logic [ROW_BITS-1:0] step_row;

  assign {step_bank, step_row} = step_o;

  always_ff @(posedge clk_i) begin
    if (load_i) {address_o, step_o} <= {address_i, step_i};
    else if (advance_i) {address_o, step_o} <= {plus(address_o, step_o), plus(step_o, growth_i)};
    if (advance_i)
      reverse_step_o <= step_row == '0 ? {-step_bank, step_row} : {~step_bank, rows_i - step_row};
  end
endmodule
