// A register that synthesis may not merge with its twins, so that each can lie near its own loads.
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
