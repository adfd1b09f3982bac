//! Output folders: no edit is lost, and none is left mixed, whatever ends a run.

use std::process::Stdio;

use crate::{Desk, Ran};

const SWEEP: &str = "bler -k 40 --ebn0 1,2 --blocks 32";
const ENDLESS: &str = "bittrue bler -k 40 --ebn0 1,2 --blocks 1000000000000";

#[test]
fn an_edit_that_keeps_a_files_layout_is_noticed() {
    let desk = Desk::new();
    desk.write("beams.toml", "study = 'beamforming'\nrun.subframes = 1");
    for (line, folder, edit) in [
        ("sim beams.toml --out a", "a", "echo '// mine' >> a/coefficients.hex"),
        (&format!("{SWEEP} --csv b/x.csv"), "b", "tail -1 b/x.csv > row; cat row >> b/x.csv"),
        (&format!("{SWEEP} --out c"), "c", "sed -i 's/,32,/,33,/' c/points.csv"),
        (&format!("{SWEEP} --out d"), "d", "sed -i 's/\"k\": 40/\"k\": 48/' d/result.json"),
        ("vectors modulo --out e", "e", "sed -i '2i \"note\": 1,' e/manifest.json"),
    ] {
        desk.sh(&format!("bittrue {line} && bittrue {line} --seed 2 && {edit}")).exits(0);
        let before = desk.listing(folder);
        desk.run(line).refuses("has content that bittrue did not write");
        assert_eq!(desk.listing(folder), before, "{line}");
    }
}

#[test]
fn one_command_never_removes_anothers_files() {
    let desk = Desk::new();
    desk.run("rtl --out r").exits(0);
    let before = desk.listing("r");
    for line in ["vectors crc --out r", &format!("{SWEEP} --out r")] {
        desk.run(line).refuses("holds the output of `bittrue rtl`");
    }
    assert_eq!(desk.listing("r"), before);
    desk.sh("bittrue vectors modulo --out v && bittrue rtl --out v/rtl").exits(0);
    desk.run("vectors nco --n-prb 6 --out v").exits(0);
    assert_eq!(desk.listing("v/rtl"), before);
    desk.run("vectors crc --out r --force").exits(0);
    let after = desk.listing("r");
    assert!(before.lines().filter(|it| it.contains("/bt_")).all(|it| after.contains(it)));
}

#[test]
fn a_module_in_dut_sv_stays_even_with_force() {
    let desk = Desk::new();
    desk.sh("bittrue vectors crc --out d && bittrue vectors qpp --out d").exits(0);
    assert!(desk.read("d/dut.sv").contains("my_qpp"));
    desk.write("d/dut.sv", "mine");
    for options in ["--seed 2", "--force"] {
        assert!(
            desk.run(&format!("vectors crc --out d {options}")).exits(0).err.contains("is yours")
        );
        assert_eq!(desk.read("d/dut.sv"), "mine");
    }
}

#[test]
fn a_folder_holds_the_files_of_its_last_run_alone() {
    let desk = Desk::new();
    desk.write("beams.toml", "study = 'beamforming'\nrun.subframes = 1");
    desk.write("link.toml", "snr_db = [1, 2]\ncell.prbs = 6\nrun.subframes = 4");
    desk.sh("bittrue sim beams.toml --out a && bittrue sim link.toml --out a && bittrue sim link.toml --out b").exits(0);
    assert_eq!(desk.listing("a"), desk.listing("b"));

    let lines = ["vectors llr", "vectors alpha --design small", "vectors crc --n-prb 25"];
    let alone = lines.map(|line| {
        desk.run(&format!("{line} --out alone")).exits(0);
        desk.listing("alone")
    });
    for _ in 0..4 {
        let start = |line| desk.command(&format!("{line} --out v")).stdout(Stdio::piped()).spawn();
        for child in lines.map(start) {
            Ran::from(child.unwrap().wait_with_output().unwrap()).exits(0);
        }
        assert!(alone.contains(&desk.listing("v")));
    }
}

#[test]
fn the_next_run_mends_a_folder_whose_run_was_killed_among_its_renames() {
    let desk = Desk::new();
    desk.sh("bittrue vectors llr --out v && bittrue vectors llr --seed 2 --out killed && bittrue vectors llr --seed 3 --out clean").exits(0);
    desk.sh("cp killed/stimulus.hex v; cp killed/tb.sv v/.tmp-bittrue-file-a; cp killed/manifest.json v/.tmp-bittrue-manifest-b").exits(0);
    desk.run("vectors llr --seed 3 --out v").exits(0);
    assert_eq!(desk.listing("v"), desk.listing("clean"));
}

#[test]
fn a_signal_saves_what_there_is_but_replaces_no_finished_result() {
    let desk = Desk::new();
    desk.write("s.toml", "snr_db = [1, 2]\ncell.prbs = 6\nrun.subframes = 4");
    let endless_sim = "bittrue sim s.toml --set run.subframes=1e12 --checkpoint kept.json";
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        for (finished, endless) in [(SWEEP, ENDLESS), ("sim s.toml", endless_sim)] {
            desk.sh("rm -rf o kept.json").exits(0);
            let outputs = "--out o/folder --csv o/points.csv";
            desk.interrupt(&format!("{endless} {outputs}"), " %", signal).exits(status);
            assert!(desk.read("o/folder/result.json").contains("\"interrupted\": true"));
            assert!(desk.read("o/points.csv").lines().count() > 1);
            desk.run(&format!("{finished} {outputs}")).exits(0);
            let before = desk.listing("o");
            let ran = desk.interrupt(&format!("{endless} {outputs}"), " %", signal).exits(status);
            assert!(ran.err.contains("is from a finished run") && desk.listing("o") == before);
        }
        assert!(desk.read("kept.json").contains("trials"));
    }
}

#[test]
fn a_signal_leaves_no_temporary_file() {
    let desk = Desk::new();
    desk.sh("mkdir tmp").exits(0);
    desk.interrupt("TMPDIR=\"$PWD/tmp\" bittrue verify extract -k all", " %", "TERM").exits(143);
    assert_eq!(desk.sh("ls -A tmp").out, "");
}
