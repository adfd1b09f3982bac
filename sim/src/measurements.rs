//! Metrics with confidence intervals, from independent trials whose subframes may be correlated.
//!
//! Each metric is a ratio of two sums over the trials. Its variance is estimated from the trials'
//! residuals around that ratio, so error bursts within a trial widen the interval.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::metrics::METRICS;
use crate::runner::Tally;
use crate::statistics::{Z_95, student, wilson};
use crate::units::decibels;

/// Fewer trials give no usable variance estimate.
const MIN_TRIALS: u64 = 3;

/// How a ratio is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A probability, usually small.
    Rate,
    /// A probability times 100.
    Percent,
    /// Any mean that is not negative.
    Mean,
    /// The square root of a mean, times 100.
    RmsPercent,
    /// The square root of a mean.
    Rms,
    /// A mean power, in dB.
    Decibels,
    /// A mean of either sign.
    Signed,
    /// A percentile of the samples of this name.
    Percentile(&'static str, u8),
}

/// A quantity that an experiment measures.
#[derive(Clone, Copy, Debug)]
pub struct Metric {
    /// Its key in results.
    pub name: &'static str,
    /// Its name in plots.
    pub label: &'static str,
    /// How it is reported.
    pub kind: Kind,
}

/// A value and its interval. An end that is not known is infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The point estimate.
    pub value: f64,
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Estimate {
    /// The estimate with a rising function applied.
    pub fn map(self, convert: impl Fn(f64) -> f64) -> Self {
        Self { value: convert(self.value), low: convert(self.low), high: convert(self.high) }
    }

    /// Half the width of its interval.
    pub fn margin(self) -> f64 {
        (self.high - self.low) / 2.0
    }
}

/// One trial's numerator and denominator of a ratio.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Share {
    pub(crate) part: f64,
    pub(crate) whole: f64,
}

impl Share {
    pub(crate) fn add(&mut self, part: f64, whole: f64) {
        (self.part, self.whole) = (self.part + part, self.whole + whole);
    }
}

/// One receiver's results in one trial.
pub(crate) struct Trial {
    /// By metric. A zero denominator means that the metric was not measured.
    pub(crate) shares: BTreeMap<&'static str, Share>,
    /// Values whose distribution is wanted, by name.
    pub(crate) samples: BTreeMap<&'static str, Vec<f32>>,
    /// What a budget of errors counts.
    pub(crate) errors: u64,
    /// The parts of the trial that are known to be independent.
    pub(crate) independent_parts: u64,
}

/// The sums of x, y, x², xy and y² over the trials, for a ratio of x to y.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Ratio([f64; 5]);

impl Ratio {
    fn of(x: f64, y: f64) -> Self {
        Self([x, y, x * x, x * y, y * y])
    }

