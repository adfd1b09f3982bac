//! The alpha, beta and LLR units of one SISO (BCJR) lane.

use std::array::from_fn;

use anyhow::{Context, Result, ensure};
use bittrue_golden::internals::{BranchMetrics, Metrics, Operations, STATES, alpha, beta, llr};
use bittrue_golden::{BlockSize, Design, Fixed, Format, MetricStyle, Overflow, Rounding};

use super::lane_corners::{llr_corners, llr_coverpoints, recursion_corners, row_coverpoints};
use crate::case::{Beats, Place, TestCase};
use crate::catalogue::settings::METRIC_KEYS;
use crate::catalogue::sizes::lte_rtl;
use crate::entry::Entry;
use crate::interface::{BlockPorts, Field, Stream};
use crate::package::{Widths, impossible_metric};
use crate::rng::StimulusRng;

pub(super) const ENTRIES: &[Entry] = &[
    Entry::with_rtl(
        "alpha",
        "Forward (alpha) state-metric recursion of one max-log-MAP (BCJR) SISO lane",
        lte_rtl!(
            recursion_ports,
            |design, beats| recurse(design, beats, alpha),
            |design, _, rng| recursion_cases(design, rng, alpha)
        )
        .covering(row_coverpoints)
        .with_corners(|it, rng| recursion_corners(it.design, rng, alpha)),
    )
    .reads(&[METRIC_KEYS]),
    Entry::with_rtl(
        "beta",
        "Backward (beta) state-metric recursion of one max-log-MAP (BCJR) SISO lane",
        lte_rtl!(
            recursion_ports,
            |design, beats| recurse(design, beats, beta),
            |design, _, rng| recursion_cases(design, rng, beta)
        )
        .covering(row_coverpoints)
        .with_corners(|it, rng| recursion_corners(it.design, rng, beta)),
    )
    .reads(&[METRIC_KEYS]),
    Entry::with_rtl(
        "llr",
        "Extrinsic and a-posteriori LLR of one trellis step",
        lte_rtl!(llr_ports, llr_model, llr_cases)
            .covering(llr_coverpoints)
            .with_corners(llr_corners),
    )
    .reads(&[METRIC_KEYS, &["extrinsic_scale", "soft_bits"]]),
];

pub(super) type Recursion = fn(&Metrics<i64>, &BranchMetrics<Fixed>) -> Metrics<i64>;

/// One trellis step: the systematic plus a-priori LLR, and the parity LLR.
pub(super) type Row = [i64; 2];

/// The lengths of a case's lanes. Many are short, because metrics are furthest apart at the start.
fn lane_lengths() -> impl Iterator<Item = usize> {
    [8; 60].into_iter().chain([300])
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Values {
    FullScale,
    Extremes,
    Ties,
    Quiet,
    Random,
    /// This drives the metrics furthest apart.
    CertainZeros,
}

impl Values {
    const ALL: [Self; 6] = [
        Self::FullScale,
        Self::Extremes,
        Self::Ties,
        Self::Quiet,
        Self::Random,
        Self::CertainZeros,
    ];

    fn label(self) -> &'static str {
        match self {
            Self::FullScale => "full-scale values",
            Self::Extremes => "zero and full-scale values",
            Self::Ties => "values of -1 to 1",
            Self::Quiet => "quiet random values",
            Self::Random => "random values",
            Self::CertainZeros => "the all-zero word at full scale",
        }
    }

    pub(super) fn rows(self, design: &Design, count: usize, rng: &mut StimulusRng) -> Vec<Row> {
        let parity = design.llr_format().max();
        let mut draw = |max: i64| match self {
            Self::FullScale => rng.pick(&[-max, max]),
            Self::Extremes => rng.pick(&[-max, 0, max]),
            Self::Ties => rng.between(-1, 1),
            Self::Quiet => rng.between(-max, max) / 4,
            Self::Random => rng.between(-max, max),
            Self::CertainZeros => max,
        };
        (0..count)
            .map(|_| [parity + design.extrinsic_format().max(), parity].map(&mut draw))
            .collect()
    }
}

