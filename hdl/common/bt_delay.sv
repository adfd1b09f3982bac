// A delay line with a clock enable and no reset.
// Latency: CYCLES cycles in which advance_i is high.
module bt_delay #(
    parameter int WIDTH  = 1,
    parameter int CYCLES = 1
) (
    input  logic             clk_i,
    input  logic             advance_i,
    input  logic [WIDTH-1:0] data_i,
    output logic [WIDTH-1:0] data_o
);
  logic [CYCLES*WIDTH-1:0] stages_q;

  always_ff @(posedge clk_i) if (advance_i) stages_q <= (CYCLES * WIDTH)'({stages_q, data_i});

  assign data_o = stages_q[(CYCLES-1)*WIDTH+:WIDTH];

`ifndef SYNTHESIS
  initial if (CYCLES < 1) $fatal(1, "%m: CYCLES must be at least 1");
`endif
endmodule
