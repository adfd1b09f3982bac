// The a-posteriori LLRs of each block in flight. Each pass writes one row of every lane a cycle, and
// element 0 of the write ports is the forward pass's. It is read a fragment a cycle, and the rows
// outside the fragment read as 0. bt_skewed_address gives the layout that allows both.
//
// Latency: a read takes 5 cycles in which advance_i is high.
module bt_output_memory (
    input  logic                                              clk_i,
    input  logic [                                       1:0] write_i,
    input  logic                                              write_slot_i,
    input  logic [                    2*bt_pkg::ROW_BITS-1:0] write_row_i,
    input  logic [     2*bt_pkg::LANES*bt_pkg::SOFT_BITS-1:0] write_soft_i,
    // Reading: a fragment from bt_beat_splitter.
    input  logic                                              advance_i,
    input  logic                                              slot_i,
    input  logic [                  bt_pkg::OUTPUT_WIDTH-1:0] mask_i,
    input  logic [                     bt_pkg::BANK_BITS-1:0] bank_i,
    input  logic [                      bt_pkg::ROW_BITS-1:0] row_i,
    output logic [bt_pkg::OUTPUT_WIDTH*bt_pkg::SOFT_BITS-1:0] soft_o
);
  localparam int LANES = bt_pkg::LANES;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int WIDTH = bt_pkg::SOFT_BITS;
  localparam int BEAT_ROWS = bt_pkg::OUTPUT_WIDTH;
  // Where both passes write, one has an even row and the other an odd one.
  localparam int GROUPS = BEAT_ROWS > LANES ? BEAT_ROWS / LANES : bt_pkg::LATENCY ? 2 : 1;
  localparam int RAMS = GROUPS * LANES;
  localparam int DEPTH = (bt_pkg::ROWS + GROUPS - 1) / GROUPS;
  localparam int WORD_BITS = $clog2(DEPTH);
  // With one row a beat, all columns have the same addresses and can share their RAMs.
  localparam int COLUMNS = BEAT_ROWS == 1 ? LANES : 1;
  localparam int RAM_LATENCY = 3;  // the address register, the RAM and its output register

  logic write_slot_q;

  always_ff @(posedge clk_i) write_slot_q <= write_slot_i;

  for (genvar pass = 0; pass < 2; pass++) begin : g_pass
    logic valid;
    logic [ROW_BITS-1:0] row, rotation;
    logic [LANES*WIDTH-1:0] by_column;

    assign rotation = BEAT_ROWS > 1 ? write_row_i[pass*ROW_BITS+:ROW_BITS] >> $clog2(GROUPS) : '0;

    bt_deinterleaver #(
        .WIDTH(WIDTH)
    ) u_rotate (
        .clk_i,
        .rst_ni (1'b1),
        .valid_i(write_i[pass]),
        .row_i  (write_row_i[pass*ROW_BITS+:ROW_BITS]),
        .bank_i (bt_bank_pkg::rotated(bt_pkg::OWN_BANKS, rotation[bt_pkg::BANK_BITS-1:0])),
        .data_i (write_soft_i[pass*LANES*WIDTH+:LANES*WIDTH]),
        .valid_o(valid),
        .row_o  (row),
        .data_o (by_column)
    );

    logic unused_rotation_bits;
    assign unused_rotation_bits = ^rotation;
  end

  // Reading: two cycles for the addresses, the RAM, a register, and the choice among the RAMs.
  logic [6:0] rotation, rotation_late;
  logic [RAMS-1:0] used, used_late;
  logic [BEAT_ROWS*ROW_BITS-1:0] words, words_q;
  logic [RAMS*WIDTH-1:0] read;
  logic [BEAT_ROWS*WIDTH-1:0] chosen, chosen_q;

  bt_skewed_address #(
      .BEAT_ROWS(BEAT_ROWS),
      .GROUPS   (GROUPS)
  ) u_address (
      .clk_i,
      .advance_i,
      .mask_i,
      .bank_i,
      .row_i,
      .rotation_o(rotation),
      .used_o    (used),
      .words_o   (words)
  );

  bt_delay #(
      .WIDTH (RAMS + 7),
      .CYCLES(RAM_LATENCY)
  ) u_wait (
      .clk_i,
      .advance_i,
      .data_i({used, rotation}),
      .data_o({used_late, rotation_late})
  );

  for (genvar group = 0; group < GROUPS; group++) begin : g_group
    logic [1:0] writes;
    logic [ROW_BITS-1:0] word;
    logic [LANES*WIDTH-1:0] by_column;

    assign writes[0] = bt_pkg::LATENCY && g_pass[0].valid
        && (g_pass[0].row & ROW_BITS'(GROUPS - 1)) == ROW_BITS'(group);
    assign writes[1] = g_pass[1].valid && (g_pass[1].row & ROW_BITS'(GROUPS - 1)) == ROW_BITS'(group);
    assign word = (writes[0] ? g_pass[0].row : g_pass[1].row) >> $clog2(GROUPS);
    assign by_column = writes[0] ? g_pass[0].by_column : g_pass[1].by_column;

    for (genvar place = 0; place < LANES; place = place + COLUMNS) begin : g_ram
      localparam int RAM = place * GROUPS + group;
      logic [COLUMNS*WIDTH-1:0] columns;

      bt_row_ram #(
          .WIDTH(COLUMNS * WIDTH),
          .DEPTH(DEPTH)
      ) u_ram (
          .clk_i,
          .write_i     (writes != '0),
          .write_slot_i(write_slot_q),
          .write_row_i (word[WORD_BITS-1:0]),
          .write_data_i(by_column[place*WIDTH+:COLUMNS*WIDTH]),
          .advance_i,
          .read_slot_i (slot_i),
          .read_row_i  (words_q[RAM%BEAT_ROWS*ROW_BITS+:WORD_BITS]),
          .read_data_o (columns)
      );

      for (genvar n = 0; n < COLUMNS; n++) begin : g_column
        assign read[(RAM+n*GROUPS)*WIDTH+:WIDTH] = columns[n*WIDTH+:WIDTH];
      end
    end

    logic unused_word_bits;
    assign unused_word_bits = ^{word, words_q};
  end

  function automatic logic [BEAT_ROWS*WIDTH-1:0] gathered(input logic [RAMS*WIDTH-1:0] all,
                                                     input logic [RAMS-1:0] wanted);
    logic [RAMS*WIDTH-1:0] kept;
    for (int ram = 0; ram < RAMS; ram++)
    kept[ram*WIDTH+:WIDTH] = all[ram*WIDTH+:WIDTH] & {WIDTH{wanted[ram]}};
    gathered = '0;
    for (int ram = 0; ram < RAMS; ram += BEAT_ROWS)
    gathered = gathered | kept[ram*WIDTH+:BEAT_ROWS*WIDTH];
  endfunction

  logic [6:0] rotation_q;

  assign chosen = gathered(read, used_late);

  always_ff @(posedge clk_i) begin
    if (advance_i) {words_q, chosen_q, rotation_q} <= {words, chosen, rotation_late};
  end

  bt_rotator #(
      .WIDTH  (WIDTH),
      .COUNT  (BEAT_ROWS),
      .REVERSE(1'b1)
  ) u_rotator (
      .rotation_i(rotation_q),
      .data_i    (chosen_q),
      .data_o    (soft_o)
  );
endmodule
