//! Follows a cell from subframe to subframe.

use super::acquire::LOOKAHEAD;
use super::events::{Acquisition, Event, Snapshot};
use super::scanner::Scanner;
use crate::error::Error;
use crate::lte::config::{Cell, Duplex, pbch_elements};
use crate::lte::control::{DecodePbch, DecodePcfich, Mib, control_symbols};
use crate::lte::estimation::Received;
use crate::lte::sync::SyncState;

/// After about this many subframes without the cell, the search starts again.
const MAX_MISSED_SUBFRAMES: usize = 20;
/// The loops for timing and CFO correct one part in this many of each error.
const DAMPING: i64 = 4;
const SNAPSHOTS: usize = 5;

impl Scanner<'_, '_> {
    /// Decodes every subframe from `floor` on, until the cell is lost. Returns the next sample.
    pub(super) fn follow(
        &mut self,
        acquisition: &Acquisition,
        found: SyncState,
        floor: i64,
    ) -> Result<i64, Error> {
        let (size, cell, has_mib) = (self.size, acquisition.cell, acquisition.mib.is_some());
        let (period, is_whole) = (size.subframe_samples() as i64, self.scan.holds(cell.bandwidth));
        let view = if is_whole { cell } else { cell.centre() };
        // The recording may begin within the subframe's first CP.
        let earliest = floor - 8 * size.oversampling() as i64;
        let mut track = found.moved(-(found.first_sample() - earliest).div_euclid(period), size);
        while self.downlink_symbols(&cell, track.subframe()) == 0 {
            track = track.moved(1, size);
        }
        let (mut misses, mut last_seen, mut snapshots) = (0usize, found.first_sample(), 0);
        // Without a MIB the search soon restarts, to try for one again.
        let end = if has_mib { i64::MAX } else { found.first_sample() + LOOKAHEAD * period };
        self.chain.reset();
        while misses < MAX_MISSED_SUBFRAMES && track.first_sample() <= end {
            let start = track.first_sample() + self.chain.tracking().delay(size);
            self.buffer.forget_before(last_seen.min(start) - period);
            let symbols = self.downlink_symbols(&cell, track.subframe());
            let Some(received) = self.demodulate(&view, track, symbols)? else { return Ok(start) };
            let sync = self.estimate_sync(&received, 0, &|_| true);
            let cfi = match sync.is_coherent && is_whole {
                true => self.chain.run(DecodePcfich { received: &received })?,
                false => None,
            };
            let is_seen = sync.is_coherent && (cfi.is_some() || !is_whole);
            if is_seen {
                let mib = self.repeated_mib(acquisition, &received)?;
                // Whole frames may be missing from the recording.
                track.count = mib.as_ref().map_or(track.count, |it| 10 * it.frame as i64);
                if snapshots == 0 || mib.is_some() && snapshots < SNAPSHOTS {
                    self.take_snapshot(&received, mib.is_some())?;
                    snapshots += 1;
                }
                if let Some(cfi) = cfi {
                    (self.report)(Event::Cfi { subframe: track.subframe(), cfi });
                    if has_mib && received.grids().symbols == symbols {
                        let frame = track.count.div_euclid(10).rem_euclid(1024) as usize;
                        self.decode_grants(&received, frame, cfi)?;
                    }
                }
                if !self.chain.design.is_streaming() {
                    track = track.corrected(sync, size, DAMPING);
                }
            }
            let is_downlink = |&it: &usize| self.downlink_symbols(&cell, track.subframe() + it) > 0;
            let advance = (1..=5).find(is_downlink).unwrap_or(5);
            if is_seen {
                // A misaligned window occasionally passes as a subframe, so the count decays slowly.
                misses = misses.saturating_sub(2 * advance);
                last_seen = if misses == 0 { last_seen.max(start) } else { last_seen };
            } else if start > found.first_sample() {
                misses += advance;
            } else {
                self.chain.reset();
            }
            track = track.moved(advance as i64, size);
        }
        Ok(last_seen + period)
    }

    /// The OFDM symbols of `subframe` that are known to be downlink.
    fn downlink_symbols(&self, cell: &Cell, subframe: usize) -> usize {
        match self.tdd.filter(|it| it.0 == cell.id) {
            _ if cell.duplex == Duplex::Fdd || subframe.is_multiple_of(5) => cell.prefix.symbols(),
            Some((_, config)) => config.downlink_symbols(cell.prefix, subframe),
            None => 0,
        }
    }

    /// The subframe's MIB, if it has one that describes the same cell as the first.
    fn repeated_mib(
        &mut self,
        first: &Acquisition,
        received: &Received,
    ) -> Result<Option<Mib>, Error> {
        if received.subframe() != 0 || first.mib.is_none() {
            return Ok(None);
        }
        let Cell { bandwidth, ports, phich, .. } = first.cell;
        let mib = self.chain.run(DecodePbch { received })?;
        Ok(mib.filter(|it| (it.bandwidth, it.ports, it.phich) == (bandwidth, ports, phich)))
    }

    fn take_snapshot(&mut self, received: &Received, has_mib: bool) -> Result<(), Error> {
        let cell = received.cell();
        let pbch = match has_mib {
            true => control_symbols(self.chain, received, &pbch_elements(cell), cell.ports)?
                .symbols
                .complex(),
            false => Vec::new(),
        };
        let links = received.channel().as_complex().chunks(cell.elements());
        let channel = links.map(|it| it[..cell.bandwidth.subcarriers()].into()).collect();
        (self.report)(Event::Snapshot(Box::new(Snapshot { channel, pbch })));
        Ok(())
    }
}
