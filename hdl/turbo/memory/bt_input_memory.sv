// The channel LLRs of each block in flight. It is written a fragment a cycle, and read one row of
// every bank a cycle. bt_skewed_address gives the layout that allows both.
//
// A row {d2, d1, d0} is stored in two parts. The lower has d0 and is read in natural or QPP order;
// the upper has d2 and is read in natural order. Only the natural-order code needs d1, so its bits
// can lie in either, and they fill the lower part to a whole number of a block RAM's 9-bit bytes.
//
// Latency: 3 cycles for a write, and 3 for a read.
module bt_input_memory (
    input  logic                                              clk_i,
    input  logic [                   bt_pkg::INPUT_WIDTH-1:0] load_i,            // a fragment's row mask
    input  logic                                              load_slot_i,
    input  logic [                     bt_pkg::BANK_BITS-1:0] load_bank_i,
    input  logic [                      bt_pkg::ROW_BITS-1:0] load_row_i,
    input  logic [bt_pkg::INPUT_WIDTH*3*bt_pkg::LLR_BITS-1:0] load_soft_i,
    input  logic                                              slot_i,
    input  logic                                              natural_i,         // Lp is d1, or else d2
    input  logic [                      bt_pkg::ROW_BITS-1:0] parity_row_i,
    input  logic [                      bt_pkg::ROW_BITS-1:0] systematic_row_i,
    input  logic [                    bt_pkg::ROUTE_BITS-1:0] systematic_bank_i, // for each lane
    output logic [        bt_pkg::LANES*bt_pkg::LLR_BITS-1:0] systematic_o,      // Ls, by lane
    output logic [        bt_pkg::LANES*bt_pkg::LLR_BITS-1:0] parity_o           // Lp
);
  localparam int LANES = bt_pkg::LANES;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int LLR_BITS = bt_pkg::LLR_BITS;
  localparam int BEAT_ROWS = bt_pkg::INPUT_WIDTH;
  localparam int GROUPS = BEAT_ROWS > LANES ? BEAT_ROWS / LANES : 1;
  localparam int DEPTH = (bt_pkg::ROWS + GROUPS - 1) / GROUPS;
  localparam int WORD_BITS = $clog2(DEPTH);
  localparam int WIDTH = 3 * LLR_BITS;
  localparam int FILLED_BITS = (LLR_BITS + 8) / 9 * 9;
  localparam int LOWER_BITS = FILLED_BITS < 2 * LLR_BITS ? FILLED_BITS : 2 * LLR_BITS;
  // With one row a beat, all columns have the same addresses and can share their RAMs.
  localparam int COLUMNS = BEAT_ROWS == 1 ? LANES : 1;
  localparam int RAM_LATENCY = 2;  // bt_row_ram, before the network

  // Loading: two cycles to address and rotate the fragment, and one to write it.
  logic [6:0] rotation;
  logic [GROUPS*LANES-1:0] used, used_q;
  logic [BEAT_ROWS*ROW_BITS-1:0] words, words_q;
  logic [BEAT_ROWS*WIDTH-1:0] beat_q, rotated, rotated_q;
  logic [2:1] load_slot_q;

  bt_skewed_address #(
      .BEAT_ROWS(BEAT_ROWS),
      .GROUPS   (GROUPS)
  ) u_address (
      .clk_i,
      .advance_i (1'b1),
      .mask_i    (load_i),
      .bank_i    (load_bank_i),
      .row_i     (load_row_i),
      .rotation_o(rotation),
      .used_o    (used),
      .words_o   (words)
  );

  bt_rotator #(
      .WIDTH(WIDTH),
      .COUNT(BEAT_ROWS)
  ) u_rotator (
      .rotation_i(rotation),
      .data_i    (beat_q),
      .data_o    (rotated)
  );

  always_ff @(posedge clk_i) begin
    {beat_q, load_slot_q} <= {load_soft_i, load_slot_q[1], load_slot_i};
    {used_q, words_q, rotated_q} <= {used, words, rotated};
  end

  // Reading: the RAM and its register; then the choice of the group and the stream, and the network.
  logic [RAM_LATENCY:1] natural_q;
  logic [LANES*WIDTH-1:0] rows;  // by column

  always_ff @(posedge clk_i) natural_q <= RAM_LATENCY'({natural_q, natural_i});

  for (genvar part = 0; part < 2; part++) begin : g_part
    localparam int LOWEST = part == 0 ? 0 : LOWER_BITS;
    localparam int BITS = part == 0 ? LOWER_BITS : WIDTH - LOWER_BITS;

    logic [ROW_BITS-1:0] row, word;
    logic [bt_pkg::ROUTE_BITS-1:0] bank, column;
    logic [6:0] group;
    logic [GROUPS*LANES*BITS-1:0] read;
    logic [LANES*LLR_BITS-1:0] by_column, by_lane;

    assign {row, bank} = part == 0 ? {systematic_row_i, systematic_bank_i}
                                   : {parity_row_i, bt_pkg::OWN_BANKS};
    assign word = row >> $clog2(GROUPS);

    bt_delay #(
        .WIDTH (bt_pkg::ROUTE_BITS + 7),
        .CYCLES(RAM_LATENCY)
    ) u_route (
        .clk_i,
        .advance_i(1'b1),
        .data_i({
          bt_bank_pkg::rotated(bank, BEAT_ROWS > 1 ? word[bt_pkg::BANK_BITS-1:0] : '0),
          7'(row) & 7'(GROUPS - 1)
        }),
        .data_o({column, group})
    );

    for (genvar ram = 0; ram < GROUPS * LANES; ram = ram + COLUMNS) begin : g_ram
      bt_row_ram #(
          .COLUMNS(COLUMNS),
          .WIDTH  (BITS),
          .DEPTH  (DEPTH)
      ) u_ram (
          .clk_i,
          .write_i     (used_q[ram+:COLUMNS]),
          .write_slot_i(load_slot_q[2]),
          .write_row_i (words_q[ram%BEAT_ROWS*ROW_BITS+:WORD_BITS]),
          .write_data_i({COLUMNS{rotated_q[ram%BEAT_ROWS*WIDTH+LOWEST+:BITS]}}),
          .advance_i   (1'b1),
          .read_slot_i (slot_i),
          .read_row_i  (word[WORD_BITS-1:0]),
          .read_data_o (read[ram*BITS+:COLUMNS*BITS])
      );
    end

    for (genvar place = 0; place < LANES; place++) begin : g_column
      localparam int D0 = place * WIDTH;
      logic [GROUPS*BITS-1:0] chosen_first;

      bt_rotator #(
          .WIDTH  (BITS),
          .COUNT  (GROUPS),
          .REVERSE(1'b1)
      ) u_choice (
          .rotation_i(group),
          .data_i    (read[place*GROUPS*BITS+:GROUPS*BITS]),
          .data_o    (chosen_first)
      );

      assign rows[D0+LOWEST+:BITS] = chosen_first[BITS-1:0];
      assign by_column[place*LLR_BITS+:LLR_BITS] = part == 0 ? rows[D0+:LLR_BITS]
          : natural_q[RAM_LATENCY] ? rows[D0+LLR_BITS+:LLR_BITS] : rows[D0+2*LLR_BITS+:LLR_BITS];

      logic unused_others;
      assign unused_others = ^chosen_first;
    end

    bt_permutation_network #(
        .WIDTH(LLR_BITS)
    ) u_network (
        .bank_i(column),
        .data_i(by_column),
        .data_o(by_lane)
    );

    logic unused_word_bits;
    assign unused_word_bits = ^{word, words_q};
  end

  always_ff @(posedge clk_i) {parity_o, systematic_o} <= {g_part[1].by_lane, g_part[0].by_lane};
endmodule
