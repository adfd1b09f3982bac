// Random symbols, with the model as the scoreboard. docs/guides/c-library.md says how to run it.
module scoreboard_tb;
  import bittrue_pkg::*;

  localparam int SYMBOLS = 10000, LATENCY = 3;

  logic clk, rst, strobe;
  logic [23:0] iq;
  logic [19:0] snr;
  logic [15:0] llr;
  bt_model model;
  values_t symbols, expected, actual;

  qpsk_demapper dut (.*);

  initial begin
    {clk, rst, strobe} = 3'b001;
    for (int n = 0; n < SYMBOLS + LATENCY - 1; n++) begin
      iq  = {12'($urandom_range(4094) - 2047), 12'($urandom_range(4094) - 2047)};
      snr = 20'($urandom_range(1000));
      if (n < SYMBOLS) begin
        symbols.push_back(int'($signed(iq[23:12])));
        symbols.push_back(int'($signed(iq[11:0])));
        symbols.push_back(int'(snr));
      end
      repeat (2) #5 clk = !clk;
      if (n >= LATENCY - 1) begin
        actual.push_back(-int'($signed(llr[15:8])));
        actual.push_back(-int'($signed(llr[7:0])));
      end
    end

    model = new("default");
    expected = model.demap(symbols, 2);
    if (actual.size() != expected.size()) $fatal(1, "FAIL: %0d LLRs came", actual.size());
    foreach (expected[n])
    if (actual[n] != expected[n])
      $fatal(1, "FAIL: LLR %0d is %0d, not %0d", n, actual[n], expected[n]);
    $display("PASS: %0d LLRs", expected.size());
    model.close();
    $finish;
  end
endmodule
