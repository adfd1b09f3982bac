// Gives each period's words in the next period, in the opposite order. The addresses run up in one
// period and down in the next, so that each word is pushed where one has just been popped.
//
// The number beside a port is its cycle, counted from the push.
module bt_lifo #(
    parameter int WIDTH = 1
) (
    input  logic                           clk_i,
    input  logic                           valid_i,    // -2
    input  logic [bt_pkg::OFFSET_BITS-1:0] address_i,  // -2
    input  logic [              WIDTH-1:0] data_i,     // 0
    output logic [              WIDTH-1:0] data_o      // 1: what the address held before
);
  logic pops, pushes;
  logic [bt_pkg::OFFSET_BITS-1:0] pop_address, push_address;
  logic [WIDTH-1:0] popped;

  bt_duplicate_register #(
      .WIDTH(2 + 2 * bt_pkg::OFFSET_BITS)
  ) u_control (
      .clk_i,
      .data_i({valid_i, address_i, pops, pop_address}),
      .data_o({pops, pop_address, pushes, push_address})
  );

  bt_slot_ram #(
      .WIDTH(WIDTH),
      .DEPTH(2 ** bt_pkg::OFFSET_BITS),
      .SLOTS(1)
  ) u_ram (
      .clk_i,
      .write_i     (pushes),
      .write_slot_i(1'b0),
      .write_row_i (push_address),
      .write_data_i(data_i),
      .read_i      (1'b1),
      .read_slot_i (1'b0),
      .read_row_i  (pop_address),
      .read_data_o (popped)
  );

  always_ff @(posedge clk_i) data_o <= popped;
endmodule
