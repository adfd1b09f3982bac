//! Where the PSS, SSS, PBCH and PDSCH lie in a subframe, TS 36.211 §6.3.5, §6.6.4 and §6.11.

use std::ops::Range;

use super::cell::{Cell, PRB, Subframe};
use super::pdsch::Pdsch;
use super::precoding::Scheme;
use super::reference_signals::{crs_pattern, csi_rs, dmrs};
use super::sequences::SYNC_LENGTH;

/// A resource element. Subcarriers count from the lowest, and skip DC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Element {
    /// l, counted through the subframe.
    pub symbol: usize,
    /// k.
    pub subcarrier: usize,
}

impl Element {
    /// Its place in one antenna's grid.
    pub fn index(self, cell: &Cell) -> usize {
        self.symbol * cell.bandwidth.subcarriers() + self.subcarrier
    }
}

fn central(cell: &Cell, subcarriers: usize) -> Range<usize> {
    let first = (cell.bandwidth.subcarriers() - subcarriers) / 2;
    first..first + subcarriers
}

fn rectangle(symbols: Range<usize>, subcarriers: Range<usize>) -> impl Iterator<Item = Element> {
    symbols.flat_map(move |symbol| {
        subcarriers.clone().map(move |subcarrier| Element { symbol, subcarrier })
    })
}

/// The SSS's elements, then the PSS's.
pub(super) fn sync_elements(cell: &Cell) -> impl Iterator<Item = Element> {
    let slot = cell.prefix.slot_symbols();
    rectangle(slot - 2..slot, central(cell, SYNC_LENGTH))
}

/// Whether an element belongs to the PSS, the SSS or the PBCH, or is reserved beside them.
pub(super) fn is_broadcast(cell: &Cell, subframe: usize, element: Element) -> bool {
    let slot = cell.prefix.slot_symbols();
    let symbols = match subframe {
        0 => slot - 2..slot + 4,
        5 => slot - 2..slot,
        _ => 0..0,
    };
    symbols.contains(&element.symbol) && central(cell, 6 * PRB).contains(&element.subcarrier)
}

/// A test for the CRS of the first `ports` ports.
pub(super) fn crs_test(cell: &Cell, ports: usize) -> impl Fn(Element) -> bool {
    let mut is_crs = [[false; 6]; 14];
    for (symbol, first) in (0..ports).flat_map(|port| crs_pattern(cell, port)) {
        is_crs[symbol][first] = true;
    }
    move |element| is_crs[element.symbol][element.subcarrier % 6]
}

/// The PBCH's elements in subframe 0, in the order of mapping. They avoid the CRS of four ports.
pub fn pbch_elements(cell: &Cell) -> Vec<Element> {
    let (slot, is_crs) = (cell.prefix.slot_symbols(), crs_test(cell, 4));
    rectangle(slot..slot + 4, central(cell, 6 * PRB)).filter(|&element| !is_crs(element)).collect()
}

/// A checked PDSCH's elements, in the order of mapping. One with DMRS goes around the CSI-RS;
/// any other is for a terminal that knows of none, and is punctured by it.
pub fn pdsch_elements(subframe: &Subframe, pdsch: &Pdsch) -> Vec<Element> {
    let cell = &subframe.cell;
    let mut is_pilot = vec![false; cell.elements()];
    if let Scheme::Dmrs { layers, scrambling_id } = pdsch.scheme {
        let own = (0..layers).map(|layer| {
            dmrs(cell, subframe.number, layer, scrambling_id, pdsch.allocation.slot(0))
        });
        own.chain(csi_rs(subframe))
            .flatten()
            .for_each(|pilot| is_pilot[pilot.element.index(cell)] = true);
    }
    let is_crs = crs_test(cell, cell.ports.count());
    let of_symbol = |symbol: usize| {
        let prbs = pdsch.allocation.slot(symbol / cell.prefix.slot_symbols());
        prbs.iter().flat_map(move |prb| rectangle(symbol..symbol + 1, PRB * prb..PRB * (prb + 1)))
    };
    let is_free = |&it: &Element| {
        !is_crs(it) && !is_broadcast(cell, subframe.number, it) && !is_pilot[it.index(cell)]
    };
    (subframe.control_symbols()..cell.prefix.symbols())
        .flat_map(of_symbol)
        .filter(is_free)
        .collect()
}
