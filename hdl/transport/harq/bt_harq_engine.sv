// The control and the memory of the HARQ combiner. bt_harq_combiner describes the two streams.
//
// With EXTERNAL, the memory holds only one code block. That is loaded where it would otherwise be
// kept, and stored while it is read out. A process that has met a failed load or store is emptied.
module bt_harq_engine #(
    parameter bit EXTERNAL = 1'b0
) (
    input  logic                                           clk_i,
    input  logic                                           rst_ni,
    input  logic                                           s_axis_tvalid_i,
    output logic                                           s_axis_tready_o,
    input  logic [ bt_transport_pkg::DEMAP_FIELD_BITS-1:0] s_axis_tdata_i,
    input  logic [bt_transport_pkg::TRANSMISSION_BITS-1:0] s_axis_tuser_i,
    input  logic                                           s_axis_tlast_i,
    output logic                                           m_axis_tvalid_o,
    input  logic                                           m_axis_tready_i,
    output logic [   bt_transport_pkg::HARQ_DATA_BITS-1:0] m_axis_tdata_o,
    output logic [         bt_transport_pkg::TAG_BITS-1:0] m_axis_tuser_o,
    output logic                                           m_axis_tlast_o,
    // The transport block.
    output logic                                           idle_o,          // the input's tuser is read
    output logic                                           plans_o,         // before its first code block
    output logic [                                    3:0] process_o,
    // Loading its next code block. A word is taken in any cycle.
    output logic                                           load_o,          // a pulse
    output logic [                                   12:0] last_word_o,     // the words, less one
    input  logic                                           loaded_i,
    input  logic [   bt_transport_pkg::SOFT_WORD_BITS-1:0] loaded_word_i,
    input  logic                                           load_failed_i,   // a pulse
    // Storing each code block.
    output logic                                           store_valid_o,
    input  logic                                           store_ready_i,   // falls only after a word was taken
    output logic [   bt_transport_pkg::SOFT_WORD_BITS-1:0] store_word_o,
    output logic                                           store_last_o,
    input  logic                                           store_busy_i,    // a word has not landed yet
    input  logic                                           store_failed_i   // a pulse
);
  localparam int BEAT_ROWS = bt_pkg::INPUT_WIDTH;
  localparam int BITS = bt_transport_pkg::HARQ_BITS;
  localparam int FIELD_BITS = bt_transport_pkg::HARQ_FIELD_BITS;
  localparam int WORDS = EXTERNAL ? bt_transport_pkg::BLOCK_WORDS
                                  : bt_transport_pkg::SOFT_BUFFERS * bt_transport_pkg::BUFFER_WORDS;
  localparam int ADDRESS_BITS = $clog2(WORDS);

  // One-hot states. PLAN waits for bt_segmentation. OPEN works out a code block's sizes, and it and
  // the next three run for each code block. FILL clears or loads it. DRAIN drops the rest of a packet
  // that is too long, and waits for the stores.
  localparam int IDLE = 0, PLAN = 1, OPEN = 2, FILL = 3, ADD = 4, READ = 5, DRAIN = 6;

  logic [DRAIN:0] state_q;

  // ---- The transport block

  logic flush_q, new_data_q, starts_q;
  logic [3:0] process_q;
  logic [1:0] rv_q, extra_layers_q, modulation_q;
  logic [23:0] buffer_bits_q;
  logic [19:0] coded_bits_q;
  logic [18:0] tbs_q;

  always_ff @(posedge clk_i) begin
    starts_q <= rst_ni && state_q[IDLE] && s_axis_tvalid_i;
    if (state_q[IDLE]) begin
      tbs_q <= bt_transport_pkg::transmission_tbs(s_axis_tuser_i);
      coded_bits_q <= bt_transport_pkg::transmission_coded_bits(s_axis_tuser_i);
      buffer_bits_q <= bt_transport_pkg::transmission_buffer_bits(s_axis_tuser_i);
      modulation_q <= bt_transport_pkg::transmission_modulation(s_axis_tuser_i);
      extra_layers_q <= bt_transport_pkg::transmission_extra_layers(s_axis_tuser_i);
      rv_q <= bt_transport_pkg::transmission_rv(s_axis_tuser_i);
      process_q <= bt_transport_pkg::transmission_process(s_axis_tuser_i);
      new_data_q <= bt_transport_pkg::transmission_new_data(s_axis_tuser_i);
      flush_q <= bt_transport_pkg::transmission_flush(s_axis_tuser_i);
    end
  end

  logic planned, size_legal, shares_legal, segmented;
  logic [6:0] blocks, smaller, longer;
  logic [12:3] larger_size;
  logic [5:3] filler;
  logic [14:0] limit;
  logic [5:0] unit;
  logic [19:0] units;

  bt_segmentation u_segmentation (
      .clk_i,
      .rst_ni,
      .start_i       (starts_q),
      .tbs_i         (tbs_q),
      .coded_bits_i  (coded_bits_q),
      .buffer_bits_i (buffer_bits_q),
      .modulation_i  (modulation_q),
      .extra_layers_i(extra_layers_q),
      .done_o        (planned),
      .size_legal_o  (size_legal),
      .shares_legal_o(shares_legal),
      .segmented_o   (segmented),
      .blocks_o      (blocks),
      .size_o        (larger_size),
      .smaller_o     (smaller),
      .filler_o      (filler),
      .limit_o       (limit),
      .unit_o        (unit),
      .units_o       (units),
      .longer_o      (longer)
  );

  // The new-data indicator and the size of the transport block that each HARQ process holds.
  logic is_legal, is_refused_q, is_fresh_q, load_failed_q, is_lost_q;
  logic [15:0] in_use_q;
  logic [16:0] held_q[0:15];

  assign is_legal = size_legal && shares_legal && 32'(process_q) < bt_transport_pkg::SOFT_BUFFERS;

  always_ff @(posedge clk_i) begin
    if (state_q[PLAN]) begin
      is_refused_q <= !is_legal;
      is_fresh_q <= flush_q || !in_use_q[process_q] || held_q[process_q] != {new_data_q, tbs_q[18:3]};
    end
    if (state_q[FILL]) {in_use_q[process_q], held_q[process_q]} <= {1'b1, new_data_q, tbs_q[18:3]};
    load_failed_q <= EXTERNAL && !state_q[PLAN] && (load_failed_q || load_failed_i);
    is_lost_q <= EXTERNAL && !state_q[PLAN] && (is_lost_q || load_failed_i || store_failed_i);
    if (state_q[DRAIN] && is_lost_q) in_use_q[process_q] <= 1'b0;
    if (!rst_ni) in_use_q <= '0;
  end

  // ---- The code block. A refused packet counts as one of size 0.

  logic [6:0] block_q, blocks_after_q;
  logic [12:3] size_q;
  logic [5:3] filler_q;
  logic is_last_q, is_longer_q;
  logic [1:0] opening_q;
  logic [12:0] last_word;

  assign last_word = is_refused_q ? '0 : {size_q, 3'd3} >> $clog2(BEAT_ROWS);

  always_ff @(posedge clk_i) begin
    size_q <= is_refused_q ? '0 : larger_size - {6'b0, block_q < smaller, 3'b0};
    filler_q <= is_refused_q || block_q != '0 ? '0 : filler;
    blocks_after_q <= blocks + ~block_q;
    is_last_q <= is_refused_q || blocks_after_q == '0;
    is_longer_q <= blocks_after_q < longer;
    opening_q <= state_q[OPEN] ? opening_q + 1'b1 : '0;
  end

  // ---- Its phases. Each ends when its counter is negative and the memory has caught up.

  logic advance, output_ready, memory_idle, index_valid, fills, scans, adds, ended_q, is_short_q;
  logic [13:0] words_left_q;  // less one, as is the next
  logic [20:0] units_left_q;
  logic [5:0] unit_bit_q;
  logic [12:0] row;
  logic [1:0] stream;
  logic [ADDRESS_BITS-1:0] base_q, address_q;

  assign advance = output_ready && store_ready_i;
  assign fills = state_q[FILL] && !words_left_q[13];
  assign scans = fills && (!EXTERNAL || is_fresh_q || loaded_i) || state_q[READ] && !words_left_q[13];
  assign adds = state_q[ADD] && !units_left_q[20] && index_valid && (s_axis_tvalid_i || ended_q);
  assign s_axis_tready_o =
      !ended_q && (state_q[DRAIN] || state_q[ADD] && !units_left_q[20] && index_valid && advance);

  logic opened, scanned, added;

  // A load cannot wait, so it starts only once the block before has stopped holding up the memory.
  assign opened = state_q[OPEN] && opening_q == '1 && (!EXTERNAL || advance);
  assign scanned = words_left_q[13] && memory_idle;
  assign added = units_left_q[20] && memory_idle;

  always_ff @(posedge clk_i) begin
    if (state_q[IDLE] && s_axis_tvalid_i) state_q <= 1 << PLAN;
    if (state_q[PLAN] && planned) state_q <= 1 << OPEN;
    if (opened) state_q <= 1 << (is_refused_q ? READ : is_fresh_q || EXTERNAL ? FILL : ADD);
    if (state_q[FILL] && scanned) state_q <= 1 << ADD;
    if (state_q[ADD] && added) state_q <= 1 << READ;
    if (state_q[READ] && scanned) state_q <= 1 << (is_last_q ? DRAIN : OPEN);
    if (state_q[DRAIN] && ended_q && !store_busy_i) state_q <= 1 << IDLE;
    if (!rst_ni) state_q <= 1 << IDLE;
    load_o <= rst_ni && opened && !is_refused_q && !is_fresh_q;

    if (state_q[PLAN]) begin
      {block_q, ended_q, is_short_q} <= '0;
      base_q <= ADDRESS_BITS'(process_q * bt_transport_pkg::BUFFER_WORDS);
    end
    if (state_q[READ] && scanned) {block_q, base_q} <= {block_q + 1'b1, address_q};
    if (EXTERNAL) base_q <= '0;
    if (s_axis_tvalid_i && s_axis_tready_o && s_axis_tlast_i) ended_q <= 1'b1;
    if (adds && ended_q) is_short_q <= 1'b1;

    if (state_q[OPEN] || state_q[ADD]) words_left_q <= {1'b0, last_word};
    if (scans && advance) {words_left_q, address_q} <= {words_left_q - 1'b1, address_q + 1'b1};
    if (!fills && !state_q[READ]) address_q <= base_q;

    if (state_q[OPEN]) {units_left_q, unit_bit_q} <= {21'(units) - 21'(!is_longer_q), 6'd1};
    else if (adds && advance && unit_bit_q == unit)
      {units_left_q, unit_bit_q} <= {units_left_q - 1'b1, 6'd1};
    else if (adds && advance) unit_bit_q <= unit_bit_q + 1'b1;
  end

  bt_circular_buffer_index u_index (
      .clk_i,
      .run_i   (state_q[FILL] || state_q[ADD]),
      .size_i  (size_q),
      .filler_i({filler_q, 3'b0}),
      .limit_i (limit),
      .rv_i    (rv_q),
      .valid_o (index_valid),
      .ready_i (adds && advance),
      .row_o   (row),
      .stream_o(stream)
  );

  logic word_valid, word_last;
  logic [3*BEAT_ROWS*BITS-1:0] word, values;

  bt_soft_memory #(
      .WORDS(WORDS)
  ) u_memory (
      .clk_i,
      .rst_ni,
      .advance_i(advance),
      .clear_i  (fills && (!EXTERNAL || is_fresh_q)),
      .load_i   (loaded_i),
      .word_i   (loaded_word_i),
      .add_i    (adds),
      .read_i   (scans && state_q[READ]),
      .last_i   (words_left_q == '0),
      .address_i(address_q + (state_q[ADD] ? ADDRESS_BITS'(row[12:$clog2(BEAT_ROWS)]) : '0)),
      .row_i    (row[5:0] & 6'(BEAT_ROWS - 1)),
      .stream_i (stream),
      .soft_i   (ended_q ? '0 : s_axis_tdata_i[bt_transport_pkg::DEMAP_BITS-1:0]),
      .idle_o   (memory_idle),
      .valid_o  (word_valid),
      .last_o   (word_last),
      .word_o   (word)
  );

  assign {idle_o, plans_o, process_o, last_word_o} = {state_q[IDLE], state_q[PLAN], process_q, last_word};
  assign store_valid_o = word_valid && output_ready && !is_refused_q;
  assign {store_word_o, store_last_o} = {word, word_last};

  // ---- Output. The LLRs that a short packet lacks count as zeros, and a long one's are dropped.

  logic [2:0] error_q;
  logic [bt_transport_pkg::TAG_BITS-1:0] tag;

  always_ff @(posedge clk_i) begin
    error_q <= !size_legal ? bt_pkg::ERROR_SIZE
             : is_refused_q ? bt_pkg::ERROR_SETTING
             : !is_last_q ? bt_pkg::ERROR_NONE
             : is_short_q ? bt_pkg::ERROR_SHORT
             : !ended_q ? bt_pkg::ERROR_LONG
             : load_failed_q ? bt_transport_pkg::ERROR_MEMORY : bt_pkg::ERROR_NONE;
  end

  assign tag = bt_transport_pkg::tag_of(
      {size_q, 3'b0}, {filler_q, 3'b0}, segmented && !is_refused_q, is_last_q, process_q, error_q);

  bt_skid_buffer #(
      .WIDTH(1 + bt_transport_pkg::TAG_BITS + 3 * BEAT_ROWS * BITS)
  ) u_output (
      .clk_i,
      .rst_ni,
      .valid_i(word_valid && store_ready_i),
      .ready_o(output_ready),
      .data_i ({word_last, tag, word & {3 * BEAT_ROWS * BITS{!is_refused_q}}}),
      .valid_o(m_axis_tvalid_o),
      .ready_i(m_axis_tready_i),
      .data_o ({m_axis_tlast_o, m_axis_tuser_o, values})
  );

  for (genvar n = 0; n < 3 * BEAT_ROWS; n++) begin : g_field
    assign m_axis_tdata_o[n*FIELD_BITS+:FIELD_BITS] = FIELD_BITS'($signed(values[n*BITS+:BITS]));
  end

  logic unused_padding;
  assign unused_padding = ^s_axis_tdata_i;
endmodule
