//! The quantising operations with which a block computes.

use std::cell::Cell;
use std::marker::PhantomData;

use num_complex::Complex64;

use super::format::Format;
use super::iq::Iq;
use super::number::Number;
use super::operand::Operand;
use super::port::Port;
use super::signal::Signal;
use super::words::ChainFormats;
use crate::instruction_set::vectorised;

/// A design's Q formats for the number type `N`, with saturation counters.
pub(crate) struct Datapath<N> {
    pub(crate) words: ChainFormats,
    quantised: Cell<u64>,
    saturated: Cell<u64>,
    number: PhantomData<N>,
}

impl<N: Number> Datapath<N> {
    pub(crate) fn new(words: ChainFormats) -> Self {
        Self { words, quantised: Cell::new(0), saturated: Cell::new(0), number: PhantomData }
    }

    /// The number of values that were quantised, and the number that saturated.
    pub(crate) fn counts(&self) -> (u64, u64) {
        (self.quantised.get(), self.saturated.get())
    }

    #[inline(always)]
    fn count<V>(&self, (value, saturated): (V, bool)) -> V {
        if N::COUNTS_SATURATION {
            self.quantised.set(self.quantised.get() + 1);
            self.saturated.set(self.saturated.get() + u64::from(saturated));
        }
        value
    }

    /// `value` rounded and saturated to `format`.
    #[inline(always)]
    pub(crate) fn quantise<V: Operand>(&self, value: V, format: Format) -> V {
        self.count(value.quantised(format))
    }

    #[inline(always)]
    pub(crate) fn quantise_iq<V: Operand>(&self, value: Iq<V>, format: Format) -> Iq<V> {
        Iq::new(self.quantise(value.re, format), self.quantise(value.im, format))
    }

    /// The quotient, rounded and saturated to `format`. It is 0 unless the divisor is positive.
    #[inline(always)]
    pub(crate) fn divide<V: Operand>(&self, value: V, divisor: V, format: Format) -> V {
        self.count(value.over(divisor, format))
    }

    #[inline(always)]
    pub(crate) fn divide_iq<V: Operand>(&self, value: Iq<V>, divisor: V, format: Format) -> Iq<V> {
        Iq::new(self.divide(value.re, divisor, format), self.divide(value.im, divisor, format))
    }

    /// The square root of a non-negative value, rounded to `format`. A double's root is correctly
    /// rounded, and the root of a quantised value is never so near a tie that rounding twice
    /// matters.
    pub(crate) fn root(&self, value: N, format: Format) -> N {
        N::from_real(value.real().sqrt(), format)
    }

    /// `value`, which lies within ±2, quantised as a coefficient ROM stores it.
    #[inline]
    pub(crate) fn constant(&self, value: f64) -> N {
        N::from_real(value, self.words.coefficient)
    }

    #[inline]
    pub(crate) fn constant_iq(&self, value: Complex64) -> Iq<N> {
        Iq::new(self.constant(value.re), self.constant(value.im))
    }

    /// An input port of `format`. It quantises a signal that is not in that format already.
    pub(crate) fn port<'a>(&self, signal: &'a Signal, format: Format) -> Port<'a, N> {
        Port::new(signal, format)
    }

    /// All values of `signal`, read through an input port of `format`.
    pub(crate) fn read(&self, signal: &Signal, format: Format) -> Vec<N> {
        self.port(signal, format).values().collect()
    }

    pub(crate) fn read_iq(&self, signal: &Signal, format: Format) -> Vec<Iq<N>> {
        self.port(signal, format).iq_values().collect()
    }

    /// Quantises `values` to `format`, as an output register does.
    pub(crate) fn write(&self, values: impl IntoIterator<Item = N>, format: Format) -> Signal {
        let mut values: Vec<_> = values.into_iter().collect();
        let all = &mut values[..];
        vectorised(
            #[inline(always)]
            move || all.iter_mut().for_each(|value| *value = self.quantise(*value, format)),
        );
        Signal::new(values, format)
    }

    pub(crate) fn write_iq(
        &self,
        values: impl IntoIterator<Item = Iq<N>>,
        format: Format,
    ) -> Signal {
        let mut values: Vec<_> = values.into_iter().collect();
        let all = &mut values[..];
        vectorised(
            #[inline(always)]
            move || all.iter_mut().for_each(|value| *value = self.quantise_iq(*value, format)),
        );
        Signal::of_iq(values, format)
    }
}
