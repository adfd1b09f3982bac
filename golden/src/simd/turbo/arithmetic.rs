//! The SIMD element type of each arithmetic, and how each normalises its state metrics.

use std::ops::Neg;

use fearless_simd::prelude::*;
use fearless_simd::{SimdElement, SimdIntElement};

use crate::fec::turbo::{
    Codeword, Fixed, MaxLogMap, MetricBound, Operations, STATES, mean_magnitude,
};
use crate::fixed::Llr;

/// The longest window, in trellis steps. Its α values fit in the L1 cache.
const MAX_WINDOW: usize = 48;
/// An element type that needs normalising more often than this is too narrow to be fast.
const MIN_WINDOW: i64 = 8;

/// The operations of an arithmetic other than add, subtract and max. Loops work on a copy, so that
/// the compiler knows that no store can change it.
pub(super) trait SimdArithmetic: Copy {
    type Soft: Copy + Default + PartialOrd;
    type Element: SimdElement;
    type Vector<S: Simd>: SimdBase<S, Element = Self::Element>;

    /// The conversion of `block`'s LLRs to elements.
    fn reader(&self, block: &Codeword<Self::Soft>) -> impl Fn(Self::Soft) -> Self::Element + Copy;
    fn soft(&self, llr: Self::Element) -> Self::Soft;
    fn extrinsic<S: Simd>(&self, unscaled: Self::Vector<S>) -> Self::Vector<S>;
    /// The initial metrics of a possible and of an impossible state.
    fn start(&self) -> [Self::Element; 2];

    /// The window length: the trellis steps between calls of `normalise_per_window`.
    fn window(&self) -> usize {
        MAX_WINDOW
    }

    #[inline(always)]
    fn normalise_per_step<S: Simd>(
        &self,
        metrics: [Self::Vector<S>; STATES],
    ) -> [Self::Vector<S>; STATES] {
        metrics
    }

    #[inline(always)]
    fn normalise_per_window<S: Simd>(
        &self,
        metrics: [Self::Vector<S>; STATES],
    ) -> [Self::Vector<S>; STATES] {
        metrics
    }

