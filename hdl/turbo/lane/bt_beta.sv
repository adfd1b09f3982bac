// The backward recursion of one lane. Rows enter in falling order; one cycle later, each leaves
// beside the beta after it.
module bt_beta #(
    parameter bit HOLDS = 1'b1  // see bt_recursion
) (
    input  logic                               clk_i,
    input  logic                               rst_ni,
    input  logic                               valid_i,
    input  logic                               first_i,       // this row starts from start_i
    input  logic [   bt_pkg::METRICS_BITS-1:0] start_i,
    input  logic [bt_pkg::SYSTEMATIC_BITS-1:0] systematic_i,  // Ls + La
    input  logic [       bt_pkg::LLR_BITS-1:0] parity_i,
    output logic                               valid_o,
    output logic [   bt_pkg::METRICS_BITS-1:0] metrics_o,
    output logic [bt_pkg::SYSTEMATIC_BITS-1:0] systematic_o,
    output logic [       bt_pkg::LLR_BITS-1:0] parity_o
);
  bt_recursion #(.BACKWARD(1'b1), .HOLDS(HOLDS)) u_recursion (.*);
endmodule
