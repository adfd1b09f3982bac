//! What passes from one stage to the next.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::OnceLock;

use num_complex::Complex64;

use super::doubles::Double;
use super::iq::Iq;
use super::number::{Lanes, Number, Operand};
use crate::format::Format;
use crate::vector::vectorised;

/// Real or complex values: integer codes from a fixed-point stage, doubles from a float one.
#[derive(Clone, Debug)]
pub struct Signal {
    /// A complex value is two of them, real part first. A double holds any format's values exactly.
    parts: Vec<f64>,
    format: Option<Format>,
    is_complex: bool,
    /// Made when they are first asked for.
    codes: OnceLock<Vec<i64>>,
}

impl PartialEq for Signal {
    fn eq(&self, other: &Self) -> bool {
        (&self.parts, self.format, self.is_complex)
            == (&other.parts, other.format, other.is_complex)
    }
}

impl Signal {
    fn of_parts(parts: Vec<f64>, format: Option<Format>, is_complex: bool) -> Self {
        Self { parts, format, is_complex, codes: OnceLock::new() }
    }

    /// Real values. A fixed-point stage rounds them to its input format.
    pub fn from_reals(values: impl IntoIterator<Item = f64>) -> Self {
        Self::of_parts(values.into_iter().collect(), None, false)
    }

    /// Complex values. A fixed-point stage rounds them to its input format.
    pub fn from_complex(values: impl IntoIterator<Item = Complex64>) -> Self {
        Self::of_parts(bytemuck::cast_vec::<Complex64, _>(values.into_iter().collect()), None, true)
    }

    /// From real values that are held in `format` already.
    #[inline(always)]
    pub(crate) fn new<N: Number>(values: impl IntoIterator<Item = N>, format: Format) -> Self {
        let parts = values.into_iter().map(N::real).collect();
        Self::of_parts(parts, N::IS_FIXED.then_some(format), false)
    }

    /// From complex values that are held in `format` already.
    #[inline(always)]
    pub(crate) fn of_iq<N: Number>(
        values: impl IntoIterator<Item = Iq<N>>,
        format: Format,
    ) -> Self {
        let parts: Vec<_> = values.into_iter().map(|it| [it.re.real(), it.im.real()]).collect();
        Self::of_parts(parts.into_flattened(), N::IS_FIXED.then_some(format), true)
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.parts.len() >> u8::from(self.is_complex)
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the values are complex.
    pub fn is_complex(&self) -> bool {
        self.is_complex
    }

    /// The codes and their format, if a fixed-point stage made it. A complex value has two codes.
    pub fn codes(&self) -> Option<(&[i64], Format)> {
        let format = self.format?;
        let code = |part: &f64| part.shifted(format.fraction_bits() as i32) as i64;
        Some((self.codes.get_or_init(|| self.parts.iter().map(code).collect()), format))
    }

    /// The values, exactly. A complex value has two, real part first.
    pub fn reals(&self) -> Vec<f64> {
        // A code of 0 has no sign.
        let zero = if self.format.is_some() { 0.0 } else { -0.0 };
        self.parts.iter().map(|part| part + zero).collect()
    }

    /// The values of a complex signal, exactly.
    pub fn complex(&self) -> Vec<Complex64> {
        self.reals().as_chunks().0.iter().map(|&[re, im]| Complex64::new(re, im)).collect()
    }

    /// `reals` without a copy.
    #[doc(hidden)]
    pub fn as_reals(&self) -> &[f64] {
        &self.parts
    }

    /// `complex` without a copy.
    #[doc(hidden)]
    pub fn as_complex(&self) -> &[Complex64] {
        bytemuck::cast_slice(self.parts.as_chunks::<2>().0)
    }

    /// The values of a complex signal, to change. The signal becomes a float one.
    #[doc(hidden)]
    pub fn as_complex_mut(&mut self) -> &mut [Complex64] {
        (self.format, self.codes) = (None, OnceLock::new());
        bytemuck::cast_slice_mut(self.parts.as_chunks_mut::<2>().0)
    }

    /// The values as an input port of `format` has them.
    pub(super) fn port<N: Number>(&self, format: Format) -> Port<'_, N> {
        let parts = match N::IS_FIXED && self.format != Some(format) {
            false => Cow::Borrowed(&self.parts[..]),
            true => {
                let mut parts = self.parts.clone();
                vectorised(
                    #[inline(always)]
                    || parts.iter_mut().for_each(|it| *it = Double::from_real(*it, format).real()),
                );
                Cow::Owned(parts)
            }
        };
        Port { parts, format, number: PhantomData }
    }

