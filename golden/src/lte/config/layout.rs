//! Where the PSS, SSS, PBCH and PDSCH lie in a subframe, TS 36.211 §6.3.5, §6.6.4 and §6.11.

use std::iter::repeat_n;
use std::ops::Range;

use super::cell::{Cell, PRB, Subframe};
use super::precoding::Scheme;
use crate::lte::schedule::Pdsch;
use crate::lte::signals::{SYNC_LENGTH, crs_pattern, csi_rs};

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
pub(crate) fn sync_elements(cell: &Cell) -> impl Iterator<Item = Element> {
    let slot = cell.prefix.slot_symbols();
    rectangle(slot - 2..slot, central(cell, SYNC_LENGTH))
}

fn broadcast_symbols(cell: &Cell, subframe: usize) -> Range<usize> {
    let slot = cell.prefix.slot_symbols();
    match subframe {
        0 => slot - 2..slot + 4,
        5 => slot - 2..slot,
        _ => 0..0,
    }
}

/// Whether an element belongs to the PSS, the SSS or the PBCH, or is reserved beside them.
pub(crate) fn is_broadcast(cell: &Cell, subframe: usize, element: Element) -> bool {
    broadcast_symbols(cell, subframe).contains(&element.symbol)
        && central(cell, 6 * PRB).contains(&element.subcarrier)
}

/// A test for the CRS of the first `ports` ports.
pub(crate) fn crs_test(cell: &Cell, ports: usize) -> impl Fn(Element) -> bool {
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
    let (prbs, slot_symbols) = (cell.bandwidth.prbs(), cell.prefix.slot_symbols());
    // For each symbol and resource block, a bit for each subcarrier that something else has.
    let is_crs = crs_test(cell, if subframe.is_mbsfn { 0 } else { cell.ports.count() });
    let of_crs = |symbol| {
        (0..PRB)
            .map(|subcarrier| u16::from(is_crs(Element { symbol, subcarrier })) << subcarrier)
            .sum()
    };
    let mut taken: Vec<u16> =
        (0..cell.prefix.symbols()).flat_map(|symbol| repeat_n(of_crs(symbol), prbs)).collect();
    let mut take =
        |element: Element| taken[element.index(cell) / PRB] |= 1 << (element.subcarrier % PRB);
    rectangle(broadcast_symbols(cell, subframe.number), central(cell, 6 * PRB)).for_each(&mut take);
    if matches!(pdsch.scheme, Scheme::Dmrs { .. }) {
        let pilots = pdsch.dmrs(subframe).into_iter().chain(csi_rs(subframe)).flatten();
        pilots.map(|pilot| pilot.element).chain(subframe.muted_elements()).for_each(take);
    }
    let mut elements =
        Vec::with_capacity(cell.prefix.symbols() * PRB * pdsch.allocation.slot(0).len());
    for symbol in subframe.control_symbols()..cell.prefix.symbols() {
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
