//! The number systems in which the one decoding algorithm runs.

use std::fmt::Debug;
use std::ops::Add;

use super::codeword::Codeword;
use super::quantiser::mean_magnitude;
use super::trellis::STATES;
use crate::fixed::{Format, Llr};

/// A metric for each state.
pub type Metrics<M> = [M; STATES];

/// A decoder's number system: [`Fixed`], [`MaxLogMap`], [`LogMap`] or [`Map`].
pub trait Arithmetic: Operations<<Self as Arithmetic>::Soft> {
    /// A soft bit at the decoder's input and output.
    type Soft: Copy + Debug + Default + PartialOrd;
}

/// What the algorithm needs of a number system whose soft bits are `S`.
pub trait Operations<S> {
    /// A log-likelihood ratio inside the decoder.
    type InternalLlr: Copy + Default + Add<Output = Self::InternalLlr>;
    /// The likelihood of a path, or its logarithm.
    type Metric: Copy;

    /// Probability 1.
    const CERTAIN: Self::Metric;
    /// Probability 0.
    const IMPOSSIBLE: Self::Metric;

    /// The block as the decoder reads it.
    fn read(&self, block: &Codeword<S>) -> Codeword<Self::InternalLlr>;
    /// The likelihood of a 1 against that of a 0.
    fn metric_of_one(llr: Self::InternalLlr) -> Self::Metric;
    /// One part of a path, and then another.
    fn extend_path(a: Self::Metric, b: Self::Metric) -> Self::Metric;
    /// One path or another.
    fn merge_paths(a: Self::Metric, b: Self::Metric) -> Self::Metric;
    /// Keeps metrics in range without changing their ratios.
    fn normalise(metrics: Metrics<Self::Metric>) -> Metrics<Self::Metric>;
    /// ln(zero / one).
    fn log_ratio(zero: Self::Metric, one: Self::Metric) -> Self::InternalLlr;
    /// What the other constituent decoder is told.
    fn extrinsic(&self, unscaled: Self::InternalLlr) -> Self::InternalLlr;
    /// A ratio as the decoder reports it.
    fn soft(&self, llr: Self::InternalLlr) -> S;
    /// An extrinsic as the trace reports it.
    fn traced(&self, extrinsic: Self::InternalLlr) -> S {
        self.soft(extrinsic)
    }
}

/// Max-log-MAP in a design's word lengths: the specification of the hardware.
///
/// Metrics are plain integers with a true minus infinity. The hardware's narrow metrics give the
/// same results, because a design under the bound on their spread is refused.
#[derive(Clone, Copy, Debug)]
pub struct Fixed {
    pub(crate) llr: Format,
    pub(crate) extrinsic: Format,
    pub(crate) soft: Format,
    /// (n, s) for a scale of n / 2^s.
    pub(crate) scale: (i64, u32),
}

impl Arithmetic for Fixed {
    type Soft = Llr;
}

impl Operations<Llr> for Fixed {
    type InternalLlr = i64;
    type Metric = i64;
    const CERTAIN: i64 = 0;
    const IMPOSSIBLE: i64 = i64::MIN;

    fn read(&self, block: &Codeword<Llr>) -> Codeword<i64> {
        block.map(|llr| self.llr.fit(llr.code().into()))
    }
    fn metric_of_one(llr: i64) -> i64 {
        -llr
    }
    fn extend_path(a: i64, b: i64) -> i64 {
        if a == Self::IMPOSSIBLE || b == Self::IMPOSSIBLE { Self::IMPOSSIBLE } else { a + b }
    }
    fn merge_paths(a: i64, b: i64) -> i64 {
        a.max(b)
    }
    fn normalise(metrics: Metrics<i64>) -> Metrics<i64> {
        metrics
    }
    fn log_ratio(zero: i64, one: i64) -> i64 {
        zero - one
    }
    fn extrinsic(&self, unscaled: i64) -> i64 {
        let (numerator, shift) = self.scale;
        self.extrinsic.convert(unscaled * numerator, shift)
    }
    fn soft(&self, llr: i64) -> Llr {
        Llr::new(self.soft.fit(llr))
    }
    fn traced(&self, extrinsic: i64) -> Llr {
        Llr::new(extrinsic)
    }
}

/// Max-log-MAP in single precision, with extrinsics scaled by 0.75.
///
/// A common gain does not change its decisions, so it reads a block in units of its mean
/// magnitude, and its soft output is in those units.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MaxLogMap;

impl MaxLogMap {
    pub(crate) const SCALE: f32 = 0.75;
    /// Stands for "certain", and leaves ordinary values their precision beside it.
    const LIMIT: f64 = 1024.0;

