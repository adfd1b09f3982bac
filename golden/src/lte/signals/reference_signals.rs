//! Cell-specific and UE-specific reference signals, and the PSS and SSS: TS 36.211 §6.10 and §6.11.

use num_complex::Complex64;

use super::sequences::{gold_qpsk, pss, sss};
use crate::lte::config::{
    Cell, CyclicPrefix, Element, PRB, crs_pattern, sync_elements, sync_places,
};

/// N_RB^max,DL, for which every sequence is laid out.
pub(super) const MAX_PRBS: usize = 110;

/// Table 6.10.3.2-1, for ports 7 to 14.
#[rustfmt::skip]
const DMRS_COVERS: [[f64; 4]; 8] = [
    [1., 1., 1., 1.], [1., -1., 1., -1.], [1., 1., 1., 1.], [1., -1., 1., -1.],
    [1., 1., -1., -1.], [-1., -1., 1., 1.], [1., -1., -1., 1.], [-1., 1., 1., -1.],
];

/// A reference symbol: a known value of magnitude 1, and its RE.
#[derive(Clone, Copy, Debug)]
pub struct Pilot {
    /// The RE.
    pub element: Element,
    /// The transmitted value.
    pub value: Complex64,
}

/// c_init of the CRS and of the CSI-RS, for the subframe's OFDM symbol `symbol`.
pub(super) fn symbol_c_init(cell: &Cell, subframe: usize, symbol: usize) -> usize {
    let (id, slot_symbols) = (cell.id.number(), cell.prefix.slot_symbols());
    let (slot, l) = (2 * subframe + symbol / slot_symbols, symbol % slot_symbols);
    (((7 * (slot + 1) + l + 1) * (2 * id + 1)) << 10)
        + 2 * id
        + usize::from(cell.prefix == CyclicPrefix::Normal)
}

/// The CRS of `port` (0 to 3), by symbol and then by subcarrier.
pub fn crs(cell: &Cell, subframe: usize, port: usize) -> Vec<Pilot> {
    let prbs = cell.bandwidth.prbs();
    let of_symbol = |(symbol, first): (usize, usize)| {
        let values = gold_qpsk(symbol_c_init(cell, subframe, symbol), MAX_PRBS + prbs)
            .into_iter()
            .skip(MAX_PRBS - prbs);
        values.enumerate().map(move |(m, value)| Pilot {
            element: Element { symbol, subcarrier: first + 6 * m },
            value,
        })
    };
    crs_pattern(cell, port).into_iter().flat_map(of_symbol).collect()
}

/// The SSS and then the PSS, if the subframe has either. In TDD one of the two is then empty.
pub fn sync_signals(cell: &Cell, subframe: usize) -> Vec<Vec<Pilot>> {
    let places = sync_places(cell.duplex, cell.prefix);
    if places.iter().all(|it| it.0 != subframe % 5) {
        return Vec::new();
    }
    let secondary =
        sss(cell.id, subframe == 5).map(|bit| Complex64::from(if bit { -1.0 } else { 1.0 }));
    let placed = |(values, (own, symbol)): ([Complex64; _], (usize, usize))| {
        let elements = sync_elements(cell, symbol).filter(|_| own == subframe % 5);
        elements.zip(values).map(|(element, value)| Pilot { element, value }).collect()
    };
    [secondary, pss(cell.id)].into_iter().zip(places).map(placed).collect()
}

/// The DMRS of port 7 + `layer` in the resource blocks `prbs`, by symbol and then by subcarrier.
/// With the extended CP there are two layers, otherwise eight.
pub fn dmrs(
    cell: &Cell,
    subframe: usize,
    layer: usize,
    scrambling_id: bool,
    prbs: &[usize],
) -> Vec<Pilot> {
    let (slot_symbols, is_normal) =
        (cell.prefix.slot_symbols(), cell.prefix == CyclicPrefix::Normal);
    let per_prb = if is_normal { 3 } else { 4 };
    let seed = (((subframe + 1) * (2 * cell.id.number() + 1)) << 16) + usize::from(scrambling_id);
    let sequence = gold_qpsk(seed, 4 * per_prb * MAX_PRBS);
    let mut pilots = Vec::new();
    for l in 0..4 {
        let symbol = (l / 2 + 1) * slot_symbols - 2 + l % 2;
        for (&prb, m) in prbs.iter().flat_map(|prb| (0..per_prb).map(move |m| (prb, m))) {
            let (k, cover) = if is_normal {
                let k = 5 * m + usize::from(matches!(layer, 0 | 1 | 4 | 6));
                (k, DMRS_COVERS[layer][if (m + prb) % 2 == 0 { l } else { 3 - l }])
            } else {
                // Table 6.10.3.2-2: port 8 has (-1, +1), reversed for odd m'.
                (3 * m + 1 + l / 2, if layer == 1 && (l + m) % 2 == 0 { -1.0 } else { 1.0 })
            };
            let value = cover * sequence[per_prb * (l * MAX_PRBS + prb) + m];
            pilots.push(Pilot { element: Element { symbol, subcarrier: PRB * prb + k }, value });
        }
    }
    pilots
}
