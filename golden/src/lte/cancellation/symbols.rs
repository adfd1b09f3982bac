//! The OFDM symbols of a cell that sends no data, in the receiver's timing.

use crate::lte::config::{Cell, FftSize};
use crate::lte::signals::{Pilot, crs, sync_signals};

pub(super) struct Symbol {
    /// The first sample after the CP.
    pub(super) start: i64,
    pub(super) prefix: i64,
    /// If false, the symbol has the PSS or the SSS, which are assumed to have port 0's channel.
    pub(super) is_crs: bool,
    /// Each port that transmits in this symbol, with its pilots.
    pub(super) ports: Vec<(usize, Vec<Pilot>)>,
}

/// The symbols that overlap the receiver's subframe `number`, if the cell is `delay` samples late.
pub(super) fn overlapping(cell: &Cell, size: FftSize, number: usize, delay: i64) -> Vec<Symbol> {
    let (length, mut symbols) = (size.subframe_samples() as i64, Vec::new());
    for ahead in (-2..=1).filter(|ahead| (delay + ahead * length).abs() < length) {
        let own_number = (number as i64 + ahead).rem_euclid(10) as usize;
        let of_crs: Vec<_> =
            (0..cell.ports.count()).map(|port| crs(cell, own_number, port)).collect();
        let of_sync = [sync_signals(cell, own_number).concat()];
        for symbol in 0..cell.prefix.symbols() {
            let start = delay + ahead * length + cell.prefix.body_start(size, symbol) as i64;
            let prefix = cell.prefix.length(size, symbol) as i64;
            let is_near = start + size.points() as i64 > 0 && start - prefix < length;
            for (is_crs, ports) in [(true, &of_crs[..]), (false, &of_sync)] {
                let own = |pilots: &Vec<Pilot>| {
                    Vec::from_iter(pilots.iter().copied().filter(|it| it.element.symbol == symbol))
                };
                let ports: Vec<_> =
                    ports.iter().map(own).enumerate().filter(|(_, it)| !it.is_empty()).collect();
                if is_near && !ports.is_empty() {
                    symbols.push(Symbol { start, prefix, is_crs, ports });
                }
            }
        }
    }
    symbols
}