/// The metrics that each row's step starts from.
fn history(
    start: Metrics<i64>,
    rows: impl Iterator<Item = Row>,
    recursion: Recursion,
) -> Vec<Metrics<i64>> {
    let advance = |metrics: &mut Metrics<i64>, [systematic, parity]: Row| {
        Some(std::mem::replace(
            metrics,
            recursion(metrics, &BranchMetrics::new(systematic, parity)),
        ))
    };
    rows.scan(start, advance).collect()
}

fn in_state_zero(impossible: i64) -> Metrics<i64> {
    from_fn(|state| if state == 0 { 0 } else { impossible })
}

/// The start in state 0 as the hardware has it: modulo metrics have no minus infinity.
fn hardware_start(design: &Design) -> Metrics<i64> {
    in_state_zero(match design.fields().metric_style {
        MetricStyle::Sticky => Fixed::IMPOSSIBLE,
        _ => impossible_metric(design),
    })
}

fn wrapping(design: &Design) -> Format {
    Format::new(design.metric_bits(), 0, Rounding::Floor, Overflow::Wrap)
        .expect("a design's metric width is legal")
}

/// The inverse of `in_metric_style`, relative to state 0.
fn unbounded(design: &Design, codes: &[i64]) -> Result<Metrics<i64>> {
    let is_sticky = design.fields().metric_style == MetricStyle::Sticky;
    ensure!(!is_sticky || codes[0] == 0, "sticky metrics are relative to state 0, so its own is 0");
    Ok(from_fn(|state| match is_sticky && codes[state] == impossible_metric(design) {
        true => Fixed::IMPOSSIBLE,
        false => wrapping(design).fit(codes[state] - codes[0]),
    }))
}

/// Unbounded metrics as the hardware holds them. Modulo metrics may have any common `offset`.
pub(super) fn in_metric_style(design: &Design, metrics: Metrics<i64>, offset: i64) -> Metrics<i64> {
    let wrapping = wrapping(design);
    metrics.map(|metric| match design.fields().metric_style {
        MetricStyle::Sticky if metric == Fixed::IMPOSSIBLE => impossible_metric(design),
        MetricStyle::Sticky => metric - metrics[0],
        _ => wrapping.fit(metric + offset),
    })
}

fn metrics_field(name: &'static str, widths: Widths) -> Field {
    Field::signed(name, widths.metric).per("state", STATES)
}

fn row_fields(widths: Widths) -> [Field; 2] {
    [Field::signed("systematic", widths.systematic), Field::signed("parity", widths.llr)]
}

fn recursion_ports(design: &Design) -> BlockPorts {
    let widths = Widths::of(design);
    BlockPorts::new(
        Stream::input(
            [Field::flag("first"), metrics_field("start", widths)]
                .into_iter()
                .chain(row_fields(widths)),
        ),
        Stream::output([metrics_field("metrics", widths)].into_iter().chain(row_fields(widths))),
    )
}

pub(super) fn recurse(design: &Design, stimulus: &Beats, recursion: Recursion) -> Result<Beats> {
    let (mut expected, mut state) = (Beats::default(), None);
    for beat in stimulus.iter() {
        let (start, row) = beat[1..].split_at(STATES);
        let (metrics, offset) = match beat[0] {
            1 => (unbounded(design, start)?, start[0]),
            _ => state.context("the first beat needs first = 1")?,
        };
        expected.push(in_metric_style(design, metrics, offset).iter().chain(row).copied());
        state = Some((recursion(&metrics, &BranchMetrics::new(row[0], row[1])), offset));
    }
    Ok(expected)
}

