//! The scaler's coverpoints, corner cases and random cases, and its inputs that give exact halves.

use std::collections::BTreeMap;

use bittrue_golden::downlink::blocks::{Segmentation, Tap};
use bittrue_golden::downlink::{Chain, Stages};
use bittrue_golden::steps::Scale;
use bittrue_golden::{Design, Error};

use super::axi::read_signal;
use super::scaler::{Fill, case_of_tag};
use crate::case::TestCase;
use crate::catalogue::coverpoints::block_size;
use crate::catalogue::signals::SOFT_BUFFER;
use crate::coverage::{Bin, Coverpoint, Observed};
use crate::entry::Constraints;
use crate::rng::StimulusRng;

/// A block whose gain is exactly 1/2, 1/4 or so on, as near to `1 / 2^shift` as the formats allow.
/// Its magnitudes lie in pairs about their mean, so that many of the products are exact halves.
fn with_halves(design: &Design, values: usize, shift: u32, rng: &mut StimulusRng) -> Vec<i64> {
    let (target, max) = (target_mean(design), design.words().harq.max());
    let means = (1..=shift).rev().chain(shift..16).map(|shift| target * f64::from(1 << shift));
    let mean = means.into_iter().find(|mean| mean.fract() == 0.0 && *mean < max as f64);
    let mean = mean.map_or(max / 2, |mean| mean as i64);
    let pair = |_| {
        let spread = rng.between(0, (mean - 1).min(max - mean));
        [mean - spread, mean + spread].map(|magnitude| rng.pick(&[-magnitude, magnitude]))
    };
    (0..values.div_ceil(2)).flat_map(pair).take(values).collect()
}

/// Magnitudes that the gain brings just over each power of two, in a block of so many `values` whose
/// others are 1. A product that has lost a high bit does not saturate for these.
fn over_powers_of_two(design: &Design, values: usize) -> Vec<i64> {
    // They lower the gain a little themselves.
    (0..4).fold(Vec::new(), |outliers: Vec<i64>, _| {
        let total = values as i64 + outliers.iter().map(|it| it - 1).sum::<i64>();
        let gain = target_mean(design) * values as f64 / total as f64;
        let powers = (design.llr_format().bits() as i32 - 1..).map(|power| 2f64.powi(power));
        let magnitudes = powers.map(|product| (product / gain) as i64 + 1);
        magnitudes.take_while(|&it| it <= design.words().harq.max()).collect()
    })
}

/// The mean magnitude that the gain aims at, in output LSBs.
fn target_mean(design: &Design) -> f64 {
    design.fields().llr_mean * (design.llr_format().max() + 1) as f64
}

/// The signs of the products that are exact halves, in a block whose gain needs no rounding.
fn halves(target: f64, codes: &[i64]) -> Vec<i64> {
    let nonzero = codes.iter().filter(|&&code| code != 0).count() as f64;
    let gain = target * nonzero / codes.iter().map(|code| code.abs()).sum::<i64>() as f64;
    let is_half =
        |code: &&i64| (gain * 256.0).fract() == 0.0 && (gain * **code as f64).fract().abs() == 0.5;
    codes.iter().filter(is_half).map(|code| code.signum()).collect()
}

pub(super) fn halves_taps(
    design: &Design,
    sizes: &[usize],
    taps: &mut BTreeMap<String, Tap>,
) -> Result<(), Error> {
    let (chain, rng) = (
        &mut Chain::new(design, Stages::ALL).with_taps(),
        &mut StimulusRng::new(sizes[0] as u64, 0),
    );
    let mut all = Vec::new();
    for &tbs in sizes {
        let segmentation = Segmentation::new(tbs)?;
        for (number, size) in segmentation.sizes().enumerate() {
            let codes = with_halves(design, 3 * size.stream_length(), 1 + rng.below(3) as u32, rng);
            let filler = if number == 0 { segmentation.filler } else { 0 };
            chain.run(Scale { soft_buffer: &read_signal(&codes, design.words().harq), filler })?;
            all.extend(codes);
        }
    }
    taps.insert(SOFT_BUFFER.name.into(), Tap::Values(read_signal(&all, design.words().harq)));
    taps.extend(chain.take_taps());
    Ok(())
}

pub(super) fn coverpoints(design: &Design) -> Vec<Coverpoint> {
    const ROWS: &[&str] = &["d0", "d1", "d2"];
    let (target, signs) =
        (target_mean(design), vec![Bin::named("negative", -1..=-1), Bin::named("positive", 1..=1)]);
    let halves = Coverpoint::new("exact halves", signs, move |seen: &Observed| {
        halves(target, &seen.values("stimulus", ROWS))
    });
    let mut points = vec![
        block_size(|seen| seen.setting("size")),
        Coverpoint::setting("filler", Bin::ranges([0..=0, 1..=31, 32..=63])).by_default(0),
        Coverpoint::full_scale("stimulus", ROWS, design.words().harq),
        Coverpoint::full_scale("expected", ROWS, design.llr_format()),
    ];
    // No gain is exact if the target is no dyadic fraction.
    points.extend(
        ((2.0 * target).fract() == 0.0 && 2.0 * target < design.words().harq.max() as f64)
            .then_some(halves),
    );
    points
}

/// Exact halves; and the largest sum and the largest gain that the largest block can have.
pub(super) fn corners(it: &Constraints, rng: &mut StimulusRng) -> Vec<TestCase> {
    let (smallest, largest, max) =
        (it.sizes[0], it.sizes[it.sizes.len() - 1], it.design.words().harq.max());
    let with_halves = |shift| {
        let codes = with_halves(it.design, 3 * (smallest + 4), shift, rng);
        case_of_tag(it.design, false, "exact halves", (smallest, 0), &|place, _| codes[place], rng)
    };
    let mut cases = Vec::from([1, 2, 3, 4].map(with_halves));
    let outliers = over_powers_of_two(it.design, 3 * (largest + 4));
    let fills: [(&str, Fill); 4] = [
        ("products just over each power of two", &|place, _| {
            outliers.get(place).copied().unwrap_or(1)
        }),
        ("all at full scale", &|_, _| max),
        ("least steps", &|_, rng| rng.pick(&[-1, 1])),
        ("outliers of every size", &|place, rng| {
            if place % 64 == 0 { rng.between(-max, max) } else { 1 }
        }),
    ];
    cases.extend(
        fills.map(|(what, fill)| case_of_tag(it.design, false, what, (largest, 0), fill, rng)),
    );
    cases
}

pub(super) fn random(it: &Constraints, size: usize, rng: &mut StimulusRng) -> TestCase {
    let format = it.design.words().harq;
    let (level, most_filler) = (
        (format.max() >> rng.below(format.bits() as usize)).max(1),
        rng.pick(&[0, size.min(64) - 1]),
    );
    let filler = it.limits.draw("filler", [0, most_filler], rng).min(size.min(64) - 1);
    case_of_tag(
        it.design,
        false,
        "noise",
        (size, filler),
        &|_, rng| format.fit(rng.noise(level)),
        rng,
    )
}
