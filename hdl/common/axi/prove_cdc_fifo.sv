// Whatever its two clocks do, the FIFO reads no word before it is written, and writes over none before
// it is read. Each pointer that crosses is the Gray code of its count.
module prove_cdc_fifo (
    input logic in_clk_i,
    input logic out_clk_i,
    input logic valid_i,
    input logic data_i,
    input logic ready_i
);
  localparam int DEPTH = 16;

  logic ready_o, valid_o, data_o, in_rst_ni, out_rst_ni;
  logic in_was_reset_q = 1'b0, out_was_reset_q = 1'b0;

  always_ff @(posedge in_clk_i) in_was_reset_q <= 1'b1;
  always_ff @(posedge out_clk_i) out_was_reset_q <= 1'b1;

  assign {in_rst_ni, out_rst_ni} = {2{in_was_reset_q && out_was_reset_q}};

  bt_cdc_fifo #(.DEPTH(DEPTH)) dut (.*);

  function automatic logic [4:0] binary(input logic [4:0] gray);
    binary = gray ^ gray >> 1 ^ gray >> 2 ^ gray >> 3 ^ gray >> 4;
  endfunction

  // How far a Gray-coded pointer is ahead of the oldest, which is the writer's view of the reader's.
  function automatic logic [4:0] lead(input logic [4:0] gray);
    lead = binary(gray) - binary(dut.u_read.settled_q);
  endfunction

  always_comb begin
    if (in_rst_ni) begin
      assert (binary(dut.written_gray) == dut.written && binary(dut.read_gray) == dut.read);
      assert (lead(dut.u_read.sampled_q) <= lead(dut.read_gray));
      assert (lead(dut.read_gray) <= lead(dut.u_written.settled_q));
      assert (lead(dut.u_written.settled_q) <= lead(dut.u_written.sampled_q));
      assert (lead(dut.u_written.sampled_q) <= lead(dut.written_gray));
      assert (lead(dut.written_gray) <= 5'(DEPTH));
      if (dut.pops) assert (dut.read != dut.written);
      if (dut.pushes) assert (dut.written - dut.read < 5'(DEPTH));
    end else begin
      if (in_was_reset_q) assert ({dut.written, dut.written_gray, dut.u_read.sampled_q, dut.u_read.settled_q} == '0);
      if (out_was_reset_q) assert ({dut.read, dut.read_gray, dut.u_written.sampled_q, dut.u_written.settled_q} == '0);
    end
  end
endmodule
