//! The operations that scalars and SIMD vectors share.

use std::ops::{Add, Mul, Neg, Sub};

use super::format::Format;
use super::table::Table;

/// A scalar or a SIMD vector.
pub(crate) trait Operand:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    /// Times 2^`places`, exactly.
    fn shifted(self, places: i32) -> Self;
    fn larger(self, other: Self) -> Self;
    fn smaller(self, other: Self) -> Self;
    /// The power of two that brings the magnitude to between 1/2 and 1. For 0 it is 1.
    fn normaliser(self) -> Self;
    /// The value quantised to `format`, and whether it saturated. Only `Exact` reports saturation.
    fn quantised(self, format: Format) -> (Self, bool);
    /// The quotient quantised to `format`, or 0 unless the divisor is positive.
    fn over(self, divisor: Self, format: Format) -> (Self, bool);
    /// The entry of `table` for this mantissa, or in float the function itself.
    fn looked_up(self, table: Table) -> Self;

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.larger(-self)
    }

    /// The reciprocal of a power of two.
    #[inline(always)]
    fn inverse_scale(self) -> Self {
        self.normaliser().shifted(1)
    }
}

/// 2^`exponent`, within the range of normal doubles.
#[inline(always)]
pub(crate) fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent.clamp(-1022, 1023) + 1023) as u64) << 52)
}

/// The least e for which the magnitude is under 2^e.
#[inline(always)]
pub(super) fn exponent_of(value: f64) -> i32 {
    let biased = (value.abs().to_bits() >> 52) as i32;
    if biased == 0 { 0 } else { biased - 1022 }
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
        power_of_two(-exponent_of(self))
    }
    #[inline(always)]
    fn quantised(self, _: Format) -> (Self, bool) {
        (self, false)
    }
    #[inline(always)]
    fn over(self, divisor: Self, _: Format) -> (Self, bool) {
        let quotient = self / divisor;
        (if divisor > 0.0 { quotient } else { 0.0 }, false)
    }
    #[inline(always)]
    fn looked_up(self, table: Table) -> Self {
        table.function(self)
    }
}
