// The registers, counters and interrupt of bt_turbo_decoder_axi. bt_turbo_map_pkg has their offsets
// and fields. An offset without a register reads as 0.
//
// Latency: irq_o follows a block's last output beat by 3 cycles.
module bt_turbo_registers (
    input  logic                             clk_i,
    input  logic                             rst_ni,
    input  logic                             s_axil_awvalid_i,
    output logic                             s_axil_awready_o,
    input  logic [                      7:0] s_axil_awaddr_i,
    input  logic                             s_axil_wvalid_i,
    output logic                             s_axil_wready_o,
    input  logic [                     31:0] s_axil_wdata_i,
    input  logic [                      3:0] s_axil_wstrb_i,
    output logic                             s_axil_bvalid_o,
    input  logic                             s_axil_bready_i,
    output logic [                      1:0] s_axil_bresp_o,
    input  logic                             s_axil_arvalid_i,
    output logic                             s_axil_arready_o,
    input  logic [                      7:0] s_axil_araddr_i,
    output logic                             s_axil_rvalid_o,
    input  logic                             s_axil_rready_i,
    output logic [                     31:0] s_axil_rdata_o,
    output logic [                      1:0] s_axil_rresp_o,
    output logic                             irq_o,
    // Control.
    output logic                             enable_o,
    output logic                             override_o,
    output logic [bt_pkg::SETTINGS_BITS-1:0] settings_o,
    output logic                             reset_o,    // a pulse
    input  logic                             running_i,  // the core is not in reset
    // Events.
    input  logic                             took_i,     // a block's first input beat
    input  logic                             gave_i,     // a block's last output beat
    input  logic [  bt_pkg::RESULT_BITS-1:0] result_i    // with gave_i
);
  localparam int SETTINGS_BITS = bt_pkg::SETTINGS_BITS;
  localparam int RESULT_BITS = bt_pkg::RESULT_BITS;

  logic write, read;
  logic [7:0] write_offset, read_offset;
  logic [31:0] mask, data, read_data;

  bt_axil_slave u_slave (
      .write_o       (write),
      .write_offset_o(write_offset),
      .write_mask_o  (mask),
      .write_data_o  (data),
      .read_o        (read),
      .read_offset_o (read_offset),
      .read_data_i   (read_data),
      .*
  );

  // ---- Results

  logic took_q, gave_q, is_refused, is_good, has_room, has_result;
  logic [RESULT_BITS-1:0] result_q, oldest;
  logic [7:0] in_flight_q;

  assign is_refused = bt_pkg::result_error(result_q) != bt_pkg::ERROR_NONE;
  assign is_good = bt_pkg::result_crc_ok(result_q);

  always_ff @(posedge clk_i) begin
    {took_q, gave_q, result_q} <= {rst_ni && took_i, rst_ni && gave_i, result_i};
    in_flight_q <= running_i ? in_flight_q + 8'(took_q) - 8'(gave_q) : '0;
  end

  bt_fifo #(
      .WIDTH(RESULT_BITS)
  ) u_results (
      .clk_i,
      .rst_ni (running_i),
      .valid_i(gave_q),
      .ready_o(has_room),
      .data_i (result_q),
      .valid_o(has_result),
      .ready_i(read && read_offset == bt_turbo_map_pkg::RESULT),
      .data_o (oldest)
  );

  // ---- Writing. An event in the cycle in which its bit is cleared still sets it.

  logic clears_q;
  logic [3:0] events, irq_enable_q, irq_status_q;

  assign events = {4{gave_q}} & {!has_room, is_refused, !is_good && !is_refused, 1'b1};

  always_ff @(posedge clk_i) begin
    {clears_q, reset_o} <= write && write_offset == bt_turbo_map_pkg::COMMAND ? data[1:0] : '0;
    if (write && write_offset == bt_turbo_map_pkg::CONTROL)
      {override_o, enable_o} <= {override_o, enable_o} & ~mask[1:0] | data[1:0];
    if (write && write_offset == bt_turbo_map_pkg::SETTINGS)
      settings_o <= settings_o & ~mask[SETTINGS_BITS-1:0] | data[SETTINGS_BITS-1:0];
    if (write && write_offset == bt_turbo_map_pkg::IRQ_ENABLE)
      irq_enable_q <= irq_enable_q & ~mask[3:0] | data[3:0];
    irq_status_q <= events
        | irq_status_q & ~(write && write_offset == bt_turbo_map_pkg::IRQ_STATUS ? data[3:0] : '0);
    irq_o <= (irq_status_q & irq_enable_q) != '0;

    if (!rst_ni) begin
      {clears_q, reset_o, override_o, settings_o, irq_enable_q, irq_status_q, irq_o} <= '0;
      enable_o <= 1'b1;
    end
  end

  // ---- Counters, which wrap

  logic [31:0] blocks_in_q, blocks_out_q, good_q, refused_q, iterations_q;

  always_ff @(posedge clk_i) begin
    if (took_q) blocks_in_q <= blocks_in_q + 1'b1;
    if (gave_q) blocks_out_q <= blocks_out_q + 1'b1;
    if (gave_q && is_good) good_q <= good_q + 1'b1;
    if (gave_q && is_refused) refused_q <= refused_q + 1'b1;
    if (gave_q) iterations_q <= iterations_q + {26'b0, bt_pkg::result_iterations(result_q)};
    if (!rst_ni || clears_q) {blocks_in_q, blocks_out_q, good_q, refused_q, iterations_q} <= '0;
  end

  // ---- Reading

  function automatic logic [31:0] at(input logic [7:0] offset, input logic [7:0] own,
                                     input logic [31:0] value);
    at = offset == own ? value : '0;
  endfunction

  assign read_data = at(read_offset, bt_turbo_map_pkg::ID, bt_turbo_map_pkg::ID_VALUE)
      | at(read_offset, bt_turbo_map_pkg::CONFIG, bt_turbo_map_pkg::CONFIG_VALUE)
      | at(read_offset, bt_turbo_map_pkg::CONTROL, 32'({override_o, enable_o}))
      | at(read_offset, bt_turbo_map_pkg::SETTINGS, 32'(settings_o))
      | at(read_offset, bt_turbo_map_pkg::STATUS, 32'({!running_i, in_flight_q}))
      | at(read_offset, bt_turbo_map_pkg::RESULT, has_result ? 32'({1'b1, oldest}) : '0)
      | at(read_offset, bt_turbo_map_pkg::IRQ_ENABLE, 32'(irq_enable_q))
      | at(read_offset, bt_turbo_map_pkg::IRQ_STATUS, 32'(irq_status_q))
      | at(read_offset, bt_turbo_map_pkg::BLOCKS_IN, blocks_in_q)
      | at(read_offset, bt_turbo_map_pkg::BLOCKS_OUT, blocks_out_q)
      | at(read_offset, bt_turbo_map_pkg::BLOCKS_GOOD, good_q)
      | at(read_offset, bt_turbo_map_pkg::BLOCKS_REFUSED, refused_q)
      | at(read_offset, bt_turbo_map_pkg::ITERATIONS, iterations_q);

  logic unused_bits;
  assign unused_bits = ^{mask, data};
endmodule