    fn add(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, more)| *sum += more);
    }

    fn value(self) -> f64 {
        self.0[0] / self.0[1]
    }

    /// Whether at most `trials` trials can have these sums, by the Cauchy-Schwarz inequality.
    fn is_sound(self, trials: u64) -> bool {
        let ([x, y, xx, xy, yy], count) = (self.0, trials as f64);
        let holds = |square: f64, product: f64| square <= (1.0 + 1e-6) * product + 1e-100;
        y > 0.0
            && holds(x * x, count * xx)
            && holds(y * y, count * yy)
            && holds(xy * xy, xx * yy)
            && holds(yy, y * y)
    }

    /// The confidence interval's half-width, at the confidence of ±`z` σ of a normal distribution.
    fn margin(self, trials: u64, z: f64) -> f64 {
        if trials < MIN_TRIALS {
            return f64::INFINITY;
        }
        let ([_, y, xx, xy, yy], ratio, count) = (self.0, self.value(), trials as f64);
        let scatter = (xx - 2.0 * ratio * xy + ratio * ratio * yy).max(0.0) * count / (count - 1.0);
        student(z, count - 1.0) * scatter.sqrt() / y
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Sums {
    errors: u64,
    independent_parts: u64,
    ratios: BTreeMap<String, Ratio>,
    /// Each trial's ratio minus that of the first receiver.
    gaps: BTreeMap<String, Ratio>,
    /// The samples by name and trial.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    samples: BTreeMap<String, Vec<Vec<f32>>>,
}

impl Sums {
    fn is_sound(&self, trials: u64) -> bool {
        let is_in_range = |metric: &Metric| match (self.ratios.get(metric.name), metric.kind) {
            (None, _) | (_, Kind::Signed) => true,
            (Some(Ratio([x, y, ..])), Kind::Rate) => (0.0..=*y).contains(x),
            (Some(Ratio([x, ..])), _) => *x >= 0.0,
        };
        // A budget counts wrong blocks, or wrong bits where there are no blocks.
        let counted = self.ratios.get("bler").or(self.ratios.get("ber"));
        self.errors.max(self.independent_parts) < 1 << 53
            && counted.is_none_or(|it| self.errors == 0 || it.0[0] == self.errors as f64)
            && self.ratios.values().chain(self.gaps.values()).all(|it| it.is_sound(trials))
            && self.samples.values().all(|it| it.len() as u64 <= trials)
            && METRICS.iter().all(is_in_range)
    }

    /// The effective sample size of a rate of 0 or 1, which has no variance to estimate it from.
    /// Unless the subframes are known to be independent, it is the number of blocks sent.
    fn trials_without_variance(&self, ratio: Ratio, trials: u64) -> f64 {
        let blocks = self.ratios.get("bler").filter(|_| self.independent_parts <= trials);
        blocks.map_or(0.0, |it| it.0[1].min(ratio.0[1])).max(self.independent_parts as f64)
    }
}

fn sorted(trials: &[Vec<f32>]) -> Vec<f32> {
    trials.concat().into_iter().sorted_by(f32::total_cmp).collect()
}

fn quantile(sorted: &[f32], share: f64) -> f64 {
    if sorted.is_empty() {
        return f64::NAN;
    }
    let place = share.clamp(0.0, 1.0) * (sorted.len() - 1) as f64;
    let [below, above] = [place.floor(), place.ceil()].map(|it| f64::from(sorted[it as usize]));
    below + place.fract() * (above - below)
}

/// A percentile with Woodruff's interval: the interval of the fraction of samples below it, mapped
/// back through the empirical distribution.
fn percentile(trials: &[Vec<f32>], percent: u8, z: f64) -> Estimate {
    let (all, share, mut under) = (sorted(trials), f64::from(percent) / 100.0, Ratio::default());
    let value = quantile(&all, share);
    for samples in trials {
        let count = samples.iter().filter(|&&it| f64::from(it) < value).count();
        under.add(Ratio::of(count as f64, samples.len() as f64));
    }
    match under.margin(trials.len() as u64, z) {
        f64::INFINITY => Estimate { value, low: f64::NEG_INFINITY, high: f64::INFINITY },
        margin => Estimate {
            value,
            low: quantile(&all, share - margin),
            high: quantile(&all, share + margin),
        },
    }
}

/// What the trials of one point add up to, for each of the receivers that share them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Measurements {
    trials: u64,
    receivers: Vec<Sums>,
}

impl Measurements {
    pub(crate) fn of_trial(receivers: &[Trial]) -> Self {
        let sums = |trial: &Trial| {
            let mut sums = Sums {
                errors: trial.errors,
                independent_parts: trial.independent_parts,
                ..Sums::default()
            };
            for (&name, own) in trial.shares.iter().filter(|(_, own)| own.whole > 0.0) {
                sums.ratios.insert(name.into(), Ratio::of(own.part, own.whole));
                if let Some(first) = receivers[0].shares.get(name).filter(|first| first.whole > 0.0)
                {
                    sums.gaps.insert(
                        name.into(),
                        Ratio::of(own.part / own.whole - first.part / first.whole, 1.0),
                    );
                }
            }
            let samples = trial.samples.iter();
            sums.samples =
                samples.map(|(&name, values)| (name.into(), vec![values.clone()])).collect();
            sums
        };
        Self { trials: 1, receivers: receivers.iter().map(sums).collect() }
    }

    /// The trials so far.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// Whether sums from a file could have come from trials.
    pub fn is_sound(&self) -> bool {
        (1..1 << 53).contains(&self.trials)
            && self.receivers.iter().all(|it| it.is_sound(self.trials))
    }

    /// The receivers that share the trials.
    #[doc(hidden)]
    pub fn receivers(&self) -> usize {
        self.receivers.len()
    }

    /// A receiver's metric with its 95 % interval, if it was measured.
    pub fn estimate(&self, receiver: usize, metric: &Metric) -> Option<Estimate> {
        self.estimate_within(receiver, metric, Z_95)
    }

    /// Like `estimate`, at the confidence of ±`z` σ.
    pub fn estimate_within(&self, receiver: usize, metric: &Metric, z: f64) -> Option<Estimate> {
        let sums = self.receivers.get(receiver)?;
        if let Kind::Percentile(name, percent) = metric.kind {
            return Some(percentile(sums.samples.get(name)?, percent, z));
        }
        let ratio = *sums.ratios.get(metric.name)?;
        let (value, margin) = (ratio.value(), ratio.margin(self.trials, z));
        let plain = Estimate { value, low: (value - margin).max(0.0), high: value + margin };
        // Wilson's interval with the effective sample size (Korn and Graubard).
        let probability = || {
            let (share, parts) = (value.min(1.0), sums.independent_parts as f64);
            let alike = z * z * share * (1.0 - share) / (margin * margin);
            let count = match share {
                0.0 | 1.0 => sums.trials_without_variance(ratio, self.trials),
                _ if alike > 0.0 => alike.min(ratio.0[1]),
                _ => parts,
            };
            let (low, high) = wilson(share * count, count, z);
            Estimate { value, low, high: high.max(value) }
        };
        Some(match metric.kind {
            Kind::Rate => probability(),
            Kind::Percent => probability().map(|share| 100.0 * share),
            Kind::Mean => plain,
            Kind::RmsPercent => plain.map(|mean| 100.0 * mean.sqrt()),
            Kind::Rms => plain.map(f64::sqrt),
            Kind::Decibels => plain.map(decibels),
            Kind::Signed | Kind::Percentile(..) => Estimate { low: value - margin, ..plain },
        })
    }

