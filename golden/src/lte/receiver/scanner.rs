//! Cell acquisition and tracking on a stream of samples, in bounded memory.

use num_complex::Complex64;

use super::buffer::SampleBuffer;
use super::events::Event;
use super::pdsch::Demodulate;
use crate::error::{Error, in_range};
use crate::fixed::Signal;
use crate::lte::acquisition::{DetectedCell, Narrowband, find_cells};
use crate::lte::chain::{Chain, stage};
use crate::lte::config::{Bandwidth, Cell, CellId, Element, FftSize, TddConfig, WINDOW_ADVANCE};
use crate::lte::estimation::Received;
use crate::lte::front_end::Adc;
use crate::lte::sync::{CrsSyncEstimate, SSS_LOOKBACK, SyncState, estimate_sync};

/// The subframes of one search, and those that it shares with the next.
const SEARCHED: i64 = 80;
const OVERLAP: i64 = 5;
/// The subframes that are kept from before a search.
const HISTORY: i64 = 20;
/// The range of the CFO in Hz: of a wide search, and around a cell that was lost.
const WIDE_RANGE: f64 = 120e3;
const NARROW_RANGE: f64 = 5e3;
const MOST_CELLS: usize = 8;

/// Reads the TDD configuration from a transport block, if that is a SIB1 and has one.
type TddReader = fn(&[bool]) -> Option<TddConfig>;

/// The settings of a scan of a recording.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Scan {
    /// The FFT size, which sets the sample rate.
    pub size: FftSize,
    /// The number of receive antennas. The recording has one sample of each in turn.
    pub antennas: usize,
    /// The width in Hz of the band that was recorded. It is under the sample rate after upsampling.
    pub recorded_band: f64,
    /// The cell to follow, in place of the strongest.
    pub cell: Option<CellId>,
    /// Until it gives a TDD cell's configuration, only subframes 0 and 5 are decoded.
    pub read_tdd_config: TddReader,
}

/// [`Scan::run`] for one antenna's recording at the rate of `size`.
pub fn scan(
    chain: &mut Chain,
    size: FftSize,
    source: &mut dyn FnMut(&mut Vec<Complex64>) -> bool,
    report: &mut dyn FnMut(Event),
) -> Result<(), Error> {
    Scan::new(size).run(chain, source, report)
}

impl Scan {
    /// For one antenna, and the strongest cell.
    pub fn new(size: FftSize) -> Self {
        let recorded_band = size.sample_rate();
        Self { size, antennas: 1, recorded_band, cell: None, read_tdd_config: |_| None }
    }

    /// Whether the recording has all of a cell's subcarriers. If not, only its MIB can be read.
    pub fn holds(&self, bandwidth: Bandwidth) -> bool {
        self.size.holds(bandwidth) && 15e3 * bandwidth.subcarriers() as f64 <= self.recorded_band
    }

    /// Whether a wide search finds any cell in `samples`.
    pub fn finds_a_cell(&self, samples: &[Complex64]) -> bool {
        let of_antenna = |it| samples.chunks_exact(self.antennas).map(|all| all[it]).collect();
        let antennas = Vec::from_iter((0..self.antennas).map(of_antenna));
        let search =
            || find_cells(Narrowband::new(&antennas, self.size), -WIDE_RANGE..=WIDE_RANGE, 1);
        !antennas.is_empty() && !search().is_empty()
    }

    /// Finds the cells in a recording, and decodes one of them. `source` appends more samples to its
    /// argument, and returns `false` at the end. At most 160 ms of them are held at a time.
    pub fn run(
        &self,
        chain: &mut Chain,
        source: &mut dyn FnMut(&mut Vec<Complex64>) -> bool,
        report: &mut dyn FnMut(Event),
    ) -> Result<(), Error> {
        let buffer = SampleBuffer::new(source, in_range("antennas", self.antennas, 1, 8)?);
        let (offsets, gain, tdd) = (Vec::new(), 1.0, None);
        Scanner { scan: self, size: self.size, chain, buffer, report, offsets, gain, tdd }.run()
    }
}

pub(super) struct Scanner<'a, 'b> {
    pub(super) scan: &'a Scan,
    pub(super) size: FftSize,
    pub(super) chain: &'a mut Chain,
    pub(super) buffer: SampleBuffer<'b>,
    pub(super) report: &'a mut dyn FnMut(Event),
    /// Each antenna's DC offset, and the gain. They are set at an acquisition, as a radio's would be.
    offsets: Vec<Complex64>,
    pub(super) gain: f64,
    /// What the latest SIB1 of a TDD cell has said.
    pub(super) tdd: Option<(CellId, TddConfig)>,
}

