//! Full-precision fixed-point numbers: the specification of every fixed-point block.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::Simd;

use super::format::Format;
use super::iq::Iq;
use super::number::{Number, SimdVector};
use super::operand::{Operand, power_of_two};
use super::registers::MANTISSA;
use super::table::Table;

/// `code` / 2^`fraction_bits`. The limits on a design's word lengths keep every code within 128 bits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Exact {
    code: i128,
    fraction_bits: i32,
}

impl Exact {
    /// Both codes aligned to the larger number of fraction bits, and that number.
    #[inline]
    fn aligned(self, other: Self) -> (i128, i128, i32) {
        let fraction_bits = self.fraction_bits.max(other.fraction_bits);
        let code = |value: Self| {
            let places = (fraction_bits - value.fraction_bits) as u32;
            debug_assert!(value.code.unsigned_abs().leading_zeros() > places);
            value.code << places
        };
        (code(self), code(other), fraction_bits)
    }
}

impl Operand for Exact {
    #[inline]
    fn shifted(self, places: i32) -> Self {
        Self { fraction_bits: self.fraction_bits - places, ..self }
    }
    #[inline]
    fn larger(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
    #[inline]
    fn smaller(self, other: Self) -> Self {
        if other < self { other } else { self }
    }
    fn normaliser(self) -> Self {
        Self::whole(1).shifted(-self.exponent())
    }
    #[inline]
    fn quantised(self, format: Format) -> (Self, bool) {
        let (code, saturated) = format.convert_wide(self.code, self.fraction_bits);
        (Self::from_code(code, format), saturated)
    }
    #[inline]
    fn over(self, divisor: Self, format: Format) -> (Self, bool) {
        if divisor.code <= 0 {
            return (Self::default(), false);
        }
        // A guard bit and a sticky bit are enough for every rounding mode.
        let fraction_bits = format.fraction_bits() as i32 + 1;
        let (dividend, divisor, _) = self.shifted(fraction_bits).aligned(divisor);
        let quotient = dividend.div_euclid(divisor);
        let code = 2 * quotient + i128::from(quotient * divisor != dividend);
        Self { code, fraction_bits: fraction_bits + 1 }.quantised(format)
    }
    fn looked_up(self, table: Table) -> Self {
        Self::from_quantised(table.entry(self.real()), MANTISSA)
    }
}

impl Number for Exact {
    type Wide<S: Simd> = Self;
    const IS_FIXED: bool = true;
    const COUNTS_SATURATION: bool = true;

    fn zeros<S: Simd>(_: S) -> Self {
        Self::default()
    }
    #[inline]
    fn whole(value: i64) -> Self {
        Self { code: value.into(), fraction_bits: 0 }
    }
    #[inline]
    fn from_real(value: f64, format: Format) -> Self {
        Self::from_code(format.quantise(value), format)
    }
    #[inline]
    fn from_code(code: i64, format: Format) -> Self {
        Self { code: code.into(), fraction_bits: format.fraction_bits() as i32 }
    }
    #[inline]
    fn from_quantised(value: f64, format: Format) -> Self {
        Self::from_code((value * power_of_two(format.fraction_bits() as i32)) as i64, format)
    }
    #[inline]
    fn real(self) -> f64 {
        let code = i64::try_from(self.code).map_or_else(|_| self.code as f64, |code| code as f64);
        code * power_of_two(-self.fraction_bits)
    }
    fn exponent(self) -> i32 {
        self.code
            .unsigned_abs()
            .checked_ilog2()
            .map_or(0, |log2| log2 as i32 + 1 - self.fraction_bits)
    }
    fn aligned_codes(value: Iq<Self>) -> Iq<i128> {
        let (re, im, _) = value.re.aligned(value.im);
        Iq::new(re, im)
    }
    /// With a common binary point, the sum needs no alignment.
    #[inline]
    fn correlate(a: &[Iq<Self>], b: &[Iq<Self>]) -> Iq<Self> {
        let fraction_bits = a[0].re.fraction_bits + b[0].re.fraction_bits;
        let (re, im) = a.iter().zip(b).fold((0, 0), |(re, im), (a, b)| {
            let [ar, ai, br, bi] = [a.re, a.im, b.re, b.im].map(|part| part.code as i64);
            (re + ar * br + ai * bi, im + ai * br - ar * bi)
        });
        Iq::new(re, im).map(|code: i64| Self { code: code.into(), fraction_bits })
    }
}

impl SimdVector<Self> for Exact {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn map_lanes(self, lane: impl Fn(usize) -> Self) -> Self {
        lane(0)
    }
    #[inline(always)]
    fn lane(&self, _: usize) -> Self {
        *self
    }
}

impl Add for Exact {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let (a, b, fraction_bits) = self.aligned(other);
        Self { code: a + b, fraction_bits }
    }
}

impl Neg for Exact {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { code: -self.code, ..self }
    }
}

impl Sub for Exact {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Exact {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self {
            code: self.code * other.code,
            fraction_bits: self.fraction_bits + other.fraction_bits,
        }
    }
}

impl Sum for Exact {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.reduce(Add::add).unwrap_or_default()
    }
}

impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Exact {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let (a, b, _) = self.aligned(*other);
        Some(a.cmp(&b))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixed::{Overflow, Rounding};

    #[test]
    fn exact_numbers_round_as_their_real_values_do() {
        let (fine, coarse) = (Format::q(5, 7), Format::q(5, 1));
        let modes = [Rounding::Floor, Rounding::TowardZero, Rounding::HalfAway, Rounding::HalfEven];
        let results = modes.map(|it| Format::new(8, 3, it, Overflow::Saturate).unwrap());
        let pairs = (-300..300).flat_map(|a| (1..30).map(move |b| (a, b)));
        for ((a, b), result) in pairs.flat_map(|pair| results.map(|result| (pair, result))) {
            let (a, b) = (Exact::from_code(a, fine), Exact::from_code(b, coarse));
            assert_eq!(
                a.over(b, result).0.real(),
                result.value(result.quantise(a.real() / b.real()))
            );
            assert_eq!(
                (a * b - b.shifted(-2)).quantised(result).0.real(),
                result.value(result.quantise(a.real() * b.real() - b.real() / 4.0))
            );
            assert_eq!((a < b, a.exponent()), (a.real() < b.real(), a.real().exponent()));
        }
    }
}
