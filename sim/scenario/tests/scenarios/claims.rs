//! Checks the verdicts on true and on false claims.

use std::sync::atomic::{AtomicU64, Ordering};

use bittrue_fixtures::NAMED_SCENARIOS;
use bittrue_sim::Monitor;
use bittrue_studies::{Checkpoint, Plan, Verdict};

use crate::{parse, run};

/// QPSK in AWGN has a BER of 1e-2 at 7.33 dB, and of 0.0230 at 6 dB.
const LINK: &str = "snr_db = '4:1:9'\ncell.prbs = 6\nreceiver.estimator = 'ideal'\nrun = { subframes = 60, drop_subframes = 2 }
    pdsch.format = ['qpsk uncoded', '16qam uncoded']\n[[claims]]\nid = 'it'\nmetric = 'ber'\n";

fn verdict(claim: &str, settings: &[&str]) -> Verdict {
    let finding = run(&format!("{LINK}{}", claim.replace("; ", "\n")), settings).findings.remove(0);
    let holds = match finding.verdict {
        Verdict::Holds => Some(true),
        Verdict::Fails => Some(false),
        _ => None,
    };
    assert_eq!(finding.holds, holds);
    finding.verdict
}

#[test]
fn a_claim_holds_fails_or_has_too_few_trials() {
    let reach = "measure = 'reach'; curves = ['qpsk uncoded']; level = 0.01";
    let value = "measure = 'value'; curves = ['format=qpsk uncoded']; at = 6";
    for (claim, settings, expected) in [
        (format!("{reach}; published = 7.33; tolerance = 0.2"), &[][..], Verdict::Holds),
        (format!("{reach}; published = 7.8; tolerance = 0.2"), &[], Verdict::Fails),
        (format!("{reach}; published = 7.33; tolerance = 0.01"), &[], Verdict::TooFewTrials),
        (
            format!("{reach}; published = 7.33; tolerance = 0.2"),
            &["run.subframes=8"],
            Verdict::TooFewTrials,
        ),
        (
            format!("{reach}; published = 7.33; tolerance = 0.2"),
            &["snr_db=1,2"],
            Verdict::NotMeasured,
        ),
        (format!("{value}; published = 0.023; tolerance = 0.002"), &[], Verdict::Holds),
        (format!("{value}; published = 0.03; tolerance = 0.002"), &[], Verdict::Fails),
        (
            "measure = 'order'; curves = ['qpsk uncoded', '16qam uncoded']".into(),
            &[],
            Verdict::Holds,
        ),
        (
            "measure = 'order'; curves = ['16qam uncoded', 'qpsk uncoded']".into(),
            &[],
            Verdict::Fails,
        ),
        ("measure = 'closed-form'".into(), &[], Verdict::Holds),
        ("measure = 'closed-form'".into(), &["arithmetic=fixed", "adc_bits=4"], Verdict::Fails),
        ("measure = 'closed-form'".into(), &["snr_db=13"], Verdict::TooFewTrials),
    ] {
        assert_eq!(verdict(&claim, settings), expected, "{claim} {settings:?}");
    }
}

#[test]
fn the_best_format_changes_where_two_curves_cross() {
    let text = "snr_db = '4:2:12'\ncell.prbs = 6\nreceiver.estimator = 'ideal'\nrun = { subframes = 30, drop_subframes = 1 }
        pdsch.format = ['qpsk 1/2', '16qam 1/2']";
    let claim = "[[claims]]\nid = 'it'\nmeasure = 'crossover'\nmetric = 'efficiency'\npublished = 6\ntolerance = 1";
    let result = run(&format!("{text}\n{claim}\ncurves = ['16qam 1/2', 'qpsk 1/2']"), &[]);
    assert_eq!(result.findings[0].verdict, Verdict::Holds, "{:?}", result.findings);
    let best = run(text, &["best_of=format"]).curves.remove(0).rows;
    assert_eq!(
        [0, 4].map(|n| best[n].parameter("pdsch.format").unwrap()),
        ["qpsk 1/2", "16qam 1/2"]
    );
}

#[test]
fn uncoded_ber_matches_the_closed_forms() {
    let (_, text) = NAMED_SCENARIOS.iter().find(|(name, _)| *name == "link-level-uncoded").unwrap();
    let result = run(
        text,
        &["snr_db=[0,4]", "run.subframes=640", "pdsch.format=qpsk uncoded,64qam uncoded"],
    );
    assert_eq!(result.findings.len(), 5);
    assert!(result.findings.iter().all(|it| it.verdict == Verdict::Holds), "{:?}", result.findings);
}

