// For simulation only: asserts the AXI4-Stream rule that a source holds valid and its payload
// until ready has taken the beat. A module puts this on the streams that it drives.
module bt_stream_check #(
    parameter int WIDTH = 1
) (
    input logic             clk_i,
    input logic             rst_ni,
    input logic             valid_i,
    input logic             ready_i,
    input logic [WIDTH-1:0] payload_i
);
`ifndef SYNTHESIS
  bit stalled_q;  // two-state, so that it starts at 0 and an X does not set it
  logic [WIDTH-1:0] payload_q;

  always @(posedge clk_i) begin
    stalled_q <= rst_ni && valid_i && !ready_i;
    payload_q <= payload_i;
  end

  always @(posedge clk_i)
    if (rst_ni && stalled_q)
      assert (valid_i && payload_i === payload_q)
      else $error("a beat was changed or withdrawn before ready took it");
`endif
endmodule
