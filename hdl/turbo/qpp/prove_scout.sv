// The scout's {bank, row} pairs are numbers modulo K = 2^BANK_BITS R: its rows stay in range, each step
// adds exactly, and the reverse step undoes the last one. That holds for any start values in range.
module prove_scout (
    input logic                            clk_i,
    input logic                            load_i,
    input logic                            advance_i,
    input logic [    bt_pkg::ROW_BITS-1:0] rows_i,
    input logic [bt_pkg::ADDRESS_BITS-1:0] growth_i,
    input logic [bt_pkg::ADDRESS_BITS-1:0] address_i,
    input logic [bt_pkg::ADDRESS_BITS-1:0] step_i
);
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int BITS = bt_pkg::ADDRESS_BITS;

  logic [BITS-1:0] address_o, step_o, reverse_step_o, address_q, step_q, growth_q;
  logic [ROW_BITS-1:0] rows_q;
  logic loaded_q = 1'b0, stepped_q = 1'b0;

  bt_qpp_scout dut (.*);

  function automatic logic is_in_range(input logic [BITS-1:0] value, input logic [ROW_BITS-1:0] rows);
    is_in_range = value[ROW_BITS-1:0] < rows;
  endfunction

  // By the schoolbook rule for two digits.
  function automatic logic [BITS-1:0] sum(input logic [BITS-1:0] a, input logic [BITS-1:0] b);
    int row;
    row = int'(a[ROW_BITS-1:0]) + int'(b[ROW_BITS-1:0]);
    sum[BITS-1:ROW_BITS] = a[BITS-1:ROW_BITS] + b[BITS-1:ROW_BITS] + (row >= int'(rows_q));
    sum[ROW_BITS-1:0] = ROW_BITS'(row >= int'(rows_q) ? row - int'(rows_q) : row);
  endfunction

  always_ff @(posedge clk_i) begin
    if (load_i) {loaded_q, rows_q} <= {1'b1, rows_i};
    stepped_q <= loaded_q && advance_i && !load_i;
    {address_q, step_q, growth_q} <= {address_o, step_o, growth_i};
  end

  always_comb begin
    assume (load_i || rows_i == rows_q);
    assume (is_in_range(address_i, rows_i) && is_in_range(step_i, rows_i) && is_in_range(growth_i, rows_i));
    if (loaded_q) assert (is_in_range(address_o, rows_q) && is_in_range(step_o, rows_q));
    if (stepped_q) begin
      assert (address_o == sum(address_q, step_q) && step_o == sum(step_q, growth_q));
      assert (is_in_range(reverse_step_o, rows_q) && sum(address_o, reverse_step_o) == address_q);
    end
  end
endmodule
