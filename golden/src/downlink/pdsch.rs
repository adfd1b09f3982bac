//! What a PDSCH transmission is made of.

use std::ops::Range;

use super::allocation::Allocation;
use super::cell::{PRB, Prefix, Subframe};
use super::layout::{Element, is_broadcast, pdsch_elements};
use super::mcs::{McsTable, transport_block_size};
use super::modulation::Modulation;
use super::precoding::Scheme;
use super::transport::TransportFormat;
use crate::error::{Error, require};
use crate::rate_match::RedundancyVersion;

/// How one transport block is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodewordFormat {
    /// The transport block's bits.
    pub tbs: usize,
    /// The modulation.
    pub modulation: Modulation,
    /// The redundancy version.
    pub rv: RedundancyVersion,
    /// The new-data indicator. When it changes, the receiver's soft buffer starts afresh.
    pub new_data: bool,
    /// N_IR, the soft bits that the terminal keeps for this block; `None` for no limit.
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

/// One user's data in one subframe.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pdsch {
    /// Whom it is for.
    pub rnti: u16,
    /// Its resource blocks.
    pub allocation: Allocation,
    /// How it uses the antennas.
    pub scheme: Scheme,
    /// One transport block, or two.
    pub codewords: Vec<CodewordFormat>,
}

/// One code word of a checked PDSCH.
pub(super) struct CodewordPlan {
    pub(super) format: TransportFormat,
    /// Its layers, among the symbols that each resource element carries.
    pub(super) layers: Range<usize>,
    /// The scrambler's seed.
    pub(super) c_init: u32,
}

impl Pdsch {
    /// A transmission from its parts. It is checked against the subframe in which it is used.
    pub fn new(
        rnti: u16,
        allocation: Allocation,
        scheme: Scheme,
        codewords: Vec<CodewordFormat>,
    ) -> Self {
        Self { rnti, allocation, scheme, codewords }
    }

    /// Its resource elements in `subframe`, and its code words.
    pub(super) fn plan(
        &self,
        subframe: &Subframe,
    ) -> Result<(Vec<Element>, Vec<CodewordPlan>), Error> {
        let cell = &subframe.cell;
        self.allocation.check(cell.bandwidth)?;
        self.scheme.check(cell.ports)?;
        let count = self.codewords.len();
        let fits = (1..=2).contains(&count) && (count..=4 * count).contains(&self.scheme.streams());
        require(fits, "a PDSCH has one or two code words, each on one to four layers of its own")?;
        if let Scheme::Dmrs { layers, .. } = self.scheme {
            require(
                layers <= 2 || cell.prefix == Prefix::Normal,
                "with the extended prefix, DMRS has two layers at most",
            )?;
            require(
                self.allocation.slot(0) == self.allocation.slot(1),
                "DMRS needs a localised allocation",
            )?;
            let symbol = cell.prefix.slot_symbols() - 1;
            let mut edges =
                self.allocation.slot(0).iter().flat_map(|prb| [PRB * prb, PRB * (prb + 1) - 1]);
            let collides = edges.any(|subcarrier| {
                is_broadcast(cell, subframe.number, Element { symbol, subcarrier })
            });
            require(
                !collides,
                "DMRS cannot be sent in the central resource blocks of subframes 0 and 5",
            )?;
        }
        let elements = pdsch_elements(subframe, self);
        let plan = |(number, codeword): (usize, &CodewordFormat)| {
            let layers = self.scheme.layers_of(number, count);
            let format = TransportFormat {
                tbs: codeword.tbs,
                modulation: codeword.modulation,
                layers: if self.scheme == Scheme::Diversity { 2 } else { layers.len() },
                coded_bits: elements.len() * layers.len() * codeword.modulation.bits(),
                rv: codeword.rv,
                soft_buffer_bits: codeword.soft_buffer_bits,
            };
            let c_init = usize::from(self.rnti) << 14
                | number << 13
                | subframe.number << 9
                | cell.id.number();
            CodewordPlan { format, layers, c_init: c_init as u32 }
        };
        let codewords = self.codewords.iter().enumerate().map(plan).collect();
        Ok((elements, codewords))
    }
}
