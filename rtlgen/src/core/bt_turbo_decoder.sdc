# The core has one clock, a synchronous reset, and no false or multicycle paths.
# This is for the core on its own, at 150 MHz. Inside a design, that design's clock covers it.
create_clock -name clk_i -period 6.667 [get_ports clk_i]