    #[inline(always)]
    pub(crate) fn scaled(llr: f32, gain: f64) -> f32 {
        limited(f64::from(llr) * gain, Self::LIMIT) as f32
    }
}

impl Arithmetic for MaxLogMap {
    type Soft = f32;
}

impl Operations<f32> for MaxLogMap {
    type InternalLlr = f32;
    type Metric = f32;
    const CERTAIN: f32 = 0.0;
    const IMPOSSIBLE: f32 = f32::NEG_INFINITY;

    fn read(&self, block: &Codeword<f32>) -> Codeword<f32> {
        let gain = mean_magnitude(block.values()).recip();
        block.map(|llr| Self::scaled(llr, gain))
    }
    fn metric_of_one(llr: f32) -> f32 {
        -llr
    }
    fn extend_path(a: f32, b: f32) -> f32 {
        a + b
    }
    fn merge_paths(a: f32, b: f32) -> f32 {
        a.max(b)
    }
    fn normalise(metrics: Metrics<f32>) -> Metrics<f32> {
        metrics.map(|metric| metric - metrics[0])
    }
    fn log_ratio(zero: f32, one: f32) -> f32 {
        zero - one
    }
    fn extrinsic(&self, unscaled: f32) -> f32 {
        unscaled * Self::SCALE
    }
    fn soft(&self, llr: f32) -> f32 {
        llr
    }
}

/// The exact algorithm on logarithms, in double precision. It needs true log-likelihood ratios.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LogMap;

impl LogMap {
    const LIMIT: f64 = 1e6;
    /// Beyond this gap the correction term is under 1e-13.
    const NEGLIGIBLE_GAP: f64 = 30.0;
}

impl Arithmetic for LogMap {
    type Soft = f32;
}

impl Operations<f32> for LogMap {
    type InternalLlr = f64;
    type Metric = f64;
    const CERTAIN: f64 = 0.0;
    const IMPOSSIBLE: f64 = f64::NEG_INFINITY;

    fn read(&self, block: &Codeword<f32>) -> Codeword<f64> {
        block.map(|llr| limited(llr.into(), Self::LIMIT))
    }
    fn metric_of_one(llr: f64) -> f64 {
        -llr
    }
    fn extend_path(a: f64, b: f64) -> f64 {
        a + b
    }
    fn merge_paths(a: f64, b: f64) -> f64 {
        let gap = (a - b).abs();
        a.max(b) + if gap < Self::NEGLIGIBLE_GAP { (1.0 + (-gap).exp()).ln() } else { 0.0 }
    }
    fn normalise(metrics: Metrics<f64>) -> Metrics<f64> {
        metrics.map(|metric| metric - metrics[0])
    }
    fn log_ratio(zero: f64, one: f64) -> f64 {
        zero - one
    }
    fn extrinsic(&self, unscaled: f64) -> f64 {
        unscaled
    }
    fn soft(&self, llr: f64) -> f32 {
        llr as f32
    }
}

/// The exact algorithm on probabilities, in double precision. It needs true log-likelihood ratios.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Map;

impl Map {
    /// The limit on inputs and extrinsics. The likeliest path with a given bit then has at least
    /// e^(-9 × 60), which a double holds.
    const LIMIT: f64 = 60.0;
}

impl Arithmetic for Map {
    type Soft = f32;
}

impl Operations<f32> for Map {
    type InternalLlr = f64;
    type Metric = f64;
    const CERTAIN: f64 = 1.0;
    const IMPOSSIBLE: f64 = 0.0;

    fn read(&self, block: &Codeword<f32>) -> Codeword<f64> {
        // Clipping a block that is all beyond the limit would leave hard decisions: shrink it first.
        let gain = (Self::LIMIT / 2.0 / mean_magnitude(block.values())).min(1.0);
        block.map(|llr| limited(f64::from(llr) * gain, Self::LIMIT))
    }
    fn metric_of_one(llr: f64) -> f64 {
        (-llr).exp()
    }
    fn extend_path(a: f64, b: f64) -> f64 {
        a * b
    }
    fn merge_paths(a: f64, b: f64) -> f64 {
        a + b
    }
    fn normalise(metrics: Metrics<f64>) -> Metrics<f64> {
        let scale = metrics.iter().sum::<f64>().recip();
        metrics.map(|metric| metric * scale)
    }
    fn log_ratio(zero: f64, one: f64) -> f64 {
        (zero / one).ln()
    }
    fn extrinsic(&self, unscaled: f64) -> f64 {
        limited(unscaled, Self::LIMIT)
    }
    fn soft(&self, llr: f64) -> f32 {
        llr as f32
    }
}

/// `value` within ±`limit`. NaN says nothing about its bit, so it becomes 0.
#[inline]
fn limited(value: f64, limit: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value.clamp(-limit, limit) }
}
