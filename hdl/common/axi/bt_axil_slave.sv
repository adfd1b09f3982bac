// An AXI4-Lite slave for a file of 32-bit registers. Every response is OKAY.
//
// Latency: write_o comes 1 cycle after the address and the data are both valid, and the response 1
// cycle later. Read data is taken in the cycle of read_o, and leaves in the next.
module bt_axil_slave #(
    parameter int ADDRESS_BITS = 8  // of a byte
) (
    input  logic                    clk_i,
    input  logic                    rst_ni,
    input  logic                    s_axil_awvalid_i,
    output logic                    s_axil_awready_o,
    input  logic [ADDRESS_BITS-1:0] s_axil_awaddr_i,
    input  logic                    s_axil_wvalid_i,
    output logic                    s_axil_wready_o,
    input  logic [            31:0] s_axil_wdata_i,
    input  logic [             3:0] s_axil_wstrb_i,
    output logic                    s_axil_bvalid_o,
    input  logic                    s_axil_bready_i,
    output logic [             1:0] s_axil_bresp_o,
    input  logic                    s_axil_arvalid_i,
    output logic                    s_axil_arready_o,
    input  logic [ADDRESS_BITS-1:0] s_axil_araddr_i,
    output logic                    s_axil_rvalid_o,
    input  logic                    s_axil_rready_i,
    output logic [            31:0] s_axil_rdata_o,
    output logic [             1:0] s_axil_rresp_o,
    // The registers, by their byte offsets.
    output logic                    write_o,
    output logic [ADDRESS_BITS-1:0] write_offset_o,
    output logic [            31:0] write_mask_o,  // the bits that are written
    output logic [            31:0] write_data_o,  // 0 outside the mask
    output logic                    read_o,
    output logic [ADDRESS_BITS-1:0] read_offset_o,
    input  logic [            31:0] read_data_i
);
  assign {s_axil_awready_o, s_axil_wready_o} = {write_o, write_o};
  assign {s_axil_bresp_o, s_axil_rresp_o} = '0;
  assign s_axil_arready_o = !s_axil_rvalid_o;

  assign write_offset_o = s_axil_awaddr_i & ~ADDRESS_BITS'(3);
  assign write_data_o = s_axil_wdata_i & write_mask_o;
  assign read_o = s_axil_arvalid_i && s_axil_arready_o;
  assign read_offset_o = s_axil_araddr_i & ~ADDRESS_BITS'(3);

  for (genvar n = 0; n < 4; n++) begin : g_byte
    assign write_mask_o[8*n+:8] = {8{s_axil_wstrb_i[n]}};
  end

  always_ff @(posedge clk_i) begin
    write_o <= s_axil_awvalid_i && s_axil_wvalid_i && !write_o && !s_axil_bvalid_o;
    s_axil_bvalid_o <= write_o || s_axil_bvalid_o && !s_axil_bready_i;
    s_axil_rvalid_o <= read_o || s_axil_rvalid_o && !s_axil_rready_i;
    if (read_o) s_axil_rdata_o <= read_data_i;
    if (!rst_ni) {write_o, s_axil_bvalid_o, s_axil_rvalid_o} <= '0;
  end
endmodule
