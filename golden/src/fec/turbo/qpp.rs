//! The quadratic permutation polynomial (QPP) interleaver, TS 36.212 §5.1.3.2.3.

use crate::error::{Error, in_range};

/// π(i) = (f1·i + f2·i²) mod size. The second encoder takes input bit π(i) at step i.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Qpp {
    size: u16,
    f1: u16,
    f2: u16,
}

impl Qpp {
    /// An interleaver of up to 6144 bits, which need not be in LTE's table. The polynomial must be
    /// a permutation.
    pub fn new(size: usize, f1: usize, f2: usize) -> Result<Self, Error> {
        let qpp = Self {
            size: in_range("the interleaver's size", size, 2, 6144)? as u16,
            f1: in_range("f1", f1, 0, size - 1)? as u16,
            f2: in_range("f2", f2, 0, size - 1)? as u16,
        };
        let mut taken = vec![false; size];
        if qpp.indices().any(|index| std::mem::replace(&mut taken[index], true)) {
            let allowed = format!("the coefficients of a permutation of {size}");
            return Err(Error::parameter("(f1, f2)", format!("({f1}, {f2})"), allowed));
        }
        Ok(qpp)
    }

    pub(crate) fn from_table(size: u16, f1: u16, f2: u16) -> Self {
        Self { size, f1, f2 }
    }

    /// The number of bits permuted.
    pub fn size(self) -> usize {
        self.size.into()
    }

    /// The linear coefficient.
    pub fn f1(self) -> usize {
        self.f1.into()
    }

    /// The quadratic coefficient.
    pub fn f2(self) -> usize {
        self.f2.into()
    }

    /// π(0), π(1) and so on. The second difference is 2·f2, so no step needs a product.
    pub fn indices(self) -> impl Iterator<Item = usize> {
        let (size, f1, f2) = (self.size(), self.f1(), self.f2());
        let wrapped = move |sum: usize| sum.min(sum.wrapping_sub(size));
        let (mut index, mut step, second_difference) = (0, wrapped(f1 + f2), wrapped(2 * f2));
        (0..size).map(move |_| {
            let current = index;
            (index, step) = (wrapped(index + step), wrapped(step + second_difference));
            current
        })
    }
}
