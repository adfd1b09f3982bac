//! The data that passes from one stage of the chain to the next.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use num_complex::Complex64;

use super::format::Format;
use super::iq::Iq;
use super::number::Number;
use super::operand::Operand;
use crate::instruction_set::vectorised;

/// Real or complex values: integer codes from a fixed-point stage, doubles from a float one.
#[derive(Clone, Debug)]
pub struct Signal {
    /// A complex value is stored as two parts, I then Q.
    parts: Parts,
    format: Option<Format>,
    is_complex: bool,
    /// Computed on first use.
    codes: OnceLock<Vec<i64>>,
}

#[derive(Clone, Debug)]
enum Parts {
    /// A double holds any format's values exactly.
    Values(Vec<f64>),
    /// LLRs as 16-bit codes, to save memory. Their real values are computed on first use.
    Short(Vec<i16>, OnceLock<Vec<f64>>),
}

impl PartialEq for Signal {
    fn eq(&self, other: &Self) -> bool {
        (self.as_reals(), self.format, self.is_complex)
            == (other.as_reals(), other.format, other.is_complex)
    }
}

impl Signal {
    /// From values that are already quantised to `format`, if there is one.
    pub(crate) fn of_parts(parts: Vec<f64>, format: Option<Format>, is_complex: bool) -> Self {
        Self { parts: Parts::Values(parts), format, is_complex, codes: OnceLock::new() }
    }

    /// From the 16-bit codes of a real signal.
    pub(crate) fn from_short(codes: Vec<i16>, format: Format) -> Self {
        Self {
            parts: Parts::Short(codes, OnceLock::new()),
            ..Self::of_parts(Vec::new(), Some(format), false)
        }
    }

    /// Real values. A fixed-point stage rounds them to its input format.
    pub fn from_reals(values: impl IntoIterator<Item = f64>) -> Self {
        Self::of_parts(values.into_iter().collect(), None, false)
    }

    /// Complex values. A fixed-point stage rounds them to its input format.
    pub fn from_complex(values: impl IntoIterator<Item = Complex64>) -> Self {
        Self::of_parts(bytemuck::cast_vec::<Complex64, _>(values.into_iter().collect()), None, true)
    }

    /// From the codes of `format`. A complex value has two, real part first.
    pub fn from_codes(
        codes: impl IntoIterator<Item = i64>,
        format: Format,
        is_complex: bool,
    ) -> Self {
        let parts = codes.into_iter().map(|code| format.value(format.fit(code))).collect();
        Self::of_parts(parts, Some(format), is_complex)
    }

    /// A signal of 32-bit integers, such as angles.
    pub(crate) fn of_integers(values: impl IntoIterator<Item = i64>) -> Self {
        Self::from_codes(values, Format::q(32, 0), false)
    }

    /// The codes in `format`, as a stage's input port would round them.
    pub fn codes_in(&self, format: Format) -> Vec<i64> {
        self.as_reals().iter().map(|&part| format.quantise(part)).collect()
    }

    /// From real values that are already quantised to `format`.
    #[inline(always)]
    pub(crate) fn new<N: Number>(values: impl IntoIterator<Item = N>, format: Format) -> Self {
        let parts = values.into_iter().map(N::real).collect();
        Self::of_parts(parts, N::IS_FIXED.then_some(format), false)
    }

