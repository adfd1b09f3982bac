//! Cell-specific, UE-specific and CSI reference signals, TS 36.211 §6.10.

use num_complex::Complex64;

use super::sequences::{gold_qpsk, pss, sss};
use crate::error::{Error, in_range, require};
use crate::lte::config::{Cell, Element, PRB, Prefix, Subframe, is_broadcast, sync_elements};

/// N_RB^max,DL, for which every sequence is laid out.
const MAX_PRBS: usize = 110;

/// (k', l', the slot, the most ports) of each FDD configuration: Tables 6.10.5.2-1 and 6.10.5.2-2.
#[rustfmt::skip]
const CSI_NORMAL: [(usize, usize, usize, usize); 20] = [
    (9, 5, 0, 8), (11, 2, 1, 8), (9, 2, 1, 8), (7, 2, 1, 8), (9, 5, 1, 8),
    (8, 5, 0, 4), (10, 2, 1, 4), (8, 2, 1, 4), (6, 2, 1, 4), (8, 5, 1, 4),
    (3, 5, 0, 2), (2, 5, 0, 2), (5, 2, 1, 2), (4, 2, 1, 2), (3, 2, 1, 2),
    (2, 2, 1, 2), (1, 2, 1, 2), (0, 2, 1, 2), (3, 5, 1, 2), (2, 5, 1, 2),
];
#[rustfmt::skip]
const CSI_EXTENDED: [(usize, usize, usize, usize); 16] = [
    (11, 4, 0, 8), (9, 4, 0, 8), (10, 4, 1, 8), (9, 4, 1, 8),
    (5, 4, 0, 4), (3, 4, 0, 4), (4, 4, 1, 4), (3, 4, 1, 4),
    (8, 4, 0, 2), (6, 4, 0, 2), (2, 4, 0, 2), (0, 4, 0, 2),
    (7, 4, 1, 2), (6, 4, 1, 2), (1, 4, 1, 2), (0, 4, 1, 2),
];

/// Table 6.10.3.2-1, for ports 7 to 14.
#[rustfmt::skip]
const DMRS_COVERS: [[f64; 4]; 8] = [
    [1., 1., 1., 1.], [1., -1., 1., -1.], [1., 1., 1., 1.], [1., -1., 1., -1.],
    [1., 1., -1., -1.], [-1., -1., 1., 1.], [1., -1., -1., 1.], [-1., 1., 1., -1.],
];

/// A known value of magnitude 1, and where it is sent.
#[derive(Clone, Copy, Debug)]
pub struct Pilot {
    /// Its place.
    pub element: Element,
    /// Its value.
    pub value: Complex64,
}

/// The seed that the CRS and the CSI-RS share, for a subframe's symbol number `symbol`.
fn symbol_seed(cell: &Cell, subframe: usize, symbol: usize) -> usize {
    let (id, slot_symbols) = (cell.id.number(), cell.prefix.slot_symbols());
    let (slot, l) = (2 * subframe + symbol / slot_symbols, symbol % slot_symbols);
    (((7 * (slot + 1) + l + 1) * (2 * id + 1)) << 10)
        + 2 * id
        + usize::from(cell.prefix == Prefix::Normal)
}

/// The symbols in which `port` has CRS, each with its first subcarrier. Every sixth follows.
pub(crate) fn crs_pattern(cell: &Cell, port: usize) -> Vec<(usize, usize)> {
    let slot = cell.prefix.slot_symbols();
    let pattern = match port {
        0 | 1 => vec![0, slot - 3, slot, 2 * slot - 3],
        _ => vec![1, slot + 1],
    };
    let shifted = |(n, symbol): (usize, usize)| (symbol, (3 * (n + port) + cell.id.number()) % 6);
    pattern.into_iter().enumerate().map(shifted).collect()
}

/// The CRS of `port` (0 to 3), by symbol and then by subcarrier.
pub fn crs(cell: &Cell, subframe: usize, port: usize) -> Vec<Pilot> {
    let prbs = cell.bandwidth.prbs();
    let of_symbol = |(symbol, first): (usize, usize)| {
        let values = gold_qpsk(symbol_seed(cell, subframe, symbol), MAX_PRBS + prbs)
            .into_iter()
            .skip(MAX_PRBS - prbs);
        values.enumerate().map(move |(m, value)| Pilot {
            element: Element { symbol, subcarrier: first + 6 * m },
            value,
        })
    };
    crs_pattern(cell, port).into_iter().flat_map(of_symbol).collect()
}

