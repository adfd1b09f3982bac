//! One source for a fixed-point block and its float twin.
//!
//! A block is written once, in real units, for any [`Number`]. Sums and products are exact, as in
//! full-width adders and multipliers. Precision is lost only where the block says so, by passing a
//! value through [`Datapath::hold`] into a format: that is a register. For floats, holding does nothing.

mod iq;
mod number;
mod signal;
mod words;

use std::cell::Cell;
use std::marker::PhantomData;

use num_complex::Complex64;

pub(crate) use iq::Iq;
pub(crate) use number::{Exact, Number, TURN};
pub use signal::Signal;
pub(crate) use words::Words;

use crate::format::Format;

/// A design's formats in one number system, and a count of what saturates.
pub(crate) struct Datapath<N> {
    pub(crate) words: Words,
    held: Cell<u64>,
    saturated: Cell<u64>,
    number: PhantomData<N>,
}

impl<N: Number> Datapath<N> {
    pub(crate) fn new(words: Words) -> Self {
        Self { words, held: Cell::new(0), saturated: Cell::new(0), number: PhantomData }
    }

    /// The values that were held, and those of them that saturated.
    pub(crate) fn counts(&self) -> (u64, u64) {
        (self.held.get(), self.saturated.get())
    }

    #[inline]
    fn count(&self, (value, saturated): (N, bool)) -> N {
        if N::IS_FIXED {
            self.held.set(self.held.get() + 1);
            self.saturated.set(self.saturated.get() + u64::from(saturated));
        }
        value
    }

    /// `value` rounded and saturated to `format`.
    #[inline]
    pub(crate) fn hold(&self, value: N, format: Format) -> N {
        self.count(value.held(format))
    }

    #[inline]
    pub(crate) fn hold_iq(&self, value: Iq<N>, format: Format) -> Iq<N> {
        value.map(|part| self.hold(part, format))
    }

    /// The quotient, rounded and saturated to `format`. It is 0 unless the divisor is positive.
    #[inline]
    pub(crate) fn divide(&self, value: N, divisor: N, format: Format) -> N {
        self.count(if divisor > N::default() {
            value.over(divisor, format)
        } else {
            (N::default(), false)
        })
    }

    #[inline]
    pub(crate) fn divide_iq(&self, value: Iq<N>, divisor: N, format: Format) -> Iq<N> {
        value.map(|part| self.divide(part, divisor, format))
    }

    /// What a ROM of coefficients holds for `value`, which lies within ±2.
    #[inline]
    pub(crate) fn constant(&self, value: f64) -> N {
        N::from_real(value, self.words.coefficient)
    }

    #[inline]
    pub(crate) fn constant_iq(&self, value: Complex64) -> Iq<N> {
        Iq::new(self.constant(value.re), self.constant(value.im))
    }

    /// An input port of `format`. It rounds only what a float stage has made.
    pub(crate) fn read(&self, signal: &Signal, format: Format) -> Vec<N> {
        signal.numbers(format)
    }

    pub(crate) fn read_iq(&self, signal: &Signal, format: Format) -> Vec<Iq<N>> {
        self.read(signal, format).as_chunks().0.iter().map(|&[re, im]| Iq::new(re, im)).collect()
    }

    /// An output register of `format`.
    pub(crate) fn write(&self, values: impl IntoIterator<Item = N>, format: Format) -> Signal {
        Signal::new(values.into_iter().map(|value| self.hold(value, format)), format, false)
    }

    pub(crate) fn write_iq(
        &self,
        values: impl IntoIterator<Item = Iq<N>>,
        format: Format,
    ) -> Signal {
        Signal::of_iq(values.into_iter().map(|value| self.hold_iq(value, format)), format)
    }
}