    /// The values at `indices`.
    pub(crate) fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let indices = indices.into_iter();
        let parts = if self.is_complex {
            let values = self.parts.as_chunks::<2>().0;
            indices.map(|index| values[index]).collect::<Vec<_>>().into_flattened()
        } else {
            indices.map(|index| self.parts[index]).collect()
        };
        Self::of_parts(parts, self.format, self.is_complex)
    }

    /// Of `rows` equal rows, the values in `columns`.
    pub(crate) fn columns(&self, rows: usize, columns: Range<usize>) -> Self {
        let width = self.len() / rows.max(1);
        match columns.len() {
            all if all == width => self.clone(),
            1 => self.select((0..rows).map(|row| row * width + columns.start)),
            _ => self
                .select((0..rows).flat_map(|row| columns.clone().map(move |it| row * width + it))),
        }
    }

    /// Changes the sign of a real signal's values where `flags` is set. Every format is symmetric.
    #[doc(hidden)]
    pub fn negate_where(&mut self, flags: impl IntoIterator<Item = bool>) {
        self.codes = OnceLock::new();
        for (part, flag) in self.parts.iter_mut().zip(flags) {
            *part = f64::from_bits(part.to_bits() ^ u64::from(flag) << 63);
        }
    }

    /// Appends more of the same stage's output.
    pub(crate) fn append(&mut self, more: &Self) {
        self.parts.extend(&more.parts);
        (self.format, self.codes) = (more.format.and(self.format), OnceLock::new());
    }
}

/// A signal as a stage reads it.
pub(crate) struct Port<'a, N> {
    parts: Cow<'a, [f64]>,
    format: Format,
    number: PhantomData<N>,
}

impl<N: Number> Port<'_, N> {
    #[inline(always)]
    pub(crate) fn at(&self, index: usize) -> N {
        N::from_held(self.parts[index], self.format)
    }

    #[inline(always)]
    pub(crate) fn iq(&self, index: usize) -> Iq<N> {
        let [re, im] = self.parts.as_chunks().0[index];
        Iq::new(N::from_held(re, self.format), N::from_held(im, self.format))
    }

    /// The complex values at `offset` plus each of `places`, side by side.
    #[inline(always)]
    pub(crate) fn gather(&self, offset: usize, places: &[usize]) -> Iq<N::Wide> {
        let (values, places) =
            (&self.parts.as_chunks::<2>().0[offset..], &places[..N::Wide::WIDTH]);
        Iq::new(
            N::Wide::from_fn(|lane| N::from_held(values[places[lane]][0], self.format)),
            N::Wide::from_fn(|lane| N::from_held(values[places[lane]][1], self.format)),
        )
    }

    #[inline(always)]
    pub(crate) fn values(&self) -> impl Iterator<Item = N> {
        self.parts.iter().map(|&part| N::from_held(part, self.format))
    }

    #[inline(always)]
    pub(crate) fn iq_values(&self) -> impl Iterator<Item = Iq<N>> {
        let pairs = self.parts.as_chunks().0.iter();
        pairs.map(|&[re, im]| Iq::new(re, im).map(|part| N::from_held(part, self.format)))
    }
}
