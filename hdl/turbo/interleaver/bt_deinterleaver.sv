// The QPP deinterleaver: routes each lane's word back to the bank that it was read from. Its outputs
// drive the write port of bt_interleaver's memory.
//
// Latency: 1 cycle.
module bt_deinterleaver #(
    parameter int WIDTH = bt_pkg::EXTRINSIC_BITS
) (
    input  logic                           clk_i,
    input  logic                           rst_ni,
    input  logic                           valid_i,
    input  logic [   bt_pkg::ROW_BITS-1:0] row_i,
    input  logic [ bt_pkg::ROUTE_BITS-1:0] bank_i,   // each lane's bank
    input  logic [bt_pkg::LANES*WIDTH-1:0] data_i,   // by lane
    output logic                           valid_o,
    output logic [   bt_pkg::ROW_BITS-1:0] row_o,
    output logic [bt_pkg::LANES*WIDTH-1:0] data_o    // by bank
);
  logic [bt_pkg::LANES*WIDTH-1:0] by_bank;

  bt_permutation_network #(
      .WIDTH   (WIDTH),
      .TO_BANKS(1'b1)
  ) u_network (
      .bank_i,
      .data_i,
      .data_o(by_bank)
  );

  always_ff @(posedge clk_i) begin
    valid_o <= rst_ni && valid_i;
    row_o   <= row_i;
    data_o  <= by_bank;
  end
endmodule
