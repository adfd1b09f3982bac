//! What a PDSCH transmission is made of.

use std::ops::Range;

use crate::error::{Error, require};
use crate::fec::turbo::RedundancyVersion;
use crate::lte::config::{
    Allocation, Cell, Element, McsTable, Modulation, PRB, Precoders, Precoding, Prefix, Scheme,
    Subframe, is_broadcast, pdsch_elements, transport_block_size,
};
use crate::lte::signals::{Pilot, dmrs};
use crate::lte::transport::TransportFormat;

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
    #[doc(hidden)]
    pub precoders: Option<Precoders>,
}

/// A checked PDSCH in its subframe.
pub struct Plan<'a> {
    pub(crate) subframe: &'a Subframe,
    pub(crate) pdsch: &'a Pdsch,
    /// Its resource elements, in the order of mapping.
    pub elements: Vec<Element>,
    /// Its code words.
    pub codewords: Vec<CodewordPlan>,
}

impl Plan<'_> {
    /// From the layers to the antennas.
    pub(crate) fn precoding(&self) -> Precoding {
        let own = self.pdsch.scheme.precoding(self.subframe.cell.ports, self.elements.len());
        match &self.pdsch.precoders {
            Some(precoders) => precoders.apply(own, &self.elements),
            None => own,
        }
    }

    /// From the layers to the ports whose channels the receiver estimates.
    pub(crate) fn known_precoding(&self) -> Precoding {
        match self.pdsch.scheme {
            scheme @ Scheme::Dmrs { .. } => {
                scheme.precoding(self.subframe.cell.ports, self.elements.len())
            }
            _ => self.precoding(),
        }
    }

    /// The DMRS of its one layer, and then that of each of the `others` on the same elements.
    pub fn pilots_among(&self, others: &[Cell]) -> Result<Vec<Vec<Pilot>>, Error> {
        let (mut cells, prbs) = (self.pdsch.dmrs(self.subframe), self.pdsch.allocation.slot(0));
        let collide =
            cells.len() == 1 && others.iter().all(|it| it.prefix == self.subframe.cell.prefix);
        require(
            collide,
            "cells share their DMRS's elements with one layer each, and the same prefix",
        )?;
        cells.extend(others.iter().map(|cell| dmrs(cell, self.subframe.number, 0, false, prbs)));
        Ok(cells)
    }

    /// For each port that the receiver estimates, its pilots.
    pub fn pilots(&self) -> Vec<Vec<Pilot>> {
        match self.pdsch.scheme {
            Scheme::Dmrs { .. } => self.pdsch.dmrs(self.subframe),
            _ => {
                (0..self.subframe.cell.ports.count()).map(|port| self.subframe.crs(port)).collect()
            }
        }
    }
}

/// One code word of a checked PDSCH.
pub struct CodewordPlan {
    /// How it is coded.
    pub format: TransportFormat,
    /// Its layers, among the symbols that each resource element carries.
    pub layers: Range<usize>,
    /// The scrambler's seed.
    pub c_init: u32,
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

    /// It is checked against `subframe`, and laid out in it.
    #[doc(hidden)]
    pub fn plan<'a>(&'a self, subframe: &'a Subframe) -> Result<Plan<'a>, Error> {
        let (elements, codewords) = self.lay_out(subframe)?;
        Ok(Plan { subframe, pdsch: self, elements, codewords })
    }

    /// Its resource elements in `subframe`, and its code words.
    fn lay_out(&self, subframe: &Subframe) -> Result<(Vec<Element>, Vec<CodewordPlan>), Error> {
        let cell = &subframe.cell;
        self.allocation.check(cell.bandwidth)?;
        self.scheme.check(cell.ports)?;
        let count = self.codewords.len();
        let fits = (1..=2).contains(&count) && (count..=4 * count).contains(&self.scheme.streams());
        require(fits, "a PDSCH has one or two code words, each on one to four layers of its own")?;
        let is_dmrs = matches!(self.scheme, Scheme::Dmrs { .. });
        require(is_dmrs || !subframe.is_mbsfn, "an MBSFN subframe needs a PDSCH with DMRS")?;
        if let Some((ports, layers)) = self.precoders.as_ref().map(|it| it.at(0).shape()) {
            let is_codebook = matches!(self.scheme, Scheme::Codebook { .. });
            let fits = is_dmrs || is_codebook && ports == cell.ports.count();
            require(
                fits && layers == self.scheme.streams(),
                "the precoders do not fit the scheme",
            )?;
        }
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
