//! The grants of the common search space: DCI formats 1A and 1C, TS 36.212 §5.3.3.1 and TS 36.213 §7.1.6.3.

use std::ops::Range;

use super::coding::{field_bits, field_value};
use crate::error::{Error, in_range, require};
use crate::fec::turbo::RedundancyVersion;
use crate::lte::config::{
    Allocation, Bandwidth, Cell, Duplex, FORMAT_1C, Gap, Modulation, Scheme, transport_block_size,
};
use crate::lte::schedule::{CodewordFormat, Pdsch};

/// The RNTI of system information.
pub const SI_RNTI: u16 = 0xFFFF;
/// The RNTI of paging.
pub const P_RNTI: u16 = 0xFFFE;

/// Table 5.3.3.1.2-1: format 1A is padded with one zero if it has one of these sizes.
const AMBIGUOUS_SIZES: [usize; 10] = [12, 14, 16, 20, 24, 26, 32, 40, 44, 56];

/// A format of downlink control information.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DciFormat {
    /// Compact.
    Format1A,
    /// Very compact: always distributed, and without a redundancy version.
    Format1C,
}

impl DciFormat {
    /// The allocation's granularity in resource blocks, and the number of such steps in the band.
    fn steps(self, bandwidth: Bandwidth, gap: Gap) -> (usize, usize) {
        let step = if bandwidth.prbs() < 50 { 2 } else { 4 };
        match self {
            Self::Format1A => (1, bandwidth.prbs()),
            Self::Format1C => (step, gap.virtual_blocks(bandwidth) / step),
        }
    }

    /// The field widths in bits, in order.
    fn widths(self, bandwidth: Bandwidth, duplex: Duplex) -> Vec<usize> {
        let steps = self.steps(bandwidth, Gap::First).1;
        let riv = (steps * (steps + 1) / 2).next_power_of_two().ilog2() as usize;
        match self {
            // Format flag, distributed, RIV, MCS, HARQ process, new data, RV, TPC, DAI, padding.
            Self::Format1A => {
                let (process, dai) = if duplex == Duplex::Tdd { (4, 2) } else { (3, 0) };
                let mut widths = vec![1, 1, riv, 5, process, 1, 2, 2, dai];
                widths.push(AMBIGUOUS_SIZES.contains(&widths.iter().sum()).into());
                widths
            }
            // Gap, RIV, I_TBS.
            Self::Format1C => vec![usize::from(bandwidth.prbs() >= 50), riv, 5],
        }
    }

    /// The DCI's size in bits, in an FDD cell of this bandwidth.
    pub fn bits(self, bandwidth: Bandwidth) -> usize {
        self.bits_in(bandwidth, Duplex::Fdd)
    }

    /// The same in either duplex mode.
    pub fn bits_in(self, bandwidth: Bandwidth, duplex: Duplex) -> usize {
        self.widths(bandwidth, duplex).iter().sum()
    }
}

/// A grant for system information, paging or a random-access response.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dci {
    /// The DCI format.
    pub format: DciFormat,
    /// The virtual resource blocks.
    pub blocks: Range<usize>,
    /// The gap, if the allocation is distributed.
    pub gap: Option<Gap>,
    /// The MCS field, which for these grants is I_TBS.
    pub mcs: usize,
    /// In format 1A, the column of the TBS table (N_PRB^1A): 2 or 3.
    pub tbs_column: usize,
    /// In format 1A, the redundancy version.
    pub rv: RedundancyVersion,
}

impl Dci {
    /// A grant with TBS column 3 and redundancy version 0.
    pub fn new(format: DciFormat, blocks: Range<usize>, gap: Option<Gap>, mcs: usize) -> Self {
        Self { format, blocks, gap, mcs, tbs_column: 3, rv: RedundancyVersion::default() }
    }

    /// Packs the fields into the DCI's bits, for an FDD cell.
    pub fn pack(&self, bandwidth: Bandwidth) -> Result<Vec<bool>, Error> {
        self.pack_in(bandwidth, Duplex::Fdd)
    }

