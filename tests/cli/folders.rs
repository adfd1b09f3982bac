//! Output folders never lose a user's edit or mix the files of two runs, however a run ends.

use std::process::Stdio;

use crate::{Ran, TestDir};

const SWEEP: &str = "bler -k 40 --ebn0 1,2 --blocks 32";
const ENDLESS: &str = "bittrue bler -k 40 --ebn0 1,2 --blocks 1000000000000";

#[test]
fn an_edit_that_keeps_a_files_layout_is_noticed() {
    let dir = TestDir::new();
    dir.write("beams.toml", "study = 'beamforming'\nrun.subframes = 1");
    for (line, folder, edit) in [
        ("sim beams.toml --out a", "a", "echo '// mine' >> a/coefficients.hex"),
        (&format!("{SWEEP} --csv b/x.csv"), "b", "tail -1 b/x.csv > row; cat row >> b/x.csv"),
        (&format!("{SWEEP} --out c"), "c", "sed -i 's/,32,/,33,/' c/points.csv"),
        (&format!("{SWEEP} --out d"), "d", "sed -i 's/\"k\": 40/\"k\": 48/' d/result.json"),
        ("vectors modulo --out e", "e", "sed -i '2i \"note\": 1,' e/manifest.json"),
    ] {
        dir.sh(&format!("bittrue {line} && bittrue {line} --seed 2 && {edit}")).exits(0);
        let before = dir.listing(folder);
        dir.run(line).refuses("has content that bittrue did not write");
        assert_eq!(dir.listing(folder), before, "{line}");
    }
}

#[test]
fn one_command_never_removes_anothers_files() {
    let dir = TestDir::new();
    dir.run("rtl --out r").exits(0);
    let before = dir.listing("r");
    for line in ["vectors crc --out r", &format!("{SWEEP} --out r")] {
        dir.run(line).refuses("holds the output of `bittrue rtl`");
    }
    assert_eq!(dir.listing("r"), before);
    dir.sh("bittrue vectors modulo --out v && bittrue rtl --out v/rtl").exits(0);
    dir.run("vectors nco --n-prb 6 --out v").exits(0);
    assert_eq!(dir.listing("v/rtl"), before);
    dir.run("vectors crc --out r --force").exits(0);
    let after = dir.listing("r");
    assert!(before.lines().filter(|it| it.contains("/bt_")).all(|it| after.contains(it)));
}

#[test]
fn a_module_in_dut_sv_stays_even_with_force() {
    let dir = TestDir::new();
    dir.sh("bittrue vectors crc --out d && bittrue vectors qpp --out d").exits(0);
    assert!(dir.read("d/dut.sv").contains("my_qpp"));
    dir.write("d/dut.sv", "mine");
    for options in ["--seed 2", "--force"] {
        assert!(
            dir.run(&format!("vectors crc --out d {options}")).exits(0).err.contains("is yours")
        );
        assert_eq!(dir.read("d/dut.sv"), "mine");
    }
}

#[test]
fn a_folder_holds_the_files_of_its_last_run_alone() {
    let dir = TestDir::new();
    dir.write("beams.toml", "study = 'beamforming'\nrun.subframes = 1");
    dir.write("link.toml", "snr_db = [1, 2]\ncell.prbs = 6\nrun.subframes = 4");
    dir.sh("bittrue sim beams.toml --out a && bittrue sim link.toml --out a && bittrue sim link.toml --out b").exits(0);
    assert_eq!(dir.listing("a"), dir.listing("b"));

    let lines = ["vectors llr", "vectors alpha --design small", "vectors crc --n-prb 25"];
    let alone = lines.map(|line| {
        dir.run(&format!("{line} --out alone")).exits(0);
        dir.listing("alone")
    });
    for _ in 0..4 {
        let start = |line| dir.command(&format!("{line} --out v")).stdout(Stdio::piped()).spawn();
        for child in lines.map(start) {
            Ran::from(child.unwrap().wait_with_output().unwrap()).exits(0);
        }
        assert!(alone.contains(&dir.listing("v")));
    }
}

#[test]
fn the_next_run_repairs_a_folder_after_a_kill_between_two_renames() {
    let dir = TestDir::new();
    dir.sh("bittrue vectors llr --out v && bittrue vectors llr --seed 2 --out killed && bittrue vectors llr --seed 3 --out clean").exits(0);
    dir.sh("cp killed/stimulus.hex v; cp killed/tb.sv v/.tmp-bittrue-file-a; cp killed/manifest.json v/.tmp-bittrue-manifest-b").exits(0);
    dir.run("vectors llr --seed 3 --out v").exits(0);
    assert_eq!(dir.listing("v"), dir.listing("clean"));
}

#[test]
fn sigint_and_sigterm_save_a_partial_result_but_replace_no_finished_one() {
    let dir = TestDir::new();
    dir.write("s.toml", "snr_db = [1, 2]\ncell.prbs = 6\nrun.subframes = 4");
    let endless_sim = "bittrue sim s.toml --set run.subframes=1e12 --checkpoint kept.json";
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        for (finished, endless) in [(SWEEP, ENDLESS), ("sim s.toml", endless_sim)] {
            dir.sh("rm -rf o kept.json").exits(0);
            let outputs = "--out o/folder --csv o/points.csv";
            dir.interrupt(&format!("{endless} {outputs}"), " %", signal).exits(status);
            assert!(dir.read("o/folder/result.json").contains("\"interrupted\": true"));
            assert!(dir.read("o/points.csv").lines().count() > 1);
            dir.run(&format!("{finished} {outputs}")).exits(0);
            let before = dir.listing("o");
            let ran = dir.interrupt(&format!("{endless} {outputs}"), " %", signal).exits(status);
            assert!(ran.err.contains("is from a finished run") && dir.listing("o") == before);
        }
        assert!(dir.read("kept.json").contains("trials"));
    }
}

#[test]
fn sigterm_leaves_no_temporary_file() {
    let dir = TestDir::new();
    dir.sh("mkdir tmp").exits(0);
    dir.interrupt("TMPDIR=\"$PWD/tmp\" bittrue verify extract -k all", " %", "TERM").exits(143);
    assert_eq!(dir.sh("ls -A tmp").out, "");
}
