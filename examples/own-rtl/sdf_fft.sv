// A streaming FFT with arithmetic of its own: radix 2, single-path delay feedback. Every stage halves
// and truncates, so the gain is 1/N. The bins leave in bit-reversed order, N - 1 samples late.
module sdf_fft #(
    parameter int N = 128,
    parameter int BITS = 16  // inside, and at the output
) (
    input  logic                   clk,
    input  logic                   rst,
    input  logic                   in_valid,
    input  logic signed [    11:0] in_re,
    input  logic signed [    11:0] in_im,
    output logic                   out_valid,
    output logic signed [BITS-1:0] out_re,
    output logic signed [BITS-1:0] out_im
);
  localparam int STAGES = $clog2(N);
  localparam int ONE = 1 << 14;  // of a twiddle factor

  // One guard bit lets a rotation grow by up to the square root of 2.
  function automatic logic signed [BITS-1:0] aligned(logic signed [11:0] sample);
    return BITS'((32'(sample) <<< 19) >>> (32 - BITS));
  endfunction

  logic [STAGES:0] valid;
  logic [STAGES:0][BITS-1:0] re, im;
  assign {valid[0], re[0], im[0]} = {in_valid, aligned(in_re), aligned(in_im)};
  assign {out_valid, out_re, out_im} = {valid[STAGES], re[STAGES], im[STAGES]};

  for (genvar s = 0; s < STAGES; s++) begin : g_stage
    localparam int DEPTH = N >> (s + 1);
    int cosine[DEPTH], sine[DEPTH], line_re[DEPTH], line_im[DEPTH];
    int n, x_re, x_im;
    logic [BITS-1:0] y_re, y_im;
    logic second_half, primed, valid_q;

    initial
      for (int k = 0; k < DEPTH; k++) begin
        cosine[k] = int'(ONE * $cos(3.141592653589793 * k / DEPTH));
        sine[k]   = int'(ONE * $sin(3.141592653589793 * k / DEPTH));
      end

    assign {x_re, x_im} = {32'($signed(re[s])), 32'($signed(im[s]))};
    assign {valid[s+1], re[s+1], im[s+1]} = {valid_q, y_re, y_im};

    always_ff @(posedge clk) begin
      valid_q <= valid[s] && (primed || second_half);
      if (valid[s]) begin
        if (second_half) begin  // the butterfly: the sum leaves, and the difference waits
          y_re <= BITS'((line_re[n] + x_re) >>> 1);
          y_im <= BITS'((line_im[n] + x_im) >>> 1);
          line_re[n] <= (line_re[n] - x_re) >>> 1;
          line_im[n] <= (line_im[n] - x_im) >>> 1;
          primed <= 1'b1;
        end else begin  // the last differences leave, rotated
          y_re <= BITS'((line_re[n] * cosine[n] + line_im[n] * sine[n]) >>> 14);
          y_im <= BITS'((line_im[n] * cosine[n] - line_re[n] * sine[n]) >>> 14);
          line_re[n] <= x_re;
          line_im[n] <= x_im;
        end
        n <= n == DEPTH - 1 ? 0 : n + 1;
        if (n == DEPTH - 1) second_half <= !second_half;
      end
      if (rst) {n, second_half, primed, valid_q} <= '0;
    end
  end
endmodule
