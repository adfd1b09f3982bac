// The QPP interleaver: one RAM bank for each lane, written in natural order and read in interleaved
// order. The QPP is contention-free, so all lanes read the same row of different banks.
//
// Latency: a read takes 2 cycles, or 3 if REGISTERED. A word can be read from the cycle after its
// write.
module bt_interleaver #(
    parameter int WIDTH      = bt_pkg::EXTRINSIC_BITS,
    parameter bit REGISTERED = 1'b0                     // a register after the RAM, for a faster clock
) (
    input  logic                           clk_i,
    input  logic                           rst_ni,
    input  logic [      bt_pkg::LANES-1:0] write_i,       // one bit for each bank
    input  logic                           write_slot_i,
    input  logic [   bt_pkg::ROW_BITS-1:0] write_row_i,
    input  logic [bt_pkg::LANES*WIDTH-1:0] write_data_i,  // by bank
    input  logic                           read_i,
    input  logic                           read_slot_i,
    input  logic [   bt_pkg::ROW_BITS-1:0] read_row_i,
    input  logic [ bt_pkg::ROUTE_BITS-1:0] read_bank_i,   // each lane's bank
    output logic                           valid_o,
    output logic [bt_pkg::LANES*WIDTH-1:0] data_o         // by lane
);
  // One less than ROW_BITS if ROWS is a power of two.
  localparam int WORD_BITS = $clog2(bt_pkg::ROWS);

  logic [bt_pkg::LANES*WIDTH-1:0] by_bank, by_lane;
  logic [bt_pkg::ROUTE_BITS-1:0] bank_q, later_bank_q;
  logic [1:0] read_q;

  if (REGISTERED) begin : g_rows
    bt_row_ram #(
        .COLUMNS(bt_pkg::LANES),
        .WIDTH  (WIDTH)
    ) u_ram (
        .clk_i,
        .write_i,
        .write_slot_i,
        .write_row_i(write_row_i[WORD_BITS-1:0]),
        .write_data_i,
        .advance_i  (1'b1),
        .read_slot_i,
        .read_row_i (read_row_i[WORD_BITS-1:0]),
        .read_data_o(by_bank)
    );
  end else begin : g_banks
    for (genvar bank = 0; bank < bt_pkg::LANES; bank++) begin : g_bank
      bt_slot_ram #(
          .WIDTH(WIDTH)
      ) u_ram (
          .clk_i,
          .write_i     (write_i[bank]),
          .write_slot_i,
          .write_row_i (write_row_i[WORD_BITS-1:0]),
          .write_data_i(write_data_i[bank*WIDTH+:WIDTH]),
          .read_i,
          .read_slot_i,
          .read_row_i  (read_row_i[WORD_BITS-1:0]),
          .read_data_o (by_bank[bank*WIDTH+:WIDTH])
      );
    end
  end

  bt_permutation_network #(
      .WIDTH(WIDTH)
  ) u_network (
      .bank_i(REGISTERED ? later_bank_q : bank_q),
      .data_i(by_bank),
      .data_o(by_lane)
  );

  always_ff @(posedge clk_i) begin
    {later_bank_q, bank_q} <= {bank_q, read_bank_i};
    data_o <= by_lane;
    read_q <= rst_ni ? {read_q[0], read_i} : '0;
    valid_o <= rst_ni && read_q[REGISTERED];
  end

  logic unused_row_bits;
  assign unused_row_bits = ^{write_row_i, read_row_i};
endmodule
