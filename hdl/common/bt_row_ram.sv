// A simple dual-port RAM whose word is a row of COLUMNS, each with a write enable of its own. It has
// DEPTH rows for each of SLOTS code blocks in flight. Wide words fill block RAMs better than a RAM
// for each column does.
//
// LTE's sizes make depths of 3 * 2^n. Where that saves block RAM, the first two thirds and the last
// are separate memories. The choice between them follows their output registers, because a block
// RAM's own delay leaves no time for it.
//
// Latency: a read takes 2 cycles in which advance_i is high.
module bt_row_ram #(
    parameter int COLUMNS = 1,
    parameter int WIDTH   = 1,             // of a column
    parameter int DEPTH   = bt_pkg::ROWS,
    parameter int SLOTS   = bt_pkg::SLOTS
) (
    input  logic                     clk_i,
    input  logic [      COLUMNS-1:0] write_i,
    input  logic                     write_slot_i,
    input  logic [$clog2(DEPTH)-1:0] write_row_i,
    input  logic [COLUMNS*WIDTH-1:0] write_data_i,
    input  logic                     advance_i,
    input  logic                     read_slot_i,
    input  logic [$clog2(DEPTH)-1:0] read_row_i,
    output logic [COLUMNS*WIDTH-1:0] read_data_o
);
  localparam int ADDRESS_BITS = $clog2(SLOTS * DEPTH);
  localparam int WORDS = 2 ** ADDRESS_BITS;
  // The slot is the lowest address bit, so that no word is wasted. With one slot it is dropped.
  localparam int DROPPED = 2 - SLOTS;

  // A block RAM of 18 kbit has 2048 bytes of 9 bits, in 512 words or more.
  localparam int BYTES = COLUMNS * ((WIDTH + 8) / 9);
  localparam int WHOLE_RAMS = ((WORDS > 512 ? WORDS : 512) * BYTES + 2047) / 2048;
  localparam int HALF_RAMS = ((WORDS > 1024 ? WORDS / 2 : 512) * BYTES + 2047) / 2048;
  localparam int QUARTER_RAMS = ((WORDS > 2048 ? WORDS / 4 : 512) * BYTES + 2047) / 2048;
  localparam bit SPLITS = 4 * SLOTS * DEPTH <= 3 * WORDS && HALF_RAMS + QUARTER_RAMS < WHOLE_RAMS;
  localparam int PARTS = SPLITS ? 2 : 1;
  localparam int ROW_WIDTH = COLUMNS * WIDTH;

  logic [ADDRESS_BITS-1:0] write_address, read_address;
  logic [PARTS*ROW_WIDTH-1:0] outputs_q;

  assign write_address = ADDRESS_BITS'({write_row_i, write_slot_i} >> DROPPED);
  assign read_address  = ADDRESS_BITS'({read_row_i, read_slot_i} >> DROPPED);

  for (genvar part = 0; part < PARTS; part++) begin : g_part
    localparam int BITS = SPLITS ? ADDRESS_BITS - 1 - part : ADDRESS_BITS;

    (* no_rw_check *) logic [ROW_WIDTH-1:0] words_q[0:2**BITS-1];
    logic [ROW_WIDTH-1:0] read_q;

    always_ff @(posedge clk_i) begin
      for (int column = 0; column < COLUMNS; column++)
      if (write_i[column] && (!SPLITS || write_address[ADDRESS_BITS-1] == 1'(part)))
        words_q[write_address[BITS-1:0]][column*WIDTH+:WIDTH] <= write_data_i[column*WIDTH+:WIDTH];
      if (advance_i) read_q <= words_q[read_address[BITS-1:0]];
      if (advance_i) outputs_q[part*ROW_WIDTH+:ROW_WIDTH] <= read_q;
    end
  end

  if (SPLITS) begin : g_choice
    logic [2:1] is_last_third_q;

    always_ff @(posedge clk_i) begin
      if (advance_i) is_last_third_q <= {is_last_third_q[1], read_address[ADDRESS_BITS-1]};
    end

    assign read_data_o = is_last_third_q[2] ? outputs_q[ROW_WIDTH+:ROW_WIDTH] : outputs_q[ROW_WIDTH-1:0];
  end else begin : g_whole
    assign read_data_o = outputs_q;
  end
endmodule
