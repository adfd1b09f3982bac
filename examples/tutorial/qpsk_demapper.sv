// The module of docs/guides/verify-rtl.md. It has a bug, which that guide finds.
//
// Both LLRs of a QPSK symbol, three cycles after it came. Positive means 1.
module qpsk_demapper (
    input  logic        clk,
    input  logic        rst,
    input  logic        strobe,
    input  logic [23:0] iq,      // {I, Q}, each Q3.9
    input  logic [19:0] snr,     // Q12.8
    output logic [15:0] llr      // {that of I, that of Q}, each Q5.3
);
  localparam logic [47:0] LEVEL = 48'd11585;  // 1 / sqrt(2) in Q2.14
  // The LLR is 4 * level * part * snr.
  localparam int DROPPED = 14 + 9 + 8 - 2 - 3;

  for (genvar axis = 0; axis < 2; axis++) begin : g_axis
    logic [11:0] part, magnitude;
    logic [31:0] weighted;
    logic [47:0] rounded;
    logic [ 7:0] limited;
    logic [ 1:0] is_negative;

    assign part = iq[12*axis+:12];
    assign magnitude = part[11] ? -part : part;
    assign limited = 8'(rounded);

    always_ff @(posedge clk) begin
      if (strobe) weighted <= magnitude * snr;
      if (rst) weighted <= '0;
      rounded <= (48'(weighted) * LEVEL + (48'd1 << DROPPED - 1)) >> DROPPED;
      is_negative <= {is_negative[0], part[11]};
      llr[8*axis+:8] <= is_negative[1] ? limited : -limited;
    end
  end
endmodule
