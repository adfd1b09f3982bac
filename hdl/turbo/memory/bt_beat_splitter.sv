// Steps through a block in beats of BEAT_ROWS rows, and splits each beat into fragments that lie in
// one bank each. Only a beat that crosses a sub-block boundary has more than one fragment. After
// the block's last row, all outputs are 0.
//
// Latency: the outputs describe the next fragment 1 cycle after advance_i.
module bt_beat_splitter #(
    parameter int BEAT_ROWS = 1
) (
    input  logic                         clk_i,
    input  logic                         advance_i,     // to the next fragment
    input  logic                         restart_i,     // with advance_i: to the block's first
    input  logic                         empty_i,       // with restart_i: the block has no rows
    input  logic [ bt_pkg::ROW_BITS-1:0] rows_i,        // R
    input  logic [                  2:0] lanes_log2_i,  // log2 P
    output logic [        BEAT_ROWS-1:0] mask_o,        // the beat's rows in this fragment
    output logic [bt_pkg::BANK_BITS-1:0] bank_o,
    output logic [ bt_pkg::ROW_BITS-1:0] row_o,         // of the beat's row 0; can be negative
    output logic                         splits_o,      // the beat has another fragment
    output logic                         ends_block_o
);
  localparam int BANK_BITS = bt_pkg::BANK_BITS;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int END_BITS = BEAT_ROWS > 1 ? ROW_BITS + 1 : ROW_BITS;  // a split adds part of a beat
  localparam int FEWEST_ROWS = 5;  // in a bank: K = 40 on 8 lanes

  // Bit n: whether the beat's row n lies before a bank's end at `rows`.
  function automatic logic [BEAT_ROWS:0] has_row(input int rows);
    for (int n = 0; n <= BEAT_ROWS; n++)
    has_row[n] = n < FEWEST_ROWS || bt_compare_pkg::at_least(rows, n + 1);
  endfunction

  function automatic logic [BEAT_ROWS:0] next_beat_has_row(input int rows);
    for (int n = 0; n <= BEAT_ROWS; n++)
    next_beat_has_row[n] = bt_compare_pkg::at_least(rows, BEAT_ROWS + n + 1);
  endfunction

  // splits_o stalls the whole input, a high fanout, so everything it depends on is registered.
  logic [END_BITS-1:0] end_q, next_bank_end;  // counted from the beat's row 0
  logic [BEAT_ROWS:0] has_row_q;
  logic [BEAT_ROWS-1:0] sent_q;  // the beat's rows in earlier fragments
  logic [ROW_BITS-1:0] rows_q;
  logic [BANK_BITS-1:0] banks_left_q;
  logic inside_q, is_last_bank_q, ends_bank;

  assign ends_bank = !has_row_q[BEAT_ROWS];
  assign next_bank_end = end_q + END_BITS'(rows_q);
  assign mask_o = inside_q ? has_row_q[BEAT_ROWS-1:0] & ~sent_q : '0;
  assign splits_o = BEAT_ROWS > 1 && inside_q && !is_last_bank_q && !has_row_q[BEAT_ROWS-1];
  assign ends_block_o = inside_q && is_last_bank_q && ends_bank;

  always_ff @(posedge clk_i) begin
    if (advance_i) begin
      sent_q <= '0;
      if (restart_i) begin
        {inside_q, bank_o, row_o} <= {!empty_i, {BANK_BITS + ROW_BITS{1'b0}}};
        {banks_left_q, is_last_bank_q} <= {~({BANK_BITS{1'b1}} << lanes_log2_i), lanes_log2_i == '0};
        {rows_q, end_q, has_row_q} <= {rows_i, END_BITS'(rows_i), has_row(32'(rows_i))};
      end else if (!inside_q || ends_block_o) begin
        {inside_q, bank_o, row_o} <= '0;
      end else if (!ends_bank) begin
        row_o <= row_o + ROW_BITS'(BEAT_ROWS);
        {end_q, has_row_q} <= {end_q - END_BITS'(BEAT_ROWS), next_beat_has_row(32'(end_q))};
      end else begin
        bank_o <= bank_o + 1'b1;
        {banks_left_q, is_last_bank_q} <= {banks_left_q - 1'b1, banks_left_q == BANK_BITS'(1)};
        if (splits_o) begin
          {row_o, sent_q} <= {-end_q[ROW_BITS-1:0], has_row_q[BEAT_ROWS-1:0]};
          {end_q, has_row_q} <= {next_bank_end, has_row(32'(next_bank_end))};
        end else begin
          row_o <= '0;
          {end_q, has_row_q} <= {END_BITS'(rows_q), has_row(32'(rows_q))};
        end
      end
    end
  end

`ifndef SYNTHESIS
  initial
    if (BEAT_ROWS < 1 || (BEAT_ROWS & (BEAT_ROWS - 1)) != 0)
      $fatal(1, "%m: BEAT_ROWS must be a power of two");
`endif
endmodule
