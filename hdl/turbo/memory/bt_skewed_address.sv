// The RAM addresses of a fragment from bt_beat_splitter, in a skewed memory of GROUPS RAMs a lane.
//
// Row r of bank b is word r / GROUPS of RAM number (b * GROUPS + r) mod RAMS. The rows of a fragment
// then lie in different RAMs, and so does one row of every bank, so either access takes one cycle.
// With one row a beat no skew is needed, and each bank keeps to its own RAMs.
//
// Latency: 1 cycle in which advance_i is high.
module bt_skewed_address #(
    parameter int BEAT_ROWS = 1,
    parameter int GROUPS    = 1   // at least BEAT_ROWS / LANES
) (
    input  logic                                  clk_i,
    input  logic                                  advance_i,
    input  logic [                 BEAT_ROWS-1:0] mask_i,
    input  logic [         bt_pkg::BANK_BITS-1:0] bank_i,
    input  logic [          bt_pkg::ROW_BITS-1:0] row_i,
    output logic [                           6:0] rotation_o,  // row n is in RAM n + rotation_o
    output logic [      GROUPS*bt_pkg::LANES-1:0] used_o,      // one bit for each RAM
    output logic [BEAT_ROWS*bt_pkg::ROW_BITS-1:0] words_o      // RAM n's address is entry n mod BEAT_ROWS
);
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int RAMS = GROUPS * bt_pkg::LANES;

  logic [BEAT_ROWS-1:0] mask_q;
  logic [ROW_BITS-1:0] row_q;

  always_ff @(posedge clk_i) begin
    if (advance_i) begin
      rotation_o <= (7'(bank_i) << $clog2(GROUPS)) + (7'(row_i) & 7'(BEAT_ROWS > 1 ? 127 : GROUPS - 1));
      {mask_q, row_q} <= {mask_i, row_i};
    end
  end

  for (genvar ram = 0; ram < RAMS; ram++) begin : g_ram
    logic [6:0] place;  // in the beat
    assign place = 7'(ram) - rotation_o & 7'(RAMS - 1);
    assign used_o[ram] = place >> $clog2(BEAT_ROWS) == '0 && 1'(mask_q >> (place & 7'(BEAT_ROWS - 1)));

    if (ram < BEAT_ROWS) begin : g_word
      assign words_o[ram*ROW_BITS+:ROW_BITS] =
          (row_q + (ROW_BITS'(place) & ROW_BITS'(BEAT_ROWS - 1))) >> $clog2(GROUPS);
    end
  end

`ifndef SYNTHESIS
  initial
    if (GROUPS < 1 || (GROUPS & (GROUPS - 1)) != 0)
      $fatal(1, "%m: GROUPS must be a power of two");
  initial if (RAMS < BEAT_ROWS) $fatal(1, "%m: there must be a RAM for each row of a beat");
`endif
endmodule
