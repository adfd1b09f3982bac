//! Results along an axis, and where they reach a level.

use bittrue_sim::{Estimate, Interpolated, Kind, Metric};
use serde::Serialize;
use serde_json::Value;

use crate::result::{Row, label, metric};

/// Rows that differ only in their place on the axis.
#[derive(Clone, Debug)]
pub struct Curve {
    /// The values that tell it from the others. The only curve has none.
    pub label: String,
    /// Sorted by x.
    pub rows: Vec<Row>,
    pub(crate) parameters: Vec<(String, Value)>,
}

/// Of the rows that differ only in `best_of`, a curve has the most efficient.
pub(crate) fn curves(rows: &[Row], axis: &str, best_of: Option<&str>) -> Vec<Curve> {
    let efficiency = |row: &Row| {
        metric("efficiency").ok().and_then(|it| row.estimate(it)).map_or(0.0, |it| it.value)
    };
    let mut curves: Vec<Curve> = Vec::new();
    for row in rows {
        let parameters = row
            .point
            .parameters
            .iter()
            .filter(|(key, _)| key != axis && Some(key.as_str()) != best_of);
        let parameters: Vec<_> = parameters.cloned().collect();
        let index =
            curves.iter().position(|curve| curve.parameters == parameters).unwrap_or_else(|| {
                curves.push(Curve { label: label(&parameters), rows: Vec::new(), parameters });
                curves.len() - 1
            });
        let rows = &mut curves[index].rows;
        match rows.binary_search_by(|other| other.x.total_cmp(&row.x)) {
            Ok(rival) if efficiency(row) > efficiency(&rows[rival]) => rows[rival] = row.clone(),
            Ok(_) => {}
            Err(place) => rows.insert(place, row.clone()),
        }
    }
    curves
}

impl Curve {
    /// A metric at each x value where it was measured.
    pub fn series(&self, metric: &Metric) -> Vec<(f64, Estimate)> {
        self.rows.iter().filter_map(|row| Some((row.x, row.estimate(metric)?))).collect()
    }
}

/// Where a series passes a level, between two of its points.
pub(crate) struct LevelCrossing {
    pub(crate) x: f64,
    /// Those two points, each with how far an error in its value moves `x`.
    leverage: [(usize, f64); 2],
}

impl LevelCrossing {
    /// Finds the last crossing. A rate is interpolated by its logarithm, and needs errors on both
    /// sides.
    pub(crate) fn find(series: &[(f64, Estimate)], level: f64, kind: Kind) -> Option<Self> {
        let is_rate = kind == Kind::Rate;
        let before = series
            .windows(2)
            .rposition(|two| (two[0].1.value < level) != (two[1].1.value < level))?;
        let scaled = |value: f64| if is_rate { value.ln() } else { value };
        let ends = [before, before + 1].map(|n| (series[n].0, scaled(series[n].1.value)));
        let found = Interpolated::between(before, ends, scaled(level))?;
        let leverage = |(point, slope): (usize, f64)| {
            (point, slope.abs() / if is_rate { series[point].1.value } else { 1.0 })
        };
        Some(Self { x: found.position, leverage: found.sensitivities.map(leverage) })
    }

    /// The margin of `x`, from that of each point's value. Points share their drops, so their errors add up.
    pub(crate) fn margin(&self, of_point: impl Fn(usize) -> f64) -> f64 {
        self.leverage
            .iter()
            .filter(|it| it.1 > 0.0)
            .map(|&(point, leverage)| leverage * of_point(point))
            .sum()
    }

    pub(crate) fn estimate(&self, series: &[(f64, Estimate)]) -> Estimate {
        let margin = self.margin(|point| series[point].1.margin());
        Estimate { value: self.x, low: self.x - margin, high: self.x + margin }
    }
}

/// The SNR at which a curve reaches its target. A margin is half of a 95 % interval.
#[derive(Clone, Debug, Serialize)]
pub struct Crossing {
    /// The curve's label.
    pub curve: String,
    /// The target's metric.
    pub metric: &'static str,
    /// Its level.
    pub level: f64,
    /// The SNR in dB.
    pub snr_db: f64,
    /// Its margin.
    pub snr_margin_db: f64,
    /// The reference curve: the first that ran the same drops, unless it is this one.
    pub reference: Option<String>,
    /// The extra SNR that it needs relative to the reference, in dB.
    pub loss_db: Option<f64>,
    /// The loss's margin.
    pub loss_margin_db: Option<f64>,
}

pub(crate) fn crossings(curves: &[Curve]) -> Vec<Crossing> {
    let crossing = |curve: &Curve| {
        let target = &curve.rows[0].point.target;
        let metric = metric(&target.metric).ok()?;
        let level_crossing =
            |curve: &Curve| LevelCrossing::find(&curve.series(metric), target.level, metric.kind);
        let own = level_crossing(curve)?;
        let is_reference = |other: &&Curve| {
            let pairs = || other.rows.iter().zip(&curve.rows);
            other.rows.len() == curve.rows.len()
                && pairs().all(|(a, b)| a.group == b.group && a.receiver == 0 && b.receiver > 0)
        };
        let reference =
            curves.iter().find(is_reference).and_then(|it| Some((it, level_crossing(it)?.x)));
        let gap_margin = |point: usize| {
            curve.rows[point]
                .sums
                .gap_margin(curve.rows[point].receiver, metric)
                .unwrap_or(f64::INFINITY)
        };
        Some(Crossing {
            curve: curve.label.clone(),
            metric: metric.name,
            level: target.level,
            snr_db: own.x,
            snr_margin_db: own.estimate(&curve.series(metric)).margin(),
            reference: reference.map(|(curve, _)| curve.label.clone()),
            loss_db: reference.map(|(_, x)| own.x - x),
            loss_margin_db: reference.map(|_| own.margin(gap_margin)),
        })
    };
    curves.iter().filter_map(crossing).collect()
}
