// A register that is not merged with its duplicates, so that each copy of a high-fanout signal can
// be placed near its own loads.
//
// Latency: 1 cycle.
module bt_duplicate_register #(
    parameter int WIDTH = 1
) (
    input  logic             clk_i,
    input  logic [WIDTH-1:0] data_i,
    output logic [WIDTH-1:0] data_o
);
  (* keep *) logic [WIDTH-1:0] copy_q;

  (* keep *) always_ff @(posedge clk_i) copy_q <= data_i;

  assign data_o = copy_q;
endmodule
