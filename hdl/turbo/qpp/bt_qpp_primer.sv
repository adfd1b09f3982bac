// Follows bt_qpp_setup in a design with sliding windows. While a block loads, it steps the QPP
// address to row WINDOW - 2, so that no half-iteration has to wait for bt_qpp_scout to get there.
//
// Latency: ready_o rises WINDOW - 1 cycles after valid_i. The operands must hold until then.
module bt_qpp_primer (
    input  logic                            clk_i,
    input  logic                            valid_i,
    output logic                            ready_o,
    input  logic [    bt_pkg::ROW_BITS-1:0] rows_i,          // R
    input  logic [bt_pkg::ADDRESS_BITS-1:0] forward_step_i,  // from bt_qpp_setup
    input  logic [bt_pkg::ADDRESS_BITS-1:0] growth_i,
    output logic [bt_pkg::ADDRESS_BITS-1:0] address_o,       // for bt_qpp_scout to load
    output logic [bt_pkg::ADDRESS_BITS-1:0] step_o
);
  localparam int BITS = bt_pkg::OFFSET_BITS;

  logic [BITS-1:0] steps_left_q;
  logic [bt_pkg::ADDRESS_BITS-1:0] unused_reverse_step;
  bit busy_q;  // runs out from any state, so it is two-state and has no reset

  assign ready_o = !valid_i && !busy_q;

  always_ff @(posedge clk_i) begin
    steps_left_q <= valid_i ? BITS'(bt_pkg::WINDOW - 2) : steps_left_q - 1'b1;
    busy_q <= valid_i || busy_q && steps_left_q != BITS'(1);
  end

  bt_qpp_scout u_scout (
      .clk_i,
      .load_i        (valid_i),
      .advance_i     (busy_q),
      .rows_i,
      .growth_i,
      .address_i     ({bt_pkg::ADDRESS_BITS{1'b0}}),
      .step_i        (forward_step_i),
      .address_o,
      .step_o,
      .reverse_step_o(unused_reverse_step)
  );
endmodule
