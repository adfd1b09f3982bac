// Small designs whose answers known_answers.rs computes. Each takes a beat in every cycle, and
// gives its answer a cycle later. They use what receivers' RTL is made of, and what simulators have
// been seen to get wrong.
module bt_known_answers (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic         valid_i,
    input  logic [ 31:0] x_i,
    input  logic [ 31:0] y_i,
    output logic         valid_o,
    output logic [159:0] answers_o
);
  logic [31:0] shifts_q, product_q, rotated_q, memory_q, count_q;
  assign answers_o = {count_q, memory_q, rotated_q, product_q, shifts_q};
  always_ff @(posedge clk_i) valid_o <= rst_ni && valid_i;

  // Chained shifts: the sum of the two amounts does not fit in the width of either.
  wire [ 1:0] first = y_i[1:0], second = y_i[3:2];
  wire [15:0] right = (x_i[15:0] >> first) >> second;
  wire [15:0] left = (x_i[15:0] << first) << second;
  always_ff @(posedge clk_i) shifts_q <= {left, right};

  // Signed arithmetic: a product, rounded to its top bits and saturated at 12.
  wire signed [31:0] product = $signed(x_i[15:0]) * $signed(y_i[11:0]);
  wire signed [31:0] rounded = (product + 32'sd8192) >>> 14;
  always_ff @(posedge clk_i) product_q <= rounded > 2047 ? 2047 : rounded < -2047 ? -2047 : rounded;

  // A variable slice of a vector that is wider than a machine word.
  wire [127:0] twice = {y_i, x_i, y_i, x_i};
  always_ff @(posedge clk_i) rotated_q <= twice[{1'b0, y_i[5:0]}+:32];

  // A memory that gives the old word when it is read and written at once.
  logic [31:0] words_q[4];
  always_ff @(posedge clk_i) begin
    memory_q <= words_q[y_i[1:0]];
    if (!rst_ni) for (int n = 0; n < 4; n++) words_q[n] <= '0;
    else if (valid_i) words_q[y_i[3:2]] <= x_i;
  end

  // An asynchronous reset, on a clock that is gated off while it lasts.
  logic enable;
  always_latch if (!clk_i) enable = valid_i;
  wire gated_clk = clk_i && enable;
  always_ff @(posedge gated_clk or negedge rst_ni)
    if (!rst_ni) count_q <= '0;
    else count_q <= count_q + 1;
endmodule
