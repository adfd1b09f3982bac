//! Checks that the fixed-point receiver matches floating point on the same drops, at any SNR.

use crate::{column, run};

/// Fails if at some SNR the fixed receiver's BLER is more than `slack` above the float one's.
#[track_caller]
fn follows_float(link: &str, slack: f64) {
    let result = run(&format!("receiver.arithmetic = ['float', 'fixed']\n{link}"), &[]);
    let bler = column(&result, "bler");
    let (float, fixed) = bler.split_at(bler.len() / 2);
    let follows = float.iter().zip(fixed).all(|(float, fixed)| *fixed <= float + slack);
    assert!(follows, "float {float:.2?}, fixed {fixed:.2?} on\n{link}");
}

#[test]
#[ignore = "slow"]
fn fixed_point_matches_float_in_every_scheme_and_correlation() {
    for ([ports, antennas], scheme, layers, mcs, correlation, detector) in [
        ([1, 1], "single", 1, 22, "low", "mmse"),
        ([2, 2], "diversity", 1, 22, "high", "mmse"),
        ([2, 2], "cdd", 2, 22, "high", "mmse"),
        ([2, 2], "cdd", 2, 22, "high", "irc"),
        ([2, 2], "codebook", 2, 12, "high", "ml"),
        ([2, 2], "dmrs", 2, 22, "high", "zf"),
        ([4, 2], "codebook", 2, 22, "cross-polar", "mmse"),
        ([4, 4], "cdd", 3, 4, "high", "mmse"),
        ([4, 4], "codebook", 4, 2, "medium", "mmse"),
    ] {
        for estimator in ["wiener", "ideal"] {
            if (estimator, detector) == ("ideal", "irc") {
                continue;
            }
            let link = format!(
                "snr_db = [30, 45, 70, 100]\ncell = {{ prbs = 6, antennas = {ports} }}
                 pdsch = {{ scheme = '{scheme}', layers = {layers}, mcs = {mcs}, subframes = [1, 2, 3, 4] }}
                 channel = {{ model = 'eva', correlation = '{correlation}' }}
                 receiver.antennas = {antennas}\nreceiver.detector = '{detector}'\nreceiver.estimator = '{estimator}'
                 run = {{ subframes = 12, drop_subframes = 2 }}"
            );
            follows_float(&link, 0.1);
        }
    }
}

/// At a code rate of 0.96 a few wrong bits fail a block, unless their LLR weights are small.
#[test]
fn fixed_point_matches_float_where_most_llr_weights_would_saturate() {
    let link = "snr_db = 60\ncell = { prbs = 100, antennas = 2 }\nchannel.model = 'eva'\nreceiver.antennas = 2
                pdsch = { scheme = 'cdd', layers = 2, mcs = 28, subframes = [1, 2, 3, 4] }\nrun.subframes = 64";
    follows_float(link, 0.02);
}

#[test]
fn fixed_point_matches_float_on_the_pusch() {
    for estimator in ["wiener", "ideal"] {
        let link = format!(
            "study = 'pusch'\nsnr_db = [30, 70, 100]\ncell.prbs = 6\npusch.mcs = 22\nchannel.model = 'eva'
             receiver.antennas = 2\nreceiver.estimator = '{estimator}'\nrun.subframes = 16"
        );
        follows_float(&link, 0.07);
    }
}
