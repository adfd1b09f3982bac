//! Validation of a PDSCH against its subframe, and its RE mapping, TS 36.211 §6.3.5.

use std::iter::repeat_n;
use std::ops::Range;

use super::pdsch::{CodewordFormat, Pdsch};
use super::subframe::{Subframe, csi_rs};
use crate::error::{Error, require};
use crate::lte::config::{
    Cell, CyclicPrefix, Element, PRB, Precoding, Scheme, broadcast_elements, crs_predicate,
    is_broadcast, sync_places,
};
use crate::lte::signals::{Pilot, dmrs};
use crate::lte::transport::TransportFormat;

/// A validated PDSCH, with its REs and codewords.
pub struct Plan<'a> {
    /// The subframe.
    pub subframe: &'a Subframe,
    /// The PDSCH's parameters.
    pub pdsch: &'a Pdsch,
    /// Its resource elements, in the order of mapping.
    pub elements: Vec<Element>,
    /// Its codewords.
    pub codewords: Vec<CodewordPlan>,
}

impl Plan<'_> {
    /// The transmitter's precoding, from the layers to the antennas.
    pub(crate) fn precoding(&self) -> Precoding {
        let own = self.pdsch.scheme.precoding(self.subframe.cell.ports, self.elements.len());
        match &self.pdsch.precoders {
            Some(precoders) => precoders.apply(own, &self.elements),
            None => own,
        }
    }

    /// The precoding from the layers to the ports that the receiver estimates. DMRS include the
    /// beamformer.
    pub(crate) fn receiver_precoding(&self) -> Precoding {
        match self.pdsch.scheme {
            scheme @ Scheme::Dmrs { .. } => {
                scheme.precoding(self.subframe.cell.ports, self.elements.len())
            }
            _ => self.precoding(),
        }
    }

    /// The DMRS of this single-layer PDSCH, followed by the colliding DMRS of each of the `others`.
    pub fn colliding_dmrs(&self, others: &[Cell]) -> Result<Vec<Vec<Pilot>>, Error> {
        let (mut cells, prbs) = (self.pdsch.dmrs(self.subframe), self.pdsch.allocation.slot(0));
        let collide =
            cells.len() == 1 && others.iter().all(|it| it.prefix == self.subframe.cell.prefix);
        require(collide, "colliding DMRS need one layer in each cell, and the same cyclic prefix")?;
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

/// One codeword of a checked PDSCH.
pub struct CodewordPlan {
    /// The transport format.
    pub format: TransportFormat,
    /// The codeword's layers.
    pub layers: Range<usize>,
    /// The scrambling sequence's initial value.
    pub c_init: u32,
}

impl Pdsch {
    /// Validates the PDSCH against `subframe`, and maps it to REs.
    pub fn plan<'a>(&'a self, subframe: &'a Subframe) -> Result<Plan<'a>, Error> {
        let (elements, codewords) = self.lay_out(subframe)?;
        Ok(Plan { subframe, pdsch: self, elements, codewords })
    }

    /// Its resource elements in `subframe`, and its codewords.
    fn lay_out(&self, subframe: &Subframe) -> Result<(Vec<Element>, Vec<CodewordPlan>), Error> {
        let cell = &subframe.cell;
        self.allocation.check(cell.bandwidth)?;
        self.scheme.check(cell.ports)?;
        let count = self.codewords.len();
        let fits = (1..=2).contains(&count) && (count..=4 * count).contains(&self.scheme.streams());
        require(fits, "a PDSCH has one or two code words, each on one to four layers of its own")?;
        let is_dmrs = matches!(self.scheme, Scheme::Dmrs { .. });
        require(is_dmrs || !subframe.is_mbsfn, "an MBSFN subframe needs a PDSCH with DMRS")?;
        require(
            subframe.symbols() == cell.prefix.symbols() || subframe.symbols() > 3 && !is_dmrs,
            "a special subframe's PDSCH needs a DwPTS of over three symbols, and no DMRS",
        )?;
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
                layers <= 2 || cell.prefix == CyclicPrefix::Normal,
                "with the extended cyclic prefix, DMRS has two layers at most",
            )?;
            require(
                self.allocation.slot(0) == self.allocation.slot(1),
                "DMRS needs a localised allocation",
            )?;
            let [(_, symbol), _] = sync_places(cell.duplex, cell.prefix);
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

/// The REs of a validated PDSCH, in mapping order. A PDSCH with DMRS is rate-matched around the
/// CSI-RS. Any other is for a UE that is unaware of the CSI-RS, and is punctured by it.
pub fn pdsch_elements(subframe: &Subframe, pdsch: &Pdsch) -> Vec<Element> {
    let cell = &subframe.cell;
    let (prbs, slot_symbols) = (cell.bandwidth.prbs(), cell.prefix.slot_symbols());
    // For each OFDM symbol and PRB, a bit mask of the subcarriers that other signals occupy.
    let is_crs = crs_predicate(cell, if subframe.is_mbsfn { 0 } else { cell.ports.count() });
    let of_crs = |symbol| {
        (0..PRB)
            .map(|subcarrier| u16::from(is_crs(Element { symbol, subcarrier })) << subcarrier)
            .sum()
    };
    let mut taken: Vec<u16> =
        (0..cell.prefix.symbols()).flat_map(|symbol| repeat_n(of_crs(symbol), prbs)).collect();
    let mut take =
        |element: Element| taken[element.index(cell) / PRB] |= 1 << (element.subcarrier % PRB);
    broadcast_elements(cell, subframe.number).for_each(&mut take);
    if matches!(pdsch.scheme, Scheme::Dmrs { .. }) {
        let pilots = pdsch.dmrs(subframe).into_iter().chain(csi_rs(subframe)).flatten();
        pilots.map(|pilot| pilot.element).chain(subframe.muted_elements()).for_each(take);
    }
    let mut elements =
        Vec::with_capacity(cell.prefix.symbols() * PRB * pdsch.allocation.slot(0).len());
    for symbol in subframe.control_symbols()..subframe.symbols() {
        for prb in pdsch.allocation.slot(symbol / slot_symbols) {
            let block = (0..PRB).map(|k| Element { symbol, subcarrier: PRB * prb + k });
            match taken[symbol * prbs + prb] {
                0 => elements.extend(block),
                taken => elements
                    .extend(block.enumerate().filter(|(k, _)| taken >> k & 1 == 0).map(|it| it.1)),
            }
        }
    }
    elements
}
