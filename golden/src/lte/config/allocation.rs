//! PDSCH resource allocation, TS 36.211 §6.2.3.

use std::ops::Range;

use super::cell::Bandwidth;
use crate::error::{Error, require};

/// The gap of a distributed allocation. The second exists for bandwidths of 50 PRBs and more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// N_gap,1.
    First,
    /// N_gap,2.
    Second,
}

impl Gap {
    /// N_gap, and the size of an interleaving unit: Table 6.2.3.2-1.
    fn sizes(self, bandwidth: Bandwidth) -> Option<(usize, usize)> {
        let prbs = bandwidth.prbs();
        let (first, second) = match prbs {
            6 => (3, None),
            15 => (8, None),
            25 => (12, None),
            50 => (27, Some(9)),
            75 => (32, Some(16)),
            _ => (48, Some(16)),
        };
        match self {
            Self::First => Some((first, 2 * first.min(prbs - first))),
            Self::Second => second.map(|gap| (gap, 2 * gap)),
        }
    }

    /// The number of distributed virtual resource blocks (VRBs); 0 if the bandwidth lacks this gap.
    pub(crate) fn virtual_blocks(self, bandwidth: Bandwidth) -> usize {
        self.sizes(bandwidth).map_or(0, |(_, unit)| bandwidth.prbs() / unit * unit)
    }
}

/// The physical resource blocks (PRBs) allocated in each slot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Allocation([Vec<usize>; 2]);

impl Allocation {
    /// A localised allocation: the same PRBs in both slots.
    pub fn localised(prbs: impl IntoIterator<Item = usize>) -> Self {
        let mut prbs: Vec<_> = prbs.into_iter().collect();
        prbs.sort_unstable();
        prbs.dedup();
        Self([prbs.clone(), prbs])
    }

    /// A distributed allocation of the virtual resource blocks `blocks`, TS 36.211 §6.2.3.2.
    pub fn distributed(
        bandwidth: Bandwidth,
        gap: Gap,
        blocks: Range<usize>,
    ) -> Result<Self, Error> {
        let fits = blocks.end <= gap.virtual_blocks(bandwidth);
        let (gap, unit) = gap.sizes(bandwidth).filter(|_| fits).ok_or_else(|| {
            Error::Conflict("this bandwidth has no such distributed resource blocks".into())
        })?;
        let group = [10, 26, 63].iter().filter(|&&most| bandwidth.prbs() > most).count() + 1;
        let rows = unit.div_ceil(4 * group) * group;
        // The interleaver has four columns, with nulls in the last rows of the second and the fourth.
        let full_rows = rows - (4 * rows - unit) / 2;
        let cells = (0..rows).flat_map(|row| (0..4).map(move |column| (column, row)));
        let written: Vec<_> =
            cells.filter(|&(column, row)| row < full_rows || column % 2 == 0).collect();
        let physical = |block: usize, slot: usize| {
            let read = written.iter().filter(|&&cell| cell < written[block % unit]).count();
            let interleaved = (read + slot * unit / 2) % unit + block / unit * unit;
            if interleaved < unit / 2 { interleaved } else { interleaved + gap - unit / 2 }
        };
        Ok(Self([0, 1].map(|slot| {
            let mut prbs: Vec<_> = blocks.clone().map(|block| physical(block, slot)).collect();
            prbs.sort_unstable();
            prbs
        })))
    }

    /// The PRBs of slot 0 or 1, in ascending order.
    pub fn slot(&self, slot: usize) -> &[usize] {
        &self.0[slot.min(1)]
    }

    pub(crate) fn check(&self, bandwidth: Bandwidth) -> Result<(), Error> {
        let fits =
            self.0.iter().all(|prbs| prbs.last().is_some_and(|&last| last < bandwidth.prbs()));
        require(
            fits,
            "an allocation needs at least one resource block, and all within the bandwidth",
        )
    }
}
