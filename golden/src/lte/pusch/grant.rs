//! A PUSCH grant: its REs, its transport format and its channel interleaver.

use std::ops::Range;

use num_complex::Complex64;

use super::dmrs::PuschDmrs;
use crate::error::{Error, in_range, require};
use crate::fec::turbo::RedundancyVersion;
use crate::fixed::Signal;
use crate::lte::config::{Cell, CyclicPrefix, FftSize, Modulation, PRB, transport_block_size};
use crate::lte::estimation::Grids;
use crate::lte::transport::TransportFormat;

/// One UE's PUSCH transmission in one subframe.
#[derive(Clone, Debug)]
pub struct Pusch {
    pub(super) cell: Cell,
    prbs: Range<usize>,
    pub(super) modulation: Modulation,
    subframe: usize,
    rnti: u16,
    cyclic_shift: usize,
}

impl Pusch {
    /// A grant in subframe 0, with RNTI 61 and no cyclic shift. Only the cell's identity, bandwidth
    /// and CP length are used.
    pub fn new(cell: Cell, prbs: Range<usize>, modulation: Modulation) -> Result<Self, Error> {
        require(
            !prbs.is_empty() && prbs.end <= cell.bandwidth.prbs(),
            "the resource blocks must lie within the band",
        )?;
        let without = |mut rest: usize, prime: usize| {
            while rest.is_multiple_of(prime) {
                rest /= prime;
            }
            rest
        };
        let why =
            "a PUSCH's number of resource blocks is a product of 2s, 3s and 5s (TS 36.211 §5.3.3)";
        require([2, 3, 5].into_iter().fold(prbs.len(), without) == 1, why)?;
        Ok(Self { cell, prbs, modulation, subframe: 0, rnti: 61, cyclic_shift: 0 })
    }

    /// The modulation and the transport block size of an MCS, TS 36.213 Table 8.6.1-1.
    pub fn mcs(mcs: usize, prbs: usize) -> Result<(Modulation, usize), Error> {
        let order = in_range("the PUSCH's MCS", mcs, 0, 28)?.saturating_sub(1) / 10;
        Ok((Modulation::new(2 + 2 * order)?, transport_block_size(mcs - order, prbs, 1)?))
    }

    /// Moves the grant to subframe `number`.
    pub fn in_subframe(self, number: usize) -> Result<Self, Error> {
        Ok(Self { subframe: in_range("subframe", number, 0, 9)?, ..self })
    }

    /// Sets the UE's RNTI and the DCI's cyclic shift field.
    pub fn of_user(self, rnti: u16, cyclic_shift: usize) -> Result<Self, Error> {
        Ok(Self { rnti, cyclic_shift: in_range("cyclic_shift", cyclic_shift, 0, 7)?, ..self })
    }

    /// The cell.
    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// The allocated subcarriers.
    pub fn band(&self) -> Range<usize> {
        PRB * self.prbs.start..PRB * self.prbs.end
    }

    /// The symbol of each slot that has the DMRS, TS 36.211 §5.5.2.1.2.
    pub fn pilot_symbols(&self) -> [usize; 2] {
        let first = if self.cell.prefix == CyclicPrefix::Normal { 3 } else { 2 };
        [first, first + self.cell.prefix.slot_symbols()]
    }

    /// The SC-FDMA symbols that carry data.
    pub fn data_symbols(&self) -> Vec<usize> {
        (0..self.cell.prefix.symbols())
            .filter(|symbol| !self.pilot_symbols().contains(symbol))
            .collect()
    }

    /// The DMRS of slot 0 or 1, without hopping.
    pub fn pilots(&self, slot: usize) -> Result<Vec<Complex64>, Error> {
        self.dmrs().values(2 * self.subframe + slot)
    }

    /// Their angles, in 2⁻³² of a turn.
    pub(super) fn pilot_angles(&self, slot: usize) -> Result<Vec<i64>, Error> {
        self.dmrs().angles(2 * self.subframe + slot)
    }

    fn dmrs(&self) -> PuschDmrs {
        PuschDmrs {
            id: self.cell.id,
            prefix: self.cell.prefix,
            prbs: self.prbs.len(),
            delta_ss: 0,
            group_hopping: false,
            sequence_hopping: false,
            cyclic_shift: 0,
            dci_cyclic_shift: self.cyclic_shift,
        }
    }

    /// The number of data REs, which equals that of the modulation symbols.
    pub fn elements(&self) -> usize {
        self.band().len() * (self.cell.prefix.symbols() - 2)
    }

    /// The transport format for a block of `tbs` bits. The uplink's soft buffer has no limit.
    pub fn format(&self, tbs: usize, rv: RedundancyVersion) -> TransportFormat {
        let (modulation, coded_bits) = (self.modulation, self.elements() * self.modulation.bits());
        TransportFormat { tbs, modulation, layers: 1, coded_bits, rv, soft_buffer_bits: None }
    }

    /// The scrambling sequence's initial value, TS 36.211 §5.3.1.
    pub fn c_init(&self) -> u32 {
        u32::from(self.rnti) << 14 | (self.subframe << 9 | self.cell.id.number()) as u32
    }

    /// [`FftSize::adc_level`] for its allocation.
    pub fn adc_level(&self, size: FftSize) -> f64 {
        size.adc_level(self.band().len())
    }

    pub(super) fn check_elements(&self, values: &Signal) -> Result<(), Error> {
        let fits = values.is_complex() && values.len() == self.elements();
        require(fits, &format!("this PUSCH has {} complex values", self.elements()))
    }

    pub(super) fn antennas(&self, grids: &Signal) -> Result<usize, Error> {
        require(grids.is_complex(), "a grid is complex")?;
        Grids::check(&self.cell, grids).map(|()| grids.len() / self.cell.elements())
    }

    /// The channel interleaver: each transmitted bit's index in the codeword. TS 36.212 §5.2.2.8
    /// writes modulation symbols row by row, and sends each column as one SC-FDMA symbol.
    pub fn interleaving(&self) -> impl Iterator<Item = usize> + use<> {
        transposition(self.band().len(), self.cell.prefix.symbols() - 2, self.modulation.bits())
    }

    /// The inverse of `interleaving`.
    pub fn deinterleaving(&self) -> impl Iterator<Item = usize> + use<> {
        transposition(self.cell.prefix.symbols() - 2, self.band().len(), self.modulation.bits())
    }
}

/// The indices, read column by column, of a row-major matrix with `bits` in each entry.
fn transposition(rows: usize, columns: usize, bits: usize) -> impl Iterator<Item = usize> {
    let entries = (0..columns).flat_map(move |column| (column..rows * columns).step_by(columns));
    entries.flat_map(move |entry| entry * bits..(entry + 1) * bits)
}
