// The sub-block boundary metrics from which a lane's recursion starts (next-iteration
// initialisation). They are those that the neighbouring lane last reached, on the same constituent
// code of the same block. Until there are any, all states are equally likely.
//
// The number beside a port is its cycle, counted from the entry of the run's first row into the
// recursion, or for the last two ports from that of its last row. Latency: 2 cycles for a read.
module bt_boundary_metrics #(
    parameter bit CAN_BE_END = 1'b0  // this lane can be a block's last
) (
    input  logic                            clk_i,
    input  logic                            slot_i,      // -2
    input  logic                            natural_i,   // -2: the constituent code
    input  logic                            known_i,     // -2: stored metrics exist
    input  logic                            is_end_i,    // -2: start from end_i instead
    input  logic [bt_pkg::METRICS_BITS-1:0] end_i,       // -1: beta from the tail bits
    output logic [bt_pkg::METRICS_BITS-1:0] start_o,     // 0
    input  logic                            finishes_i,  // 1: store neighbour_i
    input  logic [bt_pkg::METRICS_BITS-1:0] neighbour_i  // 2: the neighbour's final metrics
);
  localparam int WORDS = 2 * bt_pkg::DECODING_SLOTS;
  localparam int ADDRESS_BITS = $clog2(WORDS);
  // read_address is in cycle -1 of its row, and u_control takes the write address in cycle 1.
  localparam int ADDRESS_DELAY = 2;

  logic [bt_pkg::METRICS_BITS-1:0] stored_q[0:WORDS-1];
  logic [ADDRESS_BITS-1:0] read_address, delayed_address, write_address;
  logic known, is_end, write;

  bt_delay #(
      .WIDTH (ADDRESS_BITS),
      .CYCLES(ADDRESS_DELAY)
  ) u_address (
      .clk_i,
      .advance_i(1'b1),
      .data_i   (read_address),
      .data_o   (delayed_address)
  );

  bt_duplicate_register #(
      .WIDTH(3 + 2 * ADDRESS_BITS)
  ) u_control (
      .clk_i,
      .data_i({
        known_i && !is_end_i, is_end_i, finishes_i, ADDRESS_BITS'({slot_i, natural_i}), delayed_address
      }),
      .data_o({known, is_end, write, read_address, write_address})
  );

  // At most one is not 0. Their OR is free in the LUT that loads a metric; a multiplexer is not.
  logic [bt_pkg::METRICS_BITS-1:0] boundary_q, end_q;

  always_ff @(posedge clk_i) begin
    if (write) stored_q[write_address] <= neighbour_i;
    boundary_q <= known ? stored_q[read_address] : '0;
    end_q  <= CAN_BE_END && is_end ? end_i : '0;
  end

  assign start_o = boundary_q | end_q;
endmodule
