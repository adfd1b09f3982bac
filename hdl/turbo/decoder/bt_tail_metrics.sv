// Trellis termination: the beta metrics from which the last lane's backward recursion starts, for
// both constituent codes of each block in flight. From any state, exactly one path leads through
// the three tail steps to state 0, so each metric is a plain sum of three branch metrics.
//
// Latency: both sets can be read 5 cycles after the packet's last beat. A read takes 1 cycle.
module bt_tail_metrics (
    input  logic                                              clk_i,
    input  logic                                              valid_i,         // from bt_extract
    input  logic                                              ends_i,          // the beat has row K + 3
    input  logic [bt_pkg::INPUT_WIDTH*3*bt_pkg::LLR_BITS-1:0] soft_i,
    input  logic [                                       5:0] size_i,          // K's low bits
    input  logic                                              load_slot_i,
    input  logic                                              read_slot_i,
    input  logic                                              read_natural_i,  // 1 for the first encoder
    output logic [                  bt_pkg::METRICS_BITS-1:0] beta_o
);
  localparam int BEAT_ROWS = bt_pkg::INPUT_WIDTH;
  localparam int LLR_BITS = bt_pkg::LLR_BITS;
  localparam int ROW_WIDTH = 3 * LLR_BITS;
  localparam int SUM_BITS = LLR_BITS + 3;
  localparam int BITS = bt_pkg::METRIC_BITS;
  localparam logic [47:0] TAIL_BITS = bt_pkg::TAIL_BITS;

  // Cycle 1: the last four rows. Each encoder's tail x0 z0 x1 z1 x2 z2 fills two of them
  // (TS 36.212 5.1.3.2.2).
  logic [4*ROW_WIDTH-1:0] rows_q;
  logic [4:1] ended_q;
  logic [3:1] slot_q;  // the slot changes only 3 cycles after a block's last beat

  if (BEAT_ROWS <= 4) begin : g_from_beats
    always_ff @(posedge clk_i) begin
      if (valid_i) rows_q <= (4 * ROW_WIDTH)'({soft_i, rows_q} >> BEAT_ROWS * ROW_WIDTH);
    end
  end else begin : g_from_one_beat
    always_ff @(posedge clk_i) begin
      for (int row = 0; row < BEAT_ROWS; row += 8)
      if (valid_i && (size_i & 6'(BEAT_ROWS - 8)) == 6'(row))
        rows_q <= soft_i[row*ROW_WIDTH+:4*ROW_WIDTH];
    end
  end

  logic unused_bits;
  assign unused_bits = ^{soft_i, size_i};

  // Cycle 2: the cost (-gamma) of each step's branches, indexed by their {parity, input} bits. The
  // second encoder follows the first a cycle later, through the same logic.
  logic [6*LLR_BITS-1:0] received;

  assign received = ended_q[1] ? rows_q[2*ROW_WIDTH-1:0] : rows_q[2*ROW_WIDTH+:2*ROW_WIDTH];

  always_ff @(posedge clk_i) begin
    ended_q <= {ended_q[3:1], valid_i && ends_i};
    slot_q  <= {slot_q[2:1], load_slot_i};
  end

  for (genvar step = 0; step < 3; step++) begin : g_step
    logic [SUM_BITS-1:0] x, z;
    logic [4*SUM_BITS-1:0] costs_q;

    assign x = SUM_BITS'($signed(received[2*step*LLR_BITS+:LLR_BITS]));
    assign z = SUM_BITS'($signed(received[(2*step+1)*LLR_BITS+:LLR_BITS]));

    always_ff @(posedge clk_i) costs_q <= {x + z, z, x, {SUM_BITS{1'b0}}};

    logic unused_branches;
    assign unused_branches = ^costs_q;
  end

  // Cycle 3: the sum along each state's path.
  logic [8*SUM_BITS-1:0] sums, stored;

  for (genvar state = 0; state < 8; state++) begin : g_state
    localparam logic [5:0] SENT = TAIL_BITS[6*state+:6];
    logic [SUM_BITS-1:0] metric_q;

    always_ff @(posedge clk_i) begin
      metric_q <= -(g_step[0].costs_q[SENT[1:0]*SUM_BITS+:SUM_BITS]
          + g_step[1].costs_q[SENT[3:2]*SUM_BITS+:SUM_BITS]
          + g_step[2].costs_q[SENT[5:4]*SUM_BITS+:SUM_BITS]);
    end

    assign sums[state*SUM_BITS+:SUM_BITS] = metric_q;
    assign beta_o[state*BITS+:BITS] = BITS'($signed(stored[state*SUM_BITS+:SUM_BITS]));
  end

  bt_slot_ram #(
      .WIDTH(8 * SUM_BITS),
      .DEPTH(2)
  ) u_ram (
      .clk_i,
      .write_i     (ended_q[3] || ended_q[4]),
      .write_slot_i(slot_q[3]),
      .write_row_i (ended_q[3]),
      .write_data_i(sums),
      .read_i      (1'b1),
      .read_slot_i,
      .read_row_i  (read_natural_i),
      .read_data_o (stored)
  );
endmodule
