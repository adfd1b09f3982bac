//! From the samples of a radio to a stream at one of LTE's rates.

use std::f64::consts::TAU;

use anyhow::{Result, ensure};
use bittrue_golden::downlink::{Complex64, FftSize, Scan};

use crate::recording::Samples;
use crate::resampler::Resampler;
use crate::sib1::Sib1;

/// A rate that is this close to one of LTE's is left to the timing loop.
const TOLERANCE: f64 = 20e-6;
const RATES: [f64; 2] = [1.92e6, 61.44e6];
/// The FFT size of the widest cell.
const MOST_POINTS: usize = 2048;

/// How a recording is brought to the receiver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    pub sample_rate: f64,
    /// The frequency in the recording, in Hz, that becomes 0.
    pub centre: f64,
    /// Whether I and Q are swapped.
    pub is_mirrored: bool,
    /// The antennas of each file.
    pub antennas: usize,
}

impl Tuning {
    pub fn check(self) -> Result<Self> {
        let (rate, centre) = (self.sample_rate, self.centre);
        let unit = if rate < 1e3 { " (the unit is Hz)" } else { "" };
        ensure!(
            (RATES[0] * (1.0 - 1e-4)..=RATES[1] * (1.0 + 1e-4)).contains(&rate),
            "the sample rate is {rate} Hz{unit}, but must be 1.92 to 61.44 MHz"
        );
        ensure!(centre.abs() < rate / 2.0, "a CFO of {centre} Hz lies outside the recorded band");
        Ok(self)
    }

    /// The FFT size of its own rate, if that is one of LTE's.
    fn native_size(self) -> Option<FftSize> {
        FftSize::all().find(|it| (self.sample_rate / it.sample_rate() - 1.0).abs() < TOLERANCE)
    }

    /// The size at which the receiver runs. Another rate becomes the next power of two times 15 kHz.
    pub fn size(self) -> FftSize {
        let points = (self.sample_rate / 15e3).round() as usize;
        let resampled = FftSize::new(points.next_power_of_two().min(MOST_POINTS));
        self.native_size().or(resampled.ok()).unwrap_or(FftSize::SMALLEST)
    }

    /// The receiver's samples for each one of the recording.
    pub fn ratio(self) -> f64 {
        self.native_size().map_or(self.size().sample_rate() / self.sample_rate, |_| 1.0)
    }
}

/// The samples of one or more files, which are the antennas of one radio.
pub struct Tuner<'a> {
    pub files: Vec<Samples<'a>>,
    tuning: Tuning,
    /// What was read of each file, and not yet passed on.
    pending: Vec<Vec<Complex64>>,
    /// The mixer's phase, in turns.
    phase: f64,
    resampler: Option<Resampler>,
}

impl<'a> Tuner<'a> {
    pub fn new(files: Vec<Samples<'a>>, tuning: Tuning) -> Self {
        let resampler = || Resampler::new(tuning.ratio(), tuning.antennas * files.len());
        let resampler = tuning.native_size().is_none().then(resampler);
        Self { pending: vec![Vec::new(); files.len()], files, tuning, phase: 0.0, resampler }
    }

    /// The settings of a scan of its output.
    pub fn scan(&self) -> Scan {
        let mut scan = Scan::new(self.tuning.size());
        scan.antennas = self.tuning.antennas * self.files.len();
        scan.recorded_band = self.tuning.sample_rate;
        scan.read_tdd_config = |bits| Sib1::parse(bits)?.tdd_config();
        scan
    }

    /// The samples that it has read of each antenna.
    pub fn count(&self) -> u64 {
        self.files.iter().map(Samples::count).min().unwrap_or(0) / self.tuning.antennas as u64
    }

    /// Appends some more to `output`, one sample of each antenna in turn, and says whether there may
    /// be more still. It ends with the shortest file.
    pub fn read(&mut self, output: &mut Vec<Complex64>) -> bool {
        let Tuning { sample_rate, centre, is_mirrored, antennas } = self.tuning;
        let mut has_more = true;
        for (file, pending) in self.files.iter_mut().zip(&mut self.pending) {
            has_more &= file.read(pending);
        }
        let count = self.pending.iter().map(Vec::len).min().unwrap_or(0) / antennas;
        let mut tuned = Vec::with_capacity(count * antennas * self.files.len());
        for first in (0..count).map(|it| it * antennas) {
            let mixer =
                if centre == 0.0 { Complex64::ONE } else { Complex64::cis(-TAU * self.phase) };
            self.phase = (self.phase + centre / sample_rate).fract();
            let samples = self.pending.iter().flat_map(|it| &it[first..first + antennas]);
            tuned.extend(samples.map(|it| mixer * if is_mirrored { it.conj() } else { *it }));
        }
        self.pending.iter_mut().for_each(|it| drop(it.drain(..count * antennas)));
        match &mut self.resampler {
            Some(resampler) => resampler.push(&tuned, !has_more, output),
            None => output.append(&mut tuned),
        }
        has_more
    }
}
