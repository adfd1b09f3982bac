//! From the antenna to the FFT: gain control, the ADC, the oscillator and the decimator.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::fixed::{Datapath, Format, Iq, Number, Overflow, Rounding, Signal, TURN};
use crate::lte::chain::{Chain, fast_stage, stage};
use crate::lte::config::FftSize;

/// A DC offset with more than this share of the power is taken out before the ADC.
const DC_LIMIT: f64 = 0.01;
/// The decimator's filter reaches this many output samples to each side.
const FILTER_REACH: usize = 4;

/// A frequency as the oscillator holds it: in `TURN`s a sample.
pub(super) fn phase_step(hertz: f64, size: FftSize) -> i64 {
    ((hertz / size.sample_rate()).fract() * TURN as f64).round() as i64
}

pub(crate) fn hertz(phase_step: i64, size: FftSize) -> f64 {
    phase_step as f64 / TURN as f64 * size.sample_rate()
}

impl Chain {
    /// Digitises the same stretch of time from each antenna, one antenna after another.
    ///
    /// The gain, common to all, gives the strongest symbol's length of signal a power of 1.
    /// This is the analogue part of the receiver, and its last use of floats.
    pub fn adc(&mut self, size: FftSize, antennas: &[Vec<Complex64>]) -> Signal {
        self.adc_with_gain(size, antennas).0
    }

    /// `adc`, and the gain that it chose.
    #[doc(hidden)]
    pub fn adc_with_gain(&mut self, size: FftSize, antennas: &[Vec<Complex64>]) -> (Signal, f64) {
        self.adc_at(size, antennas, 1.0)
    }

    /// `adc_with_gain`, for a power of `level` in place of 1.
    pub(crate) fn adc_at(
        &mut self,
        size: FftSize,
        antennas: &[Vec<Complex64>],
        level: f64,
    ) -> (Signal, f64) {
        let power = |samples: &[Complex64]| {
            samples.iter().map(Complex64::norm_sqr).sum::<f64>() / samples.len() as f64
        };
        let mut analogue = Vec::with_capacity(antennas.iter().map(Vec::len).sum());
        let mut strongest = 0.0;
        for samples in antennas {
            let mean = samples.iter().sum::<Complex64>() / samples.len() as f64;
            let offset =
                if mean.norm_sqr() > DC_LIMIT * power(samples) { mean } else { Complex64::ZERO };
            let start = analogue.len();
            analogue.extend(samples.iter().map(|sample| sample - offset));
            let symbols = analogue[start..].chunks_exact(size.points());
            strongest = symbols.map(power).fold(strongest, f64::max);
        }
        let gain = if strongest.is_normal() { (strongest / level).sqrt().recip() } else { 1.0 };
        let analogue = Signal::from_complex(analogue.into_iter().map(|sample| sample * gain));
        let digitised = fast_stage!(self, Adc, |path| convert(path, &analogue));
        self.tap("adc", &digitised);
        (digitised, gain)
    }

    /// Turns each antenna's `length` samples back by `step` `TURN`s a sample, from phase 0.
    pub(crate) fn nco(&mut self, samples: &Signal, length: usize, step: i64) -> Signal {
        let turned = fast_stage!(self, Nco, |path| {
            let samples = path.read_iq(samples, path.words.adc);
            path.write_iq(
                samples.chunks(length.max(1)).flat_map(|antenna| derotate(path, antenna, step)),
                path.words.adc,
            )
        });
        self.tap("derotated", &turned);
        turned
    }

    /// One antenna's samples with a frequency offset of `hertz` taken out.
    #[doc(hidden)]
    pub fn remove_offset(&mut self, size: FftSize, samples: &Signal, hertz: f64) -> Signal {
        self.nco(samples, samples.len(), phase_step(hertz, size))
    }

    /// A subframe's samples, one antenna after another, with a frequency offset of `hertz` taken out.
    #[doc(hidden)]
    pub fn retune(&mut self, size: FftSize, samples: &Signal, hertz: f64) -> Signal {
        self.nco(samples, size.subframe_samples(), phase_step(hertz, size))
    }

    /// One antenna's central 1.92 MHz. Output n stands at input n × the ratio of the rates.
    #[doc(hidden)]
    pub fn decimate(&mut self, size: FftSize, samples: &Signal) -> Signal {
        let narrow = stage!(self, Decimator, |path| decimate(path, samples, size.oversampling()));
        self.tap("narrowband", &narrow);
        narrow
    }
}

fn convert<N: Number>(path: &Datapath<N>, analogue: &Signal) -> Signal {
    // The same steps with no limit, so that clipping is counted where it happens.
    let unlimited =
        Format::new(48, path.words.adc.fraction_bits(), Rounding::HalfAway, Overflow::Symmetric);
    path.write_iq(path.read_iq(analogue, unlimited.unwrap_or(path.words.adc)), path.words.adc)
}

/// A phase accumulator.
pub(crate) fn derotate<'a, N: Number>(
    path: &'a Datapath<N>,
    samples: &'a [Iq<N>],
    step: i64,
) -> impl Iterator<Item = Iq<N>> + 'a {
    samples.iter().zip(0..).map(move |(&sample, n)| turned_back(path, sample, n * step))
}

/// `value` less an `angle` in `TURN`s, whose rounded top bits address a table of sines.
pub(crate) fn turned_back<N: Number>(path: &Datapath<N>, value: Iq<N>, angle: i64) -> Iq<N> {
    let resolution = if N::IS_FIXED { TURN >> path.words.phase_bits } else { 1 };
    match (angle + resolution / 2).rem_euclid(TURN) / resolution * resolution {
        0 => value,
        angle => value * path.constant_iq(Complex64::cis(-TAU * angle as f64 / TURN as f64)),
    }
}

/// A sinc under a Hann window, cut at 0.96 MHz, with a gain of √ratio, which keeps the level of a
/// signal that fills the band.
pub(crate) fn decimate<N: Number>(path: &Datapath<N>, samples: &Signal, ratio: usize) -> Signal {
    let (samples, format) = (path.read_iq(samples, path.words.adc), path.words.fft);
    if ratio == 1 {
        return path.write_iq(samples, format);
    }
    let reach = FILTER_REACH * ratio;
    let tap = |n: usize| {
        let x = PI * (n as f64 - reach as f64) / ratio as f64;
        let sinc = if n == reach { 1.0 } else { x.sin() / x };
        path.constant_iq(
            (sinc * (x / (2 * FILTER_REACH) as f64).cos().powi(2) / (ratio as f64).sqrt()).into(),
        )
    };
    let taps: Vec<_> = (0..=2 * reach).map(tap).collect();
    let output = |centre: usize| {
        N::correlate(
            &samples[centre.saturating_sub(reach)..],
            &taps[reach.saturating_sub(centre)..],
        )
    };
    path.write_iq((0..samples.len()).step_by(ratio).map(output), format)
}
