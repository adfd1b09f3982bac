// Code block desegmentation and the transport block's CRC24A check (TS 36.212 5.1.2 and 5.1.1).
//
// In: a packet of K hard decisions for each code block, OUTPUT_WIDTH a beat, the first lowest.
//   tuser  {iterations[5:0], crc_ok, the tuser of bt_harq_combiner}, the same on every beat
// Out: a packet for each transport block, without filler or CRCs; one beat for one that was refused.
//   tdata  a byte, whose first bit is the most significant
//   tuser  {process[3:0], iterations[5:0], crc_ok, error[2:0]} with tlast, and 0 before
//
// Latency: with up to 8 decisions a beat, tlast leaves 5 cycles after the last input beat. The rate
// is a beat or a byte a cycle, whichever is less.
module bt_assembler (
    input  logic                                      clk_i,
    input  logic                                      rst_ni,
    input  logic                                      s_axis_tvalid_i,
    output logic                                      s_axis_tready_o,
    input  logic [          bt_pkg::OUTPUT_WIDTH-1:0] s_axis_tdata_i,
    input  logic [bt_transport_pkg::DECODED_BITS-1:0] s_axis_tuser_i,
    input  logic                                      s_axis_tlast_i,
    output logic                                      m_axis_tvalid_o,
    input  logic                                      m_axis_tready_i,
    output logic [                               7:0] m_axis_tdata_o,
    output logic [bt_transport_pkg::VERDICT_BITS-1:0] m_axis_tuser_o,
    output logic                                      m_axis_tlast_o
);
  localparam int BEAT_ROWS = bt_pkg::OUTPUT_WIDTH;
  localparam int STEP = BEAT_ROWS < 8 ? BEAT_ROWS : 8;
  localparam logic [12:0] IN_BEAT = 13'(BEAT_ROWS - 1);
  localparam logic [2:0] CRC_BYTES = 3'd3;  // of CRC24A and of CRC24B

  logic advance, valid, last, ends_beat, ends_block, ends_transport, segmented;
  logic [BEAT_ROWS-1:0] bits;
  logic [bt_transport_pkg::DECODED_BITS-1:0] decoded;
  logic [bt_transport_pkg::VERDICT_BITS-1:0] report;  // of this code block alone
  logic [12:0] size, position_q;
  logic [5:0] filler;

  bt_skid_buffer #(
      .WIDTH(1 + bt_transport_pkg::DECODED_BITS + BEAT_ROWS)
  ) u_input (
      .clk_i,
      .rst_ni,
      .valid_i(s_axis_tvalid_i),
      .ready_o(s_axis_tready_o),
      .data_i ({s_axis_tlast_i, s_axis_tuser_i, s_axis_tdata_i}),
      .valid_o(valid),
      .ready_i(advance && ends_beat),
      .data_o ({last, decoded, bits})
  );

  assign size = bt_transport_pkg::decoded_size(decoded);
  assign filler = bt_transport_pkg::decoded_filler(decoded);
  assign segmented = bt_transport_pkg::decoded_segmented(decoded);
  assign ends_transport = bt_transport_pkg::decoded_ends_transport(decoded);
  assign report = bt_transport_pkg::verdict_of(
      bt_pkg::result_of(
          bt_transport_pkg::decoded_error(decoded),
          bt_transport_pkg::decoded_crc_ok(decoded),
          bt_transport_pkg::decoded_iterations(decoded)),
      bt_transport_pkg::decoded_process(decoded));

  // Stage 1 gathers or cuts beats into bytes. A block of size 0 gives one byte that is not used.
  logic [12:0] in_beat_after;
  logic valid1_q, is_filler1_q, ends1_q;
  logic [2:0] crc_bytes1_q, own_crc_bytes1_q;
  logic [7:0] byte1_q;
  logic [9:0] bytes_left1_q;  // with this one
  logic [bt_transport_pkg::VERDICT_BITS-1:0] report1_q;

  assign in_beat_after = position_q + 13'(STEP) & IN_BEAT;
  assign ends_block = last && (size == '0 || in_beat_after == (size & IN_BEAT));
  assign ends_beat = ends_block || in_beat_after == '0;

  function automatic logic [7:0] followed_by(input logic [7:0] earlier, input logic [STEP-1:0] fragment);
    followed_by = earlier;
    for (int n = 0; n < STEP; n++) followed_by = {followed_by[6:0], fragment[n]};
  endfunction

  always_ff @(posedge clk_i) begin
    if (advance && valid) begin
      position_q <= ends_block ? '0 : position_q + 13'(STEP);
      byte1_q <= followed_by(byte1_q, STEP'(bits >> (position_q & IN_BEAT)));
    end
    if (advance) begin
      valid1_q <= valid && (ends_block || 3'(position_q + 13'(STEP)) == '0);
      is_filler1_q <= position_q[12:3] < 10'(filler[5:3]);
      bytes_left1_q <= size[12:3] - position_q[12:3];
      own_crc_bytes1_q <= segmented ? CRC_BYTES : 3'd0;
      crc_bytes1_q <= (segmented ? CRC_BYTES : 3'd0) + (ends_transport ? CRC_BYTES : 3'd0);
      {ends1_q, report1_q} <= {ends_block && ends_transport, report};
    end
    if (!rst_ni) {position_q, valid1_q} <= '0;
  end

  // Stage 2 marks the bytes that the transport block's CRC covers, and those that are payload.
  logic valid2_q, is_checked2_q, is_data2_q, ends2_q, good2_q;
  logic [7:0] byte2_q;
  logic [5:0] iterations2_q;
  logic [2:0] error2_q, error_q;
  logic [3:0] process2_q, process_q;

  always_ff @(posedge clk_i) begin
    if (advance) begin
      {valid2_q, ends2_q, byte2_q} <= {valid1_q, valid1_q && ends1_q, byte1_q};
      iterations2_q <= bt_transport_pkg::verdict_iterations(report1_q);
      good2_q <= bt_transport_pkg::verdict_crc_ok(report1_q);
      error2_q <= bt_transport_pkg::verdict_error(report1_q);
      process2_q <= bt_transport_pkg::verdict_process(report1_q);
      is_checked2_q <= valid1_q && !is_filler1_q && bytes_left1_q > 10'(own_crc_bytes1_q);
      is_data2_q <= valid1_q && !is_filler1_q && bytes_left1_q > 10'(crc_bytes1_q);
    end
    if (!rst_ni) {valid2_q, ends2_q, is_checked2_q, is_data2_q} <= '0;
  end

  // Stage 3 runs the CRC and merges the code blocks' results. Each byte is held back until the next
  // comes, so that the last can leave with the result.
  logic finishes_q, has_byte_q, failed_q;
  logic [7:0] byte_q;
  logic [5:0] iterations_q, iterations;
  logic [23:0] parity_q, parity;
  logic [bt_transport_pkg::VERDICT_BITS-1:0] verdict;

  function automatic logic [23:0] after_byte(input logic [23:0] earlier, input logic [7:0] value);
    after_byte = earlier;
    for (int n = 7; n >= 0; n--)
    after_byte = bt_serial_crc_pkg::after_bit(after_byte, value[n], bt_transport_pkg::ATTACH_CRC_24A);
  endfunction

  assign {iterations, parity} = finishes_q ? '0 : {iterations_q, parity_q};
  assign verdict = bt_transport_pkg::verdict_of(
      bt_pkg::result_of(
          error_q, !failed_q && parity_q == '0 && error_q == bt_pkg::ERROR_NONE, iterations_q),
      process_q);

  always_ff @(posedge clk_i) begin
    if (advance) begin
      {finishes_q, error_q, process_q} <= {ends2_q, error2_q, process2_q};
      has_byte_q <= is_data2_q || has_byte_q && !finishes_q;
      failed_q <= valid2_q && !good2_q || failed_q && !finishes_q;
      iterations_q <= valid2_q && iterations2_q > iterations ? iterations2_q : iterations;
      parity_q <= is_checked2_q ? after_byte(parity, byte2_q) : parity;
      if (is_data2_q) byte_q <= byte2_q;
    end
    if (!rst_ni) {finishes_q, has_byte_q, failed_q, iterations_q, parity_q} <= '0;
  end

  bt_skid_buffer #(
      .WIDTH(1 + bt_transport_pkg::VERDICT_BITS + 8)
  ) u_output (
      .clk_i,
      .rst_ni,
      .valid_i(finishes_q || is_data2_q && has_byte_q),
      .ready_o(advance),
      .data_i ({finishes_q, finishes_q ? verdict : '0, has_byte_q ? byte_q : 8'd0}),
      .valid_o(m_axis_tvalid_o),
      .ready_i(m_axis_tready_i),
      .data_o ({m_axis_tlast_o, m_axis_tuser_o, m_axis_tdata_o})
  );

  logic unused_bits;
  assign unused_bits = ^filler[2:0];
endmodule
