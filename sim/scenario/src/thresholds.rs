//! The SNRs at which curves reach their targets, or fail to.

use bittrue_sim::{Estimate, Kind};
use itertools::Itertools;
use serde::Serialize;

use crate::curves::{Crossing, Curve};
use crate::result::{label, metric};
use crate::scenario::Direction;
use crate::traces::{Trace, beyond, level_crossing};

/// Where `curve` reaches its target. Without a search direction, rates are assumed to fall and
/// other metrics to rise.
fn threshold(curve: &Curve) -> Option<Estimate> {
    let target = &curve.rows[0].point.target;
    let metric = metric(&target.metric).ok()?;
    let points = curve.series(metric);
    let falls = target.search.map_or(metric.kind == Kind::Rate, |it| it == Direction::Falling);
    level_crossing(&points, target.level, metric.kind)
        .or_else(|| beyond(&points, (points.first()?.1.value < target.level) == falls))
}

/// The thresholds of `curves`. Those that differ only in the setting `along` form one trace.
pub(crate) fn thresholds<'a>(
    curves: impl IntoIterator<Item = &'a Curve>,
    along: Option<&str>,
) -> Vec<Trace> {
    let mut traces: Vec<Trace> = Vec::new();
    for curve in curves {
        let x = along.and_then(|key| curve.rows[0].point.number(key)).unwrap_or_default();
        let mut own = Trace::new(curve, Vec::from_iter(threshold(curve).map(|it| (x, it))));
        own.parameters.retain(|(key, _)| Some(key.as_str()) != along);
        (own.label, own.is_level) = (label(&own.parameters), own.parameters == curve.parameters);
        match traces.iter_mut().find(|it| it.parameters == own.parameters) {
            None => traces.push(own),
            Some(trace) => {
                trace.points.extend(own.points);
                trace.points.sort_by(|a, b| a.0.total_cmp(&b.0));
                trace.has_few_drops |= own.has_few_drops;
            }
        }
    }
    traces
}

/// The thresholds along `along`, and along each other word length that a case sweeps in its place.
/// A receiver for which such a key means nothing, or which leaves it alone, is a level line.
pub(crate) fn plots(curves: &[Curve], along: &str) -> Vec<(String, Vec<Trace>)> {
    let is_of_design = |key: &str| key.starts_with("design.");
    let key_of = |curve: &Curve| -> Option<String> {
        let point = &curve.rows[0].point;
        let swept = curve.parameters.iter().filter(|it| it.1.is_number()).map(|it| it.0.as_str());
        let is_given = point.entries.iter().any(|entry| entry.key() == along);
        match swept.filter(|key| is_of_design(key)).collect_vec()[..] {
            _ if !is_of_design(along) => point.number(along).map(|_| along.into()),
            ref keys if keys.contains(&along) => Some(along.into()),
            [other] => Some(other.into()),
            _ => is_given.then(|| along.into()),
        }
    };
    let levels = thresholds(curves.iter().filter(|curve| key_of(curve).is_none()), None);
    let plot = |key: String| {
        let own = curves.iter().filter(|curve| key_of(curve).as_ref() == Some(&key));
        let traces = thresholds(own, Some(&key));
        let places = traces.iter().flat_map(|trace| &trace.points).map(|it| it.0);
        let ends = places.minmax().into_option().into_iter().flat_map(<[f64; 2]>::from).dedup();
        let ends = ends.collect_vec();
        let stretched = levels.iter().cloned().map(|mut level| {
            let values = level.points.iter().map(|it| it.1);
            level.points = ends.iter().copied().cartesian_product(values).collect();
            level
        });
        (key, stretched.chain(traces).collect())
    };
    [along.into()].into_iter().chain(curves.iter().filter_map(key_of)).unique().map(plot).collect()
}

/// A curve whose SNR at its target cannot be interpolated, and what is known of it.
#[derive(Clone, Debug, Serialize)]
pub struct Miss {
    /// The curve's label.
    pub curve: String,
    /// The target's metric.
    pub metric: &'static str,
    /// Its level.
    pub level: f64,
    /// The highest SNR in dB at which the target is not reached, if there is one.
    pub above_db: Option<f64>,
    /// The lowest above that at which it is, if there is one.
    pub below_db: Option<f64>,
}

/// The curves that have the target's metric but never cross its level.
pub(crate) fn misses(curves: &[Curve], crossings: &[Crossing]) -> Vec<Miss> {
    let miss = |curve: &Curve| {
        let (target, bounds) = (&curve.rows[0].point.target, threshold(curve)?);
        Some(Miss {
            curve: curve.label.clone(),
            metric: metric(&target.metric).ok()?.name,
            level: target.level,
            above_db: Some(bounds.low).filter(|it| it.is_finite()),
            below_db: Some(bounds.high).filter(|it| it.is_finite()),
        })
    };
    // Single points make no curves, and no table of them.
    let has_curves = curves.iter().any(|curve| curve.rows.len() > 1);
    let others = curves.iter().filter(|curve| crossings.iter().all(|it| it.curve != curve.label));
    others.filter(|_| has_curves).filter_map(miss).collect()
}
