//! The samples that the wide search works on.

use std::f64::consts::TAU;
use std::iter::successors;
use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::dsp::decimator_taps;
use crate::lte::config::FftSize;

pub(super) const SIZE: FftSize = FftSize::SMALLEST;
pub(super) const RATE: f64 = 1.92e6;
/// The samples of an OFDM symbol without its CP, of a subframe, and of a half frame.
pub(super) const POINTS: usize = 128;
pub(super) const SUBFRAME: usize = 15 * POINTS;
pub(super) const HALF_FRAME: usize = 5 * SUBFRAME;
/// An FFT window opens this many samples early, for paths before the strongest.
const ADVANCE: i64 = 3;

/// Each antenna's samples at 1.92 MHz, without DC, and scaled to a mean power of 1.
#[derive(Clone)]
pub(crate) struct Narrowband {
    pub(super) antennas: Vec<Vec<Complex64>>,
    /// Their mean power before the scaling.
    pub(super) power: f64,
    fft: Arc<dyn Fft<f64>>,
}

impl Narrowband {
    pub(crate) fn new(antennas: &[Vec<Complex64>], size: FftSize) -> Self {
        let mut antennas = Vec::from_iter(antennas.iter().map(|it| decimated(it, size)));
        // A radio's DC offset wanders, above all after its start.
        for subframe in antennas.iter_mut().flat_map(|it| it.chunks_mut(SUBFRAME)) {
            let mean = subframe.iter().sum::<Complex64>() / subframe.len() as f64;
            subframe.iter_mut().for_each(|it| *it -= mean);
        }
        let count = antennas.iter().map(Vec::len).sum::<usize>() as f64;
        let power = antennas.iter().flatten().map(Complex64::norm_sqr).sum::<f64>() / count;
        let gain = if power.is_normal() { power.sqrt().recip() } else { 0.0 };
        antennas.iter_mut().flatten().for_each(|it| *it *= gain);
        Self { antennas, power, fft: FftPlanner::new().plan_fft_forward(POINTS) }
    }

    /// Only its first `length` samples.
    pub(crate) fn cut(&self, length: usize) -> Self {
        let antennas = self.antennas.iter().map(|it| it[..length.min(it.len())].into()).collect();
        Self { antennas, power: self.power, fft: self.fft.clone() }
    }

    pub(super) fn len(&self) -> usize {
        self.antennas[0].len()
    }

    /// Whether it has the OFDM symbol whose CP ends at `start`.
    pub(super) fn holds(&self, start: i64) -> bool {
        start >= ADVANCE && start + POINTS as i64 <= self.len() as i64
    }

    /// The samples in `range` with a CFO of `hertz` removed, and zeros beyond the ends.
    pub(super) fn derotated(
        &self,
        antenna: usize,
        range: Range<i64>,
        hertz: f64,
    ) -> impl Iterator<Item = Complex64> {
        let at = move |n: i64| usize::try_from(n).ok().and_then(|n| self.antennas[antenna].get(n));
        let phasors = phasors(range.start, -hertz);
        range.zip(phasors).map(move |(n, phasor)| at(n).map_or(Complex64::ZERO, |it| it * phasor))
    }

    /// The DFT of the symbol whose CP ends at `start`. A tone's bin has the tone's amplitude.
    pub(super) fn spectrum(&self, antenna: usize, start: i64, hertz: f64) -> Vec<Complex64> {
        let window = start - ADVANCE..start - ADVANCE + POINTS as i64;
        let mut values =
            Vec::from_iter(self.derotated(antenna, window, hertz).map(|it| it / POINTS as f64));
        values.rotate_left(ADVANCE as usize);
        self.fft.process(&mut values);
        values
    }

    /// Takes away the symbol that has this `spectrum`, and its CP of `prefix` samples.
    pub(super) fn subtract(
        &mut self,
        antenna: usize,
        (start, prefix): (i64, usize),
        hertz: f64,
        spectrum: &[Complex64],
    ) {
        // The inverse DFT is the conjugate of the conjugates' DFT.
        let mut conjugates = Vec::from_iter(spectrum.iter().map(Complex64::conj));
        self.fft.process(&mut conjugates);
        let first = start - prefix as i64;
        for (n, phasor) in (first..start + POINTS as i64).zip(phasors(first, hertz)) {
            let place = usize::try_from(n).ok().and_then(|n| self.antennas[antenna].get_mut(n));
            if let Some(sample) = place {
                *sample -=
                    conjugates[(n - start).rem_euclid(POINTS as i64) as usize].conj() * phasor;
            }
        }
    }
}

/// e^(j2π·`hertz`·t) at the samples from `first` on.
fn phasors(first: i64, hertz: f64) -> impl Iterator<Item = Complex64> {
    let radians = TAU * hertz / RATE;
    let step = Complex64::cis(radians);
    successors(Some(Complex64::cis(radians * first as f64)), move |it| Some(it * step))
}

/// With the receiver's own filter, but with a gain of 1.
fn decimated(samples: &[Complex64], size: FftSize) -> Vec<Complex64> {
    let ratio = size.oversampling();
    if ratio == 1 {
        return samples.into();
    }
    let taps = Vec::from_iter(decimator_taps(ratio).map(|it| it / (ratio as f64).sqrt()));
    let half = taps.len() / 2;
    let output = |centre: usize| {
        let (samples, taps) =
            (&samples[centre.saturating_sub(half)..], &taps[half.saturating_sub(centre)..]);
        samples.iter().zip(taps).map(|(sample, tap)| sample * tap).sum()
    };
    (0..samples.len()).step_by(ratio).map(output).collect()
}
