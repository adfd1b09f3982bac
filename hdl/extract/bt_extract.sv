// Input extraction: reads a packet's settings, says where each row of soft bits belongs, and checks
// the packet's length. Each beat leaves three cycles after it was taken.
//
// After the last beat no other is taken until that one has left, so the settings hold from first_o
// until the next packet starts. The most negative soft bit is read as the one above it.
module bt_extract (
    input  logic                                clk_i,
    input  logic                                rst_ni,
    input  logic                                free_i,           // there is room for a packet
    input  logic                                s_axis_tvalid_i,
    output logic                                s_axis_tready_o,
    input  logic [3*bt_pkg::LLR_FIELD_BITS-1:0] s_axis_tdata_i,
    input  logic [                        21:0] s_axis_tuser_i,
    input  logic                                s_axis_tlast_i,
    output logic                                valid_o,
    output logic                                first_o,
    output logic                                last_o,
    output logic [      3*bt_pkg::LLR_BITS-1:0] soft_o,           // {d2, d1, d0}
    output logic                                body_o,           // one of the first K rows
    output logic [       bt_pkg::BANK_BITS-1:0] bank_o,           // where it goes; else 0
    output logic [        bt_pkg::ROW_BITS-1:0] row_o,
    output logic [                         1:0] tail_o,           // ends encoder {2, 1}'s tail
    output logic [                         2:0] error_o,          // final with last_o
    output logic [                        12:0] size_o,
    output logic [                         5:0] iterations_o,
    output logic [                         1:0] crc_o,
    output logic                                no_early_stop_o,
    output logic [                         2:0] lanes_log2_o,     // 0 from here on, for a bad size
    output logic [        bt_pkg::ROW_BITS-1:0] rows_o,
    output logic [                        12:0] f1_o,
    output logic [                        12:0] f2_o
);
  localparam int LLR_BITS = bt_pkg::LLR_BITS;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;

  // Cycle 0: take a beat.
  logic taken, in_packet_q, draining_q;
  logic [3*LLR_BITS-1:0] symmetric;

  assign s_axis_tready_o = free_i && !draining_q;
  assign taken = s_axis_tvalid_i && s_axis_tready_o;

  for (genvar stream = 0; stream < 3; stream++) begin : g_stream
    logic [LLR_BITS-1:0] code;
    assign code = s_axis_tdata_i[stream*bt_pkg::LLR_FIELD_BITS+:LLR_BITS];
    assign symmetric[stream*LLR_BITS+:LLR_BITS] =
        code | LLR_BITS'(code == {1'b1, {LLR_BITS - 1{1'b0}}});
  end

  logic unused_padding;
  assign unused_padding = ^s_axis_tdata_i;

  always_ff @(posedge clk_i) begin
    if (taken && !in_packet_q) {no_early_stop_o, crc_o, iterations_o, size_o} <= s_axis_tuser_i;
    if (taken) {in_packet_q, draining_q} <= {!s_axis_tlast_i, s_axis_tlast_i};
    if (valid_o && last_o) draining_q <= 1'b0;
    if (!rst_ni) {in_packet_q, draining_q} <= '0;
  end

  // Cycle 1: look the size up, while the beat waits.
  logic [1:0] waiting_q;
  logic size_known_q, first, last;
  logic [3*LLR_BITS-1:0] soft_bits;

  always_ff @(posedge clk_i) begin
    {size_known_q, lanes_log2_o, f1_o, f2_o} <=
        size_o[2:0] == '0 ? bt_pkg::size_table(size_o[12:3]) : '0;
    {valid_o, waiting_q} <= rst_ni ? {waiting_q, taken} : '0;
  end

  bt_delay #(
      .WIDTH (2 + 3 * LLR_BITS),
      .CYCLES(2)
  ) u_wait (
      .clk_i,
      .data_i({!in_packet_q, s_axis_tlast_i, symmetric}),
      .data_o({first, last, soft_bits})
  );

  // Cycle 2: place the beat.
  logic [13:0] rows_after, rows_after_q;  // the rows that should follow this one
  logic too_long, too_long_q, usable, body, ends_bank;
  logic [2:0] settings_error;

  assign settings_error = !size_known_q ? bt_pkg::ERROR_SIZE
                        : iterations_o == '0 || crc_o == 2'd3 ? bt_pkg::ERROR_SETTING : '0;
  assign rows_after = first ? {1'b0, size_o} + 14'd3 : rows_after_q - 1'b1;
  assign too_long = !first && (too_long_q || rows_after_q == '0);
  assign usable = settings_error == '0 && !too_long;
  assign body = usable && rows_after >= 14'd4;
  assign ends_bank = row_o == rows_o - 1'b1;

  always_ff @(posedge clk_i) begin
    rows_o <= size_known_q ? ROW_BITS'(size_o >> lanes_log2_o) : '0;
    if (waiting_q[1]) begin
      {first_o, last_o, soft_o, body_o} <= {first, last, soft_bits, body};
      {rows_after_q, too_long_q} <= {rows_after, too_long};
      tail_o <= usable ? {rows_after == 14'd0, rows_after == 14'd2} : '0;
      error_o <= settings_error != '0 ? settings_error
               : too_long ? bt_pkg::ERROR_LONG
               : last && rows_after != '0 ? bt_pkg::ERROR_SHORT : '0;
      if (first || !body) {bank_o, row_o} <= '0;
      else if (ends_bank) {bank_o, row_o} <= {bank_o + 1'b1, {ROW_BITS{1'b0}}};
      else row_o <= row_o + 1'b1;
    end
  end
endmodule
