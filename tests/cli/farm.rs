//! Shards and their merge. `.ci/check-slurm` runs them on Slurm.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use bittrue_rtlgen::sha256;
use serde_json::Value;

use crate::{Ran, TestDir};

const SWEEP: &str = "bler -k 40 --ebn0 1,3 --blocks 200";

fn run_shards(dir: &TestDir, line: &str, numbers: impl IntoIterator<Item = u32>, count: u32) {
    for number in numbers {
        dir.run(&format!("{line} --shard {number}/{count}")).exits(0);
    }
}

/// Checks the merged shards against an unsharded run. Returns true if the merge ran no extra trials.
#[track_caller]
fn merges(dir: &TestDir, line: &str, count: u32) -> bool {
    run_shards(dir, line, 1..=count, count);
    let merged = dir.run(&format!("{line} --json --merge")).exits(0);
    assert_eq!(merged.out, dir.run(&format!("{line} --json")).exits(0).out, "{line}");
    merged.err.ends_with(&format!("merged {count} shards\n"))
}

#[test]
#[ignore = "slow"]
fn merged_bler_shards_equal_an_unsharded_run() {
    let dir = TestDir::new();
    assert!(merges(&dir, "bler -k 40 --ebn0 0:1:3 --blocks 20001 --decoder float,fixed", 3));
    assert!(merges(&dir, "bler -k 40 --ebn0 1 --blocks 40", 5));
    merges(&dir, "bler -k 40 --rate 1/2 --ebn0 1,4,5,9 --errors 30 --max-blocks 50000", 4);
}

#[test]
#[ignore = "slow"]
fn merged_sim_shards_equal_an_unsharded_run_in_every_study() {
    let dir = TestDir::new();
    let link = "cell.prbs = 6\nchannel.model = 'eva'\nrun.drop_subframes = 2\nrun.subframes = 26\n";
    for scenario in [
        &format!("{link}snr_db = [2, 8]\nreceiver.arithmetic = ['float', 'fixed']"),
        &format!(
            "{link}snr_db = '-4:2:20'\ntarget.search = 'falling'\n[cases.a]\n[cases.b]\ntarget.level = 0.6\n[cases.c]\npdsch.mcs = 2"
        ),
        &format!("{link}study = 'pusch'"),
        &format!("{link}study = 'uplink-comp'"),
        "study = 'antenna-selection'\ncell.antennas = 2\nreceiver.antennas = 2\nrun = { drop_subframes = 1, subframes = 4 }",
        "study = 'system'\nnetwork.sites = 1\nrun = { drop_subframes = 20, subframes = 80 }",
        "study = 'beamforming'\nrun.subframes = 4",
        "study = 'reciprocity'\nrun.subframes = 4",
        "study = 'visible-light'\nrun = { drop_subframes = 1, subframes = 4 }",
    ] {
        assert!(merges(dir.write("s.toml", scenario), "sim s.toml", 3), "{scenario}");
    }
    dir.write("s.toml", format!("{link}snr_db = [0, 6, 12]"));
    merges(&dir, "sim s.toml --set run.subframes=900 --set run.errors=20", 4);
}

#[test]
fn a_merge_names_the_missing_shards_and_counts_none_twice() {
    let (dir, line) = (TestDir::new(), &format!("{SWEEP} --shard-dir a"));
    dir.run(&format!("{line} --merge")).refuses("no shards in a");
    run_shards(&dir, line, [2, 6], 7);
    dir.write("a/shard-3-of-7.json", dir.read("a/shard-2-of-7.json"));
    dir.run(&format!("{line} --merge")).refuses("of 7 shards, these are missing: 1,3-5,7;");
    dir.run(&format!("{line} --shard 3/7")).refuses("holds shard 2 of 7");
    run_shards(&dir, &format!("{SWEEP} --shard-dir b"), 1..=7, 7);
    let merged = dir.run(&format!("{SWEEP} --json --merge a b b/shard-1-of-7.json"));
    assert_eq!(merged.err.matches("it counts once").count(), 4);
    assert_eq!(merged.json(0), dir.json(SWEEP));
    run_shards(&dir, line, [1], 2);
    dir.run(&format!("{line} --merge")).refuses("merge the shards of one split");
}

