// Both QPP generators keep their rows in range, no two lanes ever contend for a bank, and
// bt_permutation_network brings each lane the word of its own bank, rotated or not. That holds for
// any odd f1 and even f2, as all QPPs of a size that 4 divides have, and any start values in range.
module prove_addresses (
    input logic                            clk_i,
    input logic                            rst_ni,
    input logic                            valid_i,
    input logic [    bt_pkg::ROW_BITS-1:0] rows_i,
    input logic [                     2:0] lanes_log2_i,
    input logic [   bt_pkg::BANK_BITS-1:0] f1_i,
    input logic [   bt_pkg::BANK_BITS-1:0] f2_i,
    input logic [bt_pkg::ADDRESS_BITS-1:0] first_i,
    input logic [bt_pkg::ADDRESS_BITS-1:0] step_i,
    input logic [bt_pkg::ADDRESS_BITS-1:0] growth_i,
    input logic [   bt_pkg::BANK_BITS-1:0] rotation_i
);
  localparam int LANES = bt_pkg::LANES;
  localparam int ROW_BITS = bt_pkg::ROW_BITS;
  localparam int BANK_BITS = bt_pkg::BANK_BITS;

  logic was_reset_q = 1'b0;

  always_ff @(posedge clk_i) if (!rst_ni) was_reset_q <= 1'b1;

  always_comb begin
    assume (f1_i[0] && !f2_i[0]);
    assume (LANES > 1 || lanes_log2_i == '0 && rotation_i == '0);
    assume (first_i[ROW_BITS-1:0] < rows_i);
    assume (step_i[ROW_BITS-1:0] < rows_i && growth_i[ROW_BITS-1:0] < rows_i);
  end

  for (genvar reverse = 0; reverse < 2; reverse++) begin : g_generator
    logic ready_o, valid_o, runs;
    logic started_q = 1'b0;
    logic [ROW_BITS-1:0] row_o;
    logic [bt_pkg::ROUTE_BITS-1:0] bank_o, rotated, fetched, scattered;

    if (reverse == 1) begin : g
      bt_qpp_reverse #(.WINDOWS(bt_pkg::WINDOW > 0)) dut (.*);
    end else begin : g
      bt_qpp_forward dut (.*);
    end

    always_ff @(posedge clk_i) if (valid_i) started_q <= 1'b1;

    // With windows, the reverse generator runs on from its first start.
    assign runs = reverse == 1 && bt_pkg::WINDOW > 0 ? started_q : was_reset_q && valid_o;
    assign rotated = bt_bank_pkg::rotated(bank_o, rotation_i);

    // Each bank holds its own number, and each lane sends the number of its bank.
    bt_permutation_network #(
        .WIDTH(BANK_BITS)
    ) u_to_lanes (
        .bank_i(rotated),
        .data_i(bt_pkg::OWN_BANKS),
        .data_o(fetched)
    );

    bt_permutation_network #(
        .WIDTH   (BANK_BITS),
        .TO_BANKS(1'b1)
    ) u_to_banks (
        .bank_i(rotated),
        .data_i(rotated),
        .data_o(scattered)
    );

    always_comb begin
      if (runs) begin
        assert (row_o < g.dut.u_recursion.rows_q);
        assert (g.dut.u_recursion.step_row_q < g.dut.u_recursion.rows_q);
        assert (g.dut.u_recursion.growth_row_q < g.dut.u_recursion.rows_q);
        assert (32'(g.dut.u_recursion.bank_mask_q) < LANES);
        assert (fetched == rotated && scattered == bt_pkg::OWN_BANKS);
        assert ((g.dut.u_recursion.bank_mask_q & g.dut.u_recursion.bank_mask_q + 1'b1) == '0);
      end
    end

    for (genvar p = 0; p < LANES; p++) begin : g_lane
      // A lane that is in use gets a bank that is.
      always_comb begin
        if (runs && BANK_BITS'(p) <= g.dut.u_recursion.bank_mask_q)
          assert (bank_o[p*BANK_BITS+:BANK_BITS] <= g.dut.u_recursion.bank_mask_q);
      end

      for (genvar q = 0; q < p; q++) begin : g_other
        // The invariant: two lanes' offsets first differ in the same bit as their numbers, and their
        // steps agree up to that bit.
        localparam logic [BANK_BITS-1:0] UP_TO = BANK_BITS'((p - q) ^ (p - q - 1));
        localparam logic [BANK_BITS-1:0] BIT = UP_TO ^ UP_TO >> 1;

        always_comb begin
          if (runs) begin
            assert (bank_o[p*BANK_BITS+:BANK_BITS] != bank_o[q*BANK_BITS+:BANK_BITS]);
            assert (((g.dut.u_recursion.g_lane[p].offset_q
                ^ g.dut.u_recursion.g_lane[q].offset_q) & UP_TO) == BIT);
            assert (((g.dut.u_recursion.g_lane[p].step_offset_q
                ^ g.dut.u_recursion.g_lane[q].step_offset_q) & UP_TO) == '0);
          end
        end
      end
    end
  end
endmodule
