//! The three streams of a turbo code word, as bits or as LLRs.

use super::block_size::BlockSize;
use crate::error::Error;

/// K + 4 rows of d0 (systematic), d1 and d2 (parity). The last four rows hold the tail bits.
#[derive(Clone, Debug, PartialEq)]
pub struct Codeword<T> {
    size: BlockSize,
    /// Row by row.
    values: Vec<T>,
}

impl<T: Copy> Codeword<T> {
    /// A code word from its K + 4 rows.
    pub fn from_rows(rows: Vec<[T; 3]>) -> Result<Self, Error> {
        Self::from_values(rows.into_flattened())
    }

    /// From whole rows, one after another.
    pub(crate) fn from_values(mut values: Vec<T>) -> Result<Self, Error> {
        values.truncate(values.len() / 3 * 3);
        Ok(Self { size: BlockSize::new((values.len() / 3).saturating_sub(4))?, values })
    }

    /// A code word from d0, d1 and d2.
    pub fn from_streams([d0, d1, d2]: [&[T]; 3]) -> Result<Self, Error> {
        for (name, stream) in [("the length of d1", d1), ("the length of d2", d2)] {
            if stream.len() != d0.len() {
                return Err(Error::parameter(name, stream.len(), format!("{}, as d0's", d0.len())));
            }
        }
        Self::from_rows((0..d0.len()).map(|i| [d0[i], d1[i], d2[i]]).collect())
    }

    /// A code word with `value` everywhere.
    pub fn filled(size: BlockSize, value: T) -> Self {
        Self { size, values: vec![value; 3 * size.stream_length()] }
    }

    /// The code block size, K.
    pub fn size(&self) -> BlockSize {
        self.size
    }

    /// The K + 4 rows.
    pub fn rows(&self) -> &[[T; 3]] {
        self.values.as_chunks().0
    }

    /// d0, d1 and d2.
    pub fn streams(&self) -> [Vec<T>; 3] {
        [0, 1, 2].map(|stream| self.rows().iter().map(|row| row[stream]).collect())
    }

    /// All values, row by row.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// All values, row by row, mutably.
    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    /// The code word with `convert` applied to each value, row by row.
    #[inline]
    pub fn map<U>(&self, convert: impl FnMut(T) -> U) -> Codeword<U> {
        Codeword { size: self.size, values: self.values.iter().copied().map(convert).collect() }
    }
}

/// The three (x, z) pairs that terminate `encoder` 0 or 1. Read row by row, the layout of
/// TS 36.212 §5.1.3.2.2 is x0 z0 x1 z1 x2 z2 of the first encoder, then of the second.
pub(crate) fn tail<T>(rows: &[[T; 3]], encoder: usize) -> &[[T; 2]] {
    let first_row = rows.len() - 4 + 2 * encoder;
    rows[first_row..first_row + 2].as_flattened().as_chunks().0
}
