//! Cell acquisition and tracking on a stream of samples, in bounded memory.

use num_complex::Complex64;

use super::events::{Acquisition, Equalised, Event, SystemInformation};
use super::pdsch::{DecodePdsch, DecodedPdsch, Demodulate};
use crate::error::Error;
use crate::fec::turbo::RedundancyVersion;
use crate::lte::chain::{Chain, stage};
use crate::lte::config::{Bandwidth, Cell, Element, FftSize, Ports, WINDOW_ADVANCE};
use crate::lte::control::{Dci, DciFormat, DecodePbch, DecodePcfich, DecodePdcch, P_RNTI, SI_RNTI};
use crate::lte::detection::Detector;
use crate::lte::estimation::Received;
use crate::lte::front_end::{Adc, Decimate};
use crate::lte::schedule::{CodewordPlan, Subframe, pdsch_elements};
use crate::lte::sync::{
    CrsSyncEstimate, SSS_LOOKBACK, SearchCell, SyncState, Synchronisation, estimate_sync,
};
use crate::lte::transport::SoftBuffer;

/// The number of subframes that are kept from before the search window.
const HISTORY: i64 = 10;
/// The number of subframes after the search window in which a MIB is looked for.
const LOOKAHEAD: i64 = 40;
/// After about this many subframes without the cell, the search starts again.
const MAX_MISSED_SUBFRAMES: usize = 20;
/// The number of subframes whose CRS refine the cell search's timing and CFO.
const REFINING_SUBFRAMES: i64 = 5;

/// Decodes one antenna's recording at the rate of `size`. `source` appends more samples to its
/// argument, and returns `false` at the end. About 60 ms of them are held at a time.
///
/// Of a cell that is wider than the recording, only the MIB can be read.
pub fn scan(
    chain: &mut Chain,
    size: FftSize,
    source: &mut dyn FnMut(&mut Vec<Complex64>) -> bool,
    report: &mut dyn FnMut(Event),
) -> Result<(), Error> {
    let mut scanner =
        Scanner { chain, size, source, samples: Vec::new(), first: 0, has_ended: false };
    let (ratio, period) = (size.oversampling() as i64, size.subframe_samples() as i64);
    let (mut from, mut done) = (0, 0);
    loop {
        let floor = i64::max(done, from - HISTORY * period);
        scanner.forget_before(floor - period);
        let length = 5 * period + 2 * SSS_LOOKBACK as i64 * ratio;
        let (mut window, present) = scanner.window(from, length as usize);
        if present < 2 * SSS_LOOKBACK * ratio as usize {
            return Ok(());
        }
        window.truncate(present);
        let digitised = scanner.chain.run(Adc { size, antennas: &[window], level: 1.0 })?.samples;
        let narrowband = scanner.chain.run(Decimate { size, samples: &digitised })?;
        let found = scanner.chain.run(SearchCell { narrowband: &narrowband })?;
        match found.map(|found| scanner.acquire(&found, from, floor)).transpose()?.flatten() {
            Some((acquisition, track)) => {
                report(Event::Cell(acquisition.clone()));
                done = scanner.follow(&acquisition, track, floor, report)?;
                from = done.max(from + 5 * period);
            }
            None => from += 5 * period,
        }
    }
}

struct Scanner<'a> {
    chain: &'a mut Chain,
    size: FftSize,
    source: &'a mut dyn FnMut(&mut Vec<Complex64>) -> bool,
    samples: Vec<Complex64>,
    /// The index in the recording of the first buffered sample.
    first: i64,
    has_ended: bool,
}

