// While a block loads, computes the CRC weight y^i of the last bit i of each lane. bt_crc_sum starts
// from these. See bt_crc_pkg.
//
// Latency: the weights can be read log2(INPUT_WIDTH) + 3 cycles after the last fragment. A read
// takes 1 cycle.
module bt_crc_weights (
    input  logic                           clk_i,
    input  logic [bt_pkg::INPUT_WIDTH-1:0] load_i,        // a fragment's row mask, from bt_extract
    input  logic                           load_first_i,
    input  logic                           load_slot_i,
    input  logic [  bt_pkg::BANK_BITS-1:0] load_bank_i,
    input  logic [                    1:0] load_crc_i,    // bt_pkg::DECODER_CRC_*
    input  logic                           slot_i,        // to read
    output logic [                    1:0] crc_o,         // that block's CRC code
    output logic [   bt_pkg::LANES*24-1:0] weights_o
);
  localparam int BEAT_ROWS = bt_pkg::INPUT_WIDTH;
  localparam int STAGES = $clog2(BEAT_ROWS);
  localparam int BANK_BITS = bt_pkg::BANK_BITS;
  localparam int IS_B = bt_pkg::DECODER_CRC_24B_BIT;

  function automatic logic [5:0] last_row(input logic [BEAT_ROWS-1:0] mask);
    last_row = '0;
    for (int n = 0; n < BEAT_ROWS; n++) if (mask[n]) last_row = 6'(n);
  endfunction

  logic [BEAT_ROWS-1:0] mask_q;
  logic [BANK_BITS-1:0] load_bank_q;
  logic [1:0] load_crc_q;
  logic loads_q, first_q, load_slot_q;

  always_ff @(posedge clk_i) begin
    {loads_q, mask_q, first_q} <= {load_i != '0, load_i, load_first_i};
    {load_slot_q, load_bank_q, load_crc_q} <= {load_slot_i, load_bank_i, load_crc_i};
  end

  // y^i for row 0 of the beat.
  logic [23:0] power, power_q;

  assign power = first_q ? 24'd1 : power_q;

  always_ff @(posedge clk_i) begin
    if (mask_q[BEAT_ROWS-1]) power_q <= bt_crc_pkg::times_power(power, BEAT_ROWS, load_crc_q[IS_B]);
    else if (BEAT_ROWS > 1 && loads_q) power_q <= power;
  end

  // Multiply by y^n, where row n of the beat is the fragment's last. Each stage takes one bit of n.
  for (genvar stage = 0; stage <= STAGES; stage++) begin : g_stage
    logic valid_q, slot_q, is_b_q;
    logic [BANK_BITS-1:0] bank_q;
    logic [5:0] row_q;
    logic [23:0] weight_q;

    if (stage == 0) begin : g_input
      always_ff @(posedge clk_i) begin
        {valid_q, slot_q, is_b_q, bank_q} <= {loads_q, load_slot_q, load_crc_q[IS_B], load_bank_q};
        {row_q, weight_q} <= {last_row(mask_q), power};
      end
    end else begin : g_multiply
      always_ff @(posedge clk_i) begin
        {valid_q, slot_q} <= {g_stage[stage-1].valid_q, g_stage[stage-1].slot_q};
        {is_b_q, bank_q} <= {g_stage[stage-1].is_b_q, g_stage[stage-1].bank_q};
        {row_q, weight_q} <= {g_stage[stage-1].row_q, g_stage[stage-1].weight_q};
        if (g_stage[stage-1].row_q[stage-1])
          weight_q <= bt_crc_pkg::times_power(
              g_stage[stage-1].weight_q, 2 ** (stage - 1), g_stage[stage-1].is_b_q
          );
      end
    end
  end

  logic slot_q, unused_last_stage;
  logic [1:0] crc;

  assign unused_last_stage = ^{g_stage[STAGES].row_q, g_stage[STAGES].is_b_q};

  // Weights matter only relative to each other, so a single sum can start from any.
  localparam int WEIGHED_LANES = bt_pkg::LANES > 1 || bt_pkg::LATENCY ? bt_pkg::LANES : 0;

  if (WEIGHED_LANES == 0) begin : g_one_sum
    logic unused_weight;
    assign weights_o = 24'd1;
    assign unused_weight = ^{
      slot_q, g_stage[STAGES].valid_q, g_stage[STAGES].slot_q, g_stage[STAGES].bank_q, g_stage[STAGES].weight_q
    };
  end

  // Each fragment of a bank overwrites the one before, so the last row's weight stays.
  for (genvar lane = 0; lane < WEIGHED_LANES; lane++) begin : g_lane
    bt_slot_register #(
        .WIDTH(24)
    ) u_weight (
        .clk_i,
        .write_i     (g_stage[STAGES].valid_q && g_stage[STAGES].bank_q == BANK_BITS'(lane)),
        .write_slot_i(g_stage[STAGES].slot_q),
        .write_data_i(g_stage[STAGES].weight_q),
        .read_slot_i (slot_q),
        .read_data_o (weights_o[lane*24+:24])
    );
  end

  bt_slot_register #(
      .WIDTH(2)
  ) u_crc (
      .clk_i,
      .write_i     (loads_q),
      .write_slot_i(load_slot_q),
      .write_data_i(load_crc_q),
      .read_slot_i (slot_i),
      .read_data_o (crc)
  );

  always_ff @(posedge clk_i) {slot_q, crc_o} <= {slot_i, crc};
endmodule
