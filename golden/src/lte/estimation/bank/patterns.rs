//! The arrangements of pilots for which the bank has filters.

use crate::lte::config::{CyclicPrefix, PRB};

/// The pilots of a frequency filter on the CRS or the PUSCH.
pub(super) const COMB_TAPS: usize = 12;
/// Positions over frequency count in sixths of the comb's spacing, which are the CRS's subcarriers.
pub(super) const COMB_STEPS: i64 = 6;
/// The most rows of a time filter.
const TIME_TAPS: usize = 4;
/// The most PRBs that a DMRS filter spans, which is LTE's largest precoding group.
pub(super) const DMRS_PRBS: usize = 3;

/// Where the pilots and the outputs of a filter lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Pattern {
    /// Twelve evenly spaced pilots. The outputs run from five steps under the first to five over the last.
    Comb,
    /// The DMRS of so many PRBs, in which the lowest is on subcarrier `first`.
    Dmrs { is_extended: bool, first: usize, prbs: usize },
    /// The first `rows` CRS symbols of a subframe, with or without those of the slot before it.
    /// Ports 2 and 3 are the sparse ones.
    CrsRows { is_extended: bool, is_sparse: bool, rows: usize, has_history: bool },
    /// A PDSCH's DMRS: one mean for each slot, or for more than four layers one for both.
    DmrsRows { is_extended: bool, rows: usize },
    /// The PUSCH's two DMRS symbols.
    PuschRows { is_extended: bool },
}

/// One output of a filter.
pub(super) struct Support {
    /// The index of its first pilot.
    pub(super) first: usize,
    /// The positions of its pilots, from its own. Over time they count in half symbols.
    pub(super) lags: Vec<i64>,
}

impl Pattern {
    /// Every pattern.
    pub(crate) fn all() -> Vec<Self> {
        let mut all = vec![Self::Comb];
        for is_extended in [false, true] {
            for first in [0, 1].map(|it| it + usize::from(is_extended)) {
                all.extend((1..=DMRS_PRBS).map(|prbs| Self::Dmrs { is_extended, first, prbs }));
            }
            for (is_sparse, most) in [(false, 4), (true, 2)] {
                for rows in 1..=most {
                    all.extend([false, true].map(|has_history| Self::CrsRows {
                        is_extended,
                        is_sparse,
                        rows,
                        has_history,
                    }));
                }
            }
            all.extend([1, 2].map(|rows| Self::DmrsRows { is_extended, rows }));
            all.push(Self::PuschRows { is_extended });
        }
        all
    }

    /// A name that tells it from all others.
    pub(crate) fn name(self) -> String {
        let cp = if self.prefix() == Some(CyclicPrefix::Extended) { "_extended" } else { "" };
        match self {
            Self::Comb => "frequency".into(),
            Self::Dmrs { is_extended, first, prbs } => {
                format!(
                    "frequency_dmrs{}_from{first}_{prbs}prb",
                    if is_extended { "_extended" } else { "" }
                )
            }
            Self::CrsRows { is_sparse, rows, has_history, .. } => format!(
                "time_crs{}{cp}_{rows}rows{}",
                if is_sparse { "23" } else { "01" },
                if has_history { "_history" } else { "" }
            ),
            Self::DmrsRows { rows, .. } => format!("time_dmrs{cp}_{rows}rows"),
            Self::PuschRows { .. } => format!("time_pusch{cp}"),
        }
    }

    /// The CP of a filter over time; `None` for one over frequency.
    pub(crate) fn prefix(self) -> Option<CyclicPrefix> {
        match self {
            Self::Comb | Self::Dmrs { .. } => None,
            Self::CrsRows { is_extended, .. }
            | Self::DmrsRows { is_extended, .. }
            | Self::PuschRows { is_extended } => {
                Some(if is_extended { CyclicPrefix::Extended } else { CyclicPrefix::Normal })
            }
        }
    }

    fn pilots(self) -> Vec<i64> {
        let slot = self.prefix().map_or(0, |prefix| prefix.slot_symbols() as i64);
        match self {
            Self::Comb => (0..COMB_TAPS as i64).map(|n| COMB_STEPS * n).collect(),
            Self::Dmrs { is_extended, first, prbs } => {
                let of_prb = move |prb| {
                    (first..PRB)
                        .step_by(if is_extended { 3 } else { 5 })
                        .map(move |k| (PRB * prb + k) as i64)
                };
                (0..prbs).flat_map(of_prb).collect()
            }
            Self::CrsRows { is_sparse, rows, has_history, .. } => {
                let in_slot: &[i64] = if is_sparse { &[1] } else { &[0, slot - 3] };
                let slots = -i64::from(has_history)..2;
                let symbols =
                    slots.flat_map(|it| in_slot.iter().map(move |symbol| 2 * (it * slot + symbol)));
                symbols.take(rows + usize::from(has_history) * in_slot.len()).collect()
            }
            Self::DmrsRows { rows: 1, .. } => vec![3 * slot - 3],
            Self::DmrsRows { .. } => vec![2 * slot - 3, 4 * slot - 3],
            Self::PuschRows { .. } => vec![2 * slot - 8, 4 * slot - 8],
        }
    }

    /// Each output's pilots. A CRS symbol's filter ends with the next row after it, so that it waits
    /// for a few symbols at most, and never for the next subframe.
    pub(super) fn supports(self) -> Vec<Support> {
        let pilots = self.pilots();
        let places: Vec<i64> = match (self, self.prefix()) {
            // A subframe that lacks a row ends before it.
            (Self::CrsRows { is_extended, is_sparse, rows, has_history }, Some(prefix)) => {
                let longer = Self::CrsRows { is_extended, is_sparse, rows: rows + 1, has_history };
                let end = longer.pilots().get(pilots.len()).copied();
                (0..end.unwrap_or(2 * prefix.symbols() as i64)).step_by(2).collect()
            }
            (_, Some(prefix)) => (0..prefix.symbols() as i64).map(|symbol| 2 * symbol).collect(),
            (Self::Dmrs { prbs, .. }, _) => (0..(PRB * prbs) as i64).collect(),
            _ => (1 - COMB_STEPS..COMB_STEPS * COMB_TAPS as i64).collect(),
        };
        let support = |place: i64| {
            let used = match self {
                Self::CrsRows { .. } => {
                    let end = pilots.len().min(pilots.partition_point(|&it| it <= place) + 1);
                    end.saturating_sub(TIME_TAPS)..end
                }
                _ => 0..pilots.len(),
            };
            Support { first: used.start, lags: pilots[used].iter().map(|it| it - place).collect() }
        };
        places.into_iter().map(support).collect()
    }
}
