//! `sim` and `conform`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::{Ran, TestDir, items, number};

const SCENARIO: &str = "title = 'A <b> & c'\nsnr_db = '2:4:18'\ncell.prbs = 6\nchannel.model = 'eva'\n\
    receiver.arithmetic = ['float', 'fixed']\nrun.subframes = 96\n[cases.'=1+1']\n";

#[test]
fn a_named_scenario_is_listed_printed_and_run_from_a_file_alike() {
    let dir = TestDir::new();
    let list = dir.json("sim --list");
    assert!(items(&list["scenarios"]).iter().any(|it| it["name"] == "link-level-uncoded"));
    let printed = dir.run("sim link-level-uncoded --print").exits(0).out;
    let utf16: Vec<_> = format!("\u{feff}{}", printed.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    dir.write("mine.toml", utf16);
    let [named, own] = ["link-level-uncoded", "mine.toml"]
        .map(|name| dir.json(&format!("sim {name} --quick --set run.subframes=16")));
    assert_eq!((&named["points"], &named["claims"]), (&own["points"], &own["claims"]));
    let claim = &named["claims"][0];
    assert!(
        claim["published"].is_number() && claim["measured"].is_number() && claim["holds"].is_null()
    );
    assert_eq!(claim["verdict"], "too few trials to judge");
    assert_eq!(dir.json("sim --schema")["definitions"]["settings"]["additionalProperties"], false);
}

#[test]
fn a_title_in_a_code_page_keeps_its_letters() {
    let (dir, title) = (TestDir::new(), "Вероятность ошибки в канале с замираниями");
    let text = format!("title = '{title}'\nrun.subframes = 1");
    dir.write("s.toml", encoding_rs::WINDOWS_1251.encode(&text).0);
    assert_eq!(dir.json("sim s.toml")["title"], title);
}

#[test]
fn all_outputs_hold_the_same_result_on_any_number_of_threads() {
    let dir = TestDir::new();
    dir.write("s.toml", SCENARIO);
    let result = dir.json("sim s.toml --seed 7 --threads 3 --out o");
    assert_eq!(result, dir.json("sim s.toml --seed 7 --threads 1"));
    assert_eq!(
        result,
        serde_json::from_str::<serde_json::Value>(&dir.read("o/result.json")).unwrap()
    );
    assert_ne!(
        result["points"][0]["raw_ber"],
        dir.json("sim s.toml --set snr_db=2")["points"][0]["raw_ber"]
    );
    let (point, fixed) = (&result["points"][2], &result["crossings"][1]);
    for name in ["ber", "bler", "throughput_mbps", "evm_pct"] {
        let [low, value, high] =
            ["_low", "", "_high"].map(|end| number(&point[format!("{name}{end}")]));
        assert!(low < value && value < high, "{name}");
    }
    assert!(number(&fixed["loss_db"]).abs() < 0.5 && fixed["reference"] == "=1+1, float");

    let csv = dir.read("o/points.csv");
    assert!(
        csv.lines().count() == 11
            && csv.contains("\n'=1+1,6.0,float,7,time,6,96,")
            && csv.contains(&point["bler"].to_string())
    );
    let html = dir.read("o/report.html");
    assert!(
        html.contains("A &lt;b&gt; &amp; c")
            && !html.contains("<b>")
            && html.contains("run.subframes = 96")
    );
    assert!(
        html.contains(concat!(env!("CARGO_PKG_VERSION"), ", seed 7"))
            && html.matches("<svg").count() == 4
    );
    assert!(!html.contains("src=") && !html.contains("href="));
}

#[test]
#[ignore = "slow"]
fn a_run_that_is_interrupted_or_killed_resumes_to_the_same_result() {
    let dir = TestDir::new();
    dir.write("s.toml", SCENARIO);
    let command = || {
        let mut command =
            dir.command("sim s.toml --set run.subframes=640 --set snr_db=2,3 --threads 1 --json");
        command
            .env("BITTRUE_CACHE", dir.path().join("cache"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    };
    let whole = Ran::from(command().output().unwrap()).json(0);
    let mut child = command().spawn().unwrap();
    let lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(lines.map(Result::unwrap).any(|line| line.contains(" drops")));
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let part = Ran::from(child.wait_with_output().unwrap()).json(130);
    assert!(
        part["interrupted"] == true && (1.0..40.0).contains(&number(&part["points"][0]["drops"]))
    );
    let resumed = Ran::from(command().output().unwrap());
    assert!(resumed.err.contains("resuming"));
    assert_eq!(resumed.json(0), whole);

    let mut endless = dir.command("sim s.toml --set run.subframes=1e12 --checkpoint kept.json");
    let mut child = endless.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !std::fs::read_to_string(dir.path().join("kept.json"))
        .is_ok_and(|text| text.contains("trials"))
    {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn bad_input_is_refused_and_no_file_is_lost() {
    let dir = TestDir::new();
    dir.write("s.toml", SCENARIO)
        .write("bad.toml", "seed = 1\nsnr = 3")
        .write("empty.toml", "# nothing");
    dir.run("sim link-level-uncodet").refuses("did you mean link-level-uncoded?");
    dir.run("sim bad.toml")
        .refuses("bad.toml: line 2: there is no key \"snr\"; did you mean snr_db?");
    dir.run("sim empty.toml").refuses("sets nothing");
    dir.run("sim s.toml --set mcs=40").refuses("--set mcs=40: mcs is 40");
    dir.run("sim s.toml --checkpoint bad.toml").refuses("no checkpoint");
    assert_eq!(dir.read("bad.toml"), "seed = 1\nsnr = 3");
    dir.run("conform --only 8.2.9").refuses("the clauses are 8.2.1.1.1, ");
    dir.run("conform --set mcs=1,2").refuses("one value");
}

#[test]
#[ignore = "slow"]
fn conform_passes_the_default_receivers_and_fails_a_poor_one() {
    let dir = TestDir::new();
    let result = dir.json("conform --only 8.2.1.1.1:5 --arithmetic fixed,float");
    let tests = items(&result["tests"]);
    assert!(result["passed"] == true && tests.len() == 2);
    for (test, arithmetic) in tests.iter().zip(["float", "fixed"]) {
        assert!(
            test["clause"] == "8.2.1.1.1"
                && test["test"] == "5"
                && test["frc"] == "R.4"
                && test["required_db"] == 0.0
        );
        assert!(
            test["arithmetic"] == arithmetic
                && test["passed"] == true
                && number(&test["throughput_pct_low"]) >= 70.0
        );
    }
    let poor =
        dir.run("conform --only 8.2.1.1.1:5 --set adc_bits=3 --set fft_bits=5 --json").json(1);
    assert!(poor["passed"] == false && poor["tests"][0]["passed"] == false);
}

#[test]
#[ignore = "slow"]
fn the_snr_margin_is_where_the_required_throughput_is_just_met() {
    let dir = TestDir::new();
    let options = "conform --only 8.2.1.1.1:5 --arithmetic float";
    let margin =
        number(&dir.json(&format!("{options} --margin --drops 12"))["tests"][0]["margin_db"]);
    let at = |snr_db: f64| dir.run(&format!("{options} --set snr_db={snr_db} --json"));
    assert!((1.0..5.0).contains(&margin));
    assert_eq!((at(2.0 - margin).status, at(-2.0 - margin).status), (Some(0), Some(1)));
}

#[test]
#[ignore = "slow"]
fn pusch_conformance_passes_at_the_required_snr_and_fails_far_below_it() {
    let (dir, line) =
        (TestDir::new(), "conform --pusch --only 8.2.1.1-1:15 --arithmetic float,fixed");
    let report = dir.json(line);
    assert!(
        report["passed"] == true
            && items(&report["tests"]).len() == 2
            && report["tests"][0]["frc"] == "A3-1"
    );
    assert_eq!(dir.run(&format!("{line} --set snr_db=-4 --json")).json(1)["passed"], false);
    dir.run("conform --pusch --bandwidth 5,7").refuses("has no test");
}
