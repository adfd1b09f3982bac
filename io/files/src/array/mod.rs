//! Arrays of numbers, as NumPy and MATLAB save them.

mod element;
mod mat;
mod npy;

use anyhow::{Context, Result, ensure};
pub use element::Element;

use crate::{Limit, MAX_NUMBERS};

const MAX_AXES: usize = 8;

/// An array, whatever the type and the order in which it was stored.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    /// The length of each axis, omitting those of length 1.
    pub shape: Vec<usize>,
    /// With the last axis running fastest. A complex value is two numbers.
    pub numbers: Vec<f64>,
    /// Whether its values are complex.
    pub is_complex: bool,
    /// Whether its type has a sign.
    pub is_signed: bool,
}

impl Array {
    /// The array in `bytes`, if they are a .npy or a MAT-file.
    pub(crate) fn parse(bytes: &[u8], limit: Limit) -> Result<Option<Self>> {
        if bytes.starts_with(npy::MAGIC) {
            npy::parse(bytes).map(Some)
        } else if bytes.starts_with(mat::MAGIC) {
            mat::parse(bytes, limit).map(Some)
        } else {
            Ok(None)
        }
    }

    /// The same array with its axes in reverse order.
    pub fn transposed(self) -> Self {
        if self.shape.len() < 2 {
            return self;
        }
        let width = 1 + usize::from(self.is_complex);
        let source = |mut place: usize| {
            self.shape.iter().fold(0, |source, &length| {
                let index = place % length;
                place /= length;
                source * length + index
            })
        };
        let values = (0..self.numbers.len() / width).map(source);
        let numbers = values.flat_map(|at| &self.numbers[width * at..][..width]).copied().collect();
        Self { shape: self.shape.iter().rev().copied().collect(), numbers, ..self }
    }

    /// Its shape in words, such as `108 × 3`.
    pub fn size(&self) -> String {
        let lengths = self.shape.iter().map(usize::to_string);
        lengths.reduce(|all, next| format!("{all} × {next}")).unwrap_or("1".into())
    }
}

/// The axes of `shape` that are longer than 1, and the count of numbers at `width` numbers per value.
fn checked_shape(shape: &[u64], width: usize) -> Result<(Vec<usize>, usize)> {
    ensure!(shape.len() <= MAX_AXES, "an array has at most {MAX_AXES} axes");
    ensure!(!shape.contains(&0), "the array is empty");
    let count = shape.iter().try_fold(width as u64, |count, &length| count.checked_mul(length));
    let count = count
        .filter(|&count| count <= MAX_NUMBERS as u64)
        .with_context(|| format!("an array has at most {MAX_NUMBERS} numbers"))?;
    Ok((shape.iter().filter(|&&it| it != 1).map(|&it| it as usize).collect(), count as usize))
}