    /// A sum of metrics.
    #[inline(always)]
    fn add<S: Simd>(a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S> {
        a + b
    }

    #[inline(always)]
    fn subtract<S: Simd>(a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S> {
        a - b
    }
}

#[inline(always)]
fn relative_to_state_zero<S: Simd, V: SimdBase<S>>(mut metrics: [V; STATES]) -> [V; STATES] {
    let reference = metrics[0];
    metrics[0] = V::splat(reference.token(), V::Element::default());
    for metric in &mut metrics[1..] {
        *metric -= reference;
    }
    metrics
}

/// A design's formats and extrinsic scale in integers of type `T`.
#[derive(Clone, Copy)]
struct Formats<T> {
    llr_max: i16,
    soft_max: T,
    /// The smallest unscaled extrinsic LLR that saturates. Clipping to it saturates the result.
    saturating: T,
    numerator: T,
    half: T,
    shift: u32,
}

impl<T: SimdIntElement + Neg<Output = T> + TryFrom<i64> + Into<i64>> Formats<T> {
    fn new(fixed: Fixed) -> Option<Self> {
        let word = |value: i64| T::try_from(value).ok();
        let (numerator, shift) = fixed.scale;
        let half = (1 << shift) / 2;
        let saturating = ((fixed.extrinsic.max() << shift) - half + numerator - 1) / numerator;
        word(saturating * numerator + half)?;
        Some(Self {
            llr_max: fixed.llr.max() as i16,
            soft_max: word(fixed.soft.max())?,
            saturating: word(saturating)?,
            numerator: word(numerator)?,
            half: word(half)?,
            shift,
        })
    }

    #[inline(always)]
    fn code(&self, soft: Llr) -> i16 {
        soft.code().max(-self.llr_max).min(self.llr_max)
    }

    #[inline(always)]
    fn soft(&self, llr: T) -> Llr {
        Llr::from_symmetric(llr.max(-self.soft_max).min(self.soft_max).into() as i16)
    }

    /// Ties round away from zero, so the rounding offset is one less for a negative product.
    #[inline(always)]
    fn extrinsic<S: Simd>(&self, unscaled: T::Native<S>) -> T::Native<S> {
        let limited = unscaled.max(-self.saturating).min(self.saturating);
        if self.shift == 0 {
            return limited;
        }
        let minus_one_if_negative = limited >> (8 * size_of::<T>() as u32 - 1);
        (limited * self.numerator + self.half + minus_one_if_negative) >> self.shift
    }
}

/// [`Fixed`] in integers that are wide enough to need normalising only once per window.
#[derive(Clone, Copy)]
pub(super) struct WideIntegers<T> {
    formats: Formats<T>,
    start_penalty: T,
    window: usize,
}

impl<T: SimdIntElement + Neg<Output = T> + TryFrom<i64> + Into<i64>> WideIntegers<T> {
    /// `None` if some value of the decoder could overflow `T`.
    pub(super) fn new(fixed: Fixed) -> Option<Self> {
        let bound = MetricBound::new(fixed.llr, fixed.extrinsic);
        // α and β each grow by at most the largest branch metric per trellis step.
        let window = ((1 << (8 * size_of::<T>() - 1)) - 1 - bound.difference) / (2 * bound.step);
        Some(Self {
            formats: Formats::new(fixed).filter(|_| window >= MIN_WINDOW)?,
            start_penalty: T::try_from(bound.start_penalty).ok()?,
            window: MAX_WINDOW.min(window as usize),
        })
    }
}

impl<T> SimdArithmetic for WideIntegers<T>
where
    T: SimdIntElement + Neg<Output = T> + From<i16> + TryFrom<i64> + Into<i64>,
{
    type Soft = Llr;
    type Element = T;
    type Vector<S: Simd> = T::Native<S>;

    #[inline(always)]
    fn reader(&self, _: &Codeword<Llr>) -> impl Fn(Llr) -> T + Copy {
        let formats = self.formats;
        move |soft| formats.code(soft).into()
    }
    #[inline(always)]
    fn soft(&self, llr: T) -> Llr {
        self.formats.soft(llr)
    }
    #[inline(always)]
    fn extrinsic<S: Simd>(&self, unscaled: T::Native<S>) -> T::Native<S> {
        self.formats.extrinsic::<S>(unscaled)
    }
    fn start(&self) -> [T; 2] {
        [T::default(), -self.start_penalty]
    }
    fn window(&self) -> usize {
        self.window
    }
    #[inline(always)]
    fn normalise_per_window<S: Simd>(
        &self,
        metrics: [T::Native<S>; STATES],
    ) -> [T::Native<S>; STATES] {
        relative_to_state_zero(metrics)
    }
}

/// [`Fixed`] in saturating 8-bit integers. The largest state metric is normalised to `top`.
/// docs/reference/fixed-point.md shows that saturation affects only paths that do not survive.
#[derive(Clone, Copy)]
pub(super) struct SaturatingBytes {
    formats: Formats<i8>,
    top: i8,
}

impl SaturatingBytes {
    /// `None` if a path that matters could saturate.
    pub(super) fn new(fixed: Fixed) -> Option<Self> {
        let (bound, most) = (MetricBound::new(fixed.llr, fixed.extrinsic), i64::from(i8::MAX));
        let top = ((most - fixed.llr.max()) / 2).min(most - bound.step);
        let fits = top - bound.step - bound.start_penalty >= i8::MIN.into()
            && fixed.soft.max() + fixed.llr.max() + fixed.extrinsic.max() <= most;
        Some(Self { formats: Formats::new(fixed).filter(|_| fits)?, top: top as i8 })
    }
}

impl SimdArithmetic for SaturatingBytes {
    type Soft = Llr;
    type Element = i8;
    type Vector<S: Simd> = S::i8s;

    #[inline(always)]
    fn reader(&self, _: &Codeword<Llr>) -> impl Fn(Llr) -> i8 + Copy {
        let formats = self.formats;
        move |soft| formats.code(soft) as i8
    }
    #[inline(always)]
    fn soft(&self, llr: i8) -> Llr {
        self.formats.soft(llr)
    }
    #[inline(always)]
    fn extrinsic<S: Simd>(&self, unscaled: S::i8s) -> S::i8s {
        self.formats.extrinsic::<S>(unscaled)
    }
    fn start(&self) -> [i8; 2] {
        [self.top, i8::MIN]
    }
    /// Each step waits for the maximum over the states, so recomputing α costs more than reading it
    /// from the L2 cache. The window is therefore long.
    fn window(&self) -> usize {
        768
    }
    #[inline(always)]
    fn normalise_per_step<S: Simd>(&self, mut metrics: [S::i8s; STATES]) -> [S::i8s; STATES] {
        let [a, b, c, d, e, f, g, h] = metrics;
        let excess = a.max(b).max(c.max(d)).max(e.max(f).max(g.max(h))) - self.top;
        for metric in &mut metrics {
            *metric = metric.saturating_sub(excess);
        }
        metrics
    }
    #[inline(always)]
    fn add<S: Simd>(a: S::i8s, b: S::i8s) -> S::i8s {
        a.saturating_add(b)
    }
    #[inline(always)]
    fn subtract<S: Simd>(a: S::i8s, b: S::i8s) -> S::i8s {
        a.saturating_sub(b)
    }
}

/// [`MaxLogMap`] in single precision, with the scalar model's order of operations.
#[derive(Clone, Copy)]
pub(super) struct SinglePrecision;

impl SimdArithmetic for SinglePrecision {
    type Soft = f32;
    type Element = f32;
    type Vector<S: Simd> = S::f32s;

    #[inline(always)]
    fn reader(&self, block: &Codeword<f32>) -> impl Fn(f32) -> f32 + Copy {
        let gain = mean_magnitude(block.values()).recip();
        move |soft| MaxLogMap::scaled(soft, gain)
    }
    #[inline(always)]
    fn soft(&self, llr: f32) -> f32 {
        llr
    }
    #[inline(always)]
    fn extrinsic<S: Simd>(&self, unscaled: S::f32s) -> S::f32s {
        unscaled * MaxLogMap::SCALE
    }
    fn start(&self) -> [f32; 2] {
        [MaxLogMap::CERTAIN, MaxLogMap::IMPOSSIBLE]
    }
    #[inline(always)]
    fn normalise_per_step<S: Simd>(&self, metrics: [S::f32s; STATES]) -> [S::f32s; STATES] {
        relative_to_state_zero(metrics)
    }
}
