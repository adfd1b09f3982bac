// The address generator of rate matching (TS 36.212 5.1.4.1). It reads round a code block's circular
// buffer from the redundancy version's start k0, undoes the sub-block interleaver, and gives each
// bit's row k and stream d0, d1 or d2. Skipping a NULL costs one cycle.
//
// It runs for as long as run_i is high, and the other inputs must be stable meanwhile. Ncb must
// leave room for the systematic bits; k0 is then within it.
//
// Latency: the first index is valid 16 cycles after run_i rises, unless it is a NULL.
module bt_circular_buffer_index (
    input  logic        clk_i,
    input  logic        run_i,
    input  logic [12:3] size_i,    // K, which is a multiple of 8
    input  logic [ 5:0] filler_i,  // F
    input  logic [14:0] limit_i,   // Ncb, or anything over the whole buffer
    input  logic [ 1:0] rv_i,
    output logic        valid_o,
    input  logic        ready_i,
    output logic [12:0] row_o,
    output logic [ 1:0] stream_o
);
  // The sub-block interleaver has 32 columns and R rows, and starts with N_D dummy bits.
  logic [7:0] last_matrix_row, matrix_rows_q;
  logic [4:0] dummies;

  assign last_matrix_row = size_i[12:5];
  assign dummies = {~size_i[4:3], 3'b100};

  // The buffer is counted in sections of R bits: 32 systematic ones, then two for each column of
  // parity. k0 is section 2 + 2 rv ceil(Ncb / 8R), and the ceiling, at most 12, is found by counting.
  logic advance, running_q, is_parity, is_second_q, ends_matrix_row, ends_column, wraps;
  logic [3:0] setup_q;
  logic [6:0] section_q;
  logic [7:0] matrix_row_q;
  logic [10:0] stride_q;
  logic [15:0] uncovered_q;  // less one
  logic [14:0] left_q;  // to the limit
  logic [4:0] column;

  assign advance = !valid_o || ready_i;
  assign is_parity = section_q[6:5] != '0;
  assign column = is_parity ? {section_q[6], section_q[4:1]} : section_q[4:0];
  assign ends_matrix_row = !is_parity || is_second_q;
  assign ends_column = ends_matrix_row && matrix_row_q == last_matrix_row;
  assign wraps = left_q == 15'd1 || ends_column && section_q == 7'd94;

  always_ff @(posedge clk_i) begin
    matrix_rows_q <= last_matrix_row + 1'b1;
    stride_q <= (rv_i[0] ? {2'b0, matrix_rows_q, 1'b0} : '0)
        + (rv_i[1] ? {1'b0, matrix_rows_q, 2'b0} : '0);
    if (!running_q) begin
      {running_q, setup_q} <= {setup_q == 4'd13, setup_q + 1'b1};
      {matrix_row_q, is_second_q} <= '0;
      if (setup_q[3:1] == '0) begin
        section_q <= 7'd2;
        left_q <= limit_i - {6'b0, matrix_rows_q, 1'b0};
        uncovered_q <= {1'b0, limit_i} - 1'b1;
      end else if (!uncovered_q[15]) begin
        section_q <= section_q + {4'b0, rv_i, 1'b0};
        left_q <= left_q - 15'(stride_q);
        uncovered_q <= uncovered_q - {5'b0, matrix_rows_q, 3'b0};
      end
    end else if (advance) begin
      left_q <= wraps ? limit_i : left_q - 1'b1;
      is_second_q <= !ends_matrix_row && !wraps;
      matrix_row_q <= ends_column || wraps ? '0 : matrix_row_q + 8'(ends_matrix_row);
      section_q <= wraps ? '0 : section_q + (ends_column ? {5'b0, is_parity, !is_parity} : '0);
    end
    if (!run_i) {running_q, setup_q} <= '0;
  end

  // The column permutation reverses five bits. d2 is read one bit later, and so ends in a dummy.
  logic valid_q;
  logic [1:0] stream_q;
  logic [12:0] padded_q;
  logic [6:0] nulls_q;  // at the start of this stream

  always_ff @(posedge clk_i) begin
    if (advance) begin
      valid_q <= running_q && !(is_second_q && ends_column && column == '1);
      stream_q <= {is_second_q, is_parity && !is_second_q};
      padded_q <= {matrix_row_q, column[0], column[1], column[2], column[3], column[4]}
          + 13'(is_second_q);
      nulls_q <= 7'(dummies) + (is_second_q ? '0 : 7'(filler_i));

      valid_o <= valid_q && (padded_q[12:7] != '0 || padded_q[6:0] >= nulls_q);
      {row_o, stream_o} <= {padded_q - 13'(dummies), stream_q};
    end
    if (!run_i) {valid_q, valid_o} <= '0;
  end
endmodule
