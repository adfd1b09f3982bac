//! What a block asks of a number system, and the float one.

use std::f64::consts::TAU;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::Simd;

use super::format::Format;
use super::iq::Iq;
use super::lanes::{Doubles, Lanes};

/// Angles are whole numbers, of which this many make a turn.
pub(crate) const TURN: i64 = 1 << 32;

/// A number, or several that are worked on side by side.
pub(crate) trait Operand:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    /// Times 2^`places`, exactly.
    fn shifted(self, places: i32) -> Self;
    fn larger(self, other: Self) -> Self;
    fn smaller(self, other: Self) -> Self;
    /// The power of two that brings the magnitude to between 1/2 and 1. For 0 it is 1.
    fn normaliser(self) -> Self;
    /// The value in `format`, and whether it was seen to saturate.
    fn held(self, format: Format) -> (Self, bool);
    /// `held` of the quotient; 0 unless the divisor is positive.
    fn over(self, divisor: Self, format: Format) -> (Self, bool);

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.larger(-self)
    }
}

/// One number.
pub(crate) trait Number: Operand + Default + Sum + PartialOrd {
    /// As many as are best worked on at once.
    type Wide<S: Simd>: Lanes<Self>;
    const IS_FIXED: bool;
    const SEES_SATURATION: bool = false;

    fn zeros<S: Simd>(simd: S) -> Self::Wide<S>;
    fn whole(value: i64) -> Self;
    fn from_real(value: f64, format: Format) -> Self;
    fn from_code(code: i64, format: Format) -> Self;
    /// `from_real` of a value that `format` holds as it is.
    fn from_held(value: f64, format: Format) -> Self;
    fn real(self) -> f64;
    /// The least e for which the magnitude is under 2^e.
    fn exponent(self) -> i32;
    /// The argument, in `TURN`s, within half a turn of 0.
    fn angle(value: Iq<Self>) -> i64;

    /// The sum of a·conj(b). All of `a` are in one format, and so are all of `b`.
    #[inline(always)]
    fn correlate(a: &[Iq<Self>], b: &[Iq<Self>]) -> Iq<Self> {
        Iq::default().plus_correlation(a, b)
    }
}

/// 2^`exponent`, within the range of normal doubles.
#[inline(always)]
pub(crate) fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent.clamp(-1022, 1023) + 1023) as u64) << 52)
}

impl Operand for f64 {
    #[inline(always)]
    fn shifted(self, places: i32) -> Self {
        self * power_of_two(places)
    }
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        if other < self { other } else { self }
    }
    #[inline(always)]
    fn normaliser(self) -> Self {
        power_of_two(-self.exponent())
    }
    #[inline(always)]
    fn held(self, _: Format) -> (Self, bool) {
        (self, false)
    }
    #[inline(always)]
    fn over(self, divisor: Self, _: Format) -> (Self, bool) {
        let quotient = self / divisor;
        (if divisor > 0.0 { quotient } else { 0.0 }, false)
    }
}

impl Number for f64 {
    type Wide<S: Simd> = Doubles<S, Self>;
    const IS_FIXED: bool = false;

    #[inline(always)]
    fn zeros<S: Simd>(simd: S) -> Self::Wide<S> {
        Doubles::zeros(simd)
    }
    #[inline(always)]
    fn whole(value: i64) -> Self {
        value as f64
    }
    #[inline(always)]
    fn from_real(value: f64, _: Format) -> Self {
        value
    }
    #[inline(always)]
    fn from_code(code: i64, format: Format) -> Self {
        format.value(code)
    }
    #[inline(always)]
    fn from_held(value: f64, _: Format) -> Self {
        value
    }
    #[inline(always)]
    fn real(self) -> f64 {
        self
    }
    #[inline(always)]
    fn exponent(self) -> i32 {
        let biased = (self.abs().to_bits() >> 52) as i32;
        if biased == 0 { 0 } else { biased - 1022 }
    }
    fn angle(value: Iq<Self>) -> i64 {
        (value.im.atan2(value.re) / TAU * TURN as f64).round() as i64
    }
}
