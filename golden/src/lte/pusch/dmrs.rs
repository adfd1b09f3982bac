//! The PUSCH's demodulation reference signal on one layer, TS 36.211 §5.5.1 and §5.5.2.1.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::dmrs_table::{PHASES_12, PHASES_24};
use crate::dsp::TURN;
use crate::error::{Error, in_range};
use crate::lte::config::{CellId, CyclicPrefix, PRB};
use crate::lte::signals::gold;

/// The parameters of the PUSCH's DMRS sequence.
#[derive(Clone, Copy, Debug)]
pub struct PuschDmrs {
    /// The physical cell identity.
    pub id: CellId,
    /// The CP length.
    pub prefix: CyclicPrefix,
    /// The number of allocated PRBs.
    pub prbs: usize,
    /// Δss, 0 to 29.
    pub delta_ss: usize,
    /// Whether group hopping is enabled.
    pub group_hopping: bool,
    /// Whether sequence hopping is enabled. Group hopping overrides it.
    pub sequence_hopping: bool,
    /// The configured cyclic shift, 0 to 7.
    pub cyclic_shift: usize,
    /// The grant's cyclic shift field, 0 to 7.
    pub dci_cyclic_shift: usize,
}

/// The phase of one value: the base sequence's, as a fraction of half a turn, plus the cyclic
/// shift's in twelfths of a turn.
struct Phase {
    numerator: i64,
    denominator: i64,
    twelfths: i64,
}

impl PuschDmrs {
    /// The DMRS sequence in slot `slot` (0 to 19) of the frame.
    pub fn values(&self, slot: usize) -> Result<Vec<Complex64>, Error> {
        let value = |Phase { numerator, denominator, twelfths }| {
            Complex64::cis(
                PI * numerator as f64 / denominator as f64 + TAU * twelfths as f64 / 12.0,
            )
        };
        Ok(self.phases(slot)?.into_iter().map(value).collect())
    }

    /// Its angles in 2⁻³² of a turn, which address a streaming design's sine table.
    pub(super) fn angles(&self, slot: usize) -> Result<Vec<i64>, Error> {
        let angle = |Phase { numerator, denominator, twelfths }| {
            numerator * (TURN / 2 / denominator) + twelfths * (TURN / 12)
        };
        Ok(self.phases(slot)?.into_iter().map(angle).collect())
    }

    fn phases(&self, slot: usize) -> Result<Vec<Phase>, Error> {
        let (id, slot) = (self.id.number(), in_range("the slot", slot, 0, 19)?);
        let length = PRB * in_range("L_prb", self.prbs, 1, 110)?;
        let pattern = (id + in_range("delta_ss", self.delta_ss, 0, 29)?) % 30;
        let number = |seed: usize, offset, bits| -> usize {
            gold(seed as u32, offset + bits)
                .into_iter()
                .skip(offset)
                .enumerate()
                .map(|(place, bit)| usize::from(bit) << place)
                .sum()
        };
        let seed = (id / 30) << 5 | pattern;
        let group =
            (pattern + if self.group_hopping { number(id / 30, 8 * slot, 8) } else { 0 }) % 30;
        let sequence_hops = self.sequence_hopping && !self.group_hopping && self.prbs >= 6;
        let version = if sequence_hops { number(seed, slot, 1) } else { 0 };
        let shift = [0, 2, 3, 4, 6, 8, 9, 10][in_range("cyclic_shift", self.cyclic_shift, 0, 7)?]
            + [0, 6, 3, 4, 2, 8, 10, 9][in_range("dci_cyclic_shift", self.dci_cyclic_shift, 0, 7)?]
            + number(seed, 8 * self.prefix.slot_symbols() * slot, 8);

        let is_prime = |n: &usize| (2..*n).all(|factor| !n.is_multiple_of(factor));
        let prime = (2..length).rfind(is_prime).unwrap_or(2);
        // With q' = prime·(group + 1) / 31: floor(q' + 1/2) ± version, by the parity of floor(2 q').
        let doubled = 2 * prime * (group + 1) / 31;
        let root = if doubled.is_multiple_of(2) {
            doubled / 2 + version
        } else {
            doubled.div_ceil(2) - version
        };
        let phase = |n: usize| {
            let (numerator, denominator) = match self.prbs {
                1 => (PHASES_12[group][n].into(), 4),
                2 => (PHASES_24[group][n].into(), 4),
                _ => (-((root * (n % prime) * (n % prime + 1) % (2 * prime)) as i64), prime as i64),
            };
            Phase { numerator, denominator, twelfths: (shift * n % 12) as i64 }
        };
        Ok((0..length).map(phase).collect())
    }
}
