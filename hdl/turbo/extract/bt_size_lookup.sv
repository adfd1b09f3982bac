// Looks a code block size K up in TS 36.212 Table 5.1.3-3, and gives its QPP coefficients and the
// lanes that it uses. For a size that is not in the table, or over MAX_SIZE, all outputs are 0.
//
// Latency: 1 cycle for known_o and lanes_log2_o, and 2 for f1_o and f2_o.
module bt_size_lookup (
    input  logic        clk_i,
    input  logic [12:0] size_i,
    output logic        known_o,
    output logic [ 2:0] lanes_log2_o,
    output logic [12:0] f1_o,
    output logic [12:0] f2_o
);
  localparam logic [6*13-1:0] MORE_LANES_FROM = bt_pkg::MORE_LANES_FROM;

  function automatic logic [2:0] lanes_log2(input logic [12:0] size);
    lanes_log2 = '0;
    for (int n = 0; n < $clog2(bt_pkg::LANES); n++)
    if (bt_compare_pkg::at_least(32'(size), 32'(MORE_LANES_FROM[13*n+:13]))) lanes_log2 = 3'(n + 1);
  endfunction

  // Sizes step by 8, 16, 32 and 64, so they have a short index, like a floating-point number.
  logic is_listed, known;
  logic [7:0] index, index_q;

  assign {is_listed, index} =
      size_i[12] ? {size_i[5:0] == '0 && (!size_i[11] || size_i[10:6] == '0), 2'b11, size_i[11:6]}
    : size_i[11] ? {size_i[5:0] == '0, 3'b100, size_i[10:6]}
    : size_i[10] ? {size_i[4:0] == '0, 3'b011, size_i[9:5]}
    : size_i[9] ? {size_i[3:0] == '0, 3'b010, size_i[8:4]}
    : {size_i[2:0] == '0 && bt_compare_pkg::at_least(32'(size_i), 40), 2'b00, size_i[8:3]};
  assign known = is_listed
      && (bt_pkg::MAX_SIZE == 6144 || !bt_compare_pkg::at_least(32'(size_i), bt_pkg::MAX_SIZE + 1));

  always_ff @(posedge clk_i) begin
    known_o <= known;
    {lanes_log2_o, index_q} <= known ? {lanes_log2(size_i), index} : '0;
    {f1_o, f2_o} <= bt_pkg::coefficients(index_q);
  end
endmodule
