// bt_fifo between two clocks that need not be related. Each side must stay in reset until the other
// has been reset too, as bt_reset_bridge ensures.
//
// Latency: 1 cycle of the input's clock, and then 3 or 4 of the output's.
module bt_cdc_fifo #(
    parameter int WIDTH = 1,
    parameter int DEPTH = 16  // a power of two, from 4 up
) (
    input  logic             in_clk_i,
    input  logic             in_rst_ni,
    input  logic             valid_i,
    output logic             ready_o,
    input  logic [WIDTH-1:0] data_i,
    input  logic             out_clk_i,
    input  logic             out_rst_ni,
    output logic             valid_o,
    input  logic             ready_i,
    output logic [WIDTH-1:0] data_o
);
  localparam int BITS = $clog2(DEPTH);

  logic [WIDTH-1:0] words_q[0:DEPTH-1];
  logic [BITS:0] written, written_gray, written_gray_at_output, read, read_gray, read_gray_at_input;
  logic pushes, pops;

  // Gray codes that are DEPTH apart differ in just their top two bits.
  assign ready_o = (written_gray ^ read_gray_at_input) != {2'b11, {BITS - 1{1'b0}}};
  assign pushes = valid_i && ready_o;
  assign pops = written_gray_at_output != read_gray && (!valid_o || ready_i);

  always_ff @(posedge in_clk_i) if (pushes) words_q[written[BITS-1:0]] <= data_i;

  always_ff @(posedge out_clk_i) begin
    if (pops) data_o <= words_q[read[BITS-1:0]];
    valid_o <= out_rst_ni && (pops || valid_o && !ready_i);
  end

  bt_cdc_counter #(
      .BITS(BITS + 1)
  ) u_written (
      .clk_i     (in_clk_i),
      .rst_ni    (in_rst_ni),
      .advance_i (pushes),
      .count_o   (written),
      .gray_o    (written_gray),
      .far_clk_i (out_clk_i),
      .far_rst_ni(out_rst_ni),
      .far_gray_o(written_gray_at_output)
  );

  bt_cdc_counter #(
      .BITS(BITS + 1)
  ) u_read (
      .clk_i     (out_clk_i),
      .rst_ni    (out_rst_ni),
      .advance_i (pops),
      .count_o   (read),
      .gray_o    (read_gray),
      .far_clk_i (in_clk_i),
      .far_rst_ni(in_rst_ni),
      .far_gray_o(read_gray_at_input)
  );

  logic unused_laps;
  assign unused_laps = written[BITS] ^ read[BITS];
endmodule
