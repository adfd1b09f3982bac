//! Fast fixed-point arithmetic, carried in doubles.
//!
//! A double represents any code of up to 53 bits exactly. Where a design's sums are no longer than
//! that (`ChainFormats::fit_doubles`), doubles are bit-identical to [`Exact`] and can use SIMD.

use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::Simd;

use super::format::Format;
use super::number::Number;
use super::operand::Operand;
use super::rounder::Rounder;
use super::simd_double::SimdDouble;
use super::table::Table;

/// A fixed-point value. It rounds ties away from zero and saturates symmetrically, as the chain's
/// formats do unless the design says otherwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Double(f64);

impl Operand for Double {
    #[inline(always)]
    fn shifted(self, places: i32) -> Self {
        Self(self.0.shifted(places))
    }
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        Self(self.0.larger(other.0))
    }
    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        Self(self.0.smaller(other.0))
    }
    #[inline(always)]
    fn normaliser(self) -> Self {
        Self(self.0.normaliser())
    }
    #[inline(always)]
    fn quantised(self, format: Format) -> (Self, bool) {
        let rounder = Rounder::of(format);
        let (value, even, is_tie) = rounder.nearest(self.0);
        (Self(if is_tie { value + rounder.half.copysign(value) } else { even }), false)
    }
    fn over(self, divisor: Self, format: Format) -> (Self, bool) {
        let rounder = Rounder::of(format);
        let (value, even, is_tie) = rounder.nearest(self.0.over(divisor.0, format).0);
        // The remainder distinguishes an exact tie from a quotient that was rounded to one.
        let outwards =
            || if value.abs().mul_add(divisor.0, -self.0.abs()) > 0.0 { -value } else { value };
        (Self(if is_tie { value + rounder.half.copysign(outwards()) } else { even }), false)
    }
    #[inline(always)]
    fn looked_up(self, table: Table) -> Self {
        Self(table.entry(self.0))
    }
}

impl Number for Double {
    type Wide<S: Simd> = SimdDouble<S, Self>;
    const IS_FIXED: bool = true;

    #[inline(always)]
    fn zeros<S: Simd>(simd: S) -> Self::Wide<S> {
        SimdDouble::zeros(simd)
    }
    #[inline(always)]
    fn whole(value: i64) -> Self {
        Self(value as f64)
    }
    #[inline(always)]
    fn from_real(value: f64, format: Format) -> Self {
        Self(if value.is_nan() { 0.0 } else { value }).quantised(format).0
    }
    #[inline(always)]
    fn from_code(code: i64, format: Format) -> Self {
        Self(format.value(code))
    }
    #[inline(always)]
    fn from_quantised(value: f64, _: Format) -> Self {
        Self(value)
    }
    #[inline(always)]
    fn real(self) -> f64 {
        self.0
    }
    fn exponent(self) -> i32 {
        self.0.exponent()
    }
}

impl From<f64> for Double {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self(value)
    }
}

impl Add for Double {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Double {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul for Double {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

impl Neg for Double {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Sum for Double {
    #[inline(always)]
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.fold(Self::default(), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixed::{Exact, SimdVector, with_simd};
    use crate::fixed::{Overflow, Rounding};

    #[test]
    fn a_quotient_near_a_tie_rounds_as_with_128_bit_integers() {
        let format = Format::new(20, 0, Rounding::HalfAway, Overflow::Symmetric).unwrap();
        // The divisor is odd, so no quotient is exactly 2.5, although the double rounds to that.
        let divisor = (1 << 51) + (1 << 50) + 1;
        for dividend in [5 * divisor / 2, 5 * divisor / 2 + 1, -(5 * divisor / 2), 0] {
            let exact = Exact::whole(dividend).over(Exact::whole(divisor), format).0.real();
            let [a, b] = [dividend, divisor].map(Double::whole);
            let wide: Double =
                with_simd!(Double, |zero| zero.filled(a).over(zero.filled(b), format).0.lane(3));
            assert_eq!([a.over(b, format).0.real(), wide.real()], [exact; 2], "{dividend}");
        }
        assert_eq!((5 * divisor / 2) as f64 / divisor as f64, 2.5);
    }
}
