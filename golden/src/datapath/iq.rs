//! Complex numbers of any `Number`. Those of `num_complex` would need an exact division.

use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use super::number::Number;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Iq<N> {
    pub(crate) re: N,
    pub(crate) im: N,
}

impl<N> Iq<N> {
    #[inline]
    pub(crate) fn new(re: N, im: N) -> Self {
        Self { re, im }
    }

    #[inline]
    pub(crate) fn map<M>(self, convert: impl Fn(N) -> M) -> Iq<M> {
        Iq::new(convert(self.re), convert(self.im))
    }
}

impl<N: Number> Iq<N> {
    #[inline]
    pub(crate) fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }

    /// The squared magnitude.
    #[inline]
    pub(crate) fn power(self) -> N {
        self.re * self.re + self.im * self.im
    }

    #[inline]
    pub(crate) fn scaled(self, factor: N) -> Self {
        self.map(|part| part * factor)
    }

    #[inline]
    pub(crate) fn shifted(self, places: i32) -> Self {
        self.map(|part| part.shifted(places))
    }
}

impl<N: Number> Add for Iq<N> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl<N: Number> Sub for Iq<N> {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl<N: Number> Neg for Iq<N> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        self.map(Neg::neg)
    }
}

impl<N: Number> Mul for Iq<N> {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)
    }
}

impl<N: Number> Sum for Iq<N> {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.reduce(Add::add).unwrap_or_default()
    }
}