    /// The same in either duplex mode.
    pub fn pack_in(&self, bandwidth: Bandwidth, duplex: Duplex) -> Result<Vec<bool>, Error> {
        self.allocation(bandwidth)?.check(bandwidth)?;
        self.tbs()?;
        let (step, steps) = self.format.steps(bandwidth, self.gap.unwrap_or(Gap::First));
        let is_aligned =
            self.blocks.start.is_multiple_of(step) && self.blocks.end.is_multiple_of(step);
        let is_legal = self.format == DciFormat::Format1A || (self.gap.is_some() && is_aligned);
        require(
            is_legal,
            "format 1C grants distributed blocks, in twos, or in fours from 50 resource blocks",
        )?;
        let (start, length) = (self.blocks.start / step, self.blocks.len() / step);
        let riv = match length - 1 <= steps / 2 {
            true => steps * (length - 1) + start,
            false => steps * (steps - length + 1) + (steps - 1 - start),
        };
        let second_gap = usize::from(self.gap == Some(Gap::Second));
        let values = match self.format {
            DciFormat::Format1A => {
                vec![
                    1,
                    self.gap.is_some().into(),
                    riv,
                    self.mcs,
                    0,
                    second_gap,
                    self.rv.number(),
                    self.tbs_column - 2,
                    0,
                    0,
                ]
            }
            DciFormat::Format1C => vec![second_gap, riv, self.mcs],
        };
        Ok(values
            .into_iter()
            .zip(self.format.widths(bandwidth, duplex))
            .flat_map(|(value, width)| field_bits(value, width))
            .collect())
    }

    /// Parses an FDD cell's `bits`, whose length determines the format; `None` if they are not a valid
    /// grant.
    pub fn parse(bits: &[bool], bandwidth: Bandwidth) -> Option<Self> {
        Self::parse_in(bits, bandwidth, Duplex::Fdd)
    }

    /// The same in either duplex mode.
    pub fn parse_in(mut bits: &[bool], bandwidth: Bandwidth, duplex: Duplex) -> Option<Self> {
        let formats = [DciFormat::Format1A, DciFormat::Format1C];
        let format =
            formats.into_iter().find(|format| format.bits_in(bandwidth, duplex) == bits.len())?;
        let field = |width: usize| bits.split_off(..width).map(field_value);
        let values =
            format.widths(bandwidth, duplex).into_iter().map(field).collect::<Option<Vec<_>>>()?;
        let gap = |flag| if flag == 1 && bandwidth.prbs() >= 50 { Gap::Second } else { Gap::First };
        let (riv, mut dci) = match values[..] {
            [1, distributed, riv, mcs, _, new_data, rv, tpc, _, _] => {
                let dci = Self::new(format, 0..0, (distributed == 1).then_some(gap(new_data)), mcs);
                (riv, Self { tbs_column: 2 + tpc % 2, rv: RedundancyVersion::new(rv).ok()?, ..dci })
            }
            [flag, riv, mcs] => (riv, Self::new(format, 0..0, Some(gap(flag)), mcs)),
            _ => return None,
        };
        let (step, steps) = format.steps(bandwidth, dci.gap.unwrap_or(Gap::First));
        let (length, start) = (riv / steps + 1, riv % steps);
        let (length, start) = match start + length <= steps {
            true => (length, start),
            false => ((steps + 2).checked_sub(length)?, steps - 1 - start),
        };
        dci.blocks = step * start..step * (start + length);
        (riv < steps * (steps + 1) / 2 && dci.pack(bandwidth).is_ok()).then_some(dci)
    }

    /// The PDSCH that it grants.
    pub fn pdsch(&self, cell: &Cell, rnti: u16) -> Result<Pdsch, Error> {
        let codeword =
            CodewordFormat { rv: self.rv, ..CodewordFormat::new(self.tbs()?, Modulation::Qpsk) };
        Ok(Pdsch::new(
            rnti,
            self.allocation(cell.bandwidth)?,
            Scheme::for_control(cell.ports),
            vec![codeword],
        ))
    }

    fn allocation(&self, bandwidth: Bandwidth) -> Result<Allocation, Error> {
        in_range("the allocation's end", self.blocks.end, 1, bandwidth.prbs())?;
        self.gap.map_or(Ok(Allocation::localised(self.blocks.clone())), |gap| {
            Allocation::distributed(bandwidth, gap, self.blocks.clone())
        })
    }

    fn tbs(&self) -> Result<usize, Error> {
        match self.format {
            DciFormat::Format1A => transport_block_size(
                in_range("mcs", self.mcs, 0, 26)?,
                in_range("tbs_column", self.tbs_column, 2, 3)?,
                1,
            ),
            DciFormat::Format1C => Ok(FORMAT_1C[in_range("mcs", self.mcs, 0, 31)?] as usize),
        }
    }
}
