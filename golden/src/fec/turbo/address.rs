//! The forward and reverse address generators of the contention-free QPP interleaver.
//!
//! P lanes (SISO units) share P memory banks of R rows. Index i is in bank i div R, row i mod R. At
//! step k, lane p needs index π(pR + k). As (bank, row) pairs, these addresses can be computed
//! recursively with additions only.

use std::num::NonZeroU16;

use super::lanes::Lanes;
use super::modulo::modulo;
use super::qpp::Qpp;
use crate::error::Error;

/// An index, or a difference of indices, as a (bank, row) pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    /// The index div R.
    pub bank: usize,
    /// The index mod R.
    pub row: usize,
}

/// The generators' initial values, which the RTL computes once per block. Each lane's own initial
/// values differ from these only in the bank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StartValues {
    /// π(1) - π(0) = f1 + f2.
    pub forward_step: Address,
    /// π(-1) = f2 - f1.
    pub reverse_first: Address,
    /// π(-2) - π(-1) = 3·f2 - f1.
    pub reverse_step: Address,
    /// The second difference, 2·f2, in either direction.
    pub growth: Address,
}

impl StartValues {
    /// The values for `qpp` on `lanes`, which must divide its size.
    pub fn new(qpp: Qpp, lanes: Lanes) -> Result<Self, Error> {
        let (size, f1, f2) = (qpp.size(), qpp.f1(), qpp.f2());
        let divisor =
            NonZeroU16::new(size as u16).filter(|_| size % lanes.count() == 0).ok_or_else(
                || Error::parameter("lanes", lanes.count(), format!("a divisor of {size}")),
            )?;
        let rows = size / lanes.count();
        let digits = |value: usize| {
            let index = usize::from(modulo(value as u64, divisor));
            Address { bank: index / rows, row: index % rows }
        };
        Ok(Self {
            forward_step: digits(f1 + f2),
            reverse_first: digits(size + f2 - f1),
            reverse_step: digits(size + 3 * f2 - f1),
            growth: digits(2 * f2),
        })
    }
}

/// The addresses of one step: all lanes use the same row, each in a bank of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RowAddresses {
    /// The row.
    pub row: usize,
    /// Each lane's bank.
    pub banks: Vec<usize>,
}

/// Generates the interleaver addresses of one recursion, step by step, with additions only.
#[derive(Clone, Debug)]
pub struct AddressGenerator {
    rows: usize,
    steps_left: usize,
    /// Each lane's address, and its step to the next one.
    lanes: Vec<(Address, Address)>,
    growth: Address,
}

impl AddressGenerator {
    /// Steps 0 to R - 1, the order of the forward recursion.
    pub fn forward(qpp: Qpp, lanes: Lanes) -> Result<Self, Error> {
        let start = StartValues::new(qpp, lanes)?;
        let (f1, f2, rows) = coefficients(qpp, lanes);
        let first = Address { bank: 0, row: 0 };
        Ok(Self::new(qpp, lanes, first, start.forward_step, start.growth, |p| {
            (f1 * p + f2 * rows * p * p, 2 * f2 * p)
        }))
    }

    /// Steps R - 1 down to 0, the order in which the backward recursion produces extrinsic LLRs.
    pub fn reverse(qpp: Qpp, lanes: Lanes) -> Result<Self, Error> {
        let start = StartValues::new(qpp, lanes)?;
        let (f1, f2, rows) = coefficients(qpp, lanes);
        // Lane p starts one step before the first index of lane q.
        Ok(Self::new(qpp, lanes, start.reverse_first, start.reverse_step, start.growth, |p| {
            let q = p + 1;
            ((f1 - 2 * f2) * q + f2 * rows * q * q, -2 * f2 * q)
        }))
    }

    /// `bank_offsets` gives what a lane adds to the banks of `first` and of `step`.
    fn new(
        qpp: Qpp,
        lanes: Lanes,
        first: Address,
        step: Address,
        growth: Address,
        bank_offsets: impl Fn(i64) -> (i64, i64),
    ) -> Self {
        let count = lanes.count() as i64;
        let moved = |address: Address, banks: i64| Address {
            bank: (address.bank as i64 + banks).rem_euclid(count) as usize,
            ..address
        };
        let rows = qpp.size() / lanes.count();
        let offsets = (0..count).map(bank_offsets);
        let lanes = offsets.map(|by| (moved(first, by.0), moved(step, by.1))).collect();
        Self { rows, steps_left: rows, lanes, growth }
    }
}

fn coefficients(qpp: Qpp, lanes: Lanes) -> (i64, i64, i64) {
    (qpp.f1() as i64, qpp.f2() as i64, (qpp.size() / lanes.count()) as i64)
}

impl Iterator for AddressGenerator {
    type Item = RowAddresses;

    fn next(&mut self) -> Option<RowAddresses> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let addresses = RowAddresses {
            row: self.lanes[0].0.row,
            banks: self.lanes.iter().map(|(address, _)| address.bank).collect(),
        };
        let (rows, bank_mask) = (self.rows, self.lanes.len() - 1);
        let add = |a: Address, b: Address| {
            let carry = usize::from(a.row + b.row >= rows);
            Address {
                bank: (a.bank + b.bank + carry) & bank_mask,
                row: a.row + b.row - carry * rows,
            }
        };
        for (address, step) in &mut self.lanes {
            (*address, *step) = (add(*address, *step), add(*step, self.growth));
        }
        Some(addresses)
    }
}
