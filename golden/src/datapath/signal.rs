//! What passes from one stage to the next.

use num_complex::Complex64;

use super::iq::Iq;
use super::number::Number;
use crate::format::Format;

/// Real or complex values: integer codes from a fixed-point stage, doubles from a float one.
#[derive(Clone, Debug, PartialEq)]
pub struct Signal {
    /// A complex value is two of them, real part first.
    parts: Parts,
    is_complex: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Parts {
    Fixed(Vec<i64>, Format),
    Float(Vec<f64>),
}

impl Signal {
    /// Real values. A fixed-point stage rounds them to its input format.
    pub fn from_reals(values: impl IntoIterator<Item = f64>) -> Self {
        Self { parts: Parts::Float(values.into_iter().collect()), is_complex: false }
    }

    /// Complex values. A fixed-point stage rounds them to its input format.
    pub fn from_complex(values: impl IntoIterator<Item = Complex64>) -> Self {
        Self {
            is_complex: true,
            ..Self::from_reals(values.into_iter().flat_map(|value| [value.re, value.im]))
        }
    }

    /// From parts that are held in `format` already.
    pub(crate) fn new<N: Number>(
        parts: impl Iterator<Item = N>,
        format: Format,
        is_complex: bool,
    ) -> Self {
        let parts = match N::IS_FIXED {
            true => Parts::Fixed(parts.map(|part| part.code(format)).collect(), format),
            false => Parts::Float(parts.map(N::real).collect()),
        };
        Self { parts, is_complex }
    }

    pub(crate) fn of_iq<N: Number>(
        values: impl IntoIterator<Item = Iq<N>>,
        format: Format,
    ) -> Self {
        Self::new(values.into_iter().flat_map(|value| [value.re, value.im]), format, true)
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        let parts = match &self.parts {
            Parts::Fixed(codes, _) => codes.len(),
            Parts::Float(reals) => reals.len(),
        };
        parts >> u8::from(self.is_complex)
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
        match &self.parts {
            Parts::Fixed(codes, format) => Some((codes, *format)),
            Parts::Float(_) => None,
        }
    }

    /// The values, exactly. A complex value has two, real part first.
    pub fn reals(&self) -> Vec<f64> {
        match &self.parts {
            Parts::Fixed(codes, format) => codes.iter().map(|&code| format.value(code)).collect(),
            Parts::Float(reals) => reals.clone(),
        }
    }

    /// The values of a complex signal, exactly.
    pub fn complex(&self) -> Vec<Complex64> {
        self.reals().as_chunks().0.iter().map(|&[re, im]| Complex64::new(re, im)).collect()
    }

    pub(super) fn numbers<N: Number>(&self, format: Format) -> Vec<N> {
        match &self.parts {
            Parts::Fixed(codes, own) if *own == format => {
                codes.iter().map(|&code| N::from_code(code, format)).collect()
            }
            Parts::Fixed(codes, own) => {
                codes.iter().map(|&code| N::from_code(code, *own).held(format).0).collect()
            }
            Parts::Float(reals) => reals.iter().map(|&real| N::from_real(real, format)).collect(),
        }
    }

    /// The values at `indices`.
    pub(crate) fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let width = 1 + usize::from(self.is_complex);
        let parts = indices.into_iter().flat_map(|index| index * width..(index + 1) * width);
        let parts = match &self.parts {
            Parts::Fixed(codes, format) => {
                Parts::Fixed(parts.map(|part| codes[part]).collect(), *format)
            }
            Parts::Float(reals) => Parts::Float(parts.map(|part| reals[part]).collect()),
        };
        Self { parts, is_complex: self.is_complex }
    }

    /// Changes the sign of a real signal's values where `flags` is set. Every format is symmetric.
    #[doc(hidden)]
    pub fn negate_where(&mut self, flags: impl IntoIterator<Item = bool>) {
        let flagged = (0..self.len()).zip(flags).filter(|&(_, flag)| flag).map(|(index, _)| index);
        match &mut self.parts {
            Parts::Fixed(codes, _) => flagged.for_each(|index| codes[index] = -codes[index]),
            Parts::Float(reals) => flagged.for_each(|index| reals[index] = -reals[index]),
        }
    }

    /// Appends more of the same stage's output.
    pub(crate) fn append(&mut self, more: &Self) {
        match (&mut self.parts, &more.parts) {
            (Parts::Fixed(codes, _), Parts::Fixed(more, _)) => codes.extend(more),
            _ => self.parts = Parts::Float([self.reals(), more.reals()].concat()),
        }
    }
}
