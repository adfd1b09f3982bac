// A skid buffer: a register slice for a valid/ready stream, with room for a second beat so that
// ready_o is registered too. A pipeline that ends in it can use ready_o as its clock enable.
//
// Latency: 1 cycle.
module bt_skid_buffer #(
    parameter int WIDTH = 1
) (
    input  logic             clk_i,
    input  logic             rst_ni,
    input  logic             valid_i,
    output logic             ready_o,
    input  logic [WIDTH-1:0] data_i,
    output logic             valid_o,
    input  logic             ready_i,
    output logic [WIDTH-1:0] data_o
);
  logic [WIDTH-1:0] spare_q;  // in use while ready_o is low

  always_ff @(posedge clk_i) begin
    if (ready_o) spare_q <= data_i;
    if (!valid_o || ready_i) begin
      valid_o <= valid_i || !ready_o;
      data_o  <= ready_o ? data_i : spare_q;
      ready_o <= 1'b1;
    end else if (valid_i) ready_o <= 1'b0;
    if (!rst_ni) {valid_o, ready_o} <= 2'b01;
  end

`ifndef SYNTHESIS
  bt_stream_check #(
      .WIDTH(WIDTH)
  ) u_check (
      .clk_i,
      .rst_ni,
      .valid_i  (valid_o),
      .ready_i,
      .payload_i(data_o)
  );
`endif
endmodule
