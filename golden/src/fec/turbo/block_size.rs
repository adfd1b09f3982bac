//! The 188 code block sizes.

use std::fmt;

use super::qpp::Qpp;
use super::qpp_table::QPP_TABLE;
use crate::error::Error;

/// An LTE code block size K: 40 to 6144 bits, including the CRC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockSize {
    table_row: u8,
}

impl BlockSize {
    /// 40 bits.
    pub const MIN: Self = Self { table_row: 0 };
    /// 6144 bits.
    pub const MAX: Self = Self { table_row: QPP_TABLE.len() as u8 - 1 };

    /// The size of `bits` bits, or an error that names its legal neighbours.
    pub fn new(bits: usize) -> Result<Self, Error> {
        let size_in = |row: usize| QPP_TABLE.get(row).map(|entry| usize::from(entry.0));
        match QPP_TABLE.binary_search_by_key(&bits, |entry| entry.0.into()) {
            Ok(row) => Ok(Self { table_row: row as u8 }),
            Err(row) => Err(Error::BlockSize {
                size: bits,
                below: row.checked_sub(1).and_then(size_in),
                above: size_in(row),
            }),
        }
    }

    /// Every size, smallest first.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> {
        (0..=Self::MAX.table_row).map(|table_row| Self { table_row })
    }

    /// The number of bits, K.
    pub fn bits(self) -> usize {
        self.qpp().size()
    }

    /// K + 4: the length of each of d0, d1 and d2.
    pub fn stream_length(self) -> usize {
        self.bits() + 4
    }

    /// This size's interleaver.
    pub fn qpp(self) -> Qpp {
        let (size, f1, f2) = QPP_TABLE[usize::from(self.table_row)];
        Qpp::from_table(size, f1, f2)
    }
}

impl fmt::Display for BlockSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bits().fmt(f)
    }
}
