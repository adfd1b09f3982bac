//! The samples that bare blocks take and give.

use std::f64::consts::TAU;

use bittrue_golden::downlink::Complex64;

use crate::case::Beats;
use crate::entry::{Kind, Setting};
use crate::interface::Field;
use crate::rng::StimulusRng;

pub(super) const fn input_bits(usual: &'static str) -> Setting {
    Setting::new("input_bits", Kind::Integer(2, 24), usual, "Word length of the input")
}

pub(super) const fn output_bits(usual: &'static str) -> Setting {
    Setting::new("output_bits", Kind::Integer(2, 48), usual, "Word length of the output")
}

pub(super) fn fields(is_complex: bool, bits: u32) -> Vec<Field> {
    let names: &[_] = if is_complex { &["re", "im"] } else { &["value"] };
    names.iter().map(|name| Field::signed(name, bits)).collect()
}

/// `count` complex samples of one `kind`. All but the extremes lie within the circle of full scale,
/// so that a rotation cannot overflow.
pub(super) fn samples(kind: &str, count: usize, bits: u32, rng: &mut StimulusRng) -> Vec<[i64; 2]> {
    let max = (1 << (bits - 1)) - 1;
    let (place, cycles) = (rng.below(count), rng.below(16 * count) as f64 / 16.0);
    let sample = |n: usize| match kind {
        // Each part's standard deviation is 13 dB under full scale.
        "noise" => [(); 2].map(|()| rng.noise((2 * max / 9).max(1)).clamp(-max, max)),
        "tone" => {
            let value =
                Complex64::from_polar(0.7 * max as f64, TAU * cycles * n as f64 / count as f64);
            [value.re, value.im].map(|part| part.round() as i64)
        }
        "impulse" if n == place => [max, 0],
        "extremes" => [(); 2].map(|()| rng.pick(&[max, -max - 1])),
        _ => [0, 0],
    };
    (0..count).map(sample).collect()
}

pub(super) fn complex(beats: &Beats) -> Vec<Complex64> {
    beats.iter().map(|beat| Complex64::new(beat[0] as f64, beat[1] as f64)).collect()
}

/// The nearest code of so many bits, with ties away from zero. A double's last bits depend on the
/// processor, so they must not decide a tie.
pub(super) fn nearest_code(value: f64, bits: u32) -> i64 {
    let (grid, max) = (65536.0, (1 << (bits - 1)) - 1);
    (((value * grid).round() / grid).round() as i64).clamp(-max, max)
}
