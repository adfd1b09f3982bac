//! Cancelling, in the samples, the CRS, PSS and SSS of a cell that sends nothing else.
//!
//! The cell's identity is known. Its timing and frequency are found on its PSS and SSS. Its channel
//! is a moving average of its pilots, in which the wanted cell's data averages out.

use rustfft::FftDirection;

use super::average::{ChannelAverage, LsRow};
use super::search::TimingAndCfo;
use super::symbols::Symbol;
use super::{search, symbols};
use crate::dsp::{TURN, argument, derotate_by, transform};
use crate::error::{Error, in_range, require};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::{Cell, FftSize, WINDOW_ADVANCE, bins};
use crate::lte::sync::integer_signal;

/// A search that differs from the tracked frequency by more than a subcarrier over this starts afresh.
const LOCK_RANGE: i64 = 15;

/// What a receiver keeps about one interfering cell, from subframe to subframe.
#[derive(Clone, Debug)]
pub struct Canceller {
    pub(super) cell: Cell,
    pub(super) size: FftSize,
    /// The last subframe's samples: a symbol of the cell may begin there.
    previous: Option<Signal>,
    /// How well the PSS and SSS have matched at each timing and frequency.
    pub(super) search_metrics: Option<Signal>,
    lock: Option<TrackingState>,
    average: ChannelAverage,
}

/// The cell's timing, and an oscillator that follows its carrier. Times are samples from the start
/// of the subframe at hand.
#[derive(Clone, Copy, Debug)]
struct TrackingState {
    offsets: TimingAndCfo,
    /// The oscillator has `phase` at the time `origin`.
    origin: i64,
    phase: i64,
}

impl TrackingState {
    fn phase_at(self, time: i64) -> i64 {
        (self.phase + self.offsets.step * (time - self.origin)).rem_euclid(TURN)
    }
}

impl Canceller {
    /// For `cell`, which may be up to 1 ms late and a subcarrier off. Its channel is averaged over
    /// `subframes`, and over `neighbours` pilots to each side, which lie three subcarriers apart.
    pub fn new(
        cell: Cell,
        size: FftSize,
        subframes: usize,
        neighbours: usize,
    ) -> Result<Self, Error> {
        require(size.holds(cell.bandwidth), "the FFT is too small for the interferer's bandwidth")?;
        let average = ChannelAverage::new(
            in_range("subframes", subframes, 1, 40)?,
            in_range("neighbours", neighbours, 0, 24)?,
        );
        Ok(Self { cell, size, previous: None, search_metrics: None, lock: None, average })
    }

    /// How many seconds late the cell is, and how many Hz too high, once it has been found.
    pub fn offsets(&self) -> Option<[f64; 2]> {
        let TimingAndCfo { delay, step } = self.lock?.offsets;
        Some([delay as f64 / self.size.sample_rate(), self.size.hertz(step)])
    }

    /// The subframe without the cell, and the state after it.
    fn cancel_subframe<N: Number>(
        &self,
        path: &Datapath<N>,
        number: usize,
        samples: &Signal,
        gain: f64,
    ) -> (Signal, Self) {
        let (length, format, mut next) =
            (self.size.subframe_samples(), path.words.adc, self.clone());
        let (gain, mut current) = (path.constant(gain.min(1.9)), path.read_iq(samples, format));
        let previous = path.read_iq(self.previous.as_ref().unwrap_or(samples), format);
        let stream = |(previous, current): (&[Iq<N>], &[Iq<N>])| {
            let previous = previous.iter().map(|it| path.quantise_iq(it.scaled(gain), format));
            previous.chain(current.iter().copied()).collect()
        };
        let streams: Vec<Vec<_>> =
            previous.chunks(length).zip(current.chunks(length)).map(stream).collect();
        next.average.next_subframe(path, gain);
        if number % 5 == 1 && self.previous.is_some() {
            let search_metrics = search::search_metrics(
                path,
                (&self.cell, self.size),
                self.search_metrics.as_ref(),
                number - 1,
                &streams,
            );
            next.apply_search_result(path, search::peak_offsets(path, self.size, &search_metrics));
            next.search_metrics = Some(search_metrics);
        }
        if let Some(mut lock) = next.lock {
            let symbols = symbols::overlapping(&self.cell, self.size, number, lock.offsets.delay);
            let follow = |symbol: &Symbol| {
                next.measure(path, symbol, &streams, &mut lock);
                lock
            };
            let locks: Vec<_> = symbols.iter().map(follow).collect();
            for (symbol, lock) in symbols.iter().zip(locks) {
                next.subtract(path, symbol, lock, &mut current);
            }
            next.lock = Some(TrackingState { origin: lock.origin - length as i64, ..lock });
        }
        next.previous = Some(samples.clone());
        (path.write_iq(current, format), next)
    }

    /// The tracked frequency is far better than a search's, and stays unless the two disagree.
    fn apply_search_result<N: Number>(&mut self, path: &Datapath<N>, found: TimingAndCfo) {
        let points = self.size.points() as i64;
        let agrees = |TrackingState { offsets, .. }: &&mut TrackingState| {
            (found.delay - offsets.delay).abs() <= self.size.oversampling() as i64
                && (found.step - offsets.step).abs() <= TURN / (points * LOCK_RANGE)
        };
        match self.lock.as_mut().filter(agrees) {
            Some(TrackingState { offsets, .. }) => {
                self.average.apply_phase_slope(
                    path,
                    &self.cell,
                    (found.delay - offsets.delay) * TURN / points,
                );
                offsets.delay = found.delay;
            }
            None => {
                self.average.clear();
                self.lock = Some(TrackingState { offsets: found, origin: 0, phase: 0 });
            }
        }
    }