    /// Percentiles 0 to 100 of a receiver's samples of this name.
    pub fn distribution(&self, receiver: usize, name: &str) -> Option<Vec<f64>> {
        let all = sorted(self.receivers.get(receiver)?.samples.get(name)?);
        Some((0..=100).map(|percent| quantile(&all, f64::from(percent) / 100.0)).collect())
    }

    /// The 95 % half-width of the paired difference between a receiver's metric and the first
    /// receiver's.
    pub fn gap_margin(&self, receiver: usize, metric: &Metric) -> Option<f64> {
        let sums = self.receivers.get(receiver)?;
        let margin = || Some(sums.gaps.get(metric.name)?.margin(self.trials, Z_95));
        match metric.kind {
            Kind::Rate | Kind::Mean | Kind::Signed => margin(),
            Kind::Percent => margin().map(|it| 100.0 * it),
            Kind::Percentile(name, percent) => {
                let of = |samples| {
                    quantile(&sorted(std::slice::from_ref(samples)), f64::from(percent) / 100.0)
                };
                let mut gaps = Ratio::default();
                for (own, first) in
                    sums.samples.get(name)?.iter().zip(self.receivers[0].samples.get(name)?)
                {
                    gaps.add(Ratio::of(of(own) - of(first), 1.0));
                }
                Some(gaps.margin(self.trials, Z_95))
            }
            Kind::RmsPercent | Kind::Rms | Kind::Decibels => None,
        }
    }
}

impl Tally for Measurements {
    const IS_EXACT: bool = false;

    fn add(&mut self, batch: Self) {
        self.trials += batch.trials;
        self.receivers.resize_with(batch.receivers.len(), Sums::default);
        for (total, more) in self.receivers.iter_mut().zip(batch.receivers) {
            total.errors += more.errors;
            total.independent_parts += more.independent_parts;
            for (name, trials) in more.samples {
                total.samples.entry(name).or_default().extend(trials);
            }
            for (total, more) in [(&mut total.ratios, more.ratios), (&mut total.gaps, more.gaps)] {
                more.into_iter()
                    .for_each(|(name, ratio)| total.entry(name).or_default().add(ratio));
            }
        }
    }

    fn trials(&self) -> u64 {
        self.trials
    }

    fn fewest_errors(&self) -> u64 {
        self.receivers.iter().map(|sums| sums.errors).min().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::runner::trial_rng;

    #[test]
    fn an_interval_has_95_percent_coverage_with_bursty_errors() {
        let metrics = [Metric { name: "rate", label: "", kind: Kind::Rate }];
        let covers = |run: u64| {
            let (mut rng, mut total) = (trial_rng(1, run, 0), Measurements::default());
            for _ in 0..100 {
                // One trial in five is bad, and loses up to all of its 1000 blocks: a rate of 0.1.
                let part = if rng.random_bool(0.2) { rng.random_range(0.0..1000.0) } else { 0.0 };
                let trial = Trial {
                    shares: [("rate", Share { part, whole: 1000.0 })].into(),
                    samples: BTreeMap::new(),
                    errors: 0,
                    independent_parts: 1,
                };
                total.add(Measurements::of_trial(&[trial]));
            }
            let estimate = total.estimate(0, &metrics[0]).unwrap();
            (estimate.low..=estimate.high).contains(&0.1)
        };
        let covered = (0..1000).filter(|&run| covers(run)).count();
        assert!((925..=975).contains(&covered), "{covered}");
    }

    #[test]
    fn a_percentiles_interval_keeps_its_coverage_with_correlated_samples() {
        let metric = Metric { name: "edge", label: "", kind: Kind::Percentile("x", 5) };
        let covers = |run: u64| {
            let (mut rng, mut total) = (trial_rng(2, run, 0), Measurements::default());
            for _ in 0..60 {
                // The 5th percentile of the sum of two uniform values is √0.1.
                let common: f32 = rng.random();
                let values = (0..50).map(|_| common + rng.random::<f32>()).collect();
                let samples = [("x", values)].into();
                let trial =
                    Trial { shares: BTreeMap::new(), samples, errors: 0, independent_parts: 1 };
                total.add(Measurements::of_trial(&[trial]));
            }
            let estimate = total.estimate(0, &metric).unwrap();
            (estimate.low..=estimate.high).contains(&0.1f64.sqrt())
        };
        let covered = (0..400).filter(|&run| covers(run)).count();
        assert!((360..=396).contains(&covered), "{covered}");
    }
}
