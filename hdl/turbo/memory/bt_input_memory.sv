// The channel LLRs of each block in flight: STREAMS of d0, d1 and d2, from FIRST_STREAM on. It is
// written a fragment a cycle, and read one row of every bank a cycle, in natural or QPP order.
// bt_skewed_address gives the layout that allows both.
//
// Latency: 3 cycles for a write, and 3 for a read.
module bt_input_memory #(
    parameter int FIRST_STREAM = 0,
    parameter int STREAMS      = 1
) (
    input  logic                                              clk_i,
    input  logic [                   bt_pkg::INPUT_WIDTH-1:0] load_i,       // a fragment's row mask
    input  logic                                              load_slot_i,
    input  logic [                     bt_pkg::BANK_BITS-1:0] load_bank_i,
    input  logic [                      bt_pkg::ROW_BITS-1:0] load_row_i,
    input  logic [bt_pkg::INPUT_WIDTH*3*bt_pkg::LLR_BITS-1:0] load_soft_i,
    input  logic                                              slot_i,
    input  logic                                              second_i,     // reads the second stream
    input  logic [                      bt_pkg::ROW_BITS-1:0] row_i,
    input  logic [                    bt_pkg::ROUTE_BITS-1:0] bank_i,       // each lane's bank
    output logic [        bt_pkg::LANES*bt_pkg::LLR_BITS-1:0] soft_o        // by lane
);
  localparam int LANES = bt_pkg::LANES;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int LLR_BITS = bt_pkg::LLR_BITS;
  localparam int BEAT_ROWS = bt_pkg::INPUT_WIDTH;
  localparam int GROUPS = BEAT_ROWS > LANES ? BEAT_ROWS / LANES : 1;
  localparam int DEPTH = (bt_pkg::ROWS + GROUPS - 1) / GROUPS;
  localparam int WORD_BITS = $clog2(DEPTH);
  localparam int WIDTH = STREAMS * LLR_BITS;
  localparam int RAM_LATENCY = 2;  // the RAM and its output register, before the network

  // Loading: two cycles to address and rotate the fragment, and one to write it.
  logic [6:0] rotation;
  logic [GROUPS*LANES-1:0] used, used_q;
  logic [BEAT_ROWS*ROW_BITS-1:0] words, words_q;
  logic [BEAT_ROWS*WIDTH-1:0] beat, beat_q, rotated, rotated_q;
  logic [2:1] load_slot_q;

  for (genvar n = 0; n < BEAT_ROWS; n++) begin : g_row
    assign beat[n*WIDTH+:WIDTH] = load_soft_i[(3*n+FIRST_STREAM)*LLR_BITS+:WIDTH];
  end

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
    {beat_q, load_slot_q} <= {beat, load_slot_q[1], load_slot_i};
    {used_q, words_q, rotated_q} <= {used, words, rotated};
  end

  // Reading: the RAM, a register, and the network.
  logic [ROW_BITS-1:0] word, choice, choice_late;
  logic [bt_pkg::ROUTE_BITS-1:0] column;
  logic [LANES*LLR_BITS-1:0] by_column, by_lane;

  assign word = row_i >> $clog2(GROUPS);
  assign choice = (row_i & ROW_BITS'(GROUPS - 1)) << (STREAMS - 1) | ROW_BITS'(second_i);

  bt_delay #(
      .WIDTH (bt_pkg::ROUTE_BITS + ROW_BITS),
      .CYCLES(RAM_LATENCY)
  ) u_route (
      .clk_i,
      .advance_i(1'b1),
      .data_i({bt_bank_pkg::rotated(bank_i, BEAT_ROWS > 1 ? word[bt_pkg::BANK_BITS-1:0] : '0), choice}),
      .data_o({column, choice_late})
  );

  for (genvar place = 0; place < LANES; place++) begin : g_column
    logic [GROUPS*WIDTH-1:0] read, read_q;

    for (genvar group = 0; group < GROUPS; group++) begin : g_group
      localparam int RAM = place * GROUPS + group;

      bt_slot_ram #(
          .WIDTH(WIDTH),
          .DEPTH(DEPTH)
      ) u_ram (
          .clk_i,
          .write_i     (used_q[RAM]),
          .write_slot_i(load_slot_q[2]),
          .write_row_i (words_q[RAM%BEAT_ROWS*ROW_BITS+:WORD_BITS]),
          .write_data_i(rotated_q[RAM%BEAT_ROWS*WIDTH+:WIDTH]),
          .read_i      (1'b1),
          .read_slot_i (slot_i),
          .read_row_i  (word[WORD_BITS-1:0]),
          .read_data_o (read[group*WIDTH+:WIDTH])
      );
    end

    always_ff @(posedge clk_i) read_q <= read;

    logic [GROUPS*WIDTH-1:0] chosen_first;

    bt_rotator #(
        .WIDTH  (LLR_BITS),
        .COUNT  (GROUPS * STREAMS),
        .REVERSE(1'b1)
    ) u_choice (
        .rotation_i(choice_late[6:0]),
        .data_i    (read_q),
        .data_o    (chosen_first)
    );

    assign by_column[place*LLR_BITS+:LLR_BITS] = chosen_first[LLR_BITS-1:0];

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

  always_ff @(posedge clk_i) soft_o <= by_lane;

  logic unused_bits;
  assign unused_bits = ^{load_soft_i, words_q, word, choice_late};

`ifndef SYNTHESIS
  initial
    if (STREAMS < 1 || STREAMS > 2 || FIRST_STREAM + STREAMS > 3)
      $fatal(1, "%m: it holds one or two of the streams 0 to 2");
`endif
endmodule