    /// If a symbol's CRS has just arrived in full, corrects the oscillator by it, and adds it to the average.
    fn measure<N: Number>(
        &mut self,
        path: &Datapath<N>,
        symbol: &Symbol,
        streams: &[Vec<Iq<N>>],
        lock: &mut TrackingState,
    ) {
        let (points, length) = (self.size.points() as i64, self.size.subframe_samples() as i64);
        let end = symbol.start + points - (WINDOW_ADVANCE * self.size.oversampling()) as i64;
        if !symbol.is_crs || !(1..=length).contains(&end) {
            return;
        }
        let times = || (symbol.start..end).chain(end - points..symbol.start);
        let mut spectra = Vec::new();
        for stream in streams {
            let sample =
                |time| derotate_by(path, stream[(length + time) as usize], lock.phase_at(time));
            spectra.extend(times().map(|time| path.quantise_iq(sample(time), path.words.fft)));
        }
        transform(path, self.size.points(), FftDirection::Forward, &mut spectra);

        let bins: Vec<_> = bins(self.size, self.cell.bandwidth.subcarriers()).collect();
        let (mut rows, mut correlation) = (Vec::new(), Iq::default());
        for (port, pilots) in &symbol.ports {
            for (antenna, spectrum) in spectra.chunks(points as usize).enumerate() {
                let gains = pilots.iter().map(|pilot| {
                    let gain = spectrum[bins[pilot.element.subcarrier]]
                        * path.constant_iq(pilot.value.conj());
                    path.quantise_iq(gain, path.words.channel)
                });
                let gains: Vec<_> = gains.collect();
                let expected = self.average.at(path, &self.cell, (*port, antenna), pilots);
                correlation = correlation.plus_correlation(&gains, &expected);
                rows.push(((*port, antenna), pilots[0].element.subcarrier, gains));
            }
        }
        // The phase is corrected in full, and the frequency by half of its error in each subframe.
        let (error, origin) = (argument(correlation), symbol.start + points / 2);
        (lock.phase, lock.origin) = (lock.phase_at(origin) + error, origin);
        lock.offsets.step += error / (2 * length);
        let correction = derotate_by(path, Iq::one(), error);
        for (link, first, gains) in rows {
            let gains =
                path.write_iq(gains.into_iter().map(|gain| gain * correction), path.words.channel);
            self.average.add(LsRow::new(link, first, gains));
        }
    }

    /// Rebuilds a symbol through the average channel, and takes out what falls into this subframe.
    fn subtract<N: Number>(
        &self,
        path: &Datapath<N>,
        symbol: &Symbol,
        lock: TrackingState,
        samples: &mut [Iq<N>],
    ) {
        let (points, length) = (self.size.points(), self.size.subframe_samples());
        let bins: Vec<_> = bins(self.size, self.cell.bandwidth.subcarriers()).collect();
        let mut bodies = vec![Iq::default(); samples.len() / length * points];
        for (antenna, spectrum) in bodies.chunks_mut(points).enumerate() {
            for (port, pilots) in &symbol.ports {
                for (pilot, gain) in
                    pilots.iter().zip(self.average.at(path, &self.cell, (*port, antenna), pilots))
                {
                    spectrum[bins[pilot.element.subcarrier]] =
                        path.quantise_iq(gain * path.constant_iq(pilot.value), path.words.fft);
                }
            }
        }
        transform(path, self.size.points(), FftDirection::Inverse, &mut bodies);
        let times = (symbol.start - symbol.prefix).max(0)
            ..(symbol.start + points as i64).min(length as i64);
        for (samples, body) in samples.chunks_mut(length).zip(bodies.chunks(points)) {
            for time in times.clone() {
                let rebuilt = body[(time - symbol.start).rem_euclid(points as i64) as usize];
                samples[time as usize] =
                    samples[time as usize] - derotate_by(path, rebuilt, -lock.phase_at(time));
            }
        }
    }
}

/// One subframe's samples without the canceller's cell. Subframes must follow each other without a gap.
pub struct CancelCrs<'a> {
    /// What is known of that cell.
    pub canceller: &'a mut Canceller,
    /// The subframe's number.
    pub subframe: usize,
    /// The ADC's, one antenna after another.
    pub samples: &'a Signal,
    /// The AGC's gain over that of the subframe before.
    pub gain_change: f64,
}

impl Step for CancelCrs<'_> {
    type With<'a> = CancelCrs<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { canceller, subframe, samples, gain_change } = self;
        let (number, length) =
            (in_range("subframe", subframe, 0, 9)?, canceller.size.subframe_samples());
        let is_whole = samples.is_complex()
            && samples.len().is_multiple_of(length)
            && (1..=8).contains(&(samples.len() / length))
            && canceller.previous.as_ref().is_none_or(|it| it.len() == samples.len());
        require(is_whole, "each subframe needs all samples of the same antennas, eight at most")?;
        let (cancelled, next) = fast_stage!(chain, Canceller, |path| canceller.cancel_subframe(
            path,
            number,
            samples,
            gain_change
        ));
        *canceller = next;
        let offsets = canceller.lock.map_or([0; 2], |it| [it.offsets.delay, it.offsets.step]);
        chain.tap("cell_offsets", &integer_signal(offsets));
        chain.tap("cancelled", &cancelled);
        Ok(cancelled)
    }
}
