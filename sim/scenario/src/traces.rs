//! A series of estimates along an axis: one curve's metric, or the thresholds of several curves.

use bittrue_sim::link::ArithmeticName;
use bittrue_sim::{Estimate, Kind, Metric};
use serde_json::Value;

use crate::curves::{Crossing, Curve, LevelCrossing};
use crate::result::{Row, label};

/// A series of estimates along an axis.
#[derive(Clone, Debug)]
pub struct Trace {
    /// The values that tell it from the others.
    pub label: String,
    /// Sorted by x. A threshold beyond the sweep is infinite, with the sweep's end as its bound.
    pub points: Vec<(f64, Estimate)>,
    /// Whether its receiver is a float one.
    pub is_float: bool,
    pub(crate) parameters: Vec<(String, Value)>,
    /// Whether some point had too few drops.
    pub(crate) has_few_drops: bool,
    /// Whether its one point holds all along the axis.
    pub(crate) is_level: bool,
    /// For each point of a curve: its drops' group, and the margin of its gap to their first receiver.
    pairings: Vec<(usize, Option<f64>)>,
}

impl Trace {
    /// One metric of `curve`.
    pub fn of(curve: &Curve, metric: &Metric) -> Self {
        // The rule of three: with no difference in n drops, its probability may still be 3/n.
        let least =
            |row: &Row| if metric.kind == Kind::Rate { 3.0 / row.drops as f64 } else { 0.0 };
        let margin = |row: &Row| {
            let margin = row.sums.gap_margin(row.receiver, metric)?.max(least(row));
            Some(if row.receiver > 0 { margin } else { 0.0 })
        };
        let pairings = curve.rows.iter().map(|row| (row.group, margin(row))).collect();
        Self { is_level: curve.rows.len() == 1, pairings, ..Self::new(curve, curve.series(metric)) }
    }

    pub(crate) fn new(curve: &Curve, points: Vec<(f64, Estimate)>) -> Self {
        let has_few_drops = curve.rows.iter().any(|row| row.has_few_drops);
        Self {
            label: curve.label.clone(),
            points,
            is_float: curve.rows[0].point.settings.receiver.arithmetic == ArithmeticName::Float,
            parameters: curve.parameters.clone(),
            has_few_drops,
            is_level: false,
            pairings: Vec::new(),
        }
    }

    pub(crate) fn of_loss(curve: &Curve, crossings: &[Crossing]) -> Self {
        let loss = crossings
            .iter()
            .find(|it| it.curve == curve.label)
            .and_then(|it| it.loss_db.zip(it.loss_margin_db));
        Self::new(curve, Vec::from_iter(loss.map(|(value, margin)| (0.0, around(value, margin)))))
    }

    /// The first of the values in its label, by which many are shared out among plots.
    pub fn family(&self) -> String {
        label(self.parameters.first())
    }

    /// `less`, with the narrower intervals of shared drops.
    pub(crate) fn paired_less(&self, other: &Self) -> Vec<(f64, Estimate)> {
        let mut gaps = self.less(other);
        if [&self.pairings, &other.pairings].iter().all(|it| it.len() == gaps.len()) {
            for ((_, gap), (own, others)) in
                gaps.iter_mut().zip(self.pairings.iter().zip(&other.pairings))
            {
                if let Some(margin) =
                    own.1.zip(others.1).filter(|_| own.0 == others.0).map(|(a, b)| a + b)
                {
                    *gap = around(gap.value, margin.min(gap.margin()));
                }
            }
        }
        gaps
    }

    /// The per cent by which it lies under `other`.
    pub(crate) fn shortfall(&self, other: &Self) -> Vec<(f64, Estimate)> {
        let of_gap = |(x, gap): (f64, Estimate)| {
            let whole = other.at(x)?;
            let share = gap.value / whole.value;
            Some((
                x,
                around(
                    100.0 * share,
                    100.0 * gap.margin().hypot(share * whole.margin()) / whole.value.abs(),
                ),
            ))
        };
        other.paired_less(self).into_iter().filter_map(of_gap).collect()
    }

    fn at(&self, x: f64) -> Option<Estimate> {
        self.points.iter().find(|it| self.is_level || it.0 == x).map(|it| it.1)
    }

    /// This trace minus `other`, at each x value that both have.
    pub(crate) fn less(&self, other: &Self) -> Vec<(f64, Estimate)> {
        let places = if self.is_level { other } else { self }.points.iter();
        places.filter_map(|&(x, _)| Some((x, difference(self.at(x)?, other.at(x)?)))).collect()
    }
}

fn around(value: f64, margin: f64) -> Estimate {
    Estimate { value, low: value - margin, high: value + margin }
}

/// The interval assumes independent estimates, which is conservative for shared drops.
fn difference(first: Estimate, second: Estimate) -> Estimate {
    match first.value - second.value {
        value if value.is_finite() => around(value, first.margin().hypot(second.margin())),
        value => Estimate { value, low: first.low - second.high, high: first.high - second.low },
    }
}

/// Where `points` last pass `level`. If that cannot be interpolated, it is anywhere between two of them.
pub(crate) fn level_crossing(
    points: &[(f64, Estimate)],
    level: f64,
    kind: Kind,
) -> Option<Estimate> {
    let points: Vec<_> = points.iter().copied().filter(|it| !it.1.value.is_nan()).collect();
    let two =
        points.windows(2).rfind(|two| (two[0].1.value < level) != (two[1].1.value < level))?;
    let between = around((two[0].0 + two[1].0) / 2.0, (two[1].0 - two[0].0) / 2.0);
    Some(LevelCrossing::find(two, level, kind).map_or(between, |it| it.estimate(two)))
}

/// A place before all `points`, or after them.
pub(crate) fn beyond(points: &[(f64, Estimate)], is_before: bool) -> Option<Estimate> {
    let known = || points.iter().filter(|it| !it.1.value.is_nan());
    Some(match is_before {
        true => {
            Estimate { value: f64::NEG_INFINITY, low: f64::NEG_INFINITY, high: known().next()?.0 }
        }
        false => {
            Estimate { value: f64::INFINITY, low: known().next_back()?.0, high: f64::INFINITY }
        }
    })
}
