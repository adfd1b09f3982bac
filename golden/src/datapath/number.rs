//! The two number systems: exact integers with a binary point, and doubles.

use std::cmp::Ordering;
use std::f64::consts::TAU;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use super::iq::Iq;
use crate::format::Format;

/// Angles are whole numbers, of which this many make a turn.
pub(crate) const TURN: i64 = 1 << 32;

/// atan(2^-n) in `TURN`s.
const CORDIC_ANGLES: [i64; 16] = [
    536_870_912,
    316_933_406,
    167_458_907,
    85_004_756,
    42_667_331,
    21_354_465,
    10_679_838,
    5_340_245,
    2_670_163,
    1_335_087,
    667_544,
    333_772,
    166_886,
    83_443,
    41_722,
    20_861,
];

pub(crate) trait Number:
    Copy
    + Default
    + PartialOrd
    + Sum
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
{
    const IS_FIXED: bool;

    fn whole(value: i64) -> Self;
    fn from_real(value: f64, format: Format) -> Self;
    fn from_code(code: i64, format: Format) -> Self;
    fn real(self) -> f64;
    /// The code of a value that is held in `format`.
    fn code(self, format: Format) -> i64;
    /// Times 2^`places`, exactly.
    fn shifted(self, places: i32) -> Self;
    /// The least e for which the magnitude is under 2^e.
    fn exponent(self) -> i32;
    /// The value in `format`, and whether it saturated.
    fn held(self, format: Format) -> (Self, bool);
    /// `held` of the quotient by a positive divisor.
    fn over(self, divisor: Self, format: Format) -> (Self, bool);
    /// The argument, in `TURN`s, within half a turn of 0.
    fn angle(value: Iq<Self>) -> i64;

    /// The sum of a·conj(b). All of `a` are in one format, and so are all of `b`.
    #[inline]
    fn correlate(a: &[Iq<Self>], b: &[Iq<Self>]) -> Iq<Self> {
        a.iter().zip(b).map(|(&a, &b)| a * b.conj()).sum()
    }

    #[inline]
    fn larger(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    #[inline]
    fn smaller(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    #[inline]
    fn magnitude(self) -> Self {
        self.larger(-self)
    }
}

impl Number for f64 {
    const IS_FIXED: bool = false;

    #[inline]
    fn whole(value: i64) -> Self {
        value as f64
    }
    #[inline]
    fn from_real(value: f64, _: Format) -> Self {
        value
    }
    #[inline]
    fn from_code(code: i64, format: Format) -> Self {
        format.value(code)
    }
    #[inline]
    fn real(self) -> f64 {
        self
    }
    fn code(self, format: Format) -> i64 {
        format.quantise(self)
    }
    #[inline]
    fn shifted(self, places: i32) -> Self {
        self * 2f64.powi(places)
    }
    fn exponent(self) -> i32 {
        if self.is_normal() { (self.abs().to_bits() >> 52) as i32 - 1022 } else { 0 }
    }
    #[inline]
    fn held(self, _: Format) -> (Self, bool) {
        (self, false)
    }
    #[inline]
    fn over(self, divisor: Self, _: Format) -> (Self, bool) {
        (self / divisor, false)
    }
    fn angle(value: Iq<Self>) -> i64 {
        (value.im.atan2(value.re) / TAU * TURN as f64).round() as i64
    }
}

/// `code` / 2^`fraction_bits`. The limits on a design's word lengths keep every code within 128 bits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Exact {
    code: i128,
    fraction_bits: i32,
}

impl Exact {
    /// Both codes at the finer of the two binary points, and that point.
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

impl Number for Exact {
    const IS_FIXED: bool = true;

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
    fn real(self) -> f64 {
        (self.code as f64).shifted(-self.fraction_bits)
    }
    #[inline]
    fn code(self, format: Format) -> i64 {
        format.convert_wide(self.code, self.fraction_bits).0
    }
    #[inline]
    fn shifted(self, places: i32) -> Self {
        Self { fraction_bits: self.fraction_bits - places, ..self }
    }
    fn exponent(self) -> i32 {
        self.code
            .unsigned_abs()
            .checked_ilog2()
            .map_or(0, |log2| log2 as i32 + 1 - self.fraction_bits)
    }
    #[inline]
    fn held(self, format: Format) -> (Self, bool) {
        let (code, saturated) = format.convert_wide(self.code, self.fraction_bits);
        (Self::from_code(code, format), saturated)
    }
    #[inline]
    fn over(self, divisor: Self, format: Format) -> (Self, bool) {
        // One more bit than the format's, cut towards zero, decides a rounding with halves away.
        let fraction_bits = format.fraction_bits() as i32 + 1;
        let (dividend, divisor, _) = self.shifted(fraction_bits).aligned(divisor);
        Self { code: dividend / divisor, fraction_bits }.held(format)
    }
    /// Sixteen CORDIC steps on 24 bits.
    fn angle(value: Iq<Self>) -> i64 {
        let (re, im, _) = value.re.aligned(value.im);
        let Some(top) = re.unsigned_abs().max(im.unsigned_abs()).checked_ilog2() else { return 0 };
        let [re, im] = [re, im]
            .map(|code| (if top > 23 { code >> (top - 23) } else { code << (23 - top) }) as i64);
        let half_turn = if im < 0 { -TURN / 2 } else { TURN / 2 };
        let (mut x, mut y, mut angle) = if re < 0 { (-re, -im, half_turn) } else { (re, im, 0) };
        for (places, step) in CORDIC_ANGLES.into_iter().enumerate() {
            let sign = if y < 0 { -1 } else { 1 };
            (x, y, angle) =
                (x + sign * (y >> places), y - sign * (x >> places), angle + sign * step);
        }
        angle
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
    use crate::format::{Overflow, Rounding};

    #[test]
    fn exact_numbers_round_as_their_real_values_do() {
        let format = |bits, fraction| {
            Format::new(bits, fraction, Rounding::HalfAway, Overflow::Symmetric).unwrap()
        };
        let (fine, coarse, result) = (format(12, 7), format(6, 1), format(8, 3));
        for (a, b) in (-300..300).flat_map(|a| (1..30).map(move |b| (a, b))) {
            let (a, b) = (Exact::from_code(a, fine), Exact::from_code(b, coarse));
            assert_eq!(a.over(b, result).0.code(result), result.quantise(a.real() / b.real()));
            assert_eq!(
                (a * b - b.shifted(-2)).code(result),
                result.quantise(a.real() * b.real() - b.real() / 4.0)
            );
            assert_eq!((a < b, a.exponent()), (a.real() < b.real(), a.real().exponent()));
        }
    }

    #[test]
    fn cordic_agrees_with_the_arc_tangent() {
        for (re, im) in (-20..=20).flat_map(|re| (-20..=20).map(move |im| (re, im))) {
            for scale in [1, 1 << 40] {
                let value = Iq::new(re * scale, im * scale);
                let error =
                    Exact::angle(value.map(Exact::whole)) - f64::angle(value.map(f64::whole));
                assert!(error.abs() < TURN >> 17, "{re} {im}");
            }
        }
    }
}
