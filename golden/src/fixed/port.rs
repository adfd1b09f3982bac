//! A stage's input port, which reads a signal in the stage's format.

use std::borrow::Cow;
use std::marker::PhantomData;

use super::double::Double;
use super::format::Format;
use super::iq::Iq;
use super::number::{Number, SimdVector};
use super::signal::Signal;
use crate::instruction_set::vectorised;

pub(crate) struct Port<'a, N> {
    parts: Cow<'a, [f64]>,
    format: Format,
    number: PhantomData<N>,
}

impl<'a, N: Number> Port<'a, N> {
    /// In fixed point, this quantises a signal that is not in `format` already.
    pub(super) fn new(signal: &'a Signal, format: Format) -> Self {
        let mut parts = Cow::Borrowed(signal.as_reals());
        if N::IS_FIXED && signal.format() != Some(format) {
            let all = &mut parts.to_mut()[..];
            if format.has_usual_modes() {
                vectorised(
                    #[inline(always)]
                    move || {
                        all.iter_mut().for_each(|it| *it = Double::from_real(*it, format).real())
                    },
                );
            } else {
                all.iter_mut().for_each(|it| *it = format.value(format.quantise(*it)));
            }
        }
        Self { parts, format, number: PhantomData }
    }

    /// The values as doubles. A complex value has two.
    pub(crate) fn parts(&self) -> &[f64] {
        &self.parts
    }

    #[inline(always)]
    pub(crate) fn iq(&self, index: usize) -> Iq<N> {
        let [re, im] = self.parts.as_chunks().0[index];
        Iq::new(N::from_quantised(re, self.format), N::from_quantised(im, self.format))
    }

    /// Gathers the complex values at `offset` plus each of `places` into SIMD lanes.
    #[inline(always)]
    pub(crate) fn gather<V: SimdVector<N>>(
        &self,
        zero: V,
        offset: usize,
        places: &[usize],
    ) -> Iq<V> {
        let places = &places[..V::WIDTH];
        if places
            .iter()
            .enumerate()
            .fold(true, |is_run, (lane, &place)| is_run & (place == places[0] + lane))
        {
            return zero.of_pairs(&self.parts.as_chunks().0[offset + places[0]..], self.format);
        }
        zero.iq_lanes(|lane| self.iq(offset + places[lane]))
    }

    #[inline(always)]
    pub(crate) fn values(&self) -> impl Iterator<Item = N> {
        self.parts.iter().map(|&part| N::from_quantised(part, self.format))
    }

    #[inline(always)]
    pub(crate) fn iq_values(&self) -> impl Iterator<Item = Iq<N>> {
        let pairs = self.parts.as_chunks().0.iter();
        pairs.map(|&[re, im]| Iq::new(re, im).map(|part| N::from_quantised(part, self.format)))
    }
}
