// The addresses of the bursts that move a transport block's soft buffer. Each code block has a slot
// of BLOCK_BYTES, and all its bursts but the last have 16 beats. So none crosses a 4 KiB boundary.
//
// Latency: 1 cycle.
module bt_burst_address #(
    parameter int ADDRESS_BITS = 40,
    parameter int DATA_BITS    = bt_transport_pkg::AXI_DATA_BITS
) (
    input  logic                    clk_i,
    input  logic                    rewind_i,      // the next code block is at first_i
    input  logic [ADDRESS_BITS-1:0] first_i,
    input  logic                    advance_i,     // to the next burst
    input  logic                    ends_block_i,  // this is a code block's last
    output logic [ADDRESS_BITS-1:0] address_o
);
  localparam logic [ADDRESS_BITS-1:0] BLOCK_BYTES = ADDRESS_BITS'(bt_transport_pkg::BLOCK_BYTES);
  localparam logic [ADDRESS_BITS-1:0] BURST_BYTES = ADDRESS_BITS'(16 * DATA_BITS / 8);

  logic [ADDRESS_BITS-1:0] block_q, next_block;

  assign next_block = block_q + BLOCK_BYTES;

  always_ff @(posedge clk_i) begin
    if (rewind_i) {block_q, address_o} <= {first_i, first_i};
    else if (advance_i && ends_block_i) {block_q, address_o} <= {next_block, next_block};
    else if (advance_i) address_o <= address_o + BURST_BYTES;
  end
endmodule