fn recursion_cases(design: &Design, rng: &mut StimulusRng, recursion: Recursion) -> Vec<TestCase> {
    let case = |values: Values| {
        let (mut stimulus, mut reached) = (Beats::default(), [0; STATES]);
        for length in lane_lengths() {
            let rows = values.rows(design, length, rng);
            let start = rng.pick(&[hardware_start(design), [0; STATES], reached]);
            let offset = rng.signed(design.metric_bits());
            reached = history(start, rows.iter().copied(), recursion)[length - 1];
            for (number, row) in rows.into_iter().enumerate() {
                stimulus.push(
                    [i64::from(number == 0)]
                        .into_iter()
                        .chain(in_metric_style(design, start, offset))
                        .chain(row),
                );
            }
        }
        let model = |design: &Design, beats: &Beats| recurse(design, beats, recursion);
        TestCase::modelled(values.label(), design, stimulus, model).located(Place::row)
    };
    Values::ALL.map(case).into()
}

fn llr_ports(design: &Design) -> BlockPorts {
    let widths = Widths::of(design);
    let metrics = [metrics_field("alpha", widths), metrics_field("beta", widths)];
    BlockPorts::new(
        Stream::input(metrics.into_iter().chain(row_fields(widths))),
        Stream::output([
            Field::signed("extrinsic", widths.extrinsic),
            Field::signed("soft", widths.soft),
        ]),
    )
}

/// The extrinsic and the soft output.
fn outputs_of(
    fixed: Fixed,
    alpha: &Metrics<i64>,
    [systematic, parity]: Row,
    beta: &Metrics<i64>,
) -> [i64; 2] {
    let unscaled = llr::<Fixed>(alpha, &BranchMetrics::new(systematic, parity), beta);
    [fixed.extrinsic(unscaled), fixed.soft(systematic + unscaled).code().into()]
}

pub(super) fn llr_model(design: &Design, stimulus: &Beats) -> Result<Beats> {
    let outputs = |beat: &[i64]| {
        let (alpha, beta) = (unbounded(design, beat)?, unbounded(design, &beat[STATES..])?);
        ensure!(!beta.contains(&Fixed::IMPOSSIBLE), "no beta is minus infinity");
        Ok(outputs_of(Fixed::new(design), &alpha, beat[2 * STATES..].try_into()?, &beta))
    };
    stimulus.iter().map(outputs).collect()
}

/// A beat, its outputs, and its extrinsic LLR before scaling.
pub(super) type LlrBeat = (Vec<i64>, [i64; 2], i64);

pub(super) fn llr_beats(design: &Design, rows: &[Row], rng: &mut StimulusRng) -> Vec<LlrBeat> {
    // The expected values come from a true minus infinity, whatever the hardware is given.
    let alphas = history(in_state_zero(Fixed::IMPOSSIBLE), rows.iter().copied(), alpha);
    let given_alphas = history(hardware_start(design), rows.iter().copied(), alpha);
    let betas = history([0; STATES], rows.iter().rev().copied(), beta);
    let beat = |(number, (&row, beta)): (usize, (&Row, &Metrics<i64>))| {
        let given = [given_alphas[number], *beta]
            .map(|metrics| in_metric_style(design, metrics, rng.signed(design.metric_bits())));
        let unscaled = llr::<Fixed>(&alphas[number], &BranchMetrics::new(row[0], row[1]), beta);
        (
            given.into_iter().flatten().chain(row).collect(),
            outputs_of(Fixed::new(design), &alphas[number], row, beta),
            unscaled,
        )
    };
    rows.iter().zip(betas.iter().rev()).enumerate().map(beat).collect()
}

pub(super) fn llr_case(label: &str, beats: Vec<LlrBeat>) -> TestCase {
    let expected = beats.iter().map(|(_, outputs, _)| *outputs).collect();
    TestCase::new(label, beats.into_iter().map(|(beat, ..)| beat).collect(), expected)
        .located(Place::row)
}

fn llr_cases(design: &Design, _: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    let case = |values: Values| {
        let lane = |length| llr_beats(design, &values.rows(design, length, rng), rng);
        llr_case(values.label(), lane_lengths().flat_map(lane).collect())
    };
    Values::ALL.map(case).into()
}
