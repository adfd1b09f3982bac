//! `rtl` and `vectors`.

use std::process::Command;

use bittrue_testbench::Toolchain;

use crate::{Ran, TestDir, items, number};

/// A line for `sh` that writes an address generator's vectors into `folder`, and runs its RTL on them
/// in Icarus Verilog. That leaves waves.vcd, and the output's beats in out.txt.
pub fn simulated_vectors(folder: &str) -> String {
    let recorder = r#"module record; int f; initial begin $dumpfile("waves.vcd"); $dumpvars(1, tb.dut);
        f = $fopen("out.txt"); end always @(posedge tb.clk) if (tb.rst_n && tb.expected_valid) $fdisplay(f, "%h", tb.expected_data); endmodule"#;
    format!(
        "bittrue vectors qpp_forward -k 40 --plain --out {folder} && (cd {folder} && echo '{recorder}' > record.sv && \
         iverilog -g2012 -s tb -s record -o tb.vvp -f files.f record.sv && vvp -n tb.vvp) && mv {folder}/waves.vcd {folder}/out.txt ."
    )
}

/// Builds the testbench in `dir` as its header says, and returns a closure that runs it.
pub fn build_testbench(dir: &TestDir) -> impl Fn() -> Ran {
    build_testbench_with(dir, &[])
}

pub fn build_testbench_with(dir: &TestDir, flags: &[&str]) -> impl Fn() -> Ran {
    let mut build = Toolchain::find().unwrap().verilator();
    build.args(flags);
    build
        .args(["--binary", "-fno-dfg-peephole", "-j", "2", "--top-module", "tb", "-f", "files.f"])
        .current_dir(dir.path());
    build.args(["-CFLAGS", "-std=c++20"]);
    Ran::from(
        build.args(["-MAKEFLAGS", "PYTHON3=python3 CFG_CXXFLAGS_PCH_I=-include"]).output().unwrap(),
    )
    .exits(0);
    || {
        Ran::from(
            Command::new(dir.path().join("obj_dir/Vtb")).current_dir(dir.path()).output().unwrap(),
        )
    }
}

#[test]
#[ignore = "slow"]
fn the_core_is_clean_under_verilators_lint() {
    let dir = TestDir::new();
    let odd_widths = "default --set lanes=2 --set llr_bits=9 --set extrinsic_bits=4 --set soft_bits=16 --set soft_buffers=1 --set demap_bits=5 --set symbol_bits=17";
    let named = ["default", "thesis", "small", "fast --set lanes=4", "lte20", "compact", "tiny"];
    // Its banks have a power of two of rows, and a word of its soft buffers is several AXI beats.
    let short =
        "fast --set lanes=2 --set lane_rule=fewest --set max_block_size=1024 --set input_width=64";
    for design in named.into_iter().chain([odd_widths, short]) {
        dir.run(&format!("rtl --out core --design {design}")).exits(0);
        // Each top uses only a part of the packages.
        let transport = [
            "dlsch_receiver",
            "dlsch_receiver_axi",
            "crc_attacher",
            "block_encoder",
            "rate_matcher",
        ]
        .map(|block| format!("-Wno-UNUSEDPARAM -f transport.f --top-module bt_{block}"));
        for sources in transport
            .iter()
            .map(String::as_str)
            .chain(["-f files.f bt_example.sv --top-module bt_example"])
            .chain(
                ["-f files.f --top-module bt_turbo_decoder_axi"]
                    .into_iter()
                    .filter(|_| design == "tiny"),
            )
        {
            let mut lint = Toolchain::find().unwrap().verilator();
            lint.args(["--lint-only", "-Wall"])
                .args(sources.split(' '))
                .current_dir(dir.path().join("core"));
            assert_eq!(Ran::from(lint.output().unwrap()).exits(0).err, "", "{design}");
        }
    }
}