impl Scanner<'_> {
    fn forget_before(&mut self, sample: i64) {
        let count = (sample - self.first).clamp(0, self.samples.len() as i64);
        self.samples.drain(..count as usize);
        self.first += count;
    }

    /// `length` samples from `start`, padded with zeros, and how many of them precede the
    /// recording's end.
    fn window(&mut self, start: i64, length: usize) -> (Vec<Complex64>, usize) {
        let offset = start - self.first;
        while !self.has_ended && (self.samples.len() as i64) < offset + length as i64 {
            self.has_ended = !(self.source)(&mut self.samples);
        }
        let at = |index: i64| {
            usize::try_from(index)
                .ok()
                .and_then(|index| self.samples.get(index))
                .copied()
                .unwrap_or_default()
        };
        let present = (self.samples.len() as i64 - offset).clamp(0, length as i64);
        ((offset..offset + length as i64).map(at).collect(), present as usize)
    }

    /// The subframe at `track`; `None` if the recording has less than two symbols of it.
    fn demodulate(&mut self, cell: &Cell, track: SyncState) -> Result<Option<Received>, Error> {
        let size = self.size;
        let (window, present) = self.window(track.first_sample(), size.subframe_samples());
        let window_end = |symbol| {
            cell.prefix.body_start(size, symbol) + size.points()
                - WINDOW_ADVANCE * size.oversampling()
        };
        let symbols =
            (0..cell.prefix.symbols()).take_while(|&symbol| window_end(symbol) <= present).count();
        if symbols < 2 {
            return Ok(None);
        }
        let samples = &self.chain.run(Adc { size, antennas: &[window], level: 1.0 })?.samples;
        let (subframe, phase_step) = (track.subframe(), track.step);
        self.chain.run(Demodulate { cell, subframe, symbols, size, samples, phase_step }).map(Some)
    }

    fn estimate_sync(
        &mut self,
        received: &Received,
        port: usize,
        wanted: &dyn Fn(Element) -> bool,
    ) -> CrsSyncEstimate {
        stage!(self.chain, CellSearch, |path| estimate_sync(path, received.grids(), port, wanted)).1
    }

    /// Confirms a cell by its MIB, or failing that by an SSS correlation too high to be noise.
    fn acquire(
        &mut self,
        found: &Synchronisation,
        from: i64,
        floor: i64,
    ) -> Result<Option<(Acquisition, SyncState)>, Error> {
        let (size, ratio) = (self.size, self.size.oversampling() as i64);
        let centre = Cell::new(found.id, Bandwidth::ALL[0], found.prefix, Ports::ALL[2]);
        let mut track =
            SyncState::new(from + found.start * ratio, found.subframe as i64, found.step / ratio);
        // A running mean of the search's estimate and those of these subframes.
        for later in 0..REFINING_SUBFRAMES {
            let Some(received) = self.demodulate(&centre, track.moved(later, size))? else { break };
            let sync = self.estimate_sync(&received, 0, &|_| true);
            if sync.is_coherent {
                track = track.corrected(sync, size, later + 2);
            }
        }
        let frame = track.moved(-track.count, size);

        let mut mib = None;
        let pbch_start = (found.prefix.body_start(size, found.prefix.slot_symbols())) as i64;
        for frames in -1..=LOOKAHEAD / 10 {
            let first = frame.moved(10 * frames, size);
            if first.first_sample() + pbch_start >= floor
                && let Some(received) = self.demodulate(&centre, first)?
                && self.estimate_sync(&received, 0, &|_| true).is_coherent
                && let Some(decoded) = self.chain.run(DecodePbch { received: &received })?
            {
                track.count += 10 * (decoded.frame as i64 - frames);
                mib = Some(decoded);
                break;
            }
        }
        let cell = match &mib {
            Some(mib) => {
                Cell { bandwidth: mib.bandwidth, ports: mib.ports, phich: mib.phich, ..centre }
            }
            None if found.is_certain => self.cell_from_pilots(centre, track)?,
            None => return Ok(None),
        };
        Ok(Some((
            Acquisition {
                cell,
                mib,
                frequency_offset: size.hertz(track.step),
                frame_start: frame.first_sample(),
            },
            track,
        )))
    }

    /// Infers the bandwidth and the number of ports from the CRS that are present.
    fn cell_from_pilots(&mut self, mut cell: Cell, track: SyncState) -> Result<Cell, Error> {
        let size = self.size;
        for bandwidth in
            Bandwidth::ALL.into_iter().skip(1).filter(|&bandwidth| size.holds(bandwidth))
        {
            let (wider, inner) = (Cell { bandwidth, ..cell }, cell.bandwidth.subcarriers());
            let is_outer = |element: Element| {
                (2 * element.subcarrier + 1).abs_diff(bandwidth.subcarriers()) > inner
            };
            match self.demodulate(&wider, track)? {
                Some(received) if self.estimate_sync(&received, 0, &is_outer).is_coherent => {
                    cell = wider
                }
                _ => break,
            }
        }
        if let Some(received) = self.demodulate(&cell, track)? {
            // Noise can look coherent on one port, so four ports require the CRS of both ports 2 and 3.
            let present = (1..4)
                .take_while(|&port| self.estimate_sync(&received, port, &|_| true).is_coherent)
                .count();
            cell.ports = Ports::ALL[[0, 1, 1, 2][present]];
        }
        Ok(cell)
    }

    /// Decodes every subframe from `floor` on, until the cell is lost. Returns the next sample.
    fn follow(
        &mut self,
        acquisition: &Acquisition,
        found: SyncState,
        floor: i64,
        report: &mut dyn FnMut(Event),
    ) -> Result<i64, Error> {
        let (size, cell) = (self.size, acquisition.cell);
        let (period, is_whole) = (size.subframe_samples() as i64, size.holds(cell.bandwidth));
        let view = if is_whole { cell } else { cell.centre() };
        // The recording may begin within the subframe's first CP.
        let earliest = floor - 8 * size.oversampling() as i64;
        let mut track = found.moved(-(found.first_sample() - earliest).div_euclid(period), size);
        let (mut misses, mut last_seen) = (0usize, found.first_sample());
        // Without a MIB the search soon restarts, to try for one again.
        while misses < MAX_MISSED_SUBFRAMES
            && (acquisition.mib.is_some() || track.count <= found.count + LOOKAHEAD)
        {
            self.forget_before(last_seen.min(track.first_sample()) - period);
            let Some(received) = self.demodulate(&view, track)? else {
                return Ok(track.first_sample());
            };
            let sync = self.estimate_sync(&received, 0, &|_| true);
            let cfi = if sync.is_coherent && is_whole {
                self.chain.run(DecodePcfich { received: &received })?
            } else {
                None
            };
            if sync.is_coherent && (cfi.is_some() || !is_whole) {
                // A misaligned window occasionally passes as a subframe, so the count decays slowly.
                misses = misses.saturating_sub(2);
                last_seen =
                    if misses == 0 { last_seen.max(track.first_sample()) } else { last_seen };
                if let Some(cfi) = cfi {
                    report(Event::Cfi { subframe: track.subframe(), cfi });
                    let subframe = Subframe::new(
                        cell,
                        track.count.div_euclid(10).rem_euclid(1024) as usize,
                        track.subframe(),
                        cfi,
                    );
                    let is_complete = received.grids().symbols == cell.prefix.symbols();
                    if let (Ok(subframe), true) =
                        (subframe, is_complete && acquisition.mib.is_some())
                    {
                        self.decode_grants(&received, &subframe, report)?;
                    }
                }
                track = track.corrected(sync, size, 4);
            } else if track.count > found.count {
                misses += 1;
            }
            track = track.moved(1, size);
        }
        Ok(last_seen + period)
    }

    fn decode_grants(
        &mut self,
        received: &Received,
        subframe: &Subframe,
        report: &mut dyn FnMut(Event),
    ) -> Result<(), Error> {
        for pdcch in
            self.chain.run(DecodePdcch { received, subframe, rntis: &[SI_RNTI, P_RNTI] })?
        {
            let Some(dci) = Dci::parse(&pdcch.bits, subframe.cell.bandwidth) else { continue };
            // In format 1C the redundancy version depends on a schedule that is itself in the data,
            // so all four are tried.
            let versions = if dci.format == DciFormat::Format1C {
                vec![0, 2, 3, 1]
            } else {
                vec![dci.rv.number()]
            };
            let mut best = None;
            for rv in versions {
                let pdsch = Dci { rv: RedundancyVersion::new(rv)?, ..dci.clone() }
                    .pdsch(&subframe.cell, pdcch.rnti)?;
                let (plan, buffers) = (pdsch.plan(subframe)?, &mut [SoftBuffer::default()]);
                let DecodedPdsch { mut blocks, mut demapped } = self.chain.run(DecodePdsch {
                    received,
                    plan: &plan,
                    detector: Detector::Mmse,
                    buffers,
                })?;
                let (block, demapped) = (blocks.remove(0), demapped.remove(0));
                let (symbols, weights) =
                    demapped.symbols.zip(demapped.weights).ok_or_else(|| {
                        Error::Conflict("a scan needs a detector that gives symbols".into())
                    })?;
                let CodewordPlan { format, c_init, .. } = plan.codewords[0];
                let is_good = block.crc_ok;
                if is_good || best.is_none() {
                    best = Some((pdsch, block, Equalised { format, c_init, symbols, weights }));
                }
                if is_good {
                    break;
                }
            }
            let Some((pdsch, block, equalised)) = best else { continue };
            let (frame, elements) = (subframe.frame, pdsch_elements(subframe, &pdsch).len());
            report(Event::Data(Box::new(SystemInformation {
                frame,
                subframe: subframe.number,
                pdcch,
                dci,
                pdsch,
                elements,
                block,
                equalised,
            })));
        }
        Ok(())
    }
}
