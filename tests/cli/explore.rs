//! `explore`, with Yosys and Verilator. The designs have one SISO lane, so they synthesise quickly.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::{Ran, TestDir, items, number};

const START: &str = "--design small --set input_width=1 --set output_width=1 --set lanes=1 --set blocks_in_flight=1 \
    --set schedule=throughput --set warm_up=0 --set window=0 --set extrinsic_scale=0.75 --set iterations=8 --set llr_mean=0.4375";

#[test]
#[ignore = "slow"]
fn the_result_matches_an_exhaustive_search_with_bler_and_synth() {
    let dir = TestDir::new();
    let line = format!(
        "explore -k 256 --max-loss 0.45 --target-bler 0.1 {START} --vary llr_bits=3,6 --vary extrinsic_bits=4,8 --contenders 4"
    );
    let found = dir.json(&format!("{line} --out found --checkpoint trials.json"));
    let luts_if_loss_is_met = |(llr, extrinsic)| {
        let design =
            format!("--design small --set llr_bits={llr} --set extrinsic_bits={extrinsic}");
        let curves = dir.json(&format!("bler -k 256 --ebn0 0.5:0.25:4 --target-bler 0.1 --errors 300 --max-blocks 3000 {design}"));
        let loss = curves["crossings"][0]["loss_db"].as_f64().unwrap_or(f64::MAX);
        (loss <= 0.45).then(|| {
            (number(&dir.json(&format!("synth {design}"))["luts"]) as usize, llr, extrinsic)
        })
    };
    let (luts, llr, extrinsic) =
        [(3, 4), (3, 8), (6, 4), (6, 8)].into_iter().filter_map(luts_if_loss_is_met).min().unwrap();
    let chosen = &found["chosen"];
    assert!(
        chosen["luts"] == luts
            && chosen["design"]["llr_bits"] == llr
            && chosen["design"]["extrinsic_bits"] == extrinsic,
        "{chosen}"
    );
    assert!(
        items(&found["front"]).len() > 1
            && items(&found["points"]).iter().any(|point| point["role"] == "start")
    );

    assert_eq!(
        dir.json("verify turbo_decoder -k 256 --design found/design.toml")["design"],
        chosen["design"]
    );
    let page = dir.read("found/report.html");
    assert!(page.contains("<svg") && page.contains(&format!("<td>{luts}</td>")));
    let again = dir.run(&format!("{line} --out found --checkpoint trials.json --threads 1 --json"));
    assert!(again.err.contains("resuming") && again.json(0) == found);

    let rams = number(&chosen["block_rams"]);
    let within = |limits: &str| dir.run(&format!("{line} --out found {limits} --json"));
    assert_eq!(within(&format!("--device XC7A15T-1 --max-rams {rams}")).json(0)["chosen"], *chosen);
    within(&format!("--max-rams {}", rams - 1.0)).refuses(&format!("{rams} block RAMs at least"));
    within("--max-luts 100").refuses("LUTs and");
    within("--device xc7z011").refuses("did you mean xc7z010");

    let unmet = dir.run(&format!("{line} --out found --throughput 100 --json")).json(1);
    assert!(unmet["met"] == false && unmet["nearest"]["design"] == chosen["design"]);
    assert!(
        dir.read("found/nearest.toml").contains("lanes = 1")
            && !dir.path().join("found/design.toml").exists()
    );
}

#[test]
#[ignore = "slow"]
fn a_link_scenario_gets_shorter_word_lengths_and_a_loss_budget_that_adds_up() {
    let dir = TestDir::new();
    dir.write("link.toml", "snr_db = 6\n[cell]\nprbs = 6\n[pdsch]\nmcs = 9\nsubframes = [1, 2, 3, 4]\n[channel]\nmodel = 'awgn'\n[design]\nsoft_buffers = 1\nmax_tbs = 1024");
    let line = format!(
        "explore --scenario link.toml --max-loss 0.5 --errors 60 {START} --set llr_bits=6 --set extrinsic_bits=8 --out found"
    );
    let found = dir.json(&line);
    let (chosen, budget) = (&found["chosen"], items(&found["budget"]));
    assert!(
        number(&chosen["design"]["adc_bits"]) < 8.0 && number(&chosen["loss_db"]) > 0.1,
        "{chosen}"
    );
    assert!(
        items(&found["unexercised"]).contains(&Value::from("phase_bits"))
            && chosen["design"]["phase_bits"] == 12
    );
    assert!(
        (budget.iter().map(|line| number(&line["loss_db"])).sum::<f64>()
            - number(&chosen["loss_db"]))
        .abs()
            < 1e-9
    );
    assert!(
        budget[0]["cost_in_bits"] == chosen["design"]["adc_bits"]
            && number(&budget[5]["area"]["luts"]) > 50.0
    );

    let sweep =
        "--set snr_db=2:0.25:7 --set arithmetic=[float,fixed] --set run.subframes=400 --set seed=9";
    let checked = dir.json(&format!("sim link.toml --design found/design.toml {sweep}"));
    let loss = &checked["crossings"][1];
    assert!(
        (number(&loss["loss_db"]) - number(&chosen["loss_db"])).abs() < 0.2,
        "{loss} against {chosen}"
    );
}

#[test]
#[ignore = "slow"]
fn ctrl_c_keeps_the_trials_and_writes_no_design() {
    let dir = TestDir::new();
    let mut search = dir
        .command("explore -k 6144 --max-loss 0.1 --threads 1 --checkpoint kept.json --out found");
    let mut child = search.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !std::fs::read_to_string(dir.path().join("kept.json")).is_ok_and(|it| it.contains("[[")) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let ran = Ran::from(child.wait_with_output().unwrap()).exits(130);
    assert!(ran.err.contains("resumes") && !dir.path().join("found").exists());
}

#[test]
fn invalid_requirements_and_search_spaces_are_refused() {
    let dir = TestDir::new();
    for (options, cause) in [
        ("-k 40 --vary lanse=2", "did you mean lanes?"),
        ("-k 40 --vary lanes=3", "--vary lanes=3"),
        ("-k 40 --vary lanes=", "no values"),
        ("-k 40 --vary adc_bits=8", "adc_bits is not searched"),
        ("-k 40 --vary metric_bits=5", "metric_bits"),
        ("-k 40 --vary warm_up=0:1:96 --vary input_width=1,2,4,8,16,32,64", "over the limit"),
        ("-k 40 --target-bler 1e-9", "--target-bler"),
        ("-k all", "188 conditions"),
        ("-k 40 --clock 0", "--clock"),
        ("--scenario link-level-uncoded", "no decoder to explore"),
    ] {
        dir.run(&format!("explore --max-loss 0.1 --out found {options}")).refuses(cause);
    }
}
