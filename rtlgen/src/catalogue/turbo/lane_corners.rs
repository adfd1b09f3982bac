//! The coverpoints and corner cases of the alpha, beta and LLR units.

use std::array::from_fn;
use std::collections::BTreeSet;

use bittrue_golden::internals::{Metrics, STATES};
use bittrue_golden::{Design, MetricStyle, turbo_encode};

use super::lane::{
    Recursion, Row, Values, in_metric_style, llr_beats, llr_case, llr_model, recurse,
};
use crate::case::{Beats, Place, TestCase};
use crate::coverage::{Bin, Coverpoint};
use crate::entry::Constraints;
use crate::rng::StimulusRng;

pub(super) fn row_coverpoints(design: &Design) -> Vec<Coverpoint> {
    let max = design.llr_format().max() + design.extrinsic_format().max();
    vec![
        Coverpoint::new("systematic", Bin::each([-max, 0, max]), |seen| seen.setting("systematic")),
        Coverpoint::full_scale("stimulus", &["parity"], design.llr_format()),
    ]
}

pub(super) fn llr_coverpoints(design: &Design) -> Vec<Coverpoint> {
    let mut points = row_coverpoints(design);
    let signs = vec![
        Bin::named("negative", i64::MIN..=-1),
        Bin::named("0", 0..=0),
        Bin::named("positive", 1..=i64::MAX),
    ];
    points.push(Coverpoint::new("extrinsic", signs, |seen| seen.results("extrinsic")));
    points.push(Coverpoint::full_scale("expected", &["soft"], design.soft_format()));
    points
}

/// How far modulo metrics may be apart before a step, for its comparisons to be right. No decoding
/// brings them so far, so only the built-in RTL is held to it.
fn widest_spread(design: &Design) -> Option<i64> {
    let largest_branch = design.extrinsic_format().max() + 2 * design.llr_format().max();
    let spread = (1 << (design.metric_bits() - 1)) - 1 - largest_branch;
    (design.fields().metric_style != MetricStyle::Sticky && spread > 0).then_some(spread)
}

fn spread_metrics(design: &Design, spread: i64, rng: &mut StimulusRng) -> Metrics<i64> {
    let metrics = from_fn(|_| rng.between(0, spread));
    in_metric_style(design, metrics, rng.signed(design.metric_bits()))
}

/// Lanes of two rows, whose second shows the step of the first.
pub(super) fn recursion_corners(
    design: &Design,
    rng: &mut StimulusRng,
    recursion: Recursion,
) -> Vec<TestCase> {
    let Some(spread) = widest_spread(design) else { return Vec::new() };
    let mut stimulus = Beats::default();
    for (number, row) in Values::Random.rows(design, 400, rng).into_iter().enumerate() {
        let start = spread_metrics(design, spread, rng);
        stimulus.push([i64::from(number % 2 == 0)].into_iter().chain(start).chain(row));
    }
    let label = "metrics as far apart as their word length allows";
    let model = |design: &Design, beats: &Beats| recurse(design, beats, recursion);
    vec![TestCase::modelled(label, design, stimulus, model).located(Place::row).for_builtin_only()]
}

/// Code words at a rising level, with random magnitudes. Random signs would give no large LLR.
fn code_word_rows(design: &Design, rng: &mut StimulusRng) -> Vec<Row> {
    let rows = Values::Random.rows(design, 8 * 6144, rng);
    let word = turbo_encode(&rng.bits(6144)).expect("6144 is a legal size");
    let bits = word.values().as_chunks::<3>().0[..6144].iter().cycle();
    let signed = |(number, (row, bits)): (i64, (Row, &[bool; 3]))| {
        from_fn(|n| row[n].abs() * (1 + number / 6144) / 8 * if bits[n] { -1 } else { 1 })
    };
    (0..).zip(rows.into_iter().zip(bits)).map(signed).collect()
}

/// Of many random steps, one for each value of the extrinsic and of the a-posteriori LLR before
/// they are scaled and saturated. That puts a step on either side of every threshold.
fn each_unscaled_llr(design: &Design, rng: &mut StimulusRng) -> TestCase {
    let mut beats = llr_beats(design, &code_word_rows(design, rng), rng);
    let (mut extrinsics, mut totals) = (BTreeSet::new(), BTreeSet::new());
    beats.retain(|(beat, _, unscaled)| {
        extrinsics.insert(*unscaled) | totals.insert(unscaled + beat[2 * STATES])
    });
    llr_case("each unscaled LLR", beats)
}

/// A common offset of modulo metrics must change nothing, even where a sum wraps around.
fn each_offset(design: &Design, rng: &mut StimulusRng) -> Beats {
    let mut stimulus = Beats::default();
    for row in Values::Quiet.rows(design, 3, rng) {
        let [alpha, beta] =
            [(); 2].map(|()| spread_metrics(design, design.llr_format().max(), rng));
        for offset in 0..1 << design.metric_bits().min(13) {
            stimulus
                .push(in_metric_style(design, alpha, offset).into_iter().chain(beta).chain(row));
        }
    }
    stimulus
}

pub(super) fn llr_corners(
    &Constraints { design, .. }: &Constraints,
    rng: &mut StimulusRng,
) -> Vec<TestCase> {
    let mut cases = vec![each_unscaled_llr(design, rng)];
    if design.fields().metric_style != MetricStyle::Sticky {
        let (label, stimulus) = ("each offset of the metrics", each_offset(design, rng));
        cases.push(TestCase::modelled(label, design, stimulus, llr_model).located(Place::row));
    }
    cases
}