/// Uncoded QPSK has a BER of 1e-2 at 7.33 dB, and each doubling of the antennas is worth 3.01 dB.
const SEARCH: &str = "snr_db = '-9:1:12'\ncell.prbs = 6\nrun = { subframes = 64, drop_subframes = 2 }\nthresholds_along = 'antennas'
    receiver = { estimator = 'ideal', antennas = [1, 2, 4] }\ntarget = { metric = 'ber', level = 0.01, search = 'falling' }
    [cases.qpsk]\npdsch.format = 'qpsk uncoded'\n[cases.dense]\npdsch.format = '16qam uncoded'
    [cases.level]\npdsch.format = 'qpsk uncoded'\nreceiver.antennas = 2\n";

#[test]
fn a_search_runs_two_points_of_each_curve_and_its_thresholds_are_judged() {
    let claims = [
        (
            "curves = ['qpsk']; published = [7.33, 4.32, 1.31]; tolerance = 0.2",
            &[Verdict::Holds; 3][..],
        ),
        (
            "curves = ['qpsk']; published = [7.33, 5, 1.31]; tolerance = 0.2",
            &[Verdict::Holds, Verdict::Fails, Verdict::Holds],
        ),
        ("curves = ['qpsk']; published = [7.33, 4.32]; tolerance = 0.2", &[Verdict::NotMeasured]),
        (
            "curves = ['qpsk']; measure = 'least'; published = 1.31; tolerance = 0.2",
            &[Verdict::Holds],
        ),
        (
            "curves = ['qpsk', 'level']; measure = 'difference'; at = 1; published = 3.01; tolerance = 0.3",
            &[Verdict::Holds],
        ),
        (
            "curves = ['level', 'dense']; measure = 'crossover'; published = 4; bound = 'at-least'",
            &[Verdict::Holds],
        ),
        (
            "curves = ['qpsk']; published = 4.32; bound = 'at-most'",
            &[Verdict::Fails, Verdict::TooFewTrials, Verdict::Holds],
        ),
        // 16-QAM on one antenna needs 13.9 dB, which is beyond the sweep.
        ("curves = ['dense']; at = 1; published = 11; bound = 'at-least'", &[Verdict::Holds]),
        ("curves = ['dense']; at = 1; published = 13.9; tolerance = 0.5", &[Verdict::TooFewTrials]),
    ];
    let text = claims.map(|(claim, _)| {
        format!("[[claims]]\nid = 'it'\nmetric = 'threshold'\n{}\n", claim.replace("; ", "\n"))
    });
    let result = run(&format!("{SEARCH}{}", text.concat()), &[]);
    assert!(result.rows.len() <= 2 * 7, "{}", result.rows.len());
    assert!(result.curves[0].label.ends_with("antennas=1"), "curves keep the file's order");
    let verdicts: Vec<_> = result.findings.iter().map(|it| it.verdict).collect();
    assert_eq!(verdicts, claims.map(|it| it.1).concat(), "{:#?}", result.findings);
}

#[test]
fn an_interrupted_search_resumes_to_the_same_result() {
    struct Fuse(AtomicU64);
    impl Monitor for Fuse {
        fn progress(&self, _: usize, _: f64, _: u64) {
            self.0.fetch_add(1, Ordering::Relaxed);
        }
        fn interrupted(&self) -> bool {
            self.0.load(Ordering::Relaxed) > 22
        }
    }
    let (scenario, mut checkpoint) = (parse(SEARCH, &[]).unwrap(), Checkpoint::default());
    let pieces = std::iter::repeat_with(|| {
        Plan::new(&scenario).run(&mut checkpoint, &Fuse(0.into()), &|_| ()).unwrap()
    });
    let (breaks, resumed) = pieces.enumerate().find(|(_, it)| !it.interrupted).unwrap();
    assert!(breaks > 10 && resumed.to_json() == run(SEARCH, &[]).to_json(), "{breaks}");
}

#[test]
fn a_loss_is_measured_against_the_first_receiver_on_the_same_drops() {
    let claim =
        "measure = 'loss'; curves = ['qpsk uncoded, fixed']; published = 0.1; bound = 'at-most'";
    let [fine, coarse] = ["adc_bits=12", "adc_bits=3"].map(|bits| {
        verdict(claim, &["arithmetic=float,fixed", "target.metric=ber", "level=0.03", bits])
    });
    assert_eq!([fine, coarse], [Verdict::Holds, Verdict::Fails]);
}
