//! The positions of the CRS, PSS, SSS and PBCH in a subframe, TS 36.211 §6.6.4, §6.10.1.2 and §6.11.

use std::ops::Range;

use super::cell::{Cell, CyclicPrefix, Duplex, PRB};

/// The subcarriers of the PSS and of the SSS.
pub(crate) const SYNC_LENGTH: usize = 62;

/// A resource element (RE). Subcarriers count from the lowest, and skip DC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Element {
    /// The OFDM symbol l, counted through the subframe.
    pub symbol: usize,
    /// The subcarrier k.
    pub subcarrier: usize,
}

impl Element {
    /// The RE's index in one antenna's grid.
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

/// The subframe within a half frame, and the OFDM symbol, of the SSS and of the PSS.
pub(crate) fn sync_places(duplex: Duplex, prefix: CyclicPrefix) -> [(usize, usize); 2] {
    let slot = prefix.slot_symbols();
    match duplex {
        Duplex::Fdd => [(0, slot - 2), (0, slot - 1)],
        Duplex::Tdd => [(0, 2 * slot - 1), (1, 2)],
    }
}

/// The REs of a PSS or an SSS in `symbol`.
pub(crate) fn sync_elements(cell: &Cell, symbol: usize) -> impl Iterator<Item = Element> {
    rectangle(symbol..symbol + 1, central(cell, SYNC_LENGTH))
}

fn broadcast_symbols(cell: &Cell, subframe: usize) -> impl Iterator<Item = usize> + use<> {
    let slot = cell.prefix.slot_symbols();
    let sync = sync_places(cell.duplex, cell.prefix).into_iter();
    let pbch = if subframe == 0 { slot..slot + 4 } else { 0..0 };
    sync.filter(move |it| it.0 == subframe % 5).map(|it| it.1).chain(pbch)
}

/// The REs of the PSS, the SSS and the PBCH, and those that are reserved beside them.
pub(crate) fn broadcast_elements(cell: &Cell, subframe: usize) -> impl Iterator<Item = Element> {
    broadcast_symbols(cell, subframe).flat_map(|it| rectangle(it..it + 1, central(cell, 6 * PRB)))
}

/// Whether an RE belongs to the PSS, the SSS or the PBCH, or is reserved beside them.
pub(crate) fn is_broadcast(cell: &Cell, subframe: usize, element: Element) -> bool {
    broadcast_symbols(cell, subframe).any(|it| it == element.symbol)
        && central(cell, 6 * PRB).contains(&element.subcarrier)
}

/// The OFDM symbols in which `port` has CRS, each with its first subcarrier. The spacing is six.
pub(crate) fn crs_pattern(cell: &Cell, port: usize) -> Vec<(usize, usize)> {
    let slot = cell.prefix.slot_symbols();
    let pattern = match port {
        0 | 1 => vec![0, slot - 3, slot, 2 * slot - 3],
        _ => vec![1, slot + 1],
    };
    let shifted = |(n, symbol): (usize, usize)| (symbol, (3 * (n + port) + cell.id.number()) % 6);
    pattern.into_iter().enumerate().map(shifted).collect()
}

/// A predicate for whether an RE has the CRS of one of the first `ports` ports.
pub(crate) fn crs_predicate(cell: &Cell, ports: usize) -> impl Fn(Element) -> bool {
    let mut is_crs = [[false; 6]; 14];
    for (symbol, first) in (0..ports).flat_map(|port| crs_pattern(cell, port)) {
        is_crs[symbol][first] = true;
    }
    move |element| is_crs[element.symbol][element.subcarrier % 6]
}

/// The PBCH's REs in subframe 0, in the order of mapping. They avoid the CRS of four ports.
pub fn pbch_elements(cell: &Cell) -> Vec<Element> {
    let (slot, is_crs) = (cell.prefix.slot_symbols(), crs_predicate(cell, 4));
    rectangle(slot..slot + 4, central(cell, 6 * PRB)).filter(|&element| !is_crs(element)).collect()
}
