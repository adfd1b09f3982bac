//! Checks that the built-in link abstraction tables still match the receiver chain.

use bittrue_fixtures::{LINK_TABLES, with_settings};
use bittrue_golden::Design;
use bittrue_sim::abstraction::{Calibration, Tables};
use bittrue_sim::link::{ArithmeticName, DecoderName};

#[test]
fn another_seed_reproduces_the_built_in_awgn_curves() {
    let cheap =
        with_settings(&Design::default(), &["llr_bits=4".to_string(), "iterations=4".into()])
            .unwrap();
    let receivers = [
        (ArithmeticName::Float, Design::default()),
        (ArithmeticName::Fixed, Design::default()),
        (ArithmeticName::Fixed, cheap),
    ];
    for ((arithmetic, design), text) in receivers.into_iter().zip(LINK_TABLES) {
        let stored: Tables = serde_json::from_str(text).unwrap();
        let calibration = Calibration {
            design,
            arithmetic,
            decoder: DecoderName::MaxLogMap,
            blocks: 48,
            seed: 2,
        };
        for (own, stored) in
            calibration.of_mcs(12, &()).unwrap().awgn.iter().zip(&stored.mcs[12].awgn)
        {
            assert!(
                own.tbs == stored.tbs
                    && (own.snr_db - stored.snr_db).abs() < 0.05 + stored.spread_db / 2.0,
                "{own:?} {stored:?}"
            );
        }
    }
}
