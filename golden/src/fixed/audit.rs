//! A number type for tests, which finds the widths that hardware needs for a block's arithmetic.
//!
//! A width follows from the formats alone, as the worst case, and not from the values that occur.

use std::cell::Cell;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::Simd;

use super::exact::Exact;
use super::format::Format;
use super::number::{Number, SimdVector};
use super::operand::{Operand, power_of_two};
use super::registers::MANTISSA;
use super::table::Table;

/// The most that this thread's arithmetic has needed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Needs {
    /// The word lengths of the wider and of the narrower factor of any product.
    pub(crate) factor_bits: [u32; 2],
    pub(crate) sum_bits: u32,
    /// Whether there was a division that is not by table.
    pub(crate) divides: bool,
}

thread_local! {
    static NEEDS: Cell<Needs> = Cell::default();
}

impl Needs {
    /// Those since the last call.
    pub(crate) fn take() -> Self {
        NEEDS.take()
    }

    fn update(change: impl FnOnce(&mut Self)) {
        let mut needs = NEEDS.get();
        change(&mut needs);
        NEEDS.set(needs);
    }
}

/// An [`Exact`] with the bound on its magnitude, and the value of its LSB.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Audited {
    value: Exact,
    bound: f64,
    lsb: f64,
    /// Whether it is a power of two that steers a shifter.
    is_shift: bool,
}

impl Audited {
    fn in_format(value: Exact, format: Format) -> Self {
        Self { value, bound: format.value(format.max()), lsb: format.value(1), is_shift: false }
    }

    fn bits(self) -> u32 {
        if self.bound == 0.0 { 0 } else { (self.bound / self.lsb).exponent() as u32 + 1 }
    }
}

impl Operand for Audited {
    fn shifted(self, places: i32) -> Self {
        let [bound, lsb] = [self.bound, self.lsb].map(|it| it * power_of_two(places));
        Self { value: self.value.shifted(places), bound, lsb, ..self }
    }
    fn larger(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
    fn smaller(self, other: Self) -> Self {
        if other < self { other } else { self }
    }
    fn normaliser(self) -> Self {
        let value = self.value.normaliser();
        Self { value, bound: value.real(), lsb: value.real(), is_shift: true }
    }
    fn quantised(self, format: Format) -> (Self, bool) {
        let (value, saturated) = self.value.quantised(format);
        (Self::in_format(value, format), saturated)
    }
    fn over(self, divisor: Self, format: Format) -> (Self, bool) {
        Needs::update(|needs| needs.divides = true);
        let (value, saturated) = self.value.over(divisor.value, format);
        (Self::in_format(value, format), saturated)
    }
    fn looked_up(self, table: Table) -> Self {
        Self::in_format(self.value.looked_up(table), MANTISSA)
    }
}

impl Number for Audited {
    type Wide<S: Simd> = Self;
    const IS_FIXED: bool = true;
    const COUNTS_SATURATION: bool = true;

    fn zeros<S: Simd>(_: S) -> Self {
        Self::default()
    }
    fn whole(value: i64) -> Self {
        Self { value: Exact::whole(value), bound: value.abs() as f64, lsb: 1.0, is_shift: false }
    }
    fn from_real(value: f64, format: Format) -> Self {
        Self::in_format(Exact::from_real(value, format), format)
    }
    fn from_code(code: i64, format: Format) -> Self {
        Self::in_format(Exact::from_code(code, format), format)
    }
    fn from_quantised(value: f64, format: Format) -> Self {
        Self::in_format(Exact::from_quantised(value, format), format)
    }
    fn real(self) -> f64 {
        self.value.real()
    }
    fn exponent(self) -> i32 {
        self.value.exponent()
    }
}

impl SimdVector<Self> for Audited {
    const WIDTH: usize = 1;

    fn map_lanes(self, lane: impl Fn(usize) -> Self) -> Self {
        lane(0)
    }
    fn lane(&self, _: usize) -> Self {
        *self
    }
}

impl Add for Audited {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let lsbs = [self, other].into_iter().filter(|it| it.bound > 0.0).map(|it| it.lsb);
        let sum = Self {
            value: self.value + other.value,
            bound: self.bound + other.bound,
            lsb: lsbs.fold(f64::MAX, f64::min),
            is_shift: false,
        };
        Needs::update(|needs| needs.sum_bits = needs.sum_bits.max(sum.bits()));
        sum
    }
}

impl Neg for Audited {
    type Output = Self;
    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

impl Sub for Audited {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Audited {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if !self.is_shift && !other.is_shift {
            let (a, b) = (self.bits(), other.bits());
            Needs::update(|Needs { factor_bits: [wide, narrow], .. }| {
                (*wide, *narrow) = (a.max(b).max(*wide), a.min(b).max(*narrow));
            });
        }
        Self {
            value: self.value * other.value,
            bound: self.bound * other.bound,
            lsb: self.lsb * other.lsb,
            is_shift: self.is_shift && other.is_shift,
        }
    }
}

impl Sum for Audited {
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.reduce(Add::add).unwrap_or_default()
    }
}

impl PartialEq for Audited {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl PartialOrd for Audited {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        self.value.partial_cmp(&other.value)
    }
}
