//! The vector elements that carry each arithmetic.

use std::borrow::Cow;
use std::ops::Neg;

use fearless_simd::prelude::*;
use fearless_simd::{SimdElement, SimdIntElement};

use crate::codeword::Codeword;
use crate::llr::Llr;
use crate::metric_bound::MetricBound;
use crate::turbo_decoder::arithmetic::Operations;
use crate::turbo_decoder::{Fixed, MaxLogMap};

/// The steps of an arithmetic that are more than add, subtract and max.
pub(super) trait Words {
    type Soft: Copy + Default + PartialOrd;
    type Word: SimdElement;
    type Vector<S: Simd>: SimdBase<S, Element = Self::Word>;

    /// The part of reading a block that needs the whole block.
    fn prepare<'a>(&self, block: &'a Codeword<Self::Soft>) -> Cow<'a, Codeword<Self::Soft>>;
    fn word(soft: Self::Soft) -> Self::Word;
    /// The part of reading a block that is done value by value.
    fn input<S: Simd>(&self, words: Self::Vector<S>) -> Self::Vector<S>;
    /// A start metric that has the effect of minus infinity.
    fn impossible(&self) -> Self::Word;
    fn extrinsic<S: Simd>(&self, unscaled: Self::Vector<S>) -> Self::Vector<S>;
    fn soft(&self, ratio: Self::Word) -> Self::Soft;
}

/// [`Fixed`] in integers of type `T`.
pub(super) struct Integers<T> {
    llr_max: T,
    extrinsic_max: T,
    soft_max: T,
    start_penalty: T,
    /// An unscaled extrinsic of this size saturates. Limiting to it keeps the product in range.
    saturating: T,
    numerator: T,
    half: T,
    shift: u32,
}

impl<T: TryFrom<i64>> Integers<T> {
    /// `None` if some value of the decoder could overflow `T`.
    pub(super) fn new(fixed: Fixed) -> Option<Self> {
        let word = |value: i64| T::try_from(value).ok();
        let bound = MetricBound::new(fixed.llr, fixed.extrinsic);
        let (numerator, shift) = fixed.scale;
        let half = (1 << shift) / 2;
        let saturating = ((fixed.extrinsic.max() << shift) + numerator - 1) / numerator;
        word(bound.difference)?;
        word(saturating * numerator + half)?;
        Some(Self {
            llr_max: word(fixed.llr.max())?,
            extrinsic_max: word(fixed.extrinsic.max())?,
            soft_max: word(fixed.soft.max())?,
            start_penalty: word(bound.start_penalty)?,
            saturating: word(saturating)?,
            numerator: word(numerator)?,
            half: word(half)?,
            shift,
        })
    }
}

impl<T> Words for Integers<T>
where
    T: SimdIntElement + Neg<Output = T> + From<i16> + Into<i64>,
{
    type Soft = Llr;
    type Word = T;
    type Vector<S: Simd> = T::Native<S>;

    fn prepare<'a>(&self, block: &'a Codeword<Llr>) -> Cow<'a, Codeword<Llr>> {
        Cow::Borrowed(block)
    }

    #[inline(always)]
    fn word(soft: Llr) -> T {
        soft.code().into()
    }

    #[inline(always)]
    fn input<S: Simd>(&self, words: T::Native<S>) -> T::Native<S> {
        words.max(-self.llr_max).min(self.llr_max)
    }

    fn impossible(&self) -> T {
        -self.start_penalty
    }

    #[inline(always)]
    fn extrinsic<S: Simd>(&self, unscaled: T::Native<S>) -> T::Native<S> {
        let magnitude = unscaled.abs().min(self.saturating);
        let scaled =
            ((magnitude * self.numerator + self.half) >> self.shift).min(self.extrinsic_max);
        let sign = unscaled >> (8 * size_of::<T>() as u32 - 1);
        (scaled ^ sign) - sign
    }

    #[inline(always)]
    fn soft(&self, ratio: T) -> Llr {
        Llr::from_symmetric(ratio.max(-self.soft_max).min(self.soft_max).into() as i16)
    }
}

/// [`MaxLogMap`] in single precision.
pub(super) struct Singles;

impl Words for Singles {
    type Soft = f32;
    type Word = f32;
    type Vector<S: Simd> = S::f32s;

    fn prepare<'a>(&self, block: &'a Codeword<f32>) -> Cow<'a, Codeword<f32>> {
        Cow::Owned(MaxLogMap.read(block))
    }

    #[inline(always)]
    fn word(soft: f32) -> f32 {
        soft
    }

    #[inline(always)]
    fn input<S: Simd>(&self, words: S::f32s) -> S::f32s {
        words
    }

    fn impossible(&self) -> f32 {
        MaxLogMap::IMPOSSIBLE
    }

    #[inline(always)]
    fn extrinsic<S: Simd>(&self, unscaled: S::f32s) -> S::f32s {
        unscaled * MaxLogMap::SCALE
    }

    #[inline(always)]
    fn soft(&self, ratio: f32) -> f32 {
        ratio
    }
}
