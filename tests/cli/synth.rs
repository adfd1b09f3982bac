use crate::{Ran, TestDir, items, number};

/// The thesis's unit has 754 LUTs and 539 flip-flops. `bt_modulo` needs at least 35 + 13 + 13
/// flip-flops, for the dividend, the divisor and the remainder.
#[test]
#[ignore = "slow"]
fn the_modulo_unit_is_under_half_the_published_size() {
    let result = TestDir::new().json("synth modulo --target xc7");
    assert!((40.0..377.0).contains(&number(&result["luts"])), "{result}");
    assert!((61.0..270.0).contains(&number(&result["flip_flops"])), "{result}");
    assert!(result["block_rams"] == 0 && result["dsps"] == 0 && result["fmax_mhz"].is_null());
}

#[test]
#[ignore = "slow"]
fn a_routed_block_reports_its_fmax_and_critical_path() {
    let dir = TestDir::new();
    let result = dir.json("synth qpp_forward --target ECP5");
    let path = &result["critical_path"];
    let period = number(&path["logic_ns"]) + number(&path["routing_ns"]);
    assert!((2.0..6.6).contains(&period) && !items(&path["nets"]).is_empty(), "{result}");
    assert!((number(&result["fmax_mhz"]) - 1e3 / period).abs() < 0.11);
    let again = dir.run("synth qpp_forward --target ecp5").exits(0);
    assert!(again.out.contains("MHz on LFE5UM5G") && again.err.is_empty(), "it was not cached");
}

/// Each of the eight banks holds 2 code blocks × 768 words × 8 bits, which is most of a block RAM.
#[test]
#[ignore = "slow"]
fn memory_is_counted_and_follows_the_design() {
    let rams = |options: &str| {
        TestDir::new().json(&format!("synth interleaver --target ecp5 --no-route {options}"))["block_rams"].clone()
    };
    assert_eq!([rams(""), rams("--set extrinsic_bits=16")], [8, 16]);
}

#[test]
#[ignore = "slow"]
fn one_lane_counted_for_all_is_a_little_over_the_whole() {
    let [whole, by_lane] = ["", "--lane-once"]
        .map(|it| TestDir::new().json(&format!("synth --design small --set lanes=2 {it}")));
    assert!((1.0..1.2).contains(&(number(&by_lane["luts"]) / number(&whole["luts"]))), "{by_lane}");
    assert_eq!(by_lane["block_rams"], whole["block_rams"]);
}

#[test]
fn a_missing_tool_or_a_wrong_name_is_refused() {
    let dir = TestDir::new();
    let mut without_tools = dir.command("synth modulo");
    Ran::from(without_tools.env("BITTRUE_CACHE", dir.path()).output().unwrap())
        .refuses("`bittrue setup` installs it");
    dir.run("synth modul").refuses("did you mean modulo?");
    dir.run("synth --target ice40").refuses("ecp5");
}
