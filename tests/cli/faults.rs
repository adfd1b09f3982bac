//! Fault injection into a copy of the decoder's RTL. `verify` must catch each fault.

use serde_json::Value;

use crate::{TestDir, items, number};

/// A small core that compiles quickly, but has several SISO lanes, a permutation network and two
/// code blocks in flight.
fn core() -> TestDir {
    let dir = TestDir::new();
    dir.run("rtl --out core --set lanes=4 --set lane_rule=most").exits(0);
    dir
}

/// The first mismatch of the last of `blocks`, each of which must catch the fault.
fn caught_by(blocks: &str, file: &str, old: &str, new: &str) -> Value {
    let dir = core();
    dir.edit(&format!("core/{file}.sv"), old, new);
    let report = dir.run(&format!("verify {blocks} --rtl core -k 40,264 --json")).json(1);
    assert_eq!(report["passed"], false);
    for block in items(&report["blocks"]) {
        assert!(number(&block["mismatches"]) > 0.0, "{block}");
        let mismatch = &block["first_mismatch"];
        let vcd = dir.read(mismatch["vcd"].as_str().unwrap());
        assert!(
            vcd.contains("$scope module dut")
                && vcd.contains(&format!("\n#{}5\n", number(&mismatch["cycle"]) - 1.0))
        );
    }
    items(&report["blocks"]).last().unwrap()["first_mismatch"].clone()
}

#[test]
fn ties_rounded_up() {
    assert_eq!(caught_by("llr", "bt_llr", "WIDE'(HALF - 1)", "WIDE'(HALF)")["kind"], "value");
}

macro_rules! faults {
    ($($name:ident: $blocks:literal finds a $kind:literal in $file:literal, $old:literal => $new:literal;)*) => {$(
        #[test]
        #[ignore = "slow"]
        fn $name() {
            assert_eq!(caught_by($blocks, $file, $old, $new)["kind"], $kind);
        }
    )*};
}

faults! {
    a_wrong_address_step: "qpp_reverse turbo_decoder" finds a "value" in "bt_qpp_reverse",
        "= bt_bank_pkg::times(f2_i, -(Q + Q))" => "= bt_bank_pkg::times(f2_i, -Q)";
    a_dropped_carry_from_row_to_bank: "qpp_forward" finds a "value" in "bt_qpp_recursion",
        " + BANK_BITS'(step_carry)" => "";
    a_missing_saturation: "llr turbo_decoder" finds a "value" in "bt_llr",
        "saturate(32'(scaled), MAX_EXTRINSIC, 32'(unscaled), SATURATES)" => "scaled";
    a_swapped_tail_bit: "turbo_decoder" finds a "value" in "bt_tail_metrics",
        "{x + z, z, x," => "{x + z, x, z,";
    state_metrics_compared_without_modulo_arithmetic: "llr alpha beta" finds a "stopped" in "bt_metric_pkg",
        ": difference[BITS-1])" => ": $signed(a) < $signed(b))";
    the_most_negative_llr_not_clamped: "extract" finds a "value" in "bt_extract",
        "code | LLR_BITS'(code == {1'b1, {LLR_BITS - 1{1'b0}}})" => "code";
    a_wrong_qpp_coefficient_of_a_size_outside_the_k_option: "extract" finds a "value" in "bt_pkg",
        "13'd263, 13'd480" => "13'd263, 13'd96";
    a_remainder_wrong_for_one_divisor: "modulo" finds a "value" in "bt_modulo",
        "divisor_q <= divisor_i;" => "divisor_q <= divisor_i + DIVISOR_BITS'(divisor_i == 5003);";
    a_network_with_its_stages_reversed: "interleaver deinterleaver" finds a "value" in "bt_permutation_network",
        "TO_BANKS ? STAGES" => "!TO_BANKS ? STAGES";
    boundary_metrics_forgotten_in_the_second_iteration: "turbo_decoder" finds a "value" in "bt_pass",
        "half_i >= 7'd2" => "half_i >= 7'd3";
    crc_ok_for_all_zero_llrs: "turbo_decoder" finds a "value" in "bt_turbo_decoder",
        "|has_one, |has_tie" => "|has_one, 1'b0";
    a_register_with_an_initial_value_but_no_reset: "turbo_decoder" finds a "value" in "bt_output",
        "valid_q, m_axis_tvalid_o} <= '0;\n  end" => "m_axis_tvalid_o} <= '0;\n  end\n  initial valid_q = 0;";
    back_pressure_ignored: "turbo_decoder" finds a "value" in "bt_output",
        "!m_axis_tvalid_o || m_axis_tready_i" => "1'b1";
    valid_dropped_in_a_stall: "turbo_decoder" finds a "withdrawn" in "bt_output",
        "    if (!rst_ni) {busy_q" => "    if (!advance) m_axis_tvalid_o <= 1'b0;\n    if (!rst_ni) {busy_q";
    valid_that_waits_for_ready: "turbo_decoder" finds a "missing_beat" in "bt_output",
        "!m_axis_tvalid_o || m_axis_tready_i" => "m_axis_tready_i";
    a_metric_bound_that_is_a_tenth_too_low: "llr" finds a "stopped" in "bt_pkg",
        "MAX_DIFFERENCE = 880" => "MAX_DIFFERENCE = 792";
    no_output_at_all: "modulo" finds a "missing_beat" in "bt_modulo",
        "valid_o <= cycles_left_q == COUNT_BITS'(1);" => "valid_o <= 1'b0;";
    a_simulation_that_ends_itself: "modulo" finds a "stopped" in "bt_modulo",
        "endmodule" => "always @(posedge clk_i) if (rst_ni && valid_o) $finish;\nendmodule";
    a_failed_assertion: "modulo" finds a "stopped" in "bt_modulo",
        "endmodule" => "always @(posedge clk_i) if (rst_ni && valid_o) assert (remainder_o != 77);\nendmodule";
}

