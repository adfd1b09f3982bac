//! A design's formats in one number system: what a block computes with.

use std::cell::Cell;
use std::marker::PhantomData;

use num_complex::Complex64;

use super::format::Format;
use super::iq::Iq;
use super::number::Number;
use super::operand::Operand;
use super::port::Port;
use super::signal::Signal;
use super::words::Words;
use crate::instruction_set::vectorised;

/// A design's formats in one number system, and a count of what saturates.
pub(crate) struct Datapath<N> {
    pub(crate) words: Words,
    quantised: Cell<u64>,
    saturated: Cell<u64>,
    number: PhantomData<N>,
}

impl<N: Number> Datapath<N> {
    pub(crate) fn new(words: Words) -> Self {
        Self { words, quantised: Cell::new(0), saturated: Cell::new(0), number: PhantomData }
    }

    /// The values that were held, and those of them that saturated.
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

    /// The square root of a value that is not negative, rounded to `format`. A double's root is
    /// correctly rounded, and that of a held value is never so near a half that this would show.
    pub(crate) fn root(&self, value: N, format: Format) -> N {
        N::from_real(value.real().sqrt(), format)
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
    pub(crate) fn port<'a>(&self, signal: &'a Signal, format: Format) -> Port<'a, N> {
        Port::new(signal, format)
    }

    /// All that arrives at such a port.
    pub(crate) fn read(&self, signal: &Signal, format: Format) -> Vec<N> {
        self.port(signal, format).values().collect()
    }

    pub(crate) fn read_iq(&self, signal: &Signal, format: Format) -> Vec<Iq<N>> {
        self.port(signal, format).iq_values().collect()
    }

    /// An output register of `format`.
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
