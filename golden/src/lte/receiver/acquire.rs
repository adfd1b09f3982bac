//! From a cell that the wide search has found to its fine timing and its MIB.

use num_complex::Complex64;

use super::events::Acquisition;
use super::scanner::Scanner;
use crate::error::Error;
use crate::lte::acquisition::DetectedCell;
use crate::lte::config::{Bandwidth, Cell, Duplex, Element, Ports};
use crate::lte::control::{DecodePbch, Mib};
use crate::lte::estimation::Received;
use crate::lte::front_end::{Decimate, Derotate};
use crate::lte::sync::{SearchCell, SyncState};

/// The number of subframes after the first PSS in which a MIB is looked for.
pub(super) const LOOKAHEAD: i64 = 40;
/// The number of subframes whose CRS refine the search's timing.
const REFINING_SUBFRAMES: i64 = 5;
/// The mean power at which the radio's gain puts a cell.
const RADIO_POWER: f64 = 0.25;
/// The cells whose MIB is tried.
const TRIED_CELLS: usize = 3;

type Acquired = (Acquisition, SyncState, DetectedCell);

impl Scanner<'_, '_> {
    /// The first of `cells` that has a MIB, or else the first. They were found from sample `from` on,
    /// and the samples before `floor` are done with.
    pub(super) fn acquire(
        &mut self,
        cells: &[DetectedCell],
        from: i64,
        floor: i64,
    ) -> Result<Option<Acquired>, Error> {
        let mut first = None;
        for cell in cells.iter().take(TRIED_CELLS) {
            let acquired = self.acquire_one(cell, from, floor)?;
            if acquired.0.mib.is_some() {
                return Ok(Some(acquired));
            }
            first.get_or_insert(acquired);
        }
        Ok(first)
    }

    fn acquire_one(
        &mut self,
        found: &DetectedCell,
        from: i64,
        floor: i64,
    ) -> Result<Acquired, Error> {
        let (size, ratio) = (self.size, self.size.oversampling() as f64);
        let mut centre = Cell::new(found.id, Bandwidth::ALL[0], found.prefix, Ports::ALL[2]);
        centre.duplex = found.duplex;
        let step = size.phase_step(found.frequency_offset);
        let timing = [from as f64 + found.start * ratio, found.drift * ratio];
        let mut track = SyncState::new(timing, found.subframe as i64, step);
        self.set_gain(track);
        // A running mean of the search's timing and those of these subframes.
        let spacing = if found.duplex == Duplex::Tdd { 5 } else { 1 };
        for count in 0..REFINING_SUBFRAMES {
            let Some(received) = self.alone(&centre, track.moved(count * spacing, size))? else {
                break;
            };
            let sync = self.estimate_sync(&received, 0, &|_| true);
            if sync.is_coherent {
                track = track.corrected(sync, size, count + 2);
                track.step = step;
            }
        }
        let frame = track.moved(-track.count, size);
        let (cell, mib) = match self.first_mib(&centre, frame, floor)? {
            Some((frames, mib)) => {
                track.count += 10 * (mib.frame as i64 - frames);
                let Mib { bandwidth, ports, phich, .. } = mib;
                (Cell { bandwidth, ports, phich, ..centre }, Some(mib))
            }
            None => (self.cell_from_pilots(centre, track)?, None),
        };
        let acquisition = Acquisition {
            cell,
            mib,
            frequency_offset: found.frequency_offset,
            frame_start: frame.first_sample(),
            is_found_by_design: self.is_found_by_design(&centre, track)?,
        };
        Ok((acquisition, track, *found))
    }

    /// A streaming receiver's AGC has a limited range. The others have an analogue one.
    fn set_gain(&mut self, track: SyncState) {
        self.gain = 1.0;
        let samples = self.window(track.first_sample(), self.size.subframe_samples()).concat();
        let power = samples.iter().map(Complex64::norm_sqr).sum::<f64>() / samples.len() as f64;
        if power.is_normal() && self.chain.design.is_streaming() {
            self.gain = (RADIO_POWER / power).sqrt();
        }
    }

    /// A whole subframe, out of any sequence.
    fn alone(&mut self, cell: &Cell, track: SyncState) -> Result<Option<Received>, Error> {
        self.chain.reset();
        self.demodulate(cell, track, cell.prefix.symbols())
    }

    /// The first MIB after `floor`, and how many frames after `frame` it is.
    fn first_mib(
        &mut self,
        centre: &Cell,
        frame: SyncState,
        floor: i64,
    ) -> Result<Option<(i64, Mib)>, Error> {
        let pbch_start = centre.prefix.body_start(self.size, centre.prefix.slot_symbols()) as i64;
        for frames in -1..=LOOKAHEAD / 10 {
            let first = frame.moved(10 * frames, self.size);
            if first.first_sample() + pbch_start >= floor
                && let Some(received) = self.alone(centre, first)?
                && let Some(mib) = self.chain.run(DecodePbch { received: &received })?
            {
                // Noise passes one of the twelve CRCs once in 5000 frames. No release uses these bits.
                let has_spare_zeros = !mib.bits[Mib::BITS - 4..].contains(&true);
                if has_spare_zeros || self.estimate_sync(&received, 0, &|_| true).is_coherent {
                    return Ok(Some((frames, mib)));
                }
            }
        }
        Ok(None)
    }

    /// Infers the bandwidth and the number of ports from the CRS that are present.
    fn cell_from_pilots(&mut self, mut cell: Cell, track: SyncState) -> Result<Cell, Error> {
        let scan = self.scan;
        for bandwidth in Bandwidth::ALL.into_iter().skip(1).filter(|&it| scan.holds(it)) {
            let (wider, inner) = (Cell { bandwidth, ..cell }, cell.bandwidth.subcarriers());
            let is_outer = |element: Element| {
                (2 * element.subcarrier + 1).abs_diff(bandwidth.subcarriers()) > inner
            };
            match self.alone(&wider, track)? {
                Some(received) if self.estimate_sync(&received, 0, &is_outer).is_coherent => {
                    cell = wider
                }
                _ => break,
            }
        }
        if let Some(received) = self.alone(&cell, track)? {
            // Noise can look coherent on one port, so four ports require the CRS of both ports 2 and 3.
            let present = (1..4)
                .take_while(|&port| self.estimate_sync(&received, port, &|_| true).is_coherent)
                .count();
            cell.ports = Ports::ALL[[0, 1, 1, 2][present]];
        }
        Ok(cell)
    }

    fn is_found_by_design(&mut self, cell: &Cell, track: SyncState) -> Result<Option<bool>, Error> {
        if cell.duplex == Duplex::Tdd {
            return Ok(None);
        }
        let (size, length) = (self.size, self.size.subframe_samples());
        let mut window = self.window(track.first_sample(), length);
        window.truncate(1);
        self.chain.reset();
        let samples = &self.digitise(cell, window)?;
        let samples = &self.chain.run(Derotate { samples, length, phase_step: track.step })?;
        let narrowband = &self.chain.run(Decimate { size, samples })?;
        Ok(Some(self.chain.run(SearchCell { narrowband })?.is_some_and(|it| it.id == cell.id)))
    }
}
