//! The shared library, called from C and from SystemVerilog.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use bittrue_golden::Design;
use bittrue_golden::downlink::{
    Bandwidth, Cell, CellId, CyclicPrefix, Detector, McsTable, Ports, Scheme,
};
use bittrue_rtlgen::{Scenario, chain_vectors};
use bittrue_testbench::Toolchain;

fn own(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn library() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name("libbittrue.so")
}

/// Runs `command`, and returns whether it succeeded and what it printed.
fn run(command: &mut Command) -> (bool, String) {
    let output = command.output().unwrap();
    (
        output.status.success(),
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into(),
    )
}

#[track_caller]
fn succeeds(command: &mut Command) -> String {
    let (is_success, printed) = run(command);
    assert!(is_success, "{printed}");
    printed
}

#[test]
fn a_c_program_gets_right_answers_and_clear_errors() {
    call_from_c(5000);
}

#[test]
#[ignore = "slow"]
fn no_setting_from_c_causes_a_panic() {
    call_from_c(200_000);
}

fn call_from_c(odd_calls: usize) {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("caller");
    let mut compile = Command::new("cc");
    compile.args(["-std=c99", "-Wall", "-Wextra", "-Werror", "-I"]).arg(own("include"));
    succeeds(compile.arg(own("tests/caller.c")).arg(library()).arg("-o").arg(&program));
    assert_eq!(succeeds(Command::new(program).arg(odd_calls.to_string())), "PASS\n");
}

#[test]
#[ignore = "slow"]
fn the_model_is_the_scoreboard_of_a_systemverilog_bench() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| fs::read_to_string(own("../../examples/tutorial").join(name)).unwrap();
    let mended = "rounded > 127 && !$test$plusargs(\"bug\") ? 8'd127 : 8'(rounded)";
    let chain = fs::read_to_string(own("tests/chain_tb.sv")).unwrap();
    let sources = [
        read("qpsk_demapper.sv").replace("8'(rounded)", mended),
        chain,
        read("scoreboard_tb.sv")
            .replace("  qpsk_demapper dut", "  chain_tb chain ();\n  qpsk_demapper dut"),
    ];
    fs::write(folder.path().join("all.sv"), sources.concat()).unwrap();
    let scenario = Scenario {
        cell: Cell::new(
            CellId::new(1).unwrap(),
            Bandwidth::new(6).unwrap(),
            CyclicPrefix::Normal,
            Ports::new(1).unwrap(),
        ),
        subframe: 1,
        cfi: 3,
        csi_rs: None,
        scheme: Scheme::Single,
        mcs: (McsTable::Qam64, 12),
        detector: Detector::Mmse,
        snr_db: 12.0,
        frequency_offset: 0.0,
        frames: 1,
    };
    let vectors = chain_vectors(None, &Design::default(), &scenario, 1, "").unwrap();
    vectors.write(folder.path(), false).unwrap();

    let mut build = Toolchain::find().unwrap().verilator();
    build.args([
        "--binary",
        "-j",
        "2",
        "-Wall",
        "-Wno-DECLFILENAME",
        "--top-module",
        "scoreboard_tb",
        "-CFLAGS",
        "-std=c++20",
    ]);
    build.args(["-MAKEFLAGS", "PYTHON3=python3 CFG_CXXFLAGS_PCH_I=-include"]).current_dir(&folder);
    build.arg(format!("-DC_INIT={}", vectors.manifest()["constants"]["c_init"]));
    succeeds(build.arg(own("include/bittrue_pkg.sv")).arg("all.sv").arg(library()));
    let simulate = |argument| {
        run(Command::new(folder.path().join("obj_dir/Vscoreboard_tb"))
            .arg(argument)
            .current_dir(&folder))
    };
    for (argument, is_success, texts) in [
        ("+none", true, ["the chain matches", "PASS: 20000 LLRs"]),
        ("+bug", false, ["the chain matches", "FAIL: LLR"]),
        ("+misuse", false, ["bt_turbo_encode", "a bit is 0 or 1"]),
    ] {
        let (succeeded, printed) = simulate(argument);
        assert!(
            succeeded == is_success && texts.iter().all(|text| printed.contains(text)),
            "{printed}"
        );
    }
}