impl Scanner<'_, '_> {
    fn run(&mut self) -> Result<(), Error> {
        let (ratio, period) = (self.size.oversampling(), self.size.subframe_samples() as i64);
        let (mut from, mut done, mut followed) = (0, 0, None);
        loop {
            let floor = i64::max(done, from - HISTORY * period);
            self.buffer.forget_before(floor - period);
            let window = self.buffer.window(from, (SEARCHED * period) as usize, |_, it| it);
            let length = window[0].len();
            if length < 2 * SSS_LOOKBACK * ratio {
                return Ok(());
            }
            let mean = |it: &Vec<Complex64>| it.iter().sum::<Complex64>() / length as f64;
            self.offsets = window.iter().map(mean).collect();
            let samples = Narrowband::new(&window, self.size);
            drop(window);

            let cells = self.search(&samples, followed);
            let mut next = from + (SEARCHED - OVERLAP) * period;
            if let Some((acquisition, track, cell)) = self.acquire(&cells, from, floor)? {
                (self.report)(Event::Cell(acquisition.clone()));
                done = self.follow(&acquisition, track, floor)?;
                if acquisition.mib.is_some() {
                    next = from + OVERLAP * period;
                }
                followed = Some(cell);
            }
            from = next.max(done);
        }
    }

    /// The cells to try, in order. The one that was `followed` before comes first.
    fn search(
        &mut self,
        samples: &Narrowband,
        followed: Option<DetectedCell>,
    ) -> Vec<DetectedCell> {
        let again = |samples: Narrowband, cell: &DetectedCell| {
            let near = cell.frequency_offset - NARROW_RANGE..=cell.frequency_offset + NARROW_RANGE;
            find_cells(samples, near, MOST_CELLS).into_iter().find(|it| it.id == cell.id)
        };
        let mut cells = Vec::from_iter(followed.and_then(|it| again(samples.clone(), &it)));
        if cells.is_empty() {
            cells = find_cells(samples.clone(), -WIDE_RANGE..=WIDE_RANGE, MOST_CELLS);
            if !cells.is_empty() {
                (self.report)(Event::Detected(cells.clone()));
            }
            cells.retain(|it| self.scan.cell.is_none_or(|wanted| wanted == it.id));
            cells.sort_by_key(|it| followed.is_none_or(|known| known.id != it.id));
        }
        // A cell that seems to start late may be there before a gap, with another timing.
        if let Some(first) = cells.first_mut() {
            let half_frame = 5.0 * FftSize::SMALLEST.subframe_samples() as f64;
            while first.start > 2.0 * half_frame
                && let Some(earlier) = again(samples.cut(first.start as usize), first)
            {
                *first = earlier;
            }
        }
        cells
    }

    /// Each antenna's samples from `start`, without the DC offset and with the gain.
    pub(super) fn window(&mut self, start: i64, length: usize) -> Vec<Vec<Complex64>> {
        self.buffer.window(start, length, |antenna, it| (it - self.offsets[antenna]) * self.gain)
    }

    /// One subframe of `antennas` through the AGC, padded with zeros.
    pub(super) fn digitise(
        &mut self,
        cell: &Cell,
        mut antennas: Vec<Vec<Complex64>>,
    ) -> Result<Signal, Error> {
        let size = self.size;
        antennas.iter_mut().for_each(|it| it.resize(size.subframe_samples(), Complex64::ZERO));
        let level = match self.chain.design.is_streaming() {
            true => size.adc_level(cell.bandwidth.subcarriers()),
            false => 1.0,
        };
        Ok(self.chain.run(Adc { size, antennas: &antennas, level })?.samples)
    }

    /// Up to so many `symbols` of the subframe at `track`, to which a streaming receiver adds its own
    /// corrections. `None` if the recording has less than two of them.
    pub(super) fn demodulate(
        &mut self,
        cell: &Cell,
        track: SyncState,
        symbols: usize,
    ) -> Result<Option<Received>, Error> {
        let (size, tracking) = (self.size, self.chain.tracking());
        let end = |symbol| cell.prefix.body_start(size, symbol) + size.points();
        let window = self.window(track.first_sample() + tracking.delay(size), end(symbols - 1));
        let reach = window[0].len() + WINDOW_ADVANCE * size.oversampling();
        let symbols = (0..symbols).take_while(|&symbol| end(symbol) <= reach).count();
        if symbols < 2 {
            return Ok(None);
        }
        let samples = &self.digitise(cell, window)?;
        let (subframe, phase_step) = (track.subframe(), track.step + tracking.phase_step(size));
        self.chain.run(Demodulate { cell, subframe, symbols, size, samples, phase_step }).map(Some)
    }

    pub(super) fn estimate_sync(
        &mut self,
        received: &Received,
        port: usize,
        wanted: &dyn Fn(Element) -> bool,
    ) -> CrsSyncEstimate {
        stage!(self.chain, CellSearch, |path| estimate_sync(path, received.grids(), port, wanted)).1
    }
}