/// Edits a shard file, and recomputes its checksum.
fn forge(dir: &TestDir, name: &str, change: impl Fn(&mut Value)) {
    let mut shard: Value = serde_json::from_str(&dir.read(name)).unwrap();
    shard.as_object_mut().unwrap().shift_remove("sha256");
    change(&mut shard);
    shard["sha256"] = sha256(shard.to_string()).into();
    dir.write(name, shard.to_string());
}

#[test]
fn a_merge_refuses_damaged_shards_and_those_of_another_run() {
    let dir = TestDir::new();
    run_shards(&dir, &format!("{SWEEP} --shard-dir a"), [1], 1);
    for (other, cause) in [
        ("-k 48 --ebn0 1,3 --blocks 200", "another block size: 40, and not 48"),
        ("-k 40 --ebn0 1 --blocks 200", "another sweep"),
        ("-k 40 --ebn0 1,3 --blocks 100", "another number of blocks"),
        ("-k 40 --ebn0 1,3 --blocks 200 --seed 2", "another seed: 1, and not 2"),
        ("-k 40 --ebn0 1,3 --blocks 200 --set llr_bits=5", "another design"),
        ("-k 40 --ebn0 1,3 --blocks 200 --decoder float,fixed", "another list of decoders"),
    ] {
        dir.run(&format!("bler {other} --merge a")).refuses(cause);
        dir.run(&format!("bler {other} --shard 1/1 --shard-dir a")).refuses(cause);
    }
    dir.write("s.toml", "cell.prbs = 6\nrun.subframes = 4")
        .run("sim s.toml --merge a")
        .refuses("another command");
    run_shards(&dir, "sim s.toml --shard-dir s", [1], 1);
    for (other, cause) in [
        ("--seed 2", "another scenario"),
        ("--set mcs=3", "another scenario"),
        ("--design small", "another design"),
    ] {
        dir.run(&format!("sim s.toml {other} --merge s")).refuses(cause);
    }

    let (name, merge) = ("a/shard-1-of-1.json", &format!("{SWEEP} --json --merge a"));
    let whole = dir.read(name);
    dir.write(name, &whole[..whole.len() / 2]).run(merge).refuses("cut short");
    dir.write(name, whole.replacen("\"blocks\":32", "\"blocks\":31", 1))
        .run(merge)
        .refuses("damaged");
    forge(dir.write(name, &whole), name, |shard| shard["version"] = "0.1.0+00000000".into());
    dir.run(merge).refuses("another version: 0.1.0+00000000");
    // An edited count changes the result, so the merge does use the shards and not a new run.
    forge(dir.write(name, &whole), name, |shard| {
        shard["part"]["3"]["0"]["decoders"][0]["errors"] = 32.into()
    });
    assert_ne!(dir.run(merge).json(0), dir.json(SWEEP));
    dir.write("twin.json", whole).run(&format!("{merge} twin.json")).refuses("but differ");
}

#[test]
#[ignore = "slow"]
fn a_shard_that_is_interrupted_is_not_merged_and_resumes() {
    let (dir, line) =
        (TestDir::new(), "bler -k 512 --ebn0 1 --blocks 3000 --decoder log-map --threads 1");
    let mut command = dir.command(&format!("{line} --shard 1/2"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    Ran::from(child.wait_with_output().unwrap()).exits(130);
    dir.run(&format!("{line} --merge")).refuses("missing: 2, and these unfinished: 1;");
    assert!(merges(&dir, line, 2));
}

#[test]
fn bad_options_are_refused() {
    let dir = TestDir::new();
    for shard in ["0/2", "3/2", "1/10001", "1"] {
        dir.run(&format!("{SWEEP} --shard {shard}")).refuses("I counts from 1");
    }
    dir.run(&format!("{SWEEP} --shard-dir a")).refuses("--shard");
    let without_slurm = dir.command(&format!("{SWEEP} --slurm 2")).env("PATH", "").output();
    Ran::from(without_slurm.unwrap()).refuses("use --shard and --merge");
}