/// At a block's own output the harness sees this first, as in `back_pressure_ignored`. Between two
/// blocks only the RTL's assertion can.
#[test]
#[ignore = "slow"]
fn back_pressure_ignored_on_an_internal_stream_fails_an_assertion() {
    let found = caught_by("dlsch_receiver", "bt_skid_buffer", "!valid_o || ready_i", "1'b1");
    assert_eq!(found["kind"], "stopped");
    assert!(found["message"].as_str().unwrap().contains("before ready took it"), "{found}");
}

#[test]
#[ignore = "slow"]
fn an_illegal_parameter_is_refused() {
    let dir = core();
    let simulate = |slots: u32| {
        dir.sh(&format!(
            "cd core && iverilog -g2012 -s bt_slot_register -Pbt_slot_register.SLOTS={slots} \
             -o slots.vvp bt_pkg.sv bt_slot_register.sv && vvp -n slots.vvp"
        ))
    };
    assert_eq!(simulate(2).exits(0).out, "");
    assert!(simulate(3).exits(1).out.contains("SLOTS must be 1 or 2"));
}

#[test]
#[ignore = "slow"]
fn a_mismatch_names_its_half_iteration_lane_and_row() {
    let wrong = "right ^ (half_i == 3 && row_o == 7 ? 1 << 2 * bt_pkg::EXTRINSIC_BITS : 0)";
    let dir = core();
    dir.edit("core/bt_pass.sv", "      .extrinsic_o,", ".extrinsic_o(right),");
    dir.edit(
        "core/bt_pass.sv",
        "  logic next_is_fetched,",
        &format!("logic [$bits(extrinsic_o)-1:0] right;\nassign extrinsic_o = {wrong};\nlogic next_is_fetched,"),
    );
    let found = &dir.run("verify turbo_decoder --rtl core -k 40 --json").json(1)["blocks"][0]["first_mismatch"];
    assert_eq!(["half_iteration", "lane", "row"].map(|field| &found[field]), [3, 2, 7]);
    assert_eq!(found["expected"].as_i64().unwrap() ^ found["actual"].as_i64().unwrap(), 1);
    let text = dir.run("verify turbo_decoder --rtl core -k 40").exits(1).out;
    assert!(
        text.contains("half-iteration 3, lane 2, row 7: extrinsic: expected ")
            && text.contains("FAIL")
    );
}

#[test]
#[ignore = "slow"]
fn an_unedited_copy_passes_and_an_edit_to_an_included_file_is_not_hidden_by_the_cache() {
    let dir = core();
    dir.run("verify turbo_decoder --rtl core -k 40,264").exits(0);
    dir.edit("core/bt_modulo.sv", "remainder_o <= '0;", "\n`include \"start.svh\"\n");
    dir.write("core/start.svh", "remainder_o <= '0;").run("verify modulo --rtl core").exits(0);
    dir.write("core/start.svh", "remainder_o <= 1;").run("verify modulo --rtl core").exits(1);
    dir.write("core/start.svh", "remainder_o <=")
        .run("verify modulo --rtl core")
        .refuses("syntax error");
}

#[test]
fn a_block_is_built_again_for_an_edit_to_its_own_sources_and_not_for_any_other() {
    let dir = core();
    // The folder's path makes the source unique, so that no earlier build of it is in the cache.
    let unique = format!("localparam string PLACE = {:?};\nendmodule", dir.path());
    let builds = || dir.run("verify alpha --rtl core -k 40").exits(0).err.contains("compiling");
    dir.edit("core/bt_recursion.sv", "endmodule", &unique);
    assert!(builds());
    dir.edit("core/bt_llr.sv", "endmodule", &unique);
    assert!(!builds());
}

#[test]
#[ignore = "slow"]
fn a_fault_in_the_forward_recursion_of_the_latency_schedule_is_located() {
    let dir = TestDir::new();
    dir.run("rtl --out core --set lanes=2 --set lane_rule=most --set schedule=latency").exits(0);
    dir.edit("core/bt_lanes.sv", "(BACKWARD ? metrics : popped_metrics)", "(metrics)");
    let report = dir.run("verify turbo_decoder --rtl core -k 40 --json").json(1);
    let found = &report["blocks"][0]["first_mismatch"];
    assert!(found["field"] == "forward_extrinsic" && found["half_iteration"] == 0, "{found}");
}

#[test]
#[ignore = "slow"]
fn coverage_names_a_line_that_never_runs() {
    let dir = core();
    dir.edit(
        "core/bt_modulo.sv",
        "    if (!rst_ni) begin",
        "if (ready_o && cycles_left_q == 3)\n$display(\"never\");\nif (!rst_ni) begin",
    );
    let line =
        1 + dir.read("core/bt_modulo.sv").lines().position(|line| line.contains("never")).unwrap();
    let text = dir.run("verify modulo --rtl core --coverage").exits(0).out;
    assert!(text.contains(&format!("missed bt_modulo.sv:{line}\n")), "{text}");
}
