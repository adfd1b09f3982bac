// Arithmetic on state metrics, in the design's `metric_style`.
//
// With modulo normalisation, metrics wrap around, and the sign of their difference compares them.
// Sticky metrics are signed and normalised to state 0, and their most negative code is minus
// infinity, which every addition keeps. Both give the results of unbounded integers, because the
// word length holds the largest possible difference.
package bt_metric_pkg;
  localparam int BITS = bt_pkg::METRIC_BITS;

  // a + b, where only a can be minus infinity.
  function automatic logic [BITS-1:0] plus(input logic [BITS-1:0] a, input logic [BITS-1:0] b);
    plus = bt_pkg::STICKY && a == bt_pkg::IMPOSSIBLE ? a : a + b;
  endfunction

  // a - b, where only a can be minus infinity.
  function automatic logic [BITS-1:0] minus(input logic [BITS-1:0] a, input logic [BITS-1:0] b);
    minus = bt_pkg::STICKY && a == bt_pkg::IMPOSSIBLE ? a : a - b;
  endfunction

  function automatic logic [BITS-1:0] maximum(input logic [BITS-1:0] a, input logic [BITS-1:0] b);
    logic [BITS-1:0] difference;
    difference = a - b;
    maximum = (bt_pkg::STICKY ? $signed(a) < $signed(b) : difference[BITS-1]) ? b : a;
  endfunction

  // The same in fewer LUTs, but with one more level of them, for which a recursion has no time.
  function automatic logic [BITS-1:0] larger(input logic [BITS-1:0] a, input logic [BITS-1:0] b);
    logic is_negative;  // a - b
    is_negative = a[BITS-1] ^ b[BITS-1] ^ (a[BITS-2:0] < b[BITS-2:0]);
    larger = (bt_pkg::STICKY ? $signed(a) < $signed(b) : is_negative) ? b : a;
  endfunction

  // Whether two compared metrics are within the exact worst case, which their word length covers.
  function automatic logic within_bound(input logic [BITS-1:0] a, input logic [BITS-1:0] b);
    logic [BITS-1:0] distance;
    distance = maximum(a, b) == a ? a - b : b - a;
    within_bound = distance <= BITS'(bt_pkg::MAX_DIFFERENCE)
        || bt_pkg::STICKY && (a == bt_pkg::IMPOSSIBLE || b == bt_pkg::IMPOSSIBLE);
  endfunction
endpackage
