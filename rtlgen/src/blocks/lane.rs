//! A lane's alpha, beta and LLR units.

use std::array::from_fn;

use bittrue_golden::internals::{Metrics, Operations, STATES, Step, alpha, beta, llr};
use bittrue_golden::{BlockSize, Design, Fixed, Format, MetricStyle, Overflow, Rounding};

use super::Block;
use crate::case::{Beats, Case, Place};
use crate::dice::Dice;
use crate::interface::{Field, Interface, Stream};
use crate::package::{Widths, impossible_metric};

pub(super) const ALPHA: Block = Block {
    name: "alpha",
    summary: "The forward recursion of one lane",
    takes_every_size: false,
    interface: recursion_interface,
    cases: |design, _, dice| recursion_cases(design, dice, alpha),
};

pub(super) const BETA: Block = Block {
    name: "beta",
    summary: "The backward recursion of one lane",
    takes_every_size: false,
    interface: recursion_interface,
    cases: |design, _, dice| recursion_cases(design, dice, beta),
};

pub(super) const LLR: Block = Block {
    name: "llr",
    summary: "The extrinsic and the soft output of one trellis step",
    takes_every_size: false,
    interface: llr_interface,
    cases: llr_cases,
};

type Recursion = fn(&Metrics<i64>, &Step<Fixed>) -> Metrics<i64>;

/// Ls + La, and Lp.
type Row = [i64; 2];

/// The lengths of a case's lanes. Many are short, because metrics are furthest apart at the start.
fn lane_lengths() -> impl Iterator<Item = usize> {
    [8; 60].into_iter().chain([300])
}

#[derive(Clone, Copy, Debug)]
enum Values {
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

    fn rows(self, design: &Design, count: usize, dice: &mut Dice) -> Vec<Row> {
        let parity = design.llr_format().max();
        let mut draw = |max: i64| match self {
            Self::FullScale => dice.pick(&[-max, max]),
            Self::Extremes => dice.pick(&[-max, 0, max]),
            Self::Ties => dice.between(-1, 1),
            Self::Quiet => dice.between(-max, max) / 4,
            Self::Random => dice.between(-max, max),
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
        Some(std::mem::replace(metrics, recursion(metrics, &Step::new(systematic, parity))))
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

/// Unbounded metrics as the hardware holds them. Modulo metrics may have any common `offset`.
fn held(design: &Design, metrics: Metrics<i64>, offset: i64) -> Metrics<i64> {
    let wrapping = Format::new(design.metric_bits(), 0, Rounding::Floor, Overflow::Wrap);
    let wrapping = wrapping.expect("a design's metric width is legal");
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

fn recursion_interface(design: &Design) -> Interface {
    let widths = Widths::of(design);
    Interface::new(
        Stream::input(
            [Field::flag("first"), metrics_field("start", widths)]
                .into_iter()
                .chain(row_fields(widths)),
        ),
        Stream::output([metrics_field("metrics", widths)].into_iter().chain(row_fields(widths))),
    )
}

fn recursion_cases(design: &Design, dice: &mut Dice, recursion: Recursion) -> Vec<Case> {
    let case = |values: Values| {
        let (mut stimulus, mut expected) = (Beats::default(), Beats::default());
        let mut reached = [0; STATES];
        for length in lane_lengths() {
            let rows = values.rows(design, length, dice);
            let start = dice.pick(&[hardware_start(design), [0; STATES], reached]);
            let offset = dice.signed(design.metric_bits());
            let history = history(start, rows.iter().copied(), recursion);
            for (number, (row, &metrics)) in rows.into_iter().zip(&history).enumerate() {
                let first = [i64::from(number == 0)];
                stimulus.push(first.into_iter().chain(held(design, start, offset)).chain(row));
                expected.push(held(design, metrics, offset).into_iter().chain(row));
            }
            reached = history[length - 1];
        }
        Case::new(values.label(), stimulus, expected).located(Place::row)
    };
    Values::ALL.map(case).into()
}

fn llr_interface(design: &Design) -> Interface {
    let widths = Widths::of(design);
    let metrics = [metrics_field("alpha", widths), metrics_field("beta", widths)];
    Interface::new(
        Stream::input(metrics.into_iter().chain(row_fields(widths))),
        Stream::output([
            Field::signed("extrinsic", widths.extrinsic),
            Field::signed("soft", widths.soft),
        ]),
    )
}

fn llr_cases(design: &Design, _: &[BlockSize], dice: &mut Dice) -> Vec<Case> {
    let fixed = Fixed::new(design);
    let case = |values: Values| {
        let (mut stimulus, mut expected) = (Beats::default(), Beats::default());
        for length in lane_lengths() {
            let rows = values.rows(design, length, dice);
            // The expected values come from a true minus infinity, whatever the hardware is given.
            let alphas = history(in_state_zero(Fixed::IMPOSSIBLE), rows.iter().copied(), alpha);
            let given_alphas = history(hardware_start(design), rows.iter().copied(), alpha);
            let betas = history([0; STATES], rows.iter().rev().copied(), beta);
            for (number, [systematic, parity]) in rows.into_iter().enumerate() {
                let beta = betas[length - 1 - number];
                let given = [given_alphas[number], beta]
                    .map(|metrics| held(design, metrics, dice.signed(design.metric_bits())));
                stimulus.push(given.into_iter().flatten().chain([systematic, parity]));
                let unscaled = llr::<Fixed>(&alphas[number], &Step::new(systematic, parity), &beta);
                expected.push([
                    fixed.extrinsic(unscaled),
                    fixed.soft(systematic + unscaled).code().into(),
                ]);
            }
        }
        Case::new(values.label(), stimulus, expected).located(Place::row)
    };
    Values::ALL.map(case).into()
}
