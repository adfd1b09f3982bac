// A butterfly network that routes a word between each lane and its bank, through log2(LANES) stages
// of 2x2 switches. Combinational.
//
// It cannot route every permutation, but it routes every step of a QPP, because the low j bits of a
// bank depend only on the low j bits of its lane. The switches of bit j are therefore set by bit j
// of the banks of the first 2^j lanes.
module bt_permutation_network #(
    parameter int WIDTH    = 1,
    parameter bit TO_BANKS = 1'b0  // from lanes to banks, or else from banks to lanes
) (
    input  logic [ bt_pkg::ROUTE_BITS-1:0] bank_i,  // each lane's bank
    input  logic [bt_pkg::LANES*WIDTH-1:0] data_i,
    output logic [bt_pkg::LANES*WIDTH-1:0] data_o
);
  localparam int LANES = bt_pkg::LANES;
  localparam int STAGES = $clog2(LANES);

  for (genvar stage = 0; stage <= STAGES; stage++) begin : g_stage
    for (genvar place = 0; place < LANES; place++) begin : g_place
      logic [WIDTH-1:0] word;

      if (stage == 0) begin : g_input
        assign word = data_i[place*WIDTH+:WIDTH];
      end else begin : g_switch
        // On the lanes' side of this stage, the low bits of a position are still those of its lane.
        localparam int BIT = TO_BANKS ? STAGES - stage : stage - 1;
        assign word = bank_i[place%(1<<BIT)*bt_pkg::BANK_BITS+BIT]
            ? g_stage[stage-1].g_place[place^(1<<BIT)].word : g_stage[stage-1].g_place[place].word;
      end

      if (stage == STAGES) begin : g_output
        assign data_o[place*WIDTH+:WIDTH] = word;
      end
    end
  end

  logic unused_bank_bits;
  assign unused_bank_bits = ^bank_i;
endmodule
