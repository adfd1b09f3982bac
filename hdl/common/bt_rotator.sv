// A barrel shifter for COUNT words. Word n moves to position (n + rotation_i) mod COUNT, or comes
// from there if REVERSE is set. Combinational.
module bt_rotator #(
    parameter int WIDTH   = 1,
    parameter int COUNT   = 1,    // a power of two
    parameter bit REVERSE = 1'b0
) (
    input  logic [            6:0] rotation_i,
    input  logic [COUNT*WIDTH-1:0] data_i,
    output logic [COUNT*WIDTH-1:0] data_o
);
  localparam int BITS = COUNT * WIDTH;
  localparam int STAGES = $clog2(COUNT);

  for (genvar stage = 0; stage <= STAGES; stage++) begin : g_stage
    logic [BITS-1:0] words;

    if (stage == 0) begin : g_input
      assign words = data_i;
    end else begin : g_rotate
      localparam int UP = REVERSE ? BITS - (WIDTH << (stage - 1)) : WIDTH << (stage - 1);
      assign words = rotation_i[stage-1]
          ? {g_stage[stage-1].words[BITS-UP-1:0], g_stage[stage-1].words[BITS-1:BITS-UP]}
          : g_stage[stage-1].words;
    end
  end

  assign data_o = g_stage[STAGES].words;

  logic unused_rotation_bits;
  assign unused_rotation_bits = ^rotation_i;

`ifndef SYNTHESIS
  initial
    if (COUNT < 1 || (COUNT & (COUNT - 1)) != 0)
      $fatal(1, "%m: COUNT must be a power of two");
`endif
endmodule
