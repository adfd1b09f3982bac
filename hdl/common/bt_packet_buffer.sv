// A store-and-forward buffer. It takes whole packets, and offers the oldest for random-access reads
// until it is released. A packet of more than BEATS beats is counted as BEATS + 1, and its data is
// not kept.
//
// Latency: stored_o rises 2 cycles after a packet's last beat. A read takes 1 cycle.
module bt_packet_buffer #(
    parameter int WIDTH      = 1,
    parameter int USER_BITS  = 1,
    parameter int BEATS      = 2,
    parameter int SLOTS      = 2,                 // 1 or 2 packets
    parameter int READERS    = 1,                 // read ports, each with a copy of the RAM
    parameter int INDEX_BITS = $clog2(BEATS + 1)
) (
    input  logic                          clk_i,
    input  logic                          rst_ni,
    input  logic                          valid_i,
    output logic                          ready_o,
    input  logic [             WIDTH-1:0] data_i,
    input  logic [         USER_BITS-1:0] user_i,        // read with the first beat
    input  logic                          last_i,
    output logic                          stored_o,      // a packet can be read; low between packets
    output logic [        INDEX_BITS-1:0] last_index_o,  // its beats, less one
    output logic [         USER_BITS-1:0] user_o,
    input  logic                          release_i,     // frees its slot
    input  logic                          read_i,
    input  logic [READERS*INDEX_BITS-1:0] index_i,       // a beat number for each read port
    output logic [     READERS*WIDTH-1:0] data_o         // a cycle after read_i
);
  logic taken, is_first_q, write_slot_q, read_slot_q;
  logic [1:0] full_q;
  logic [INDEX_BITS-1:0] index_q, last_index;
  logic [USER_BITS-1:0] user;

  assign ready_o = !full_q[write_slot_q];
  assign taken   = valid_i && ready_o;

  always_ff @(posedge clk_i) begin
    if (taken) begin
      is_first_q <= last_i;
      index_q <= last_i ? '0 : index_q + INDEX_BITS'(index_q != INDEX_BITS'(BEATS));
    end
    if (taken && last_i) {full_q[write_slot_q], write_slot_q} <= {1'b1, SLOTS == 2 && !write_slot_q};
    if (release_i) {full_q[read_slot_q], read_slot_q} <= {1'b0, SLOTS == 2 && !read_slot_q};
    {stored_o, last_index_o, user_o} <= {full_q[read_slot_q] && !release_i, last_index, user};
    if (!rst_ni) begin
      {full_q, write_slot_q, read_slot_q, index_q, stored_o} <= '0;
      is_first_q <= 1'b1;
    end
  end

  bt_slot_register #(
      .WIDTH(USER_BITS),
      .SLOTS(SLOTS)
  ) u_user (
      .clk_i,
      .write_i     (taken && is_first_q),
      .write_slot_i(write_slot_q),
      .write_data_i(user_i),
      .read_slot_i (read_slot_q),
      .read_data_o (user)
  );

  bt_slot_register #(
      .WIDTH(INDEX_BITS),
      .SLOTS(SLOTS)
  ) u_length (
      .clk_i,
      .write_i     (taken),
      .write_slot_i(write_slot_q),
      .write_data_i(index_q),
      .read_slot_i (read_slot_q),
      .read_data_o (last_index)
  );

  for (genvar reader = 0; reader < READERS; reader++) begin : g_reader
    bt_slot_ram #(
        .WIDTH(WIDTH),
        .DEPTH(BEATS + 1),
        .SLOTS(SLOTS)
    ) u_ram (
        .clk_i,
        .write_i     (taken),
        .write_slot_i(write_slot_q),
        .write_row_i (index_q),
        .write_data_i(data_i),
        .read_i,
        .read_slot_i (read_slot_q),
        .read_row_i  (index_i[reader*INDEX_BITS+:INDEX_BITS]),
        .read_data_o (data_o[reader*WIDTH+:WIDTH])
    );
  end

`ifndef SYNTHESIS
  initial if (SLOTS != 1 && SLOTS != 2) $fatal(1, "%m: SLOTS must be 1 or 2");
`endif
endmodule