#[test]
fn an_edited_or_foreign_file_is_not_overwritten_without_force() {
    let dir = TestDir::new();
    dir.run("vectors turbo_decoder -k 40 --out work").exits(0);
    dir.write("work/notes.txt", "mine").write("work/expected.csv", "edited");
    dir.run("vectors alpha --out work")
        .refuses("expected.csv has content that bittrue did not write");
    assert!(
        dir.read("work/expected.csv") == "edited"
            && dir.read("work/tb.sv").contains("bt_turbo_decoder")
    );
    dir.run("vectors alpha --out work --force").exits(0);
    assert!(dir.read("work/notes.txt") == "mine" && !dir.path().join("work/trace.hex").exists());
    dir.write("design.toml", "# my own\nlanes = 4")
        .run("rtl --out . --design design.toml")
        .refuses("design.toml");
}

#[test]
fn all_four_formats_hold_the_same_beats_packed_as_the_manifest_says() {
    let dir = TestDir::new();
    let manifest = dir.json("vectors turbo_decoder -k 40 --out v");
    for stream in ["stimulus", "expected"] {
        let words = |extension: &str, after: &str, word: fn(&str) -> Option<&str>| -> Vec<u128> {
            let text = dir.read(&format!("v/{stream}.{extension}"));
            let lines = text.split_once(after).unwrap().1.lines();
            lines.filter_map(word).map(|word| u128::from_str_radix(word, 16).unwrap()).collect()
        };
        let hex = words("hex", "\n", |line| (!line.starts_with("//")).then_some(line));
        assert_eq!(hex, words("coe", "vector=\n", |line| line.strip_suffix([',', ';'])));
        assert_eq!(
            hex,
            words("mif", "BEGIN\n", |line| line.split_once(" : ")?.1.strip_suffix(';'))
        );
        let fields = items(&manifest["streams"][stream]["fields"]);
        let pack = |line: &str| -> u128 {
            let place = |(cell, field): (&str, &serde_json::Value)| {
                (cell.parse::<i128>().unwrap() as u128 & ((1 << number(&field["bits"]) as u32) - 1))
                    << number(&field["lsb"]) as u32
            };
            line.split(',').skip(1).zip(fields).map(place).sum()
        };
        assert_eq!(
            hex,
            dir.read(&format!("v/{stream}.csv")).lines().skip(1).map(pack).collect::<Vec<_>>()
        );
        assert_eq!(manifest["streams"][stream]["beats"], hex.len());
    }
}

#[test]
fn the_recorded_command_writes_the_same_files_and_another_seed_does_not() {
    let dir = TestDir::new();
    let first = dir.json("vectors llr --design thesis --set soft_bits=9 --seed 5 --out a");
    let again = first["command"]
        .as_str()
        .unwrap()
        .replace("bittrue ", "")
        .replace("design.toml", "a/design.toml");
    assert_eq!(dir.json(&format!("{again} --out b")), first);
    let other = dir.json(&format!("{} --out c", again.replace("seed 5", "seed 6")));
    assert_ne!(other["files"]["stimulus.hex"], first["files"]["stimulus.hex"]);
}

#[test]
#[ignore = "slow"]
fn the_testbench_runs_alone_and_can_fail() {
    // Verilator's makefiles refuse a folder with a space in its name.
    let dir = TestDir(tempfile::tempdir().unwrap());
    dir.run("vectors turbo_decoder -k 40,48 --set lanes=2 --set lane_rule=most --out .").exits(0);
    let simulate = build_testbench(&dir);
    assert!(simulate().exits(0).out.starts_with("PASS"));

    let expected = dir.read("expected.hex");
    let (all_but_last, last) = expected.trim_end().rsplit_once('\n').unwrap();
    let flipped = format!("{all_but_last}\n{:x}\n", u64::from_str_radix(last, 16).unwrap() ^ 1);
    for (broken, cause) in [(flipped, "FAIL: beat"), (format!("{all_but_last}\n"), "too short")] {
        dir.write("expected.hex", broken);
        let ran = simulate();
        assert!(
            ran.status != Some(0) && ran.out.contains(cause) && !ran.out.contains("PASS"),
            "{}",
            ran.out
        );
    }
}
