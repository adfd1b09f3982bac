// Plays the vectors of docs/guides/verify-rtl.md, and only records what happens.
`timescale 1ns / 1ns
module tb;
  localparam int SYMBOLS = 1470;

  logic clk, rst, strobe;
  logic [23:0] iq, symbols[0:SYMBOLS-1];
  logic [19:0] snr, weights[0:SYMBOLS-1];
  logic [15:0] llr;

  qpsk_demapper dut (.*);

  initial begin
    $readmemh("vectors/equalised.hex", symbols);
    $readmemh("vectors/weights.hex", weights);
    $dumpfile("waves.vcd");
    $dumpvars(0, tb);
    {clk, rst, strobe} = 3'b010;
    repeat (4) #5 clk = !clk;
    rst = 1'b0;
    for (int n = 0; n < SYMBOLS + 8; n++) begin
      strobe = n < SYMBOLS;
      if (strobe) {iq[11:0], iq[23:12], snr} = {symbols[n], weights[n]};
      repeat (2) #5 clk = !clk;
    end
    $finish;
  end
endmodule
