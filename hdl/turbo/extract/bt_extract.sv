// The decoder's input stage. It reads a packet's settings, gives each row of channel LLRs its bank
// and row address, and checks the packet's length. The most negative LLR is raised by one, which
// makes the range symmetric.
//
// A wide beat that spans several banks leaves as one fragment for each, while the input stalls.
// After a packet's last beat no other is taken until that one has left, so the settings hold from
// first_o until the next packet starts.
//
// Latency: 3 cycles.
module bt_extract (
    input  logic                                              clk_i,
    input  logic                                              rst_ni,
    input  logic                                              free_i,           // room for a packet
    input  logic                                              s_axis_tvalid_i,
    output logic                                              s_axis_tready_o,
    input  logic [               bt_pkg::INPUT_DATA_BITS-1:0] s_axis_tdata_i,
    input  logic [                 bt_pkg::SETTINGS_BITS-1:0] s_axis_tuser_i,
    input  logic                                              s_axis_tlast_i,
    // A fragment.
    output logic                                              valid_o,
    output logic                                              first_o,
    output logic                                              last_o,
    output logic [bt_pkg::INPUT_WIDTH*3*bt_pkg::LLR_BITS-1:0] soft_o,           // rows {d2, d1, d0}
    output logic [                   bt_pkg::INPUT_WIDTH-1:0] body_o,           // mask of those in bank_o
    output logic [                     bt_pkg::BANK_BITS-1:0] bank_o,           // 0 for the tail rows
    output logic [                      bt_pkg::ROW_BITS-1:0] row_o,            // of the beat's row 0
    output logic [                                       1:0] tail_o,           // ends encoder {2, 1}'s tail
    output logic [                                       2:0] error_o,          // final with last_o
    // The packet's settings. The last four are 0 for an illegal size.
    output logic [                                      12:0] size_o,           // K
    output logic [                                       5:0] iterations_o,
    output logic [                                       1:0] crc_o,            // bt_pkg::DECODER_CRC_*
    output logic                                              no_early_stop_o,
    output logic [                                       2:0] lanes_log2_o,     // log2 P
    output logic [                      bt_pkg::ROW_BITS-1:0] rows_o,           // R
    output logic [                                      12:0] f1_o,             // QPP coefficients
    output logic [                                      12:0] f2_o
);
  localparam int LLR_BITS = bt_pkg::LLR_BITS;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int BEAT_ROWS = bt_pkg::INPUT_WIDTH;

  // Cycle 0: take a beat.
  logic advance, taken, splits, in_packet_q, draining_q;
  logic [BEAT_ROWS*3*LLR_BITS-1:0] symmetric;

  assign advance = !(valid_o && splits);
  assign s_axis_tready_o = free_i && !draining_q && advance;
  assign taken = s_axis_tvalid_i && s_axis_tready_o;

  for (genvar field = 0; field < 3 * BEAT_ROWS; field++) begin : g_field
    logic [LLR_BITS-1:0] code;
    assign code = s_axis_tdata_i[field*bt_pkg::LLR_FIELD_BITS+:LLR_BITS];
    assign symmetric[field*LLR_BITS+:LLR_BITS] =
        code | LLR_BITS'(code == {1'b1, {LLR_BITS - 1{1'b0}}});
  end

  always_ff @(posedge clk_i) begin
    if (taken && !in_packet_q) begin
      size_o <= bt_pkg::settings_size(s_axis_tuser_i);
      iterations_o <= bt_pkg::settings_iterations(s_axis_tuser_i);
      crc_o <= bt_pkg::settings_crc(s_axis_tuser_i);
      no_early_stop_o <= bt_pkg::settings_no_early_stop(s_axis_tuser_i);
    end
    if (taken) {in_packet_q, draining_q} <= {!s_axis_tlast_i, s_axis_tlast_i};
    if (valid_o && last_o) draining_q <= 1'b0;
    if (!rst_ni) {in_packet_q, draining_q} <= '0;
  end

  // Cycle 1: look the size up, while the beat waits.
  logic [1:0] waiting_q;
  logic size_known, settings_legal_q, first, last;
  logic [ROW_BITS-1:0] rows;
  logic [BEAT_ROWS*3*LLR_BITS-1:0] soft_bits;

  bt_size_lookup u_size (
      .clk_i,
      .size_i (size_o),
      .known_o(size_known),
      .lanes_log2_o,
      .f1_o,
      .f2_o
  );

  assign rows = ROW_BITS'(size_o >> lanes_log2_o);

  always_ff @(posedge clk_i) begin
    settings_legal_q <= iterations_o != '0 && crc_o != bt_pkg::DECODER_CRC_ILLEGAL;
    if (advance) {valid_o, waiting_q} <= {waiting_q, taken};
    if (!rst_ni) {valid_o, waiting_q} <= '0;
  end

  bt_delay #(
      .WIDTH (2 + BEAT_ROWS * 3 * LLR_BITS),
      .CYCLES(2)
  ) u_wait (
      .clk_i,
      .advance_i(advance),
      .data_i   ({!in_packet_q, s_axis_tlast_i, symmetric}),
      .data_o   ({first, last, soft_bits})
  );

  // Cycle 2: address the beat. K is a multiple of 8, so row K + 3 is K with its low bits set.
  localparam logic [12:0] AFTER_FIRST_TAIL = 13'(2 / BEAT_ROWS);
  logic [12:0] beats_after, beats_after_q;  // the beats that should follow this one
  logic too_long, too_long_q, usable, last_q, unused_end;
  logic [1:0] tail_q;

  assign beats_after = first ? {size_o[12:2], 2'b11} >> $clog2(BEAT_ROWS) : beats_after_q - 1'b1;
  assign too_long = !first && (too_long_q || beats_after_q == '0);
  assign usable = size_known && settings_legal_q;

  bt_beat_splitter #(
      .BEAT_ROWS(BEAT_ROWS)
  ) u_splitter (
      .clk_i,
      .advance_i   (waiting_q[1] || !advance),
      .restart_i   (first && advance),
      .empty_i     (!usable),
      .rows_i      (rows),
      .lanes_log2_i(lanes_log2_o),
      .mask_o      (body_o),
      .bank_o,
      .row_o,
      .splits_o    (splits),
      .ends_block_o(unused_end)
  );

  // Whether `count` beats should follow this one, without waiting for the subtraction.
  function automatic logic precedes(input logic [12:0] count);
    precedes = first ? {size_o[12:2], 2'b11} >> $clog2(BEAT_ROWS) == count
                     : beats_after_q == count + 1'b1;
  endfunction

  always_ff @(posedge clk_i) begin
    rows_o <= size_known ? rows : '0;
    if (!advance) first_o <= 1'b0;
    else if (waiting_q[1]) begin
      {first_o, last_q, soft_o} <= {first, last, soft_bits};
      {beats_after_q, too_long_q} <= {beats_after, too_long};
      tail_q <= usable && !too_long ? {precedes('0), precedes(AFTER_FIRST_TAIL)} : '0;
      error_o <= !size_known ? bt_pkg::ERROR_SIZE
               : !settings_legal_q ? bt_pkg::ERROR_SETTING
               : too_long ? bt_pkg::ERROR_LONG
               : last && !precedes('0) ? bt_pkg::ERROR_SHORT : bt_pkg::ERROR_NONE;
    end
  end

  assign {last_o, tail_o} = splits ? '0 : {last_q, tail_q};

  logic unused_padding;
  assign unused_padding = ^s_axis_tdata_i;
endmodule
