use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::{Ran, TestDir, items, number};

#[test]
#[ignore = "slow"]
fn the_rtl_and_the_model_make_the_same_errors() {
    let result = TestDir::new()
        .json("bler -k 784 --rate 3/4 --ebn0 2.2:0.4:2.6 --blocks 70 --decoder fixed,rtl");
    let (fixed, rtl) = items(&result["points"]).split_at(2);
    assert!(fixed[0]["blocks"] == 70 && (5.0..65.0).contains(&number(&fixed[0]["errors"])));
    for (fixed, rtl) in fixed.iter().zip(rtl) {
        assert!(
            ["errors", "ber", "mean_iterations"].iter().all(|&field| fixed[field] == rtl[field])
        );
    }
}

#[test]
fn short_word_lengths_lose_and_map_gains_against_max_log_map() {
    let line = "bler -k 256 --ebn0 0.25:0.25:3 --errors 60 --max-blocks 600 --target-bler 0.1 --decoder fixed,float,map";
    let result = TestDir::new().json(&format!("{line} --set llr_bits=2 --set extrinsic_bits=4"));
    let loss = |decoder: usize| number(&result["crossings"][decoder]["loss_db"]);
    assert!(result["reference"] == "float" && loss(0) > 0.4 && loss(1) == 0.0 && loss(2) < 0.0);
}

/// These counts are pinned from decoders that `shared.rs` checks against published BLER curves.
#[test]
fn the_float_decoders_keep_their_block_error_counts() {
    let line = "bler -k 256 --decoder float,log-map,map --ebn0 0.75 --blocks 256";
    let points = &TestDir::new().json(line)["points"];
    assert_eq!(Vec::from_iter(items(points).iter().map(|it| &it["errors"])), [40, 28, 28]);
}

#[test]
fn the_default_design_stays_near_float_at_a_high_rate() {
    let result = TestDir::new().json("bler -k 2048 --rate 0.93 --ebn0 4.7:0.2:5.1 --blocks 4000");
    assert!((0.0..0.2).contains(&number(&result["crossings"][0]["loss_db"])));
}

#[test]
fn threads_change_nothing_and_every_output_has_the_same_points() {
    let dir = TestDir::new();
    let line = "bler -k 40 --ebn0 -1:2:7 --max-blocks 3000 --no-early-stop --iterations 3 --seed 9";
    dir.write("a<b&c.toml", "lanes = 4");
    let result = dir
        .json(&format!("{line} --design a<b&c.toml --threads 1 --csv new/out.csv --plot out.svg"));
    assert_eq!(dir.json(&format!("{line} --design a<b&c.toml --threads 7")), result);
    let points = items(&result["points"]);
    assert!(
        points.len() == 10 && points[0]["ebn0_db"] == -1.0 && points[0]["mean_iterations"] == 3.0
    );
    assert!(points[4]["errors"] == 0 && number(&points[4]["bler_high"]) > 1e-3);
    let csv = dir.read("new/out.csv");
    assert!(csv.starts_with("decoder,ebn0_db,blocks,errors,bler,") && csv.lines().count() == 11);
    assert!(csv.contains(&format!("\nfloat,1.0,{},{},", points[6]["blocks"], points[6]["errors"])));
    assert!(dir.read("out.svg").contains("a&lt;b&amp;c.toml"));
}

#[test]
fn an_interrupt_keeps_the_finished_blocks() {
    let dir = TestDir::new();
    let mut command = dir.command("bler -k 40 --ebn0 1 --blocks 1000000000000 --json");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut progress = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut progress).unwrap();
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let result = Ran::from(child.wait_with_output().unwrap()).json(130);
    assert!(progress.contains("Eb/N0 1 dB") && result["interrupted"] == true);
    assert!(number(&result["points"][0]["blocks"]) >= 32.0);
}

#[test]
fn a_sweep_that_misses_the_target_bler_says_how_to_change_it() {
    for (ebn0, advice) in [("-1,0", "a higher"), ("8,9", "a lower"), ("0,9", "smaller steps")] {
        let ran = TestDir::new().run(&format!("bler -k 40 --blocks 64 --ebn0 {ebn0}"));
        assert!(ran.exits(0).out.contains(advice), "{ebn0}");
    }
}

#[test]
fn bad_options_are_refused() {
    for (options, cause) in [
        ("--ebn0 2:1:0", "do not lead"),
        ("--ebn0 0:0:1", "do not lead"),
        ("--ebn0 0:1e-9:1", "at most 1000 points"),
        ("--ebn0 nan", "no number"),
        ("--ebn0 1 --rate 3/2", "code rate"),
        ("--ebn0 1 --blocks 0", "--blocks"),
        ("--ebn0 1 --iterations 64", "1 to 63"),
        ("--ebn0 1 --target-bler 2", "between 0 and 1"),
        ("--ebn0 1 --design defualt", "did you mean default?"),
        ("--ebn0 1 --set lane=4", "did you mean lanes?"),
        ("--ebn0 1 --set metric_bits=9", "can overflow"),
    ] {
        TestDir::new().run(&format!("bler -k 40 {options}")).refuses(cause);
    }
}
