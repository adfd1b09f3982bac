//! Checks confidence intervals, the table of losses, the plots of thresholds, and checkpoints.

use bittrue_studies::{Checkpoint, Plan};
use serde_json::{Value, json};

use crate::{figures, parse, run};

#[test]
fn the_interval_of_an_error_free_point_depends_on_its_block_count() {
    let link = "snr_db = 30\ncell.prbs = 6\nchannel.model = 'eva'\nharq.transmissions = 4\nrun.subframes = 288";
    for name in ["bler_high", "residual_bler_high"] {
        // Wilson's upper limit for no errors in n blocks is z² / (n + z²).
        let [high] = figures(link, name, "receiver.antennas=2 mcs=2");
        assert!((high - 3.8415 / (288.0 + 3.8415)).abs() < 1e-5, "{name}: {high}");
    }
}

const WORD_LENGTHS: &str = "snr_db = '2:1:7'\ncell.prbs = 6\npdsch.mcs = 9\nrun.subframes = 16
    thresholds_along = 'design.adc_bits'\n[cases.float]
    [cases.adc]\nreceiver.arithmetic = 'fixed'\ndesign.adc_bits = [3, 8, 10]
    [cases.fft]\nreceiver.arithmetic = 'fixed'\ndesign.fft_bits = [11, 12]";

#[test]
fn every_curve_has_its_row_and_is_drawn_against_its_own_word_length() {
    let result = run(WORD_LENGTHS, &[]);
    assert_eq!(result.crossings.len() + result.misses.len(), 6);
    let missed = json!({
        "curve": "adc, adc_bits=3", "metric": "bler", "level": 0.1, "above_db": 7.0, "below_db": null
    });
    assert!(result.to_json()["not_reached"].as_array().unwrap().contains(&missed));

    let places = |(key, traces): (String, Vec<bittrue_studies::Trace>)| {
        let of = |it: &bittrue_studies::Trace| {
            json!([it.label, Vec::from_iter(it.points.iter().map(|it| it.0))])
        };
        json!([key, Vec::from_iter(traces.iter().map(of))])
    };
    let expected = json!([
        ["design.adc_bits", [["float", [3.0, 10.0]], ["adc", [3.0, 8.0, 10.0]]]],
        ["design.fft_bits", [["float", [11.0, 12.0]], ["fft", [11.0, 12.0]]]],
    ]);
    assert_eq!(Value::from_iter(result.threshold_plots().into_iter().map(places)), expected);
}

#[test]
fn a_damaged_checkpoint_is_refused_with_or_without_a_checksum() {
    let scenario = parse("snr_db = -3\ncell.prbs = 6\nrun.subframes = 48", &[]).unwrap();
    let resume = |mut it: Checkpoint| Plan::new(&scenario).run(&mut it, &(), &|_| ()).map(|_| it);
    let sealed: Value =
        serde_json::from_str(&resume(Checkpoint::default()).unwrap().to_json()).unwrap();
    let mut bare = sealed.clone();
    bare.as_object_mut().unwrap().remove("sha256").unwrap();
    for original in [sealed, bare] {
        let open = |document: &Value| Checkpoint::parse(&document.to_string()).and_then(resume);
        assert!(open(&original).is_ok());
        for (place, value) in [
            ("/receivers/0/ratios/bler/0", json!(400.0)),
            ("/receivers/0/ratios/bler/0", json!(-1.0)),
            ("/receivers/0/ratios/bler/1", json!(4800.0)),
            ("/receivers/0/ratios/ber/1", json!(0.0)),
            ("/receivers/0/ratios/evm_pct/2", json!(0.0)),
            ("/receivers", json!([])),
            ("/trials", json!(1)),
            ("/trials", json!(4)),
        ] {
            let mut damaged = original.clone();
            let sums = damaged["sums"].as_object_mut().unwrap().values_mut().next().unwrap();
            *sums.pointer_mut(place).unwrap() = value;
            assert!(open(&damaged).is_err_and(|it| it.to_string().contains("damaged")), "{place}");
        }
    }
}
