// The extrinsic LLRs that the two constituent codes exchange, stored in natural order. Each
// half-iteration reads them as its a-priori LLRs and replaces them in place.
//
// In each port, element 0 belongs to the forward pass and element 1 to the backward pass.
//
// Latency: 3 cycles for a read.
module bt_extrinsic_memory (
    input  logic                                              clk_i,
    input  logic [                                       1:0] read_slot_i,
    input  logic [                    2*bt_pkg::ROW_BITS-1:0] read_row_i,
    input  logic [                  2*bt_pkg::ROUTE_BITS-1:0] read_bank_i,   // each lane's bank
    output logic [2*bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] read_data_o,   // by lane
    input  logic [                                       1:0] write_i,
    input  logic [                                       1:0] write_slot_i,
    input  logic [                    2*bt_pkg::ROW_BITS-1:0] write_row_i,
    input  logic [2*bt_pkg::LANES*bt_pkg::EXTRINSIC_BITS-1:0] write_data_i   // by bank
);
  localparam int LANES = bt_pkg::LANES;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int WORD_BITS = $clog2(bt_pkg::ROWS);
  localparam int ROUTE_BITS = bt_pkg::ROUTE_BITS;
  localparam int WIDTH = bt_pkg::EXTRINSIC_BITS;
  localparam int ROW_WIDTH = LANES * WIDTH;
  localparam int RAM_LATENCY = 2;  // the RAM and its output register, before the network

  if (bt_pkg::LATENCY) begin : g_two_ports
    // Each pass reads until the two meet and writes from then on, so one port serves it.
    (* no_rw_check *) logic [ROW_WIDTH-1:0] rows_q[0:bt_pkg::ROWS-1];

    for (genvar pass = 0; pass < 2; pass++) begin : g_port
      logic [WORD_BITS-1:0] row;
      logic [ROUTE_BITS-1:0] bank;
      logic [ROW_WIDTH-1:0] read_q, by_bank_q, by_lane, by_lane_q;

      assign row = write_i[pass] ? write_row_i[pass*ROW_BITS+:WORD_BITS]
                                 : read_row_i[pass*ROW_BITS+:WORD_BITS];

      always @(posedge clk_i) begin
        if (write_i[pass]) rows_q[row] <= write_data_i[pass*ROW_WIDTH+:ROW_WIDTH];
        else read_q <= rows_q[row];
      end

      bt_delay #(
          .WIDTH (ROUTE_BITS),
          .CYCLES(RAM_LATENCY)
      ) u_route (
          .clk_i,
          .advance_i(1'b1),
          .data_i   (read_bank_i[pass*ROUTE_BITS+:ROUTE_BITS]),
          .data_o   (bank)
      );

      bt_permutation_network #(
          .WIDTH(WIDTH)
      ) u_network (
          .bank_i(bank),
          .data_i(by_bank_q),
          .data_o(by_lane)
      );

      always_ff @(posedge clk_i) {by_bank_q, by_lane_q} <= {read_q, by_lane};

      assign read_data_o[pass*ROW_WIDTH+:ROW_WIDTH] = by_lane_q;
    end
  end else begin : g_read_and_write
    logic unused_valid;

    bt_interleaver #(
        .REGISTERED(1'b1)
    ) u_interleaver (
        .clk_i,
        .rst_ni      (1'b1),
        .write_i     ({LANES{write_i[1]}}),
        .write_slot_i(write_slot_i[1]),
        .write_row_i (write_row_i[ROW_BITS+:ROW_BITS]),
        .write_data_i(write_data_i[ROW_WIDTH+:ROW_WIDTH]),
        .read_i      (1'b1),
        .read_slot_i (read_slot_i[0]),
        .read_row_i  (read_row_i[ROW_BITS-1:0]),
        .read_bank_i (read_bank_i[ROUTE_BITS-1:0]),
        .valid_o     (unused_valid),
        .data_o      (read_data_o[ROW_WIDTH-1:0])
    );

    assign read_data_o[ROW_WIDTH+:ROW_WIDTH] = '0;
  end

  logic unused_by_schedule;
  assign unused_by_schedule = ^{
    read_slot_i, read_row_i, read_bank_i, write_i, write_slot_i, write_row_i, write_data_i
  };
endmodule
