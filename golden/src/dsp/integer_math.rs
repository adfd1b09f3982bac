//! Integer arithmetic with 48 fraction bits, from which all of a streaming design's tables are
//! computed. They are therefore the same on every platform.

use std::collections::BTreeMap;
use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::{Arc, Mutex};

use num_complex::Complex64;

const ONE: i128 = 1 << 48;

/// A real number under 2³⁰. Products and quotients are truncated towards zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Q48(i128);

impl Q48 {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(ONE);
    pub(crate) const PI: Self = Self(0x3_243f_6a88_85a3);

    pub(crate) fn ratio(numerator: i64, denominator: i64) -> Self {
        Self(i128::from(numerator) * ONE / i128::from(denominator))
    }

    pub(crate) fn root(self) -> Self {
        Self((self.0 * ONE).isqrt())
    }

    /// Its value, which is exact under 32.
    pub(crate) fn real(self) -> f64 {
        self.0 as f64 / ONE as f64
    }

    /// The sum of `first` and the further terms, each the last one times -`square` / `divisor(n)`.
    fn alternating_series(first: Self, square: Self, divisor: impl Fn(i128) -> i128) -> Self {
        let next = |&(n, term): &(i128, Self)| Some((n + 1, Self(-(term * square).0 / divisor(n))));
        let terms = std::iter::successors(Some((1, first)), next).map(|(_, term)| term);
        terms.take_while(|&term| term != Self::ZERO).sum()
    }

    /// The cosine and the sine of `numerator` / `denominator` of a turn.
    pub(crate) fn cos_sin(numerator: i64, denominator: i64) -> [Self; 2] {
        let quarters = 4 * numerator.rem_euclid(denominator);
        let quadrant = (2 * quarters + denominator) / (2 * denominator);
        let x = Self::PI * Self::ratio(quarters - quadrant * denominator, 2 * denominator);
        let cos = Self::alternating_series(Self::ONE, x * x, |n| (2 * n - 1) * 2 * n);
        let sin = Self::alternating_series(x, x * x, |n| 2 * n * (2 * n + 1));
        [[cos, sin], [-sin, cos], [-cos, -sin], [sin, -cos]][quadrant as usize % 4]
    }

    /// sin(πx) / (πx), for x = `numerator` / `denominator`.
    pub(crate) fn sinc(numerator: i64, denominator: i64) -> Self {
        if numerator == 0 {
            return Self::ONE;
        }
        Self::cos_sin(numerator, 2 * denominator)[1]
            / (Self::PI * Self::ratio(numerator, denominator))
    }

    /// The Bessel function J₀.
    pub(crate) fn bessel(self) -> Self {
        Self::alternating_series(Self::ONE, self * self, |n| 4 * n * n)
    }
}

/// e^(j2πn / `points`) for each n.
pub(crate) fn unit_circle(points: usize) -> Arc<[Complex64]> {
    static CIRCLES: Mutex<BTreeMap<usize, Arc<[Complex64]>>> = Mutex::new(BTreeMap::new());
    let phasor = |n: usize| {
        let [cos, sin] = Q48::cos_sin(n as i64, points as i64);
        Complex64::new(cos.real(), sin.real())
    };
    let mut circles = CIRCLES.lock().expect("no holder panics");
    circles.entry(points).or_insert_with(|| (0..points).map(phasor).collect()).clone()
}

impl Add for Q48 {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Neg for Q48 {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Sub for Q48 {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul for Q48 {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0 / ONE)
    }
}

impl Div for Q48 {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Self(self.0 * ONE / other.0)
    }
}

impl Sum for Q48 {
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use super::*;

    #[test]
    fn the_integer_functions_agree_with_the_platforms() {
        for (n, phasor) in unit_circle(1200).iter().enumerate() {
            assert!((phasor - Complex64::cis(TAU * n as f64 / 1200.0)).norm() < 1e-13, "{n}");
        }
        for n in 1..400 {
            let (x, exact) = (Q48::ratio(n, 50), n as f64 / 50.0);
            assert!((x.bessel().real() - libm::j0(exact)).abs() < 1e-11, "{n}");
            assert!((x.root().real() - exact.sqrt()).abs() < 1e-13, "{n}");
            assert!((Q48::sinc(-n, 50).real() - (PI * exact).sin() / (PI * exact)).abs() < 1e-12);
        }
    }
}
