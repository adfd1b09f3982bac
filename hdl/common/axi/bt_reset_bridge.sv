// Turns a request of one cycle into a reset of two clock domains. The far one is asserted at once,
// since its clock may be slow or stopped, and is released on that clock's second edge. The near one
// lasts until then, so neither domain ever runs while the other has not been reset.
module bt_reset_bridge (
    input  logic      clk_i,
    input  logic      request_i,
    output logic      rst_no,  // low from request_i on
    input  logic      far_clk_i,
    output logic      far_rst_no
);
  (* async_reg = "true" *) logic [1:0] far_q, released_q;
  logic asserts_q, waits_q;

  always_ff @(posedge clk_i) begin
    {asserts_q, waits_q} <= {request_i, request_i};
    // The far reset has two cycles to come back.
    released_q <= request_i || waits_q ? '0 : {released_q[0], far_rst_no};
  end

  always_ff @(posedge far_clk_i or posedge asserts_q) begin
    if (asserts_q) far_q <= '0;
    else far_q <= {far_q[0], 1'b1};
  end

  assign {rst_no, far_rst_no} = {released_q[1] && !request_i, far_q[1]};
endmodule
