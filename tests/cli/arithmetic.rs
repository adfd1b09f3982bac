//! RTL with arithmetic of its own: its SQNR, and its loss in a link.

use serde_json::Value;

use crate::generate::build_testbench_with;
use crate::interfaces::own_rtl;
use crate::{TestDir, items, number};

const VERIFY: &str = "verify --map fft.toml --pin points=128";
pub const SIM: &str = "sim link.toml --set run.subframes=32 --set snr_db=8,12";

#[test]
fn a_fit_finds_an_ffts_gain_and_order_and_the_limit_decides() {
    let dir = own_rtl();
    let fit = &dir.json(VERIFY)["runs"][0]["outputs"][0]["fits"][0];
    // Against the unitary transform: 1/√N, and the guard bit.
    assert!((number(&fit["gain"]) * 2.0 * 128f64.sqrt() - 1.0).abs() < 0.01, "{fit}");
    assert!(fit["order"] == "bit_reversed" && fit["delay"] == 0, "{fit}");
    assert!(
        dir.run(&format!("{VERIFY} --min-sqnr 35")).exits(1).out.contains("must be at least 35 dB")
    );
    dir.edit("fft.toml", "min_sqnr = 25", "fit = ['gain']\nmin_sqnr = 25");
    dir.run(VERIFY).exits(1);
}

#[test]
#[ignore = "slow"]
fn a_fit_hides_neither_one_wrong_twiddle_nor_rare_wrong_samples() {
    for (old, new) in [
        ("= int'(ONE * $sin(", "= k == 5 ? 0 : int'(ONE * $sin("),
        (
            "BITS'((line_re[n] + x_re) >>> 1)",
            "BITS'((line_re[n] + x_re) >>> 1) ^ (s == 6 && x_im == 17 ? 512 : 0)",
        ),
    ] {
        let dir = own_rtl();
        dir.edit("sdf_fft.sv", old, new);
        dir.run(VERIFY).exits(1);
    }
}

#[test]
#[ignore = "slow"]
fn a_lost_transform_fails_unless_the_map_allows_a_delay() {
    let dir = own_rtl();
    let late = "int sent;
                always_ff @(posedge clk) sent <= rst ? 0 : sent + 32'(valid[STAGES]);
                assign {out_valid, out_re, out_im} = {valid[STAGES] && sent >= N,";
    dir.edit("sdf_fft.sv", "assign {out_valid, out_re, out_im} = {valid[STAGES],", late);
    let (verify, delay) = (
        format!("{VERIFY} --case 0.0.0"),
        "a delay of -128 samples, which leaves as many unchecked",
    );
    dir.edit("fft.toml", "[pin]", "patience = 1000\n[pin]");
    assert!(dir.run(&verify).exits(1).out.contains(delay));
    dir.edit("fft.toml", "[pin]", "fit = ['gain', 'delay', 'order']\n[pin]");
    assert!(dir.run(&verify).exits(0).out.contains(delay));
}

/// The points of the curves float, fixed and yours.
pub fn points(report: &Value) -> [Value; 3] {
    let of = |name| items(&report["points"]).iter().filter(move |it| it["receiver"] == name);
    ["float", "fixed", "yours"].map(|name| of(name).cloned().collect())
}

#[test]
#[ignore = "slow"]
fn a_dump_from_another_simulator_gives_the_result_of_verilator() {
    let (dir, sim) =
        (own_rtl(), "sim link.toml --set run.subframes=1 --set snr_db=8 --dut fft.toml");
    let (bench, source) = (TestDir(tempfile::tempdir().unwrap()), dir.path().join("sdf_fft.sv"));
    let tb = bench.path().display();
    dir.run(&format!("{sim} --write-stimulus {tb}")).exits(0);
    dir.run(&format!("{sim} --dump {tb}")).refuses("bins.dump");
    build_testbench_with(&bench, &["-Wno-fatal", source.to_str().unwrap()])().exits(0);
    assert_eq!(points(&dir.json(&format!("{sim} --dump {tb}"))), points(&dir.json(sim)));
    dir.run(&format!("{sim} --dump {tb} --seed 2")).refuses("stimulus");
}
