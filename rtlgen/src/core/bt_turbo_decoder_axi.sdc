# For bt_turbo_decoder_axi on its own, with the bus at 100 MHz and the decoder at 150 MHz. This has not
# been run in a vendor's tool.
create_clock -name clk_i -period 10.000 [get_ports clk_i]
create_clock -name core_clk_i -period 6.667 [get_ports core_clk_i]

# Every path between the two must be shorter than the faster clock's period. That keeps the bits of a
# Gray-coded pointer in order, so do not make them false paths. In Vivado, add -datapath_only.
set_max_delay 6.667 -from [get_clocks clk_i] -to [get_clocks core_clk_i]
set_max_delay 6.667 -from [get_clocks core_clk_i] -to [get_clocks clk_i]
set_false_path -hold -from [get_clocks clk_i] -to [get_clocks core_clk_i]
set_false_path -hold -from [get_clocks core_clk_i] -to [get_clocks clk_i]
