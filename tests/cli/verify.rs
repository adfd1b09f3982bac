use serde_json::Value;

use crate::{Ran, TestDir, items, number};

const DECODER_BLOCKS: &str = "modulo qpp_setup qpp_forward qpp_reverse interleaver deinterleaver extract alpha beta llr turbo_decoder";

/// Verifies the decoder's blocks, and checks the core's cycle budgets.
fn passes(options: &str) -> Value {
    let report = TestDir::new().json(&format!("verify {DECODER_BLOCKS} {options}"));
    assert!(report["passed"] == true && items(&report["blocks"]).len() == 11);
    assert!(
        items(&report["blocks"])
            .iter()
            .all(|block| number(&block["cases"]) > 0.0 && block["mismatches"] == 0)
    );
    // Without -k, every size is decoded and seven are timed.
    let timed = if options.contains("-k") { items(&report["sizes"]).len() } else { 7 };
    assert_eq!(items(&report["latency"]).len(), timed);
    for latency in items(&report["latency"]) {
        assert_eq!(latency["streaming_cycles"], latency["predicted_streaming_cycles"]);
        let budget = 2.0 * number(&latency["k"]) / number(&latency["lanes"]) + 24.0;
        assert!(number(&latency["half_iteration_cycles"]) <= budget);
        assert!(number(&latency["decode_cycles"]) <= 2.0 * number(&latency["iterations"]) * budget);
    }
    report
}

pub fn options(settings: &str) -> String {
    settings.split(' ').map(|setting| format!(" --set {setting}")).collect()
}

fn streaming_speedup(report: &Value) -> f64 {
    let gain =
        |latency: &Value| number(&latency["total_cycles"]) / number(&latency["streaming_cycles"]);
    items(&report["latency"]).iter().map(gain).fold(f64::MAX, f64::min)
}

#[test]
#[ignore = "slow"]
fn the_default_design_matches_and_has_the_documented_latencies() {
    let report = passes("");
    assert!(streaming_speedup(&report) >= 1.8);
    let latency = |name: &str| {
        &items(&report["blocks"]).iter().find(|block| block["name"] == name).unwrap()["latency_cycles"]
    };
    assert_eq!(
        ["modulo", "deinterleaver", "extract", "alpha", "beta", "llr"].map(latency),
        [19, 1, 3, 1, 1, 6]
    );
}

#[test]
#[ignore = "slow"]
fn the_thesis_design_matches() {
    let report = passes("--design thesis -k 40,256,2048");
    assert!(streaming_speedup(&report) >= 1.8 && report["latency"][2]["lanes"] == 64);
}

#[test]
#[ignore = "slow"]
fn the_narrow_design_matches() {
    passes("--design narrow -k 40,2112");
}

#[test]
fn the_small_design_matches() {
    passes("--design small -k 40,1008");
}

#[test]
#[ignore = "slow"]
fn the_latency_schedule_matches_and_keeps_its_budgets() {
    let report = TestDir::new()
        .json("verify turbo_decoder extract --design fast --set lanes=8 -k 40,784,6144");
    let largest = &report["latency"][2];
    assert!(
        number(&largest["decode_cycles"]) <= 12700.0 && number(&largest["total_cycles"]) <= 13900.0
    );
}

#[test]
#[ignore = "slow"]
fn the_compact_design_matches_and_takes_a_block_in_13700_cycles() {
    let report = TestDir::new().json("verify turbo_decoder --design compact");
    for latency in items(&report["latency"]) {
        assert_eq!(latency["streaming_cycles"], latency["predicted_streaming_cycles"]);
    }
    let largest = items(&report["latency"]).last().unwrap();
    assert!(largest["k"] == 6144 && number(&largest["streaming_cycles"]) <= 13700.0, "{largest}");
}

/// Covers sub-blocks of one short window, of whole windows, and with a last window of one row.
#[test]
#[ignore = "slow"]
fn the_shortest_and_the_longest_window_match() {
    for settings in [
        "window=16 lanes=8 lane_rule=most input_width=4 output_width=2 llr_bits=4 extrinsic_bits=6",
        "window=256 lanes=2 blocks_in_flight=1 metric_style=sticky llr_bits=9 extrinsic_bits=4",
    ] {
        let line = format!("verify turbo_decoder -k 40,128,136,264,3136{}", options(settings));
        assert_eq!(TestDir::new().json(&line)["passed"], true);
    }
}