    /// From complex values that are already quantised to `format`.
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
        match &self.parts {
            Parts::Values(parts) => parts.len() >> u8::from(self.is_complex),
            Parts::Short(codes, _) => codes.len(),
        }
    }

    /// Whether the signal has no values.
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
        Some((self.codes.get_or_init(|| self.as_reals().iter().map(code).collect()), format))
    }

    /// The values, exactly. A complex value has two, real part first.
    pub fn reals(&self) -> Vec<f64> {
        // A code of 0 has no sign.
        let zero = if self.format.is_some() { 0.0 } else { -0.0 };
        self.as_reals().iter().map(|part| part + zero).collect()
    }

    /// The values of a complex signal, exactly.
    pub fn complex(&self) -> Vec<Complex64> {
        self.reals().as_chunks().0.iter().map(|&[re, im]| Complex64::new(re, im)).collect()
    }

    pub(super) fn format(&self) -> Option<Format> {
        self.format
    }

    /// `reals` without a copy.
    pub fn as_reals(&self) -> &[f64] {
        match &self.parts {
            Parts::Values(parts) => parts,
            Parts::Short(codes, values) => values.get_or_init(|| {
                let step = self.format.map_or(1.0, |format| format.value(1));
                codes.iter().map(|&code| f64::from(code) * step).collect()
            }),
        }
    }

    /// `complex` without a copy.
    pub fn as_complex(&self) -> &[Complex64] {
        bytemuck::cast_slice(self.as_reals().as_chunks::<2>().0)
    }

    /// The values of a complex signal, mutably. The signal loses its fixed-point format.
    pub fn as_complex_mut(&mut self) -> &mut [Complex64] {
        self.parts_mut();
        self.format = None;
        bytemuck::cast_slice_mut(self.parts_mut().as_chunks_mut::<2>().0)
    }

    fn parts_mut(&mut self) -> &mut Vec<f64> {
        if let Parts::Short(..) = self.parts {
            self.parts = Parts::Values(self.reals());
        }
        self.codes = OnceLock::new();
        let Parts::Values(parts) = &mut self.parts else { unreachable!("they were just made") };
        parts
    }

    /// The codes of a real signal in `format`, which has at most 16 bits.
    pub(crate) fn short(&self, format: Format) -> Cow<'_, [i16]> {
        match &self.parts {
            Parts::Short(codes, _) if self.format == Some(format) => codes.into(),
            _ => self.as_reals().iter().map(|&value| format.quantise(value) as i16).collect(),
        }
    }

    /// `short` without a copy.
    pub(crate) fn into_short(self, format: Format) -> Vec<i16> {
        match self.parts {
            Parts::Short(codes, _) if self.format == Some(format) => codes,
            _ => self.short(format).into(),
        }
    }

    /// The values at `indices`.
    pub(crate) fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let (indices, parts) = (indices.into_iter(), self.as_reals());
        let parts = if self.is_complex {
            let values = parts.as_chunks::<2>().0;
            indices.map(|index| values[index]).collect::<Vec<_>>().into_flattened()
        } else {
            indices.map(|index| parts[index]).collect()
        };
        Self::of_parts(parts, self.format, self.is_complex)
    }

    /// Views the signal as `rows` equal rows, and returns one signal for each range of `columns`.
    /// The ranges must cover a row.
    pub(crate) fn split(self, rows: usize, columns: &[Range<usize>]) -> Vec<Self> {
        let width = self.len() / rows.max(1);
        let part = |columns: &Range<usize>| match columns.len() {
            1 => self.select((0..rows).map(|row| row * width + columns.start)),
            _ => self
                .select((0..rows).flat_map(|row| columns.clone().map(move |it| row * width + it))),
        };
        if columns.len() == 1 { vec![self] } else { columns.iter().map(part).collect() }
    }

    /// Negates a real signal's values where `flags` is set. If its format is not symmetric, the
    /// most negative code then overflows as that format says.
    pub fn negate_where(&mut self, flags: &[bool]) {
        self.codes = OnceLock::new();
        vectorised(
            #[inline(always)]
            || match &mut self.parts {
                Parts::Values(parts) => {
                    for (part, &flag) in parts.iter_mut().zip(flags) {
                        *part = f64::from_bits(part.to_bits() ^ u64::from(flag) << 63);
                    }
                }
                Parts::Short(codes, values) => {
                    *values = OnceLock::new();
                    for (code, &flag) in codes.iter_mut().zip(flags) {
                        *code = (*code ^ -i16::from(flag)) + i16::from(flag);
                    }
                }
            },
        );
        if let Some(format) = self.format.filter(|it| it.min() < -it.max()) {
            self.parts_mut().iter_mut().for_each(|it| *it = format.value(format.quantise(*it)));
        }
    }

    /// Sets to 0 each run of `width` real values whose flag is set.
    pub fn erase_where(&mut self, flags: &[bool], width: usize) {
        let runs = self.parts_mut().chunks_mut(width).zip(flags);
        runs.filter(|(_, is_set)| **is_set).for_each(|(run, _)| run.fill(0.0));
    }

    /// Appends more of the same stage's output.
    pub(crate) fn append(&mut self, more: &Self) {
        self.parts_mut().extend(more.as_reals());
        self.format = more.format.and(self.format);
    }
}
