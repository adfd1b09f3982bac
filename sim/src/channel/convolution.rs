//! A channel in the time domain, by fast convolution.
//!
//! Each path is a fractional-delay filter (a windowed sinc). A block of samples is filtered with
//! the channel at its start and at its end, and the two outputs are cross-faded linearly.

use std::f64::consts::{PI, TAU};

use bittrue_golden::downlink::Complex64;
use rustfft::FftPlanner;

use super::fading::Fading;
use super::response::{Spectra, add_products};

/// The sinc's half-length in samples. It keeps the error below -60 dB in the 60 % of the band that
/// a cell occupies.
const SINC_HALF_LENGTH: f64 = 8.0;
/// The largest Doppler phase change in one block, in radians. It keeps the cross-fade's error below
/// -45 dB.
const MAX_PHASE_STEP: f64 = 0.2;

/// Passes one stretch of samples after another through a channel.
pub struct Convolver {
    sample_rate: f64,
    planner: FftPlanner<f64>,
    spectra: Spectra,
}

impl Convolver {
    /// `sample_rate` is in Hz.
    pub fn new(sample_rate: f64) -> Self {
        Self { sample_rate, planner: FftPlanner::new(), spectra: Spectra::default() }
    }

    /// Adds to each receive antenna's samples what arrives from `time` seconds on. `sent` has each
    /// transmit antenna's samples for that stretch, which is taken to repeat before and after.
    pub fn apply(
        &mut self,
        fading: &Fading,
        time: f64,
        sent: &[Complex64],
        received: &mut [Vec<Complex64>],
    ) {
        let (delays, length) = (fading.delays(), received[0].len());
        let reach = |seconds: f64| (seconds * self.sample_rate + SINC_HALF_LENGTH).ceil() as usize;
        let (ahead, behind) = (reach(-delays[0]), reach(delays[delays.len() - 1]));
        let points = (4 * (ahead + behind)).next_power_of_two().max(512);
        let steady = MAX_PHASE_STEP / (TAU * fading.doppler_hz) * self.sample_rate;
        let hop = (points - ahead - behind).min(steady.ceil() as usize);
        let (forward, inverse) =
            (self.planner.plan_fft_forward(points), self.planner.plan_fft_inverse(points));
        if self.spectra.delays != delays {
            self.spectra = Spectra::new(delays, |delay| {
                let mut kernel = sinc(delay * self.sample_rate, points);
                forward.process(&mut kernel);
                kernel
            });
        }
        let zeros = |blocks: usize| vec![Complex64::ZERO; blocks * points];
        let respond = |sample: usize, responses: &mut [Complex64]| {
            let gains = fading.gains(time + sample as f64 / self.sample_rate);
            for (link, response) in responses.chunks_mut(points).enumerate() {
                self.spectra.combine(&gains, link, response);
            }
        };
        let (mut responses, mut inputs) =
            ([zeros(fading.links), zeros(fading.links)], zeros(sent.len() / length));
        let (mut outputs, mut scratch) = (zeros(2), zeros(2));
        // A slow channel is worked out at the two ends of the whole stretch alone.
        let span = if fading.is_slow(length as f64 / self.sample_rate) {
            length.next_multiple_of(hop)
        } else {
            hop
        };
        respond(0, &mut responses[1]);
        for start in (0..length).step_by(hop) {
            if start.is_multiple_of(span) {
                responses.swap(0, 1);
                respond(start + span, &mut responses[1]);
            }
            for (input, sent) in inputs.chunks_mut(points).zip(sent.chunks(length)) {
                copy_circular(sent, (start + length - behind % length) % length, input);
            }
            forward.process_with_scratch(&mut inputs, &mut scratch);
            for (antenna, received) in received.iter_mut().enumerate() {
                outputs.fill(Complex64::ZERO);
                for (output, responses) in outputs.chunks_mut(points).zip(&responses) {
                    for (from, input) in inputs.chunks(points).enumerate() {
                        add_products(
                            output,
                            input,
                            &responses[(from * fading.receive + antenna) * points..],
                        );
                    }
                }
                inverse.process_with_scratch(&mut outputs, &mut scratch);
                let (early, late) = (&outputs[behind..][..hop], &outputs[points + behind..]);
                let (step, pairs) = ((span as f64).recip(), early.iter().zip(late));
                for (n, (sample, (early, late))) in
                    ((start % span) as i32..i32::MAX).zip(received[start..].iter_mut().zip(pairs))
                {
                    *sample += early + (late - early) * (f64::from(n) * step);
                }
            }
        }
    }
}

/// Fills `block` from `samples`, starting at index `first` and wrapping around.
fn copy_circular(samples: &[Complex64], mut first: usize, mut block: &mut [Complex64]) {
    while let Some(part) =
        block.split_off_mut(..block.len().min(samples.len() - first)).filter(|it| !it.is_empty())
    {
        part.copy_from_slice(&samples[first..][..part.len()]);
        first = 0;
    }
}

/// The taps that delay by `delay` samples, each with its lag: a sinc under Blackman's window.
pub(crate) fn windowed_sinc(delay: f64) -> impl Iterator<Item = (i64, f64)> {
    ((delay - SINC_HALF_LENGTH).ceil() as i64..=(delay + SINC_HALF_LENGTH).floor() as i64).map(
        move |lag| {
            let x = PI * (lag as f64 - delay);
            let window = 0.42
                + 0.5 * (x / SINC_HALF_LENGTH).cos()
                + 0.08 * (2.0 * x / SINC_HALF_LENGTH).cos();
            (lag, if x == 0.0 { 1.0 } else { window * x.sin() / x })
        },
    )
}

/// `windowed_sinc` as a circular filter, scaled for an unnormalised FFT and IFFT of `points`
/// points.
fn sinc(delay: f64, points: usize) -> Vec<Complex64> {
    let mut kernel = vec![Complex64::ZERO; points];
    for (lag, value) in windowed_sinc(delay) {
        kernel[lag.rem_euclid(points as i64) as usize] = (value / points as f64).into();
    }
    kernel
}
