// The HARQ soft buffers. A word is INPUT_WIDTH rows of d0, d1 and d2, with a RAM for each LLR.
//
// Each cycle can start one operation: clear a word, add to one LLR with saturation, or read a word.
// While none of these is in flight and advance_i is high, it can load a word.
//
// Latency, in cycles in which advance_i is high: 3 for a read, 1 for a load, and 6 for another write.
// There is no forwarding, so a location must not be used again until its write has landed.
module bt_soft_memory #(
    parameter int WORDS = 2
) (
    input  logic                                        clk_i,
    input  logic                                        rst_ni,
    input  logic                                        advance_i,
    input  logic                                        clear_i,
    input  logic                                        load_i,
    input  logic [bt_transport_pkg::SOFT_WORD_BITS-1:0] word_i,    // for a load
    input  logic                                        add_i,
    input  logic                                        read_i,
    input  logic                                        last_i,    // goes with a read
    input  logic [                   $clog2(WORDS)-1:0] address_i,
    input  logic [                                 5:0] row_i,     // in the word, for an add
    input  logic [                                 1:0] stream_i,  // d0, d1 or d2, for an add
    input  logic [    bt_transport_pkg::DEMAP_BITS-1:0] soft_i,
    output logic                                        idle_o,    // nothing is in flight
    output logic                                        valid_o,   // a word that was read
    output logic                                        last_o,
    output logic [bt_transport_pkg::SOFT_WORD_BITS-1:0] word_o
);
  localparam int VALUES = 3 * bt_pkg::INPUT_WIDTH;
  localparam int ADDRESS_BITS = $clog2(WORDS);
  localparam int BITS = bt_transport_pkg::HARQ_BITS;
  localparam int DEMAP_BITS = bt_transport_pkg::DEMAP_BITS;
  localparam logic [BITS-1:0] MAX = {1'b0, {BITS - 1{1'b1}}};

  // Bit n of each is stage n, as is the digit in a name.
  logic [6:1] busy_q;
  logic [5:1] clear_q, add_q;
  logic [3:1] read_q, last_q;
  logic [ADDRESS_BITS-1:0] address1_q, address6;
  logic [7:0] place2;
  logic [DEMAP_BITS-1:0] soft3, soft4_q;
  logic load1_q;
  logic [VALUES*BITS-1:0] loaded1_q, word2;
  logic [VALUES-1:0] chosen3_q, chosen4_q, chosen5_q, write6_q;
  logic [BITS-1:0] held4_q, value6_q;
  logic [BITS:0] sum5_q;

  assign {idle_o, valid_o, last_o} = {busy_q == '0, read_q[3], last_q[3]};

  function automatic logic [BITS-1:0] pick(input logic [VALUES*BITS-1:0] word,
                                           input logic [VALUES-1:0] chosen);
    pick = '0;
    for (int n = 0; n < VALUES; n++) if (chosen[n]) pick = pick | word[n*BITS+:BITS];
  endfunction

  function automatic logic [BITS-1:0] saturated(input logic [BITS:0] sum);
    if (sum[BITS]) saturated = !sum[BITS-1] || sum[BITS-2:0] == '0 ? -MAX : sum[BITS-1:0];
    else saturated = sum[BITS-1] ? MAX : sum[BITS-1:0];
  endfunction

  always_ff @(posedge clk_i) begin
    if (advance_i) begin
      busy_q <= {busy_q[5:1], clear_i || add_i || read_i};
      {clear_q, add_q} <= {clear_q[4:1], clear_i, add_q[4:1], add_i};
      {read_q, last_q} <= {read_q[2:1], read_i, last_q[2:1], last_i};
      {address1_q, load1_q, loaded1_q} <= {address_i, load_i, word_i};

      word_o <= word2;
      for (int n = 0; n < VALUES; n++) chosen3_q[n] <= place2 == {6'(n / 3), 2'(n % 3)};
      {chosen5_q, chosen4_q} <= {chosen4_q, chosen3_q};
      held4_q <= pick(word_o, chosen3_q);
      soft4_q <= soft3 | DEMAP_BITS'(soft3 == {1'b1, {DEMAP_BITS - 1{1'b0}}});
      sum5_q <= (BITS + 1)'($signed(held4_q)) + (BITS + 1)'($signed(soft4_q));
      value6_q <= clear_q[5] ? '0 : saturated(sum5_q);
      write6_q <= clear_q[5] || load_i ? '1 : add_q[5] ? chosen5_q : '0;
    end
    // Other operations run out, and what they write is cleared before it is used.
    if (!rst_ni) read_q <= '0;
  end

  bt_delay #(8, 2) u_place (.clk_i, .advance_i, .data_i({row_i, stream_i}), .data_o(place2));
  bt_delay #(DEMAP_BITS, 3) u_soft (.clk_i, .advance_i, .data_i(soft_i), .data_o(soft3));
  bt_delay #(ADDRESS_BITS, 5) u_address (.clk_i, .advance_i, .data_i(address1_q), .data_o(address6));

  for (genvar value = 0; value < VALUES; value++) begin : g_value
    bt_slot_ram #(
        .WIDTH(BITS),
        .DEPTH(WORDS),
        .SLOTS(1)
    ) u_ram (
        .clk_i,
        .write_i     (write6_q[value]),
        .write_slot_i(1'b0),
        .write_row_i (load1_q ? address1_q : address6),
        .write_data_i(load1_q ? loaded1_q[value*BITS+:BITS] : value6_q),
        .read_i      (advance_i),
        .read_slot_i (1'b0),
        .read_row_i  (address1_q),
        .read_data_o (word2[value*BITS+:BITS])
    );
  end
endmodule