/// The SSS and then the PSS, in subframes 0 and 5.
pub fn sync_signals(cell: &Cell, subframe: usize) -> Vec<Vec<Pilot>> {
    if !subframe.is_multiple_of(5) {
        return Vec::new();
    }
    let secondary =
        sss(cell.id, subframe == 5).map(|bit| Complex64::from(if bit { -1.0 } else { 1.0 }));
    let mut elements = sync_elements(cell);
    let placed = |values: [Complex64; _]| {
        values
            .into_iter()
            .zip(elements.by_ref())
            .map(|(value, element)| Pilot { element, value })
            .collect()
    };
    [secondary, pss(cell.id)].map(placed).into()
}

/// The DMRS of port 7 + `layer` in the resource blocks `prbs`, by symbol and then by subcarrier.
/// With the extended prefix there are two layers, otherwise eight.
pub fn dmrs(
    cell: &Cell,
    subframe: usize,
    layer: usize,
    scrambling_id: bool,
    prbs: &[usize],
) -> Vec<Pilot> {
    let (slot_symbols, is_normal) = (cell.prefix.slot_symbols(), cell.prefix == Prefix::Normal);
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

/// A configuration of CSI reference signals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CsiRs {
    configuration: usize,
    ports: usize,
}

impl CsiRs {
    /// FDD configuration 0 to 19, on 1, 2, 4 or 8 ports from port 15.
    pub fn new(configuration: usize, ports: usize) -> Result<Self, Error> {
        if !matches!(ports, 1 | 2 | 4 | 8) {
            return Err(Error::parameter("csi_ports", ports, "1, 2, 4 or 8"));
        }
        Ok(Self { configuration: in_range("csi_config", configuration, 0, 19)?, ports })
    }

    fn place(self, prefix: Prefix) -> Option<(usize, usize, usize, usize)> {
        let table: &[_] = if prefix == Prefix::Normal { &CSI_NORMAL } else { &CSI_EXTENDED };
        table.get(self.configuration).copied().filter(|place| self.ports <= place.3)
    }

    pub(crate) fn check(self, subframe: &Subframe) -> Result<(), Error> {
        let exists = self.place(subframe.cell.prefix).is_some();
        require(
            exists,
            "this CSI-RS configuration does not exist for so many ports with this prefix",
        )?;
        let pilots = csi_rs(&Subframe { csi_rs: Some(self), ..*subframe });
        let collides = pilots[0]
            .iter()
            .any(|pilot| is_broadcast(&subframe.cell, subframe.number, pilot.element));
        require(
            !collides,
            "CSI-RS is not sent in a subframe where it would meet the PSS, SSS or PBCH",
        )
    }
}

/// The subframe's CSI-RS for each port from 15, by symbol and then by subcarrier.
pub fn csi_rs(subframe: &Subframe) -> Vec<Vec<Pilot>> {
    let (cell, prbs) = (&subframe.cell, subframe.cell.bandwidth.prbs());
    let Some((ports, (k, l, slot, _))) =
        subframe.csi_rs.and_then(|csi| Some((csi.ports, csi.place(cell.prefix)?)))
    else {
        return Vec::new();
    };
    let pair_offsets = if cell.prefix == Prefix::Normal { [0, 6, 1, 7] } else { [0, 3, 6, 9] };
    let of_port = |port: usize| {
        let of_symbol = move |second: usize| {
            let symbol = slot * cell.prefix.slot_symbols() + l + second;
            let cover = if port % 2 == 1 && second == 1 { -1.0 } else { 1.0 };
            let values = gold_qpsk(symbol_seed(cell, subframe.number, symbol), MAX_PRBS)
                .into_iter()
                .skip((MAX_PRBS - prbs) / 2)
                .take(prbs);
            values.enumerate().map(move |(prb, value)| Pilot {
                element: Element { symbol, subcarrier: PRB * prb + k - pair_offsets[port / 2] },
                value: cover * value,
            })
        };
        (0..2).flat_map(of_symbol).collect()
    };
    (0..ports).map(of_port).collect()
}

impl Subframe {
    /// The CRS of `port` that it carries: an MBSFN subframe has those of its control region alone.
    pub(crate) fn crs(&self, port: usize) -> Vec<Pilot> {
        let mut pilots = crs(&self.cell, self.number, port);
        pilots.retain(|pilot| !self.is_mbsfn || pilot.element.symbol < self.control_symbols());
        pilots
    }

    /// The elements of its zero-power CSI-RS: those of four ports, in each muted configuration.
    pub(crate) fn muted_elements(&self) -> impl Iterator<Item = Element> {
        let muted = (0..16).filter(|configuration| self.muted >> configuration & 1 == 1);
        muted.flat_map(|configuration| {
            let ports = csi_rs(&Self { csi_rs: Some(CsiRs { configuration, ports: 4 }), ..*self });
            ports.into_iter().flatten().map(|pilot| pilot.element)
        })
    }
}
