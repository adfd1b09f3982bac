//! The interface styles of ../shared/cases/interfaces, with their modules as they are.

use crate::TestDir;

/// A folder, its map, a `sed` script that adds what the map could not say, the options, the exit
/// status, and words of the report.
const STYLES: [(&str, &str, &str, &str, i32, &str); 20] = [
    ("crc-register", "bug", "", "", 1, "with random stalls"),
    ("crc-register", "ports", "", "", 0, "bit for bit"),
    ("partial-word", "ports", "", "", 0, "whole words only"),
    ("start-pulse", "ports", "/^first/d; 1i setup = ['load = 1']", "", 0, "bit for bit"),
    ("clock-enable", "ports", "", "--mcs 4", 0, "bit for bit"),
    ("clock-enable", "valid_ce", "", "--mcs 4", 0, "bit for bit"),
    ("gain-demapper", "ports", "", "--mcs 4 --snr 0", 1, "with a gain of"),
    ("gain-demapper", "slicer", "", "--mcs 4 --seed 2", 1, "FAIL"),
    ("own-block", "ports", "1c block = 'smooth.toml'", "", 0, "bit for bit"),
    ("bare-fft", "bare", "1c block = 'dft'\ns/^tolerance.*/min_sqnr = 30/", "", 0, "bit-reversed"),
    ("bare-fft", "other_window", "", "--n-prb 6 --pin window=0", 0, "within"),
    ("bare-fft", "wrapped", "", "--n-prb 6", 0, "saturation is not tested"),
    // Overdriven, the model saturates inside, and with a tone the module wraps.
    ("bare-fft", "wrapped", "", "--n-prb 6 --pin agc_error_db=-18 --pin fading=0", 0, "within"),
    ("bare-fft", "wrapped", "", "--n-prb 6 --pin agc_error_db=-18 --pin tone=1", 1, "FAIL"),
    ("bare-fft", "bug", "", "--n-prb 6 --frames 3", 1, "frame 1"),
    ("load-start-done", "ports", "1i after = ['wait done']", "--bler -k 40", 1, "your loss"),
    (
        "load-start-done",
        "ports",
        "1i after = ['wait done']\ns/^f1.*/f1 = 'f1'/",
        "--bler -k 48",
        1,
        "your loss",
    ),
    ("unpacked-debug-port", "ports", "", "--mcs 4", 0, "bit for bit"),
    ("two-clocks", "ports", "", "--mcs 4", 0, "bit for bit"),
    ("held-parallel-input", "ports", "", "--n-prb 6 --mcs 0", 0, "bit for bit"),
];

#[test]
#[ignore = "reads ../shared"]
fn each_style_gets_its_right_verdict() {
    for (folder, map, script, options, status, words) in STYLES {
        let dir = TestDir::new();
        let copy = format!(
            "cp \"$ROOT\"/../shared/cases/interfaces/{folder}/* \"$ROOT\"/examples/own-rtl/smooth.* . && \
             sed \"$SCRIPT\" {map}.toml > map.toml"
        );
        let mut shell = dir.shell(&copy);
        assert!(
            shell
                .env("ROOT", crate::tutorial::ROOT)
                .env("SCRIPT", script)
                .status()
                .unwrap()
                .success()
        );
        // The FFT initialises a static variable in a loop, which only Debian's Verilator does in each turn.
        let verify = format!("BITTRUE_VERILATOR=verilator bittrue verify --map map.toml {options}");
        let report = dir.sh(&verify).exits(status).out;
        assert!(report.contains(words), "{folder}/{map}: {report}");
    }
}
