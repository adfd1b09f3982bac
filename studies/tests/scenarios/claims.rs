//! Claims get the verdict that they deserve, either way.

use bittrue_fixtures::NAMED_SCENARIOS;
use bittrue_studies::Verdict;

use crate::run;

/// QPSK in noise alone has a BER of 1e-2 at 7.33 dB, and of 0.0230 at 6 dB.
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
fn a_claim_holds_or_fails_or_lacks_the_trials() {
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
fn uncoded_ber_is_that_of_the_closed_forms() {
    let (_, text) = NAMED_SCENARIOS.iter().find(|(name, _)| *name == "link-level-uncoded").unwrap();
    let result = run(
        text,
        &["snr_db=[0,4]", "run.subframes=640", "pdsch.format=qpsk uncoded,64qam uncoded"],
    );
    assert_eq!(result.findings.len(), 5);
    assert!(result.findings.iter().all(|it| it.verdict == Verdict::Holds), "{:?}", result.findings);
}
