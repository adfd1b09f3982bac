//! Modulation and coding schemes, TS 36.213 §7.1.7.

use super::modulation::Modulation;
use super::tbs_table::{MORE_LAYERS, ONE_LAYER};
use crate::error::{Error, in_range};

/// A table from MCS index to modulation and I_TBS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum McsTable {
    /// Table 7.1.7.1-1: MCS 0 to 28.
    Qam64,
    /// Table 7.1.7.1-1A: MCS 0 to 27.
    Qam256,
}

impl McsTable {
    /// The modulation and I_TBS of `mcs`. Indices reserved for retransmissions have no I_TBS, and
    /// are refused.
    pub fn entry(self, mcs: usize) -> Result<(Modulation, usize), Error> {
        let last = if self == Self::Qam64 { 28 } else { 27 };
        Ok(match (self, in_range("mcs", mcs, 0, last)?) {
            (Self::Qam64, ..10) => (Modulation::Qpsk, mcs),
            (Self::Qam64, ..17) => (Modulation::Qam16, mcs - 1),
            (Self::Qam64, _) => (Modulation::Qam64, mcs - 2),
            (Self::Qam256, ..5) => (Modulation::Qpsk, 2 * mcs),
            (Self::Qam256, ..11) => (Modulation::Qam16, mcs + 5),
            (Self::Qam256, ..20) => (Modulation::Qam64, mcs + 5),
            (Self::Qam256, _) => (Modulation::Qam256, mcs + 5 + usize::from(mcs > 20)),
        })
    }
}

/// The transport block size (TBS) in bits, for `prbs` PRBs (1 to 110) and `layers` layers (1 to 4).
pub fn transport_block_size(i_tbs: usize, prbs: usize, layers: usize) -> Result<usize, Error> {
    let row = &ONE_LAYER[in_range("i_tbs", i_tbs, 0, ONE_LAYER.len() - 1)?];
    let column = in_range("n_prb", prbs, 1, row.len())?
        * in_range("a code word's layers", layers, 1, 4)?
        - 1;
    let translated =
        || MORE_LAYERS[layers - 2].iter().find(|pair| pair.0 == row[prbs - 1]).map(|pair| pair.1);
    let size = row.get(column).copied().or_else(translated);
    size.map(|size| size as usize).ok_or_else(|| {
        Error::Conflict("the standard has no transport block size for this number of layers".into())
    })
}
