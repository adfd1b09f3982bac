//! Faults planted in a copy of the RTL. `verify` must catch each.

use serde_json::Value;

use crate::{Desk, items, number};

/// Small, so that it compiles quickly, but with lanes, a network and two blocks in flight.
fn core() -> Desk {
    let desk = Desk::new();
    desk.run("rtl --out core --set lanes=4 --set lane_rule=most").exits(0);
    desk
}

/// The first mismatch of the last of `blocks`, each of which must catch the fault.
fn caught_by(blocks: &str, file: &str, old: &str, new: &str) -> Value {
    let desk = core();
    desk.edit(&format!("core/{file}.sv"), old, new);
    let report = desk.run(&format!("verify {blocks} --rtl core -k 40,264 --json")).json(1);
    assert_eq!(report["passed"], false);
    for block in items(&report["blocks"]) {
        assert!(number(&block["mismatches"]) > 0.0, "{block}");
        let mismatch = &block["first_mismatch"];
        let vcd = desk.read(mismatch["vcd"].as_str().unwrap());
        assert!(
            vcd.contains("$scope module dut")
                && vcd.contains(&format!("\n#{}5\n", number(&mismatch["cycle"]) - 1.0))
        );
    }
    items(&report["blocks"]).last().unwrap()["first_mismatch"].clone()
}

macro_rules! faults {
    ($($name:ident: $blocks:literal finds a $kind:literal in $file:literal, $old:literal => $new:literal;)*) => {$(
        #[test]
        fn $name() {
            assert_eq!(caught_by($blocks, $file, $old, $new)["kind"], $kind);
        }
    )*};
}

faults! {
    a_wrong_address_step: "qpp_reverse turbo_decoder" finds a "value" in "bt_qpp_reverse",
        "-(f2_i * (Q + Q))" => "-(f2_i * Q)";
    a_dropped_carry_from_row_to_bank: "qpp_forward" finds a "value" in "bt_qpp_walk",
        " + BANK_BITS'(step_carry)" => "";
    a_missing_saturation: "llr turbo_decoder" finds a "value" in "bt_llr",
        "saturate(scaled, WIDE'(2 ** (EXTRINSIC_BITS - 1) - 1))" => "scaled";
    a_swapped_tail_bit: "turbo_decoder" finds a "value" in "bt_tail",
        "{soft_i, previous_row_q}" => "{soft_i[17:12], soft_i[5:0], soft_i[11:6], previous_row_q}";
    halves_rounded_up: "llr" finds a "value" in "bt_llr",
        " - WIDE'(value[WIDE-1])" => "";
    metrics_compared_without_wrapping: "alpha beta llr" finds a "value" in "bt_metric_pkg",
        ": difference[BITS-1])" => ": $signed(a) < $signed(b))";
    the_most_negative_code_kept: "extract" finds a "value" in "bt_extract",
        "code | LLR_BITS'(code == {1'b1, {LLR_BITS - 1{1'b0}}})" => "code";
    a_wrong_coefficient_of_a_size_that_is_not_simulated: "extract" finds a "value" in "bt_pkg",
        "13'd263, 13'd480" => "13'd263, 13'd96";
    a_remainder_wrong_for_one_divisor: "modulo" finds a "value" in "bt_modulo",
        "divisor_q <= divisor_i;" => "divisor_q <= divisor_i + DIVISOR_BITS'(divisor_i == 5003);";
    a_network_with_its_stages_reversed: "interleaver deinterleaver" finds a "value" in "bt_network",
        "TO_BANKS ? STAGES" => "!TO_BANKS ? STAGES";
    stale_edge_metrics_in_the_first_iteration: "turbo_decoder" finds a "value" in "bt_turbo_decoder",
        "backward_half < 7'd2" => "backward_half < 7'd1";
    silence_called_a_good_block: "turbo_decoder" finds a "value" in "bt_crc_check",
        " && (has_one_q || !has_tie_q)" => "";
    a_register_that_starts_right_but_has_no_reset: "turbo_decoder" finds a "value" in "bt_output",
        "if (!rst_ni) {bank_q, row_q, fetched_q, fetched_last_q, m_axis_tvalid_o} <= '0;\n  end"
        => "if (!rst_ni) {bank_q, row_q, fetched_last_q, m_axis_tvalid_o} <= '0;\n  end\n  initial fetched_q = 0;";
    back_pressure_ignored: "turbo_decoder" finds a "withdrawn" in "bt_output",
        "!m_axis_tvalid_o || m_axis_tready_i" => "1'b1";
    valid_that_waits_for_ready: "turbo_decoder" finds a "missing_beat" in "bt_output",
        "!m_axis_tvalid_o || m_axis_tready_i" => "m_axis_tready_i";
    no_output_at_all: "modulo" finds a "missing_beat" in "bt_modulo",
        "valid_o <= cycles_left_q == COUNT_BITS'(1);" => "valid_o <= 1'b0;";
    a_simulation_that_ends_itself: "modulo" finds a "stopped" in "bt_modulo",
        "endmodule" => "always @(posedge clk_i) if (valid_o) $finish;\nendmodule";
    a_failed_assertion: "modulo" finds a "stopped" in "bt_modulo",
        "endmodule" => "always @(posedge clk_i) if (valid_o) assert (remainder_o != 77);\nendmodule";
}

#[test]
fn a_mismatch_names_its_exact_place() {
    let wrong = "assign extrinsic = right ^ (backward_half == 3 && llr_row == 7 ? 1 << 2 * EXTRINSIC_BITS : 0);";
    let desk = core();
    desk.edit("core/bt_turbo_decoder.sv", "(extrinsic[lane*", "(right[lane*");
    desk.edit(
        "core/bt_turbo_decoder.sv",
        "// ---- Lanes",
        &format!("logic [LANES*EXTRINSIC_BITS-1:0] right;\n{wrong}"),
    );
    let found = &desk.run("verify turbo_decoder --rtl core -k 40 --json").json(1)["blocks"][0]["first_mismatch"];
    assert_eq!(["half_iteration", "lane", "row"].map(|field| &found[field]), [3, 2, 7]);
    assert_eq!(found["expected"].as_i64().unwrap() ^ found["actual"].as_i64().unwrap(), 1);
    let text = desk.run("verify turbo_decoder --rtl core -k 40").exits(1).out;
    assert!(
        text.contains("half-iteration 3, lane 2, row 7: extrinsic: expected ")
            && text.contains("FAIL")
    );
}

#[test]
fn an_unedited_copy_passes_and_an_edit_to_an_included_file_is_not_hidden_by_the_cache() {
    let desk = core();
    desk.run("verify turbo_decoder --rtl core -k 40,264").exits(0);
    desk.edit("core/bt_modulo.sv", "remainder_o <= '0;", "\n`include \"start.svh\"\n");
    desk.write("core/start.svh", "remainder_o <= '0;").run("verify modulo --rtl core").exits(0);
    desk.write("core/start.svh", "remainder_o <= 1;").run("verify modulo --rtl core").exits(1);
    desk.write("core/start.svh", "remainder_o <=")
        .run("verify modulo --rtl core")
        .refuses("syntax error");
}
