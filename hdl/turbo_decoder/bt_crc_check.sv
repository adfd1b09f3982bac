// Checks a block's CRC while its decisions appear: all lanes at once, last row first.
//
// The CRC holds if the sum of b(i) y^i is 0 modulo the reciprocal of the generator. With
// i = lane * rows + row, that is Horner's rule over the rows, where a lane's bit weighs
// y^(lane * rows). The weights are noted while the block loads.
//
// good_o stands two cycles after the last row. The all-zero word passes every CRC and is what
// missing input decodes to, so it is good only if none of its bits is a tie.
module bt_crc_check (
    input  logic                                       clk_i,
    input  logic                                       load_i,        // a body row from bt_extract
    input  logic                                       load_first_i,
    input  logic                                       load_slot_i,
    input  logic [              bt_pkg::BANK_BITS-1:0] load_bank_i,
    input  logic [               bt_pkg::ROW_BITS-1:0] load_row_i,
    input  logic [                                1:0] load_crc_i,
    input  logic                                       slot_i,
    input  logic [                  bt_pkg::LANES-1:0] active_i,
    input  logic                                       valid_i,       // high for the whole pass
    input  logic [bt_pkg::LANES*bt_pkg::SOFT_BITS-1:0] soft_i,
    output logic                                       good_o
);
  localparam int LANES = bt_pkg::LANES;
  localparam int SOFT_BITS = bt_pkg::SOFT_BITS;

  function automatic logic [23:0] times_y(input logic [23:0] value, input logic [1:0] crc);
    times_y = value << 1;
    if (value[23]) times_y ^= crc == 2'd2 ? bt_pkg::CRC24B_RECIPROCAL : bt_pkg::CRC24A_RECIPROCAL;
  endfunction

  logic [23:0] power, power_q;
  logic [1:0] crc;

  assign power = load_first_i ? 24'd1 : power_q;

  always_ff @(posedge clk_i) if (load_i) power_q <= times_y(power, load_crc_i);

  bt_slot_register #(
      .WIDTH(2)
  ) u_crc (
      .clk_i,
      .write_i     (load_i),
      .write_slot_i(load_slot_i),
      .write_data_i(load_crc_i),
      .read_slot_i (slot_i),
      .read_data_o (crc)
  );

  logic [LANES-1:0] ones, ties;

  for (genvar lane = 0; lane < LANES; lane++) begin : g_lane
    logic [23:0] weight, term, sum;

    bt_slot_register #(
        .WIDTH(24)
    ) u_weight (
        .clk_i,
        .write_i     (load_i && load_row_i == '0 && load_bank_i == bt_pkg::BANK_BITS'(lane)),
        .write_slot_i(load_slot_i),
        .write_data_i(power),
        .read_slot_i (slot_i),
        .read_data_o (weight)
    );

    assign ones[lane] = active_i[lane] && soft_i[(lane+1)*SOFT_BITS-1];
    assign ties[lane] = active_i[lane] && soft_i[lane*SOFT_BITS+:SOFT_BITS] == '0;
    assign term = ones[lane] ? weight : '0;

    if (lane == 0) begin : g_first
      assign sum = term;
    end else begin : g_later
      assign sum = g_lane[lane-1].sum ^ term;
    end
  end

  logic [23:0] row_sum_q, remainder_q;
  logic valid_q, row_has_one_q, row_has_tie_q, has_one_q, has_tie_q;

  always_ff @(posedge clk_i) begin
    valid_q <= valid_i;
    row_sum_q <= g_lane[LANES-1].sum;
    row_has_one_q <= |ones;
    row_has_tie_q <= |ties;
    remainder_q <= valid_q ? times_y(remainder_q, crc) ^ row_sum_q : '0;
    has_one_q <= valid_q && (has_one_q || row_has_one_q);
    has_tie_q <= valid_q && (has_tie_q || row_has_tie_q);
  end

  assign good_o = crc != '0 && remainder_q == '0 && (has_one_q || !has_tie_q);
endmodule
