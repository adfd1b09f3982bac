// A FIFO for a valid/ready stream. It holds DEPTH words, and one more in its output register.
//
// Latency: 2 cycles.
module bt_fifo #(
    parameter int WIDTH = 1,
    parameter int DEPTH = 16  // a power of two, from 4 up
) (
    input  logic             clk_i,
    input  logic             rst_ni,
    input  logic             valid_i,
    output logic             ready_o,
    input  logic [WIDTH-1:0] data_i,
    output logic             valid_o,
    input  logic             ready_i,
    output logic [WIDTH-1:0] data_o
);
  localparam int BITS = $clog2(DEPTH);

  (* no_rw_check *) logic [WIDTH-1:0] words_q[0:DEPTH-1];
  logic [BITS:0] written_q, read_q;  // the top bits tell full from empty
  logic pushes, pops;

  assign ready_o = (written_q ^ read_q) != {1'b1, {BITS{1'b0}}};
  assign pushes = valid_i && ready_o;
  assign pops = written_q != read_q && (!valid_o || ready_i);

  always_ff @(posedge clk_i) begin
    if (pushes) words_q[written_q[BITS-1:0]] <= data_i;
    if (pops) data_o <= words_q[read_q[BITS-1:0]];
    if (pushes) written_q <= written_q + 1'b1;
    if (pops) read_q <= read_q + 1'b1;
    valid_o <= pops || valid_o && !ready_i;
    if (!rst_ni) {written_q, read_q, valid_o} <= '0;
  end
endmodule
