// A counter that another clock domain can read. It crosses in Gray code, in which a sample taken at
// any moment is either the old count or the new one.
//
// Latency: 1 cycle to count_o and gray_o, and then 2 or 3 of the far clock to far_gray_o.
module bt_cdc_counter #(
    parameter int BITS = 2
) (
    input  logic            clk_i,
    input  logic            rst_ni,
    input  logic            advance_i,
    output logic [BITS-1:0] count_o,
    output logic [BITS-1:0] gray_o,
    input  logic            far_clk_i,
    input  logic            far_rst_ni,
    output logic [BITS-1:0] far_gray_o
);
  (* async_reg = "true" *) logic [BITS-1:0] sampled_q, settled_q;
  logic [BITS-1:0] next;

  assign next = count_o + 1'b1;
  assign far_gray_o = settled_q;

  always_ff @(posedge clk_i) begin
    if (advance_i) {count_o, gray_o} <= {next, next ^ next >> 1};
    if (!rst_ni) {count_o, gray_o} <= '0;
  end

  always_ff @(posedge far_clk_i) {settled_q, sampled_q} <= far_rst_ni ? {sampled_q, gray_o} : '0;
endmodule
