//! Doubles side by side, as floats or as fixed-point numbers.
//!
//! A double holds any code of up to 53 bits exactly. So where a design's sums are no longer than
//! that (`Words::fit_doubles`), doubles give the bits of [`Exact`], and vector units can compute them.

use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use super::exact::Exact;
use super::iq::Iq;
use super::number::{Lanes, Number, Operand, power_of_two};
use crate::format::Format;

/// The doubles in the widest vector.
pub(crate) const WIDTH: usize = 8;

/// If `FIXED`, they round and saturate as all the chain's formats do.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Doubles<const FIXED: bool, const N: usize>([f64; N]);

/// One fixed-point number.
pub(crate) type Double = Doubles<true, 1>;

/// A double of this size has the format's step as its last bit.
#[inline(always)]
fn offset(format: Format) -> f64 {
    1.5 * power_of_two(52 - format.fraction_bits() as i32)
}

/// `value` within the format's range, the nearest multiple of its step, and half that step.
#[inline(always)]
fn nearest(value: f64, format: Format) -> (f64, f64, f64) {
    let step = power_of_two(-(format.fraction_bits() as i32));
    let limit = format.max() as f64 * step;
    let value = value.larger(-limit).smaller(limit);
    (value, (value + offset(format)) - offset(format), step / 2.0)
}

#[inline(always)]
fn rounded(value: f64, format: Format) -> f64 {
    let (value, even, half) = nearest(value, format);
    if (value - even).abs() == half { value + half.copysign(value) } else { even }
}

#[inline(always)]
fn is_tie(value: f64, format: Format) -> bool {
    let (value, even, half) = nearest(value, format);
    (value - even).abs() == half
}

/// A quotient that looks like an exact half may have been rounded to it: the remainder tells.
#[inline(always)]
fn careful_quotient(dividend: f64, divisor: f64, format: Format) -> f64 {
    let (value, even, half) = nearest(dividend.over(divisor, format).0, format);
    let is_under = value.abs().mul_add(divisor, -dividend.abs()) > 0.0;
    let tie_broken = value + half.copysign(if is_under { -value } else { value });
    if (value - even).abs() == half { tie_broken } else { even }
}

impl<const FIXED: bool, const N: usize> Doubles<FIXED, N> {
    #[inline(always)]
    fn zip(mut self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..N {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    fn map(self, operation: impl Fn(f64) -> f64) -> Self {
        self.zip(
            self,
            #[inline(always)]
            |value, _| operation(value),
        )
    }
}

impl<const FIXED: bool, const N: usize> Operand for Doubles<FIXED, N> {
    #[inline(always)]
    fn shifted(self, places: i32) -> Self {
        self * Self([power_of_two(places); N])
    }
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        self.zip(other, f64::larger)
    }
    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        self.zip(other, f64::smaller)
    }
    #[inline(always)]
    fn normaliser(self) -> Self {
        self.map(f64::normaliser)
    }
    #[inline(always)]
    fn held(mut self, format: Format) -> (Self, bool) {
        if FIXED {
            for value in &mut self.0 {
                *value = rounded(*value, format);
            }
        }
        (self, false)
    }
    #[inline(always)]
    fn over(self, divisor: Self, format: Format) -> (Self, bool) {
        let quotient = self.zip(divisor, |a, b| a.over(b, format).0);
        let mut has_tie = false;
        for value in quotient.0 {
            has_tie |= FIXED & is_tie(value, format);
        }
        match has_tie {
            true => (
                self.zip(
                    divisor,
                    #[inline(always)]
                    |a, b| careful_quotient(a, b, format),
                ),
                false,
            ),
            false => quotient.held(format),
        }
    }
}

impl<const FIXED: bool, N: Number> Lanes<N> for Doubles<FIXED, WIDTH>
where
    f64: From<N>,
    N: From<f64>,
{
    const WIDTH: usize = WIDTH;

    #[inline(always)]
    fn from_fn(mut lane: impl FnMut(usize) -> N) -> Self {
        let mut lanes = Self::default();
        for index in 0..WIDTH {
            lanes.0[index] = lane(index).into();
        }
        lanes
    }
    #[inline(always)]
    fn lane(self, lane: usize) -> N {
        self.0[lane].into()
    }
}

impl Number for Double {
    type Wide = Doubles<true, WIDTH>;
    const IS_FIXED: bool = true;

    #[inline(always)]
    fn whole(value: i64) -> Self {
        Self([value as f64])
    }
    #[inline(always)]
    fn from_real(value: f64, format: Format) -> Self {
        Self([rounded(if value.is_nan() { 0.0 } else { value }, format)])
    }
    #[inline(always)]
    fn from_code(code: i64, format: Format) -> Self {
        Self([format.value(code)])
    }
    #[inline(always)]
    fn from_held(value: f64, _: Format) -> Self {
        Self([value])
    }
    #[inline(always)]
    fn real(self) -> f64 {
        self.0[0]
    }
    fn exponent(self) -> i32 {
        self.real().exponent()
    }
    fn angle(value: Iq<Self>) -> i64 {
        // The CORDIC reads the top 24 bits, whatever the binary point.
        let places = 53 - value.re.magnitude().larger(value.im.magnitude()).exponent();
        Exact::angle(value.map(|part| Exact::whole(part.real().shifted(places) as i64)))
    }
}

impl From<f64> for Double {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self([value])
    }
}

impl From<Double> for f64 {
    #[inline(always)]
    fn from(value: Double) -> Self {
        value.real()
    }
}

impl<const FIXED: bool, const N: usize> Default for Doubles<FIXED, N> {
    #[inline(always)]
    fn default() -> Self {
        Self([0.0; N])
    }
}

impl<const FIXED: bool, const N: usize> Add for Doubles<FIXED, N> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, f64::add)
    }
}

impl<const FIXED: bool, const N: usize> Sub for Doubles<FIXED, N> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, f64::sub)
    }
}

impl<const FIXED: bool, const N: usize> Mul for Doubles<FIXED, N> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, f64::mul)
    }
}

impl<const FIXED: bool, const N: usize> Neg for Doubles<FIXED, N> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.map(f64::neg)
    }
}

impl<const FIXED: bool, const N: usize> Sum for Doubles<FIXED, N> {
    #[inline(always)]
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.fold(Self::default(), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::{Overflow, Rounding};

    #[test]
    fn a_quotient_just_beside_a_half_rounds_as_the_integers_do() {
        let format = Format::new(20, 0, Rounding::HalfAway, Overflow::Symmetric).unwrap();
        // The divisor is odd, so no quotient is 2.5, although a double says so.
        let divisor = (1 << 51) + (1 << 50) + 1;
        for dividend in [5 * divisor / 2, 5 * divisor / 2 + 1, -(5 * divisor / 2), 0] {
            let double = Double::whole(dividend).over(Double::whole(divisor), format).0;
            let exact = Exact::whole(dividend).over(Exact::whole(divisor), format).0;
            assert_eq!(double.real(), exact.real(), "{dividend}");
        }
        assert_eq!((5 * divisor / 2) as f64 / divisor as f64, 2.5);
    }
}
