// Adds two streams of LLRs, beat by beat. The sum saturates symmetrically, at +-MAX.
module bt_soft_adder (
    input  logic                               clk_i,
    input  logic                               rst_ni,
    input  logic                               old_valid_i,
    output logic                               old_ready_o,
    input  logic signed [bt_pkg::LLR_BITS-1:0] old_i,
    input  logic                               new_valid_i,
    output logic                               new_ready_o,
    input  logic signed [bt_pkg::LLR_BITS-1:0] new_i,
    output logic                               sum_valid_o,
    input  logic                               sum_ready_i,
    output logic signed [bt_pkg::LLR_BITS-1:0] sum_o
);
  localparam int BITS = bt_pkg::LLR_BITS;
  localparam logic signed [BITS:0] MAX = (1 << BITS - 1) - 1;

  logic accept;
  logic signed [BITS:0] sum;

  assign accept = old_valid_i && new_valid_i && (!sum_valid_o || sum_ready_i);
  assign {old_ready_o, new_ready_o} = {2{accept}};
  assign sum = (BITS + 1)'(old_i) + (BITS + 1)'(new_i);

  always_ff @(posedge clk_i) begin
    if (accept) sum_o <= BITS'(sum > MAX ? MAX : sum < -MAX ? -MAX : sum);
    sum_valid_o <= rst_ni && (accept || sum_valid_o && !sum_ready_i);
  end
endmodule
