//! RTL and functions with arithmetic of their own: their SQNR, and their loss in a link.

use serde_json::Value;

use crate::interfaces::own_rtl;
use crate::{items, number};

const VERIFY: &str = "verify --map fft.toml --pin points=128";
const SIM: &str = "sim link.toml --set run.subframes=32 --set snr_db=8,12";

#[test]
fn a_fit_finds_an_ffts_gain_and_order_and_the_limit_decides() {
    let dir = own_rtl();
    let fit = &dir.json(VERIFY)["runs"][0]["outputs"][0]["fits"][0];
    // Against the unitary transform: 1/√N, and the guard bit.
    assert!((number(&fit["gain"]) * 2.0 * 128f64.sqrt() - 1.0).abs() < 0.01, "{fit}");
    assert!(fit["order"] == "bit_reversed" && fit["delay"] == 0, "{fit}");
    assert!(dir.run(&format!("{VERIFY} --min-sqnr 35")).exits(1).out.contains("must be 35 dB"));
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

/// The points of the curves float, fixed and yours.
fn points(report: &Value) -> [Value; 3] {
    let of = |name| items(&report["points"]).iter().filter(move |it| it["receiver"] == name);
    ["float", "fixed", "yours"].map(|name| of(name).cloned().collect())
}

#[test]
#[ignore = "slow"]
fn a_dump_from_another_simulator_gives_the_result_of_verilator() {
    let (dir, sim) =
        (own_rtl(), "sim link.toml --set run.subframes=1 --set snr_db=8 --dut fft.toml");
    dir.run(&format!("{sim} --write-stimulus tb")).exits(0);
    dir.run(&format!("{sim} --dump tb")).refuses("bins.dump");
    dir.sh("cd tb && verilator --binary --top-module tb -Wno-fatal ../sdf_fft.sv -f files.f && obj_dir/Vtb").exits(0);
    assert_eq!(points(&dir.json(&format!("{sim} --dump tb"))), points(&dir.json(sim)));
    dir.run(&format!("{sim} --dump tb --seed 2")).refuses("stimulus");
}

#[test]
#[ignore = "slow"]
fn a_function_takes_the_place_of_a_stage_on_any_number_of_threads() {
    let dir = own_rtl();
    dir.write("m.py", "def model(derotated, **_): return []\ndef same(adc): return adc\ndef conjugate(adc): return [x.conjugate() for x in adc]");
    let [_, ours, same] = points(&dir.json(&format!("{SIM} --dut nco=m.py:same --threads 2")));
    assert_eq!(same, points(&dir.json(&format!("{SIM} --dut nco=m.py:same --threads 1")))[2]);
    let bler = |points: &Value| number(&points[1]["bler"]);
    assert!((bler(&same) - bler(&ours)).abs() < 0.04 && bler(&ours) < 0.3);
    assert!(bler(&points(&dir.json(&format!("{SIM} --dut nco=m.py:conjugate")))[2]) == 1.0);
    dir.run(&format!("{SIM} --dut fft=m.py")).refuses("gave 0 values of received_grid");
    dir.run(&format!("{SIM} --dut pusch_fft=m.py")).refuses("pusch_fft");
}
