//! Complex (I/Q) numbers over any `Operand`. Those of `num_complex` would need an exact division.

use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use super::operand::Operand;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Iq<N> {
    pub(crate) re: N,
    pub(crate) im: N,
}

impl<N> Iq<N> {
    #[inline(always)]
    pub(crate) fn new(re: N, im: N) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    pub(crate) fn map<M>(self, convert: impl Fn(N) -> M) -> Iq<M> {
        Iq::new(convert(self.re), convert(self.im))
    }
}

impl<N: Operand> Iq<N> {
    #[inline(always)]
    pub(crate) fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }

    /// The squared magnitude.
    #[inline(always)]
    pub(crate) fn power(self) -> N {
        self.re * self.re + self.im * self.im
    }

    /// The larger magnitude of its two parts.
    #[inline(always)]
    pub(crate) fn peak(self) -> N {
        self.re.magnitude().larger(self.im.magnitude())
    }

    /// Times -j.
    #[inline(always)]
    pub(crate) fn turned_back(self) -> Self {
        Self::new(self.im, -self.re)
    }

    #[inline(always)]
    pub(crate) fn scaled(self, factor: N) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }

    #[inline(always)]
    pub(crate) fn shifted(self, places: i32) -> Self {
        Self::new(self.re.shifted(places), self.im.shifted(places))
    }

    /// This plus the sum of a·conj(b).
    #[inline(always)]
    pub(crate) fn plus_correlation(mut self, a: &[Self], b: &[Self]) -> Self {
        for (&a, &b) in a.iter().zip(b) {
            self = self + Self::new(a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im);
        }
        self
    }
}

impl<N: Operand> Add for Iq<N> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl<N: Operand> Sub for Iq<N> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl<N: Operand> Neg for Iq<N> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.re, -self.im)
    }
}

impl<N: Operand> Mul for Iq<N> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)
    }
}

impl<N: Operand + Default> Sum for Iq<N> {
    #[inline(always)]
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.reduce(Add::add).unwrap_or_default()
    }
}
