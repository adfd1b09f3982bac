//! The variants of the BCJR algorithm: fixed-point and floating-point max-log-MAP, log-MAP and MAP.
//! They share one decoder, and differ only in these operations.

use std::fmt::Debug;
use std::ops::Add;

use super::codeword::Codeword;
use super::quantiser::mean_magnitude;
use super::trellis::STATES;
use crate::fixed::{Format, Llr};

/// The state metrics (α or β) of one trellis step.
pub type Metrics<M> = [M; STATES];

/// A decoder's arithmetic: [`Fixed`], [`MaxLogMap`], [`LogMap`] or [`Map`].
pub trait Arithmetic: Operations<<Self as Arithmetic>::Soft> {
    /// An LLR at the decoder's input and output.
    type Soft: Copy + Debug + Default + PartialOrd;
}

/// The operations of the BCJR algorithm, for input and output LLRs of type `S`.
pub trait Operations<S> {
    /// A log-likelihood ratio inside the decoder.
    type InternalLlr: Copy + Default + Add<Output = Self::InternalLlr>;
    /// A branch, state or path metric: a likelihood, or its logarithm.
    type Metric: Copy;

    /// The metric of probability 1.
    const CERTAIN: Self::Metric;
    /// The metric of probability 0: minus infinity in the log domain.
    const IMPOSSIBLE: Self::Metric;

    /// Scales and saturates the input LLRs.
    fn read(&self, block: &Codeword<S>) -> Codeword<Self::InternalLlr>;
    /// The metric of a 1 relative to that of a 0: -LLR in the log domain.
    fn metric_of_one(llr: Self::InternalLlr) -> Self::Metric;
    /// The product of two likelihoods: the add of add-compare-select (ACS).
    fn extend_path(a: Self::Metric, b: Self::Metric) -> Self::Metric;
    /// The sum of two likelihoods: max in max-log-MAP, and max* in log-MAP.
    fn merge_paths(a: Self::Metric, b: Self::Metric) -> Self::Metric;
    /// Keeps the state metrics in range without changing the ratios of their likelihoods.
    fn normalise(metrics: Metrics<Self::Metric>) -> Metrics<Self::Metric>;
    /// The LLR from the metrics of all paths with input 0, and of all with input 1.
    fn log_ratio(zero: Self::Metric, one: Self::Metric) -> Self::InternalLlr;
    /// Scales and saturates an extrinsic LLR, which becomes the other SISO decoder's a-priori LLR.
    fn extrinsic(&self, unscaled: Self::InternalLlr) -> Self::InternalLlr;
    /// Converts an a-posteriori LLR to the output type.
    fn soft(&self, llr: Self::InternalLlr) -> S;
    /// Converts an extrinsic LLR for the trace.
    fn traced(&self, extrinsic: Self::InternalLlr) -> S {
        self.soft(extrinsic)
    }
}

/// Max-log-MAP in a design's word lengths: the specification of the hardware.
///
/// State metrics are plain integers with a true minus infinity. The RTL's narrower metrics give the
/// same results, because a design whose metrics could overflow is rejected.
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
/// Its decisions do not depend on a common gain, so it normalises each block to a mean LLR
/// magnitude of 1. Its soft output is in those units.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MaxLogMap;

impl MaxLogMap {
    pub(crate) const SCALE: f32 = 0.75;
    /// The clipping level for known bits. It is low enough that sums keep the precision of ordinary
    /// LLRs.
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

/// Log-MAP with the exact Jacobian logarithm, in double precision. It needs correctly scaled LLRs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LogMap;

impl LogMap {
    const LIMIT: f64 = 1e6;
    /// Beyond this difference, the correction term of max* is below 1e-13.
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

/// MAP (BCJR) in the probability domain, in double precision. It needs correctly scaled LLRs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Map;

impl Map {
    /// The clipping level of input and extrinsic LLRs. The likeliest path with a given bit then has
    /// a likelihood of at least e^(-9 × 60), which does not underflow a double.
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
        // Clipping a block whose LLRs all exceed the limit would leave hard decisions, so scale it
        // first.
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

/// `value` clipped to ±`limit`. NaN carries no information, so it becomes 0.
#[inline]
fn limited(value: f64, limit: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value.clamp(-limit, limit) }
}
