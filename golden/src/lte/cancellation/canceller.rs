//! Time-domain cancellation of the CRS, PSS and SSS of a cell that sends no data.
//!
//! The interferer's cell identity is known. Its timing and CFO are found from its PSS and SSS. Its
//! channel is the moving average of the LS estimates at its CRS, in which the serving cell's data
//! averages out.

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

/// Tracking restarts if the search's CFO differs from the tracked one by more than 1 / `LOCK_RANGE`
/// of the subcarrier spacing.
const LOCK_RANGE: i64 = 15;

/// The receiver's state for one interfering cell, kept from subframe to subframe.
#[derive(Clone, Debug)]
pub struct Canceller {
    pub(super) cell: Cell,
    pub(super) size: FftSize,
    /// The previous subframe's samples, in which one of the interferer's symbols may begin.
    previous: Option<Signal>,
    /// The accumulated PSS and SSS correlation power for each delay and CFO hypothesis.
    pub(super) search_metrics: Option<Signal>,
    lock: Option<TrackingState>,
    average: ChannelAverage,
}

/// The interferer's timing, and the NCO that tracks its carrier. Times are in samples from the
/// start of the current subframe.
#[derive(Clone, Copy, Debug)]
struct TrackingState {
    offsets: TimingAndCfo,
    /// The time at which the NCO's phase is `phase`.
    origin: i64,
    phase: i64,
}

impl TrackingState {
    fn phase_at(self, time: i64) -> i64 {
        (self.phase + self.offsets.step * (time - self.origin)).rem_euclid(TURN)
    }
}

impl Canceller {
    /// A canceller for `cell`, whose delay may be up to 1 ms and whose CFO up to one subcarrier
    /// spacing. The channel is averaged over `subframes`, and over `neighbours` pilots on each
    /// side. Pilots are three subcarriers apart.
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

    /// The interfering cell.
    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// The FFT size, which sets the sample rate.
    pub fn size(&self) -> FftSize {
        self.size
    }

    /// The interferer's delay in seconds and its CFO in Hz, once it has been found.
    pub fn offsets(&self) -> Option<[f64; 2]> {
        let TimingAndCfo { delay, step } = self.lock?.offsets;
        Some([delay as f64 / self.size.sample_rate(), self.size.hertz(step)])
    }

    /// The samples with the interferer subtracted, and the canceller's next state.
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

    /// The tracked CFO is far more accurate than the search's, so it is kept unless the two disagree.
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

    /// If the symbol has CRS and its FFT window ends in this subframe, updates the NCO from it and
    /// adds its LS estimates to the average.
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
        // The loop corrects all of the phase error, and half of the frequency error per subframe.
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

    /// Reconstructs a symbol from the averaged channel, and subtracts the part within this subframe.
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

/// Subtracts the interfering cell from one subframe's samples. Subframes must be consecutive.
pub struct CancelCrs<'a> {
    /// The interfering cell's state.
    pub canceller: &'a mut Canceller,
    /// The subframe number.
    pub subframe: usize,
    /// The ADC's samples, one antenna after another.
    pub samples: &'a Signal,
    /// The ratio of this subframe's AGC gain to the previous one's.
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
        require(
            is_whole,
            "the canceller needs whole subframes, always from the same 1 to 8 antennas",
        )?;
        let (cancelled, next) = fast_stage!(chain, Canceller, |path| canceller.cancel_subframe(
            path,
            number,
            samples,
            gain_change
        ));
        *canceller = next;
        let offsets = canceller.lock.map_or([0; 2], |it| [it.offsets.delay, it.offsets.step]);
        chain.tap("cell_offsets", &Signal::of_integers(offsets));
        chain.tap("cancelled", &cancelled);
        Ok(cancelled)
    }
}
