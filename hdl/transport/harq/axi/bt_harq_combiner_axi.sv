// bt_harq_combiner with its soft buffers in external memory, which it reaches as an AXI4 master. Only
// one code block is on the chip. The two streams, and the LLRs in them, are those of bt_harq_combiner.
//
// Process p has PROCESS_BYTES from base_address_i + p PROCESS_BYTES on. The base is a multiple of 4 KiB;
// its lower bits are ignored. Bursts are incrementing and have up to 16 beats, so AXI3 takes them too.
// rst_ni must reset the slave as well.
//
// A word that fails to load counts as erased, and the last code block has ERROR_MEMORY in its tag. After
// any error response, the process's next transmission starts from an empty buffer.
//
// Latency: that of bt_harq_combiner when it clears, with the memory's latency once for each code block
// that is loaded, and once more for each transport block.
module bt_harq_combiner_axi #(
    parameter int ADDRESS_BITS = 40,
    parameter int DATA_BITS    = bt_transport_pkg::AXI_DATA_BITS  // or a lower power of two, from 32 up
) (
    input  logic                                           clk_i,
    input  logic                                           rst_ni,
    input  logic [                       ADDRESS_BITS-1:0] base_address_i,  // read with a packet's first beat
    output logic                                           memory_error_o,  // a pulse for each failure
    input  logic                                           s_axis_tvalid_i,
    output logic                                           s_axis_tready_o,
    input  logic [ bt_transport_pkg::DEMAP_FIELD_BITS-1:0] s_axis_tdata_i,
    input  logic [bt_transport_pkg::TRANSMISSION_BITS-1:0] s_axis_tuser_i,
    input  logic                                           s_axis_tlast_i,
    output logic                                           m_axis_tvalid_o,
    input  logic                                           m_axis_tready_i,
    output logic [   bt_transport_pkg::HARQ_DATA_BITS-1:0] m_axis_tdata_o,
    output logic [         bt_transport_pkg::TAG_BITS-1:0] m_axis_tuser_o,
    output logic                                           m_axis_tlast_o,
    // The AXI4 master.
    output logic                                           m_axi_awvalid_o,
    input  logic                                           m_axi_awready_i,
    output logic [                       ADDRESS_BITS-1:0] m_axi_awaddr_o,
    output logic [                                    7:0] m_axi_awlen_o,
    output logic                                           m_axi_awid_o,
    output logic [                                    2:0] m_axi_awsize_o,
    output logic [                                    1:0] m_axi_awburst_o,
    output logic [                                    3:0] m_axi_awcache_o,
    output logic [                                    2:0] m_axi_awprot_o,
    output logic                                           m_axi_wvalid_o,
    input  logic                                           m_axi_wready_i,
    output logic [                          DATA_BITS-1:0] m_axi_wdata_o,
    output logic                                           m_axi_wlast_o,
    output logic [                        DATA_BITS/8-1:0] m_axi_wstrb_o,
    input  logic                                           m_axi_bvalid_i,
    input  logic [                                    1:0] m_axi_bresp_i,
    output logic                                           m_axi_bready_o,
    input  logic                                           m_axi_bid_i,
    output logic                                           m_axi_arvalid_o,
    input  logic                                           m_axi_arready_i,
    output logic [                       ADDRESS_BITS-1:0] m_axi_araddr_o,
    output logic [                                    7:0] m_axi_arlen_o,
    output logic                                           m_axi_arid_o,
    output logic [                                    2:0] m_axi_arsize_o,
    output logic [                                    1:0] m_axi_arburst_o,
    output logic [                                    3:0] m_axi_arcache_o,
    output logic [                                    2:0] m_axi_arprot_o,
    input  logic                                           m_axi_rvalid_i,
    input  logic [                          DATA_BITS-1:0] m_axi_rdata_i,
    input  logic [                                    1:0] m_axi_rresp_i,
    output logic                                           m_axi_rready_o,
    input  logic                                           m_axi_rid_i,
    input  logic                                           m_axi_rlast_i
);
  localparam logic [1:0] INCREMENTING = 2'b01;
  localparam logic [3:0] NOT_CACHEABLE = 4'b0010;  // nor bufferable: a response comes from the memory
  localparam logic [2:0] SIZE = 3'($clog2(DATA_BITS / 8));

  assign {m_axi_awid_o, m_axi_awsize_o, m_axi_awburst_o} = {1'b0, SIZE, INCREMENTING};
  assign {m_axi_arid_o, m_axi_arsize_o, m_axi_arburst_o} = {1'b0, SIZE, INCREMENTING};
  assign {m_axi_awcache_o, m_axi_awprot_o, m_axi_arcache_o, m_axi_arprot_o} = {2{NOT_CACHEABLE, 3'b0}};
  assign {m_axi_wstrb_o, m_axi_bready_o, m_axi_rready_o} = '1;

  logic idle, plans, load, loaded, load_failed;
  logic store_valid, store_ready, store_last, store_busy, store_failed;
  logic [3:0] harq_process;
  logic [12:0] last_word;
  logic [bt_transport_pkg::SOFT_WORD_BITS-1:0] loaded_word, store_word;

  bt_harq_engine #(
      .EXTERNAL(1'b1)
  ) u_engine (
      .idle_o        (idle),
      .plans_o       (plans),
      .process_o     (harq_process),
      .load_o        (load),
      .last_word_o   (last_word),
      .loaded_i      (loaded),
      .loaded_word_i (loaded_word),
      .load_failed_i (load_failed),
      .store_valid_o (store_valid),
      .store_ready_i (store_ready),
      .store_word_o  (store_word),
      .store_last_o  (store_last),
      .store_busy_i  (store_busy),
      .store_failed_i(store_failed),
      .*
  );

  // A table, since a product would take a DSP slice.
  function automatic logic [ADDRESS_BITS-1:0] offset_of(input logic [3:0] number);
    offset_of = '0;
    for (int n = 1; n < bt_transport_pkg::SOFT_BUFFERS; n++)
    if (number == 4'(n)) offset_of = ADDRESS_BITS'(n) * ADDRESS_BITS'(bt_transport_pkg::PROCESS_BYTES);
  endfunction

  logic [ADDRESS_BITS-1:12] base_q;
  logic [ADDRESS_BITS-1:0] offset_q, first_q;

  always_ff @(posedge clk_i) begin
    if (idle) base_q <= base_address_i[ADDRESS_BITS-1:12];
    offset_q <= offset_of(harq_process);
    first_q <= {base_q, 12'b0} + offset_q;
    memory_error_o <= rst_ni && (load_failed || store_failed);
  end

  bt_harq_reader #(
      .ADDRESS_BITS(ADDRESS_BITS),
      .DATA_BITS   (DATA_BITS)
  ) u_reader (
      .rewind_i   (plans),
      .first_i    (first_q),
      .start_i    (load),
      .last_word_i(last_word),
      .valid_o    (loaded),
      .word_o     (loaded_word),
      .failed_o   (load_failed),
      .*
  );

  bt_harq_writer #(
      .ADDRESS_BITS(ADDRESS_BITS),
      .DATA_BITS   (DATA_BITS)
  ) u_writer (
      .rewind_i(plans),
      .first_i (first_q),
      .valid_i (store_valid),
      .ready_o (store_ready),
      .word_i  (store_word),
      .last_i  (store_last),
      .busy_o  (store_busy),
      .failed_o(store_failed),
      .*
  );

  logic unused_inputs;
  assign unused_inputs = ^{base_address_i[11:0], m_axi_bid_i, m_axi_rid_i, m_axi_rlast_i};

`ifndef SYNTHESIS
  initial
    if (DATA_BITS < 32 || DATA_BITS > bt_transport_pkg::AXI_DATA_BITS || (DATA_BITS & DATA_BITS - 1) != 0)
      $fatal(1, "%m: DATA_BITS must be a power of two from 32 to %0d", bt_transport_pkg::AXI_DATA_BITS);
`endif
endmodule
