//! The parameters of a PDSCH transmission.

use super::subframe::Subframe;
use crate::error::Error;
use crate::fec::turbo::RedundancyVersion;
use crate::lte::config::{
    Allocation, McsTable, Modulation, Precoders, Scheme, transport_block_size,
};
use crate::lte::signals::{Pilot, dmrs};

/// The transport format of one codeword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodewordFormat {
    /// The transport block size in bits.
    pub tbs: usize,
    /// The modulation.
    pub modulation: Modulation,
    /// The redundancy version.
    pub rv: RedundancyVersion,
    /// The new-data indicator (NDI). When it toggles, the receiver clears its soft buffer.
    pub new_data: bool,
    /// N_IR, the UE's soft buffer size for this transport block; `None` for no limit.
    pub soft_buffer_bits: Option<usize>,
}

impl CodewordFormat {
    /// At redundancy version 0, with no limit on the soft buffer.
    pub fn new(tbs: usize, modulation: Modulation) -> Self {
        Self {
            tbs,
            modulation,
            rv: RedundancyVersion::default(),
            new_data: false,
            soft_buffer_bits: None,
        }
    }

    /// `new` for an MCS, on `prbs` resource blocks and `layers` layers of spatial multiplexing.
    pub fn from_mcs(
        table: McsTable,
        mcs: usize,
        prbs: usize,
        layers: usize,
    ) -> Result<Self, Error> {
        let (modulation, i_tbs) = table.entry(mcs)?;
        Ok(Self::new(transport_block_size(i_tbs, prbs, layers)?, modulation))
    }
}

/// One UE's PDSCH transmission in one subframe.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pdsch {
    /// The UE's RNTI.
    pub rnti: u16,
    /// The allocated PRBs.
    pub allocation: Allocation,
    /// The transmission scheme.
    pub scheme: Scheme,
    /// One transport block, or two.
    pub codewords: Vec<CodewordFormat>,
    /// A precoder for each subband, in place of the scheme's own.
    pub precoders: Option<Precoders>,
}

impl Pdsch {
    /// A transmission from its parts. It is checked against the subframe in which it is used.
    pub fn new(
        rnti: u16,
        allocation: Allocation,
        scheme: Scheme,
        codewords: Vec<CodewordFormat>,
    ) -> Self {
        Self { rnti, allocation, scheme, codewords, precoders: None }
    }

    /// Each layer's DMRS; none with another scheme.
    pub(crate) fn dmrs(&self, subframe: &Subframe) -> Vec<Vec<Pilot>> {
        let Scheme::Dmrs { layers, scrambling_id } = self.scheme else { return Vec::new() };
        let prbs = self.allocation.slot(0);
        (0..layers)
            .map(|layer| dmrs(&subframe.cell, subframe.number, layer, scrambling_id, prbs))
            .collect()
    }
}
