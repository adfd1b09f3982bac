// The parameters of code block segmentation (TS 36.212 5.1.2), and each code block's share E of the
// code word and Ncb of the soft buffer (5.1.4.1.2). E is counted in units of N_L Qm bits.
//
// Latency: done_o pulses 54 cycles after start_i. The inputs must be stable from start_i on, and the
// outputs are from done_o on. done_o means nothing in the cycle after a reset.
module bt_segmentation (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic        start_i,
    input  logic [18:0] tbs_i,
    input  logic [19:0] coded_bits_i,    // G
    input  logic [23:0] buffer_bits_i,   // N_IR; 0 for no limit
    input  logic [ 1:0] modulation_i,    // Qm / 2 - 1
    input  logic [ 1:0] extra_layers_i,  // N_L - 1
    output logic        done_o,
    output logic        size_legal_o,
    output logic        shares_legal_o,  // G is whole units, and Ncb holds the systematic bits
    output logic        segmented_o,     // C > 1
    output logic [ 6:0] blocks_o,        // C
    output logic [12:3] size_o,          // K+
    output logic [ 6:0] smaller_o,       // C-: the first blocks, with K- = K+ - 64
    output logic [ 5:3] filler_o,        // F
    output logic [14:0] limit_o,         // Ncb, or more than the whole buffer
    output logic [ 5:0] unit_o,          // N_L Qm
    output logic [19:0] units_o,         // floor(G / (N_L Qm C))
    output logic [ 6:0] longer_o         // gamma: the last blocks, with one unit more
);
  logic started_q, counted, shared;
  logic [3:0] padding_q;
  logic [19:0] blocks, all_units, total_q, padded_q;
  logic [13:0] size_over_64;
  logic [23:0] limit;
  logic [5:0] leftover_bits;
  logic [6:0] spare;

  logic [2:0] unused_done;
  logic [12:0] unused_room;
  logic [6:0] unused_buffer;

  bt_divider #(
      .DIVIDEND_BITS(20),
      .DIVISOR_BITS (13)
  ) u_blocks (
      .clk_i,
      .rst_ni,
      .start_i    (started_q),
      .dividend_i (20'(tbs_i) + 20'(24 + 6119)),
      .divisor_i  (13'd6120),
      .done_o     (counted),
      .quotient_o (blocks),
      .remainder_o(unused_room)
  );

  bt_divider #(
      .DIVIDEND_BITS(20),
      .DIVISOR_BITS (6)
  ) u_units (
      .clk_i,
      .rst_ni,
      .start_i    (started_q),
      .dividend_i (coded_bits_i),
      .divisor_i  (unit_o),
      .done_o     (unused_done[0]),
      .quotient_o (all_units),
      .remainder_o(leftover_bits)
  );

  // Sizes step by 8, 16, 32 and 64 from 40, and those of a segmented block always by 64.
  logic [7:0] crcs;
  logic [5:3] step_mask;

  assign crcs = segmented_o ? 8'(blocks_o) + 1'b1 : 8'd1;
  assign step_mask = {total_q[19:11] != '0, total_q[19:10] != '0, total_q[19:9] != '0};

  logic [10:0] crc_bytes_q;

  always_ff @(posedge clk_i) begin
    unit_o <= ({3'b0, modulation_i, 1'b0} + 6'd2) * (6'(extra_layers_i) + 1'b1);
    size_legal_o <= tbs_i != '0 && tbs_i[2:0] == '0 && tbs_i <= 19'(bt_transport_pkg::MAX_TBS);
    segmented_o <= tbs_i > 19'd6120;

    blocks_o <= segmented_o ? blocks[6:0] : 7'd1;
    crc_bytes_q <= 11'(crcs) + {2'b0, crcs, 1'b0};
    total_q <= 20'(tbs_i) + {6'b0, crc_bytes_q, 3'b0};
    filler_o <= total_q == 20'd32 ? 3'd1 : -total_q[5:3] & step_mask;
    padded_q <= total_q + {14'b0, filler_o, 3'b0};
  end

  logic padded_is_known_q;

  bt_divider #(
      .DIVIDEND_BITS(14),
      .DIVISOR_BITS (7)
  ) u_size (
      .clk_i,
      .rst_ni,
      .start_i    (padded_is_known_q),
      .dividend_i (padded_q[19:6] - 1'b1),
      .divisor_i  (blocks_o),
      .done_o     (unused_done[1]),
      .quotient_o (size_over_64),
      .remainder_o(spare)
  );

  bt_divider #(
      .DIVIDEND_BITS(20),
      .DIVISOR_BITS (7)
  ) u_shares (
      .clk_i,
      .rst_ni,
      .start_i    (padded_is_known_q),
      .dividend_i (all_units),
      .divisor_i  (blocks_o),
      .done_o     (unused_done[2]),
      .quotient_o (units_o),
      .remainder_o(longer_o)
  );

  bt_divider #(
      .DIVIDEND_BITS(24),
      .DIVISOR_BITS (7)
  ) u_limit (
      .clk_i,
      .rst_ni,
      .start_i    (padded_is_known_q),
      .dividend_i (buffer_bits_i),
      .divisor_i  (blocks_o),
      .done_o     (shared),
      .quotient_o (limit),
      .remainder_o(unused_buffer)
  );

  logic checks_q;

  always_ff @(posedge clk_i) begin
    size_o <= segmented_o ? {size_over_64[6:0] + 1'b1, 3'b0} : padded_q[12:3];
    smaller_o <= blocks_o + ~spare;
    limit_o <= buffer_bits_i == '0 || limit[23:15] != '0 ? '1 : limit[14:0];
    shares_legal_o <= coded_bits_i != '0 && leftover_bits == '0 && limit_o[14:5] > 10'(size_o[12:5]);

    {started_q, padded_is_known_q, padding_q} <= {start_i, padding_q, counted};
    {done_o, checks_q} <= {checks_q, shared};
    if (!rst_ni) {started_q, padded_is_known_q, padding_q, checks_q} <= '0;
  end

  logic unused_bits;
  assign unused_bits = ^{blocks, size_over_64, padded_q[2:0]};
endmodule
