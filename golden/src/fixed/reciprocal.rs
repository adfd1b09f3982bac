//! Division as the streaming receiver does it: a shift, a table lookup and one multiplication.
//!
//! A multiplication by a `normaliser` is a barrel shifter, and takes no multiplier.

use super::datapath::Datapath;
use super::format::Format;
use super::iq::Iq;
use super::number::Number;
use super::operand::Operand;
use super::registers::{MANTISSA, dividend};
use super::table::Table;

/// 1 / x, as a power of two and a mantissa. It is 0 unless x is positive.
#[derive(Clone, Copy)]
pub(crate) struct Reciprocal<V> {
    scale: V,
    mantissa: V,
}

impl<N: Number> Datapath<N> {
    #[inline(always)]
    pub(crate) fn reciprocal<V: Operand>(&self, divisor: V) -> Reciprocal<V> {
        let scale = divisor.normaliser();
        Reciprocal { scale, mantissa: (divisor * scale).looked_up(Table::Reciprocal) }
    }

    /// `value` times `reciprocal`, in a `format` of at most 24 bits.
    #[inline(always)]
    pub(crate) fn times<V: Operand>(
        &self,
        value: V,
        reciprocal: Reciprocal<V>,
        format: Format,
    ) -> V {
        let value = self.quantise(value * reciprocal.scale, dividend(format));
        self.quantise(value * reciprocal.mantissa, format)
    }

    #[inline(always)]
    pub(crate) fn times_iq<V: Operand>(
        &self,
        value: Iq<V>,
        reciprocal: Reciprocal<V>,
        format: Format,
    ) -> Iq<V> {
        Iq::new(self.times(value.re, reciprocal, format), self.times(value.im, reciprocal, format))
    }

    /// A quotient by the table in a streaming design, and otherwise the exact one.
    #[inline(always)]
    pub(crate) fn ratio(&self, value: N, divisor: N, format: Format) -> N {
        match self.words.is_streaming {
            true => self.times(value, self.reciprocal(divisor), format),
            false => self.divide(value, divisor, format),
        }
    }

    #[inline(always)]
    pub(crate) fn ratio_iq(&self, value: Iq<N>, divisor: N, format: Format) -> Iq<N> {
        Iq::new(self.ratio(value.re, divisor, format), self.ratio(value.im, divisor, format))
    }

    /// `ratio` for a `format` of any length: the dividend is normalised too.
    pub(crate) fn wide_ratio(&self, value: N, divisor: N, format: Format) -> N {
        if !self.words.is_streaming {
            return self.divide(value, divisor, format);
        }
        let Reciprocal { scale, mantissa } = self.reciprocal(divisor);
        self.quantise(self.significant(value) * mantissa * scale, format)
    }

    /// `value` rounded to a mantissa and an exponent.
    #[inline(always)]
    pub(crate) fn significant<V: Operand>(&self, value: V) -> V {
        let scale = value.normaliser();
        self.quantise(value * scale, MANTISSA) * scale.inverse_scale()
    }

    /// The same with one exponent for both parts.
    #[inline(always)]
    pub(crate) fn significant_iq<V: Operand>(&self, value: Iq<V>) -> Iq<V> {
        let scale = value.peak().normaliser();
        self.quantise_iq(value.scaled(scale), MANTISSA).scaled(scale.inverse_scale())
    }

    /// 1 / √`value`, as a mantissa and an exponent.
    pub(crate) fn reciprocal_root(&self, value: N) -> N {
        let half_exponent = (value.exponent() + 1).div_euclid(2);
        value.shifted(-2 * half_exponent).looked_up(Table::ReciprocalRoot).shifted(-half_exponent)
    }
}
