// Turns COUNT words by turn_i places: word n goes to n + turn_i, or comes from there if BACK is set.
module bt_rotator #(
    parameter int WIDTH = 1,
    parameter int COUNT = 1,    // a power of two
    parameter bit BACK  = 1'b0
) (
    input  logic [            6:0] turn_i,
    input  logic [COUNT*WIDTH-1:0] data_i,
    output logic [COUNT*WIDTH-1:0] data_o
);
  localparam int BITS = COUNT * WIDTH;
  localparam int STAGES = $clog2(COUNT);

  for (genvar stage = 0; stage <= STAGES; stage++) begin : g_stage
    logic [BITS-1:0] words;

    if (stage == 0) begin : g_input
      assign words = data_i;
    end else begin : g_turn
      localparam int UP = BACK ? BITS - (WIDTH << (stage - 1)) : WIDTH << (stage - 1);
      assign words = turn_i[stage-1]
          ? {g_stage[stage-1].words[BITS-UP-1:0], g_stage[stage-1].words[BITS-1:BITS-UP]}
          : g_stage[stage-1].words;
    end
  end

  assign data_o = g_stage[STAGES].words;

  logic unused_turn_bits;
  assign unused_turn_bits = ^turn_i;
endmodule
