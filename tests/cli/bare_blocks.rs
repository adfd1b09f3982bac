//! The bare blocks' models, against closed forms.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use crate::{TestDir, items, number};

fn model(block: &str, record: Value, output: &str) -> Vec<Vec<f64>> {
    let ran = TestDir::new()
        .write("in.jsonl", record.to_string())
        .run(&format!("model {block} in.jsonl"));
    items(&ran.json(0)[output]).iter().map(|row| items(row).iter().map(number).collect()).collect()
}

fn phasor(size: f64, angle: f64) -> [i64; 2] {
    [angle.cos(), angle.sin()].map(|part| (size * part).round() as i64)
}

#[test]
fn a_tone_lands_in_its_bin_in_each_order_direction_and_scaling() {
    let samples = Vec::from_iter((0..16).map(|n| phasor(1000.0, TAU * 3.0 * f64::from(n) / 16.0)));
    for (order, inverse, scaling, bin, peak) in [
        ("natural", false, "unitary", 3, 4000.0),
        ("natural", true, "none", 13, 16000.0),
        ("bit_reversed", false, "1/n", 12, 1000.0),
        ("centred", false, "1/n", 11, 1000.0),
    ] {
        let record = json!({ "samples": samples, "points": 16, "order": order, "inverse": inverse, "scaling": scaling });
        for (n, value) in model("dft", record, "bins").iter().enumerate() {
            let expected = if n == bin { peak } else { 0.0 };
            assert!((value[0] - expected).hypot(value[1]) < 6.0, "{order}: {n} is {value:?}");
        }
    }
}

#[test]
fn a_filter_convolves_rounds_saturates_and_decimates() {
    let filtered = |key: &str, value: Value| {
        let mut record = json!({ "samples": [[1], [0], [-3], [2047]], "taps": [1, 5], "shift": 1, "output_bits": 10 });
        record[key] = value;
        model("fir", record, "filtered").concat()
    };
    // The sums are 1, 5, -3 and 2032.
    assert_eq!(filtered("rounding", "half_away".into()), [1.0, 3.0, -2.0, 511.0]);
    assert_eq!(filtered("rounding", "floor".into()), [0.0, 2.0, -2.0, 511.0]);
    assert_eq!(filtered("overflow", "wrap".into()), [1.0, 3.0, -2.0, -8.0]);
    assert_eq!(filtered("decimation", 2.into()), [3.0, 511.0]);
}

/// TS 36.211 §6.11.1.1, with the root 29 of N_ID_2 = 1.
#[test]
fn the_correlator_peaks_at_the_end_of_its_own_pss() {
    let sample = |t: i32| {
        let subcarrier = |n: i32| {
            let (m, k) = if n < 31 { (n, n - 31) } else { (n + 1, n - 30) };
            -PI * f64::from(29 * m * (m + 1)) / 63.0 + TAU * f64::from(k * t) / 128.0
        };
        let sum = |part: fn(f64) -> f64| (0..62).map(|n| part(subcarrier(n))).sum::<f64>();
        [sum(f64::cos), sum(f64::sin)].map(|it| (500.0 * it / 62f64.sqrt()).round() as i64)
    };
    let samples = Vec::from_iter((0..128).map(sample));
    let peaks = [0, 1, 2].map(|id| {
        let record = json!({ "samples": samples, "n_id_2": id, "output": "magnitude" });
        model("pss_correlator", record, "correlation")[127][0]
    });
    assert!(peaks[1] == 500.0 && peaks[0] < 250.0 && peaks[2] < 250.0, "{peaks:?}");
}

/// TS 36.212 §5.1.3.1.
#[test]
fn the_viterbi_decoder_undoes_the_tail_biting_code_and_an_error() {
    let bits = Vec::from_iter((0..40).map(|n| (0x9e_3779_b97fu64 >> n) & 1));
    let llr = |n: usize, generator: u64| {
        let taps = (0..7).map(|delay| (generator >> (6 - delay)) & bits[(n + 40 - delay) % 40]);
        7 - 14 * (taps.sum::<u64>() % 2) as i64
    };
    let mut llrs = Vec::from_iter((0..40).map(|n| [0o133, 0o171, 0o165].map(|it| llr(n, it))));
    llrs[0][1] *= -1;
    let decoded = model("viterbi_decoder", json!({ "llrs": llrs }), "decoded").concat();
    assert_eq!(decoded, Vec::from_iter(bits.iter().map(|&it| it as f64)));
}
