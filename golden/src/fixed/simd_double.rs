//! A SIMD vector of eight doubles.

use std::marker::PhantomData;
use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::format::Format;
use super::iq::Iq;
use super::number::{Number, SimdVector};
use super::operand::{Operand, power_of_two};
use super::rounder::Rounder;
use super::table::Table;

/// Eight SIMD lanes that each behave as `N`, which is `f64` or `Double`.
#[derive(Clone, Copy)]
pub(crate) struct SimdDouble<S: Simd, N>(f64x8<S>, PhantomData<N>);

impl<S: Simd, N> SimdDouble<S, N> {
    #[inline(always)]
    fn new(values: f64x8<S>) -> Self {
        Self(values, PhantomData)
    }

    #[inline(always)]
    pub(super) fn zeros(simd: S) -> Self {
        Self::new(f64x8::splat(simd, 0.0))
    }
}

/// `Rounder::nearest` on a vector.
#[inline(always)]
fn nearest<S: Simd>(
    values: f64x8<S>,
    rounder: Rounder,
) -> (f64x8<S>, f64x8<S>, fearless_simd::mask64x8<S>) {
    let values = values.max(-rounder.limit).min(rounder.limit);
    let even = (values + rounder.offset) - rounder.offset;
    (values, even, (values - even).abs().simd_eq(rounder.half))
}

impl<S: Simd, N: Number> Operand for SimdDouble<S, N> {
    #[inline(always)]
    fn shifted(self, places: i32) -> Self {
        Self::new(self.0 * power_of_two(places))
    }
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        Self::new(self.0.max(other.0))
    }
    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        Self::new(self.0.min(other.0))
    }
    #[inline(always)]
    fn normaliser(self) -> Self {
        Self::new(f64x8::load_array(self.0.token(), self.0.to_array().map(f64::normaliser)))
    }
    #[inline(always)]
    fn quantised(self, format: Format) -> (Self, bool) {
        if !N::IS_FIXED {
            return (self, false);
        }
        let rounder = Rounder::of(format);
        let (values, even, is_tie) = nearest(self.0, rounder);
        let half = f64x8::splat(values.token(), rounder.half);
        (Self::new(is_tie.select(values + half.copysign(values), even)), false)
    }
    #[inline(always)]
    fn over(self, divisor: Self, format: Format) -> (Self, bool) {
        let (simd, rounder) = (self.0.token(), Rounder::of(format));
        let quotient = divisor.0.simd_gt(0.0).select(self.0 / divisor.0, f64x8::splat(simd, 0.0));
        if !N::IS_FIXED {
            return (Self::new(quotient), false);
        }
        let (values, even, is_tie) = nearest(quotient, rounder);
        // The remainder distinguishes an exact tie from a quotient that was rounded to one.
        let is_under = values.abs().mul_add_precise(divisor.0, -self.0.abs()).simd_gt(0.0);
        let away = f64x8::splat(simd, rounder.half).copysign(values);
        (Self::new(is_tie.select(values + is_under.select(-away, away), even)), false)
    }
    #[inline(always)]
    fn looked_up(self, table: Table) -> Self {
        let of_lane = |it: f64| if N::IS_FIXED { table.entry(it) } else { table.function(it) };
        Self::new(f64x8::load_array(self.0.token(), self.0.to_array().map(of_lane)))
    }
}

impl<S: Simd, N: Number + From<f64>> SimdVector<N> for SimdDouble<S, N> {
    const WIDTH: usize = 8;

    #[inline(always)]
    fn map_lanes(self, lane: impl Fn(usize) -> N) -> Self {
        let mut lanes = [0.0; 8];
        for (index, value) in lanes.iter_mut().enumerate() {
            *value = lane(index).real();
        }
        Self::new(f64x8::load_array(self.0.token(), lanes))
    }
    #[inline(always)]
    fn lane(&self, lane: usize) -> N {
        self.0[lane].into()
    }
    #[inline(always)]
    fn append(self, values: &mut Vec<f64>) {
        values.extend_from_slice(&self.0.to_array());
    }
    #[inline(always)]
    fn append_iq(value: Iq<Self>, pairs: &mut Vec<[f64; 2]>) {
        let (first, second) = value.re.0.interleave(value.im.0);
        pairs.extend_from_slice([first.to_array(), second.to_array()].as_flattened().as_chunks().0);
    }
    #[inline(always)]
    fn of_pairs(self, pairs: &[[f64; 2]], _: Format) -> Iq<Self> {
        let (simd, parts) = (self.0.token(), pairs[..8].as_flattened());
        let (re, im) =
            f64x8::from_slice(simd, &parts[..8]).deinterleave(f64x8::from_slice(simd, &parts[8..]));
        Iq::new(Self::new(re), Self::new(im))
    }
}

impl<S: Simd, N> Add for SimdDouble<S, N> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.0 + other.0)
    }
}

impl<S: Simd, N> Sub for SimdDouble<S, N> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.0 - other.0)
    }
}

impl<S: Simd, N> Mul for SimdDouble<S, N> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(self.0 * other.0)
    }
}

impl<S: Simd, N> Neg for SimdDouble<S, N> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.0)
    }
}