/// Their banks have a power of two of rows, which leaves two blocks' stacks no room to spare.
#[test]
#[ignore = "slow"]
fn a_lower_limit_on_the_block_size_is_verified_up_to_that_size() {
    for settings in ["lanes=2", "lanes=4 schedule=latency input_width=4"] {
        let line =
            format!("verify turbo_decoder -k all --set max_block_size=1024{}", options(settings));
        let report = TestDir::new().json(&line);
        let largest = items(&report["latency"]).last().unwrap();
        assert!(largest["k"] == 1024 && largest["lanes"] == report["design"]["lanes"], "{largest}");
    }
}

#[test]
fn a_block_over_the_designs_limit_is_refused() {
    let dir = TestDir::new();
    for command in
        ["verify", "vectors turbo_decoder --out v", "bler --ebn0 1", "explore --max-loss 1 --out e"]
    {
        dir.run(&format!("{command} -k 1056 --set max_block_size=1024")).refuses("at most 1024");
    }
    dir.run("rtl --out core --set max_block_size=1000").refuses("such as 1008");
    dir.run("rtl --out core --set max_block_size=40").refuses("512");
}

#[test]
fn a_window_that_cannot_be_built_is_refused() {
    let dir = TestDir::new();
    dir.run("rtl --out core --set window=48").refuses("16, 32, 64");
    dir.run("rtl --out core --design fast --set window=64").refuses("schedule throughput");
}

/// Covers odd sub-block lengths, beats that span several banks, and warm-ups of half a sub-block.
#[test]
#[ignore = "slow"]
fn wide_ports_and_warm_ups_match_and_run_nearly_every_line() {
    for settings in [
        "schedule=latency warm_up=6 input_width=8 output_width=2",
        "schedule=throughput warm_up=40 input_width=2 output_width=16",
    ] {
        let report = TestDir::new().json(&format!(
            "verify turbo_decoder --coverage -k 40,56,264,1056 --set lanes=8 --set lane_rule=most{}",
            options(settings)
        ));
        let coverage = &report["coverage"];
        let missed = items(&coverage["missed"]).len() as f64;
        assert!(
            number(&coverage["lines"]) > 200.0 && missed <= 0.05 * number(&coverage["lines"]),
            "{coverage}"
        );
    }
}

#[test]
#[ignore = "slow"]
fn extreme_designs_match() {
    for settings in [
        "lanes=16 lane_rule=most llr_bits=2 extrinsic_bits=2 soft_bits=16 extrinsic_scale=0.0625 blocks_in_flight=1",
        "lanes=2 llr_bits=16 extrinsic_bits=16 soft_bits=2 extrinsic_scale=0.9375 schedule=latency blocks_in_flight=1",
        "lanes=4 lane_rule=most llr_bits=9 extrinsic_bits=4 extrinsic_scale=0.5 metric_style=sticky schedule=latency warm_up=2 input_width=4",
    ] {
        let settings = options(settings);
        assert_eq!(
            TestDir::new().json(&format!("verify turbo_decoder llr -k 40,528,3136{settings}"))["passed"],
            true
        );
    }
}

#[test]
#[ignore = "slow"]
fn a_second_run_compiles_nothing() {
    let dir = TestDir::new();
    let builds = || {
        let mut command = dir.command("verify modulo --design small");
        Ran::from(command.env("TMPDIR", dir.path()).output().unwrap())
            .exits(0)
            .err
            .contains("compiling")
    };
    builds();
    assert!(!builds());
}

#[test]
fn a_missing_tool_or_folder_is_refused() {
    let dir = TestDir::new();
    for (variable, cause) in [("BITTRUE_VERILATOR", "is no program"), ("CXX", "C++ compiler")] {
        Ran::from(dir.command("verify modulo").env(variable, "absent").output().unwrap())
            .refuses(cause);
    }
    let mut without_wheel = dir.command("verify modulo");
    without_wheel.env("BITTRUE_VERILATOR", "wheel").env("BITTRUE_CACHE", dir.path());
    Ran::from(without_wheel.output().unwrap()).refuses("`bittrue setup` installs it");
    dir.run("verify --rtl .").refuses("a folder written by `bittrue rtl`");
    dir.run("verify qpp_revers").refuses("did you mean qpp_reverse?");
}
