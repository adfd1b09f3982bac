// One register for each of SLOTS code blocks in flight.
// Latency: 1 cycle for a write. A read is combinational.
module bt_slot_register #(
    parameter int WIDTH = 1,
    parameter int SLOTS = bt_pkg::SLOTS
) (
    input  logic             clk_i,
    input  logic             write_i,
    input  logic             write_slot_i,
    input  logic [WIDTH-1:0] write_data_i,
    input  logic             read_slot_i,
    output logic [WIDTH-1:0] read_data_o
);
  localparam bit TWO_SLOTS = SLOTS == 2;

  logic [WIDTH-1:0] first_q, second_q;

  always_ff @(posedge clk_i) begin
    if (write_i && !(TWO_SLOTS && write_slot_i)) first_q <= write_data_i;
    if (write_i && write_slot_i) second_q <= write_data_i;
  end

  assign read_data_o = TWO_SLOTS && read_slot_i ? second_q : first_q;

`ifndef SYNTHESIS
  initial if (SLOTS != 1 && SLOTS != 2) $fatal(1, "%m: SLOTS must be 1 or 2");
`endif
endmodule
