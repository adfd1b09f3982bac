// A simple dual-port RAM with DEPTH words for each of SLOTS code blocks in flight. The result of a
// read that collides with a write is never used, so the RAM needs no bypass logic.
//
// Latency: 1 cycle for a read.
module bt_slot_ram #(
    parameter int WIDTH = 1,
    parameter int DEPTH = bt_pkg::ROWS,
    parameter int SLOTS = bt_pkg::SLOTS
) (
    input  logic                     clk_i,
    input  logic                     write_i,
    input  logic                     write_slot_i,
    input  logic [$clog2(DEPTH)-1:0] write_row_i,
    input  logic [        WIDTH-1:0] write_data_i,
    input  logic                     read_i,
    input  logic                     read_slot_i,
    input  logic [$clog2(DEPTH)-1:0] read_row_i,
    output logic [        WIDTH-1:0] read_data_o
);
  localparam int ADDRESS_BITS = $clog2(SLOTS * DEPTH);
  // Up to the depth of one block RAM, spare words cost less than multiplexers between several.
  localparam int WORDS = ADDRESS_BITS <= 11 ? 2 ** ADDRESS_BITS : SLOTS * DEPTH;
  // The slot is the lowest address bit, so that no word is wasted. With one slot it is dropped.
  localparam int DROPPED = 2 - SLOTS;

  (* no_rw_check *) logic [WIDTH-1:0] words_q[0:WORDS-1];
  logic [ADDRESS_BITS-1:0] write_address, read_address;

  assign write_address = ADDRESS_BITS'({write_row_i, write_slot_i} >> DROPPED);
  assign read_address  = ADDRESS_BITS'({read_row_i, read_slot_i} >> DROPPED);

  always_ff @(posedge clk_i) begin
    if (write_i) words_q[write_address] <= write_data_i;
    if (read_i) read_data_o <= words_q[read_address];
  end

`ifndef SYNTHESIS
  initial if (SLOTS != 1 && SLOTS != 2) $fatal(1, "%m: SLOTS must be 1 or 2");
`endif
endmodule
