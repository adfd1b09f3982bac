//! CSI reference signals, TS 36.211 §6.10.5.

use super::reference_signals::{MAX_PRBS, Pilot, symbol_c_init};
use super::sequences::gold_qpsk;
use crate::error::{Error, in_range, require};
use crate::lte::config::{Cell, CyclicPrefix, Element, PRB, is_broadcast};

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

    fn place(self, prefix: CyclicPrefix) -> Option<(usize, usize, usize, usize)> {
        let table: &[_] = if prefix == CyclicPrefix::Normal { &CSI_NORMAL } else { &CSI_EXTENDED };
        table.get(self.configuration).copied().filter(|place| self.ports <= place.3)
    }

    pub(crate) fn check(self, cell: &Cell, subframe: usize) -> Result<(), Error> {
        let exists = self.place(cell.prefix).is_some();
        require(
            exists,
            "this CSI-RS configuration does not exist for this number of ports and cyclic prefix",
        )?;
        let pilots = self.pilots(cell, subframe);
        let collides = pilots[0].iter().any(|pilot| is_broadcast(cell, subframe, pilot.element));
        require(
            !collides,
            "CSI-RS is not sent in a subframe where it would collide with the PSS, SSS or PBCH",
        )
    }

    /// For each port from 15, its pilots in `subframe`, by symbol and then by subcarrier.
    pub(crate) fn pilots(self, cell: &Cell, subframe: usize) -> Vec<Vec<Pilot>> {
        let Some((k, l, slot, _)) = self.place(cell.prefix) else { return Vec::new() };
        let prbs = cell.bandwidth.prbs();
        let pair_offsets =
            if cell.prefix == CyclicPrefix::Normal { [0, 6, 1, 7] } else { [0, 3, 6, 9] };
        let of_port = |port: usize| {
            let of_symbol = move |second: usize| {
                let symbol = slot * cell.prefix.slot_symbols() + l + second;
                let cover = if port % 2 == 1 && second == 1 { -1.0 } else { 1.0 };
                let values = gold_qpsk(symbol_c_init(cell, subframe, symbol), MAX_PRBS)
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
        (0..self.ports).map(of_port).collect()
    }
}
