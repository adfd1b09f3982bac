//! A streaming resampler for any ratio, whose output is aligned with its input to about a sample.

use bittrue_golden::downlink::Complex64;
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{
    Async, FixedAsync, Resampler as _, SincInterpolationParameters, SincInterpolationType,
    WindowFunction,
};

/// The filter's length at the lower of the two rates. It is flat over 94 % of that rate, which a cell
/// of 20 MHz fills at 19.2 MS/s.
const TAPS: f64 = 96.0;
const CHUNK_SAMPLES: usize = 4096;

pub(crate) struct Resampler {
    /// It takes each antenna's I and Q for two channels.
    filter: Async<f64>,
    antennas: usize,
    ratio: f64,
    pending: Vec<f64>,
    /// The samples of one antenna that it was given, and that the filter has put out.
    taken: usize,
    filtered: usize,
}

impl Resampler {
    /// `ratio` is the output's rate over the input's, from 1/2 to 2.
    pub(crate) fn new(ratio: f64, antennas: usize) -> Self {
        let taps = (TAPS / ratio.min(1.0)) as usize;
        let parameters = SincInterpolationParameters::new(taps, WindowFunction::BlackmanHarris)
            .f_cutoff(1.0)
            .oversampling_factor(256)
            .interpolation(SincInterpolationType::Linear);
        let filter = Async::new_sinc(
            ratio,
            1.0,
            &parameters,
            CHUNK_SAMPLES,
            2 * antennas,
            FixedAsync::Input,
        );
        let filter = filter.expect("the ratio is positive");
        Self { filter, antennas, ratio, pending: Vec::new(), taken: 0, filtered: 0 }
    }

    /// Takes `input`, with one sample of each antenna in turn, and appends to `output` what is ready.
    pub(crate) fn push(&mut self, input: &[Complex64], is_last: bool, output: &mut Vec<Complex64>) {
        self.pending.extend(input.iter().flat_map(|it| [it.re, it.im]));
        self.taken += input.len() / self.antennas;
        let (delay, chunk) = (self.filter.output_delay(), 2 * self.antennas * CHUNK_SAMPLES);
        let end = delay + (self.taken as f64 * self.ratio).round() as usize;
        while self.pending.len() >= chunk || is_last && self.filtered < end {
            self.pending.resize(chunk.max(self.pending.len()), 0.0);
            let parts = InterleavedSlice::new(&self.pending, 2 * self.antennas, CHUNK_SAMPLES);
            let parts = self.filter.process(&parts.expect("a whole chunk is pending"), None);
            for sample in parts
                .expect("the chunk has the filter's size")
                .take_data()
                .chunks(2 * self.antennas)
            {
                if self.filtered >= delay && (!is_last || self.filtered < end) {
                    output.extend(sample.chunks(2).map(|it| Complex64::new(it[0], it[1])));
                }
                self.filtered += 1;
            }
            self.pending.drain(..chunk);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn a_tone_at_the_edge_of_the_band_keeps_its_amplitude_and_its_time() {
        for (ratio, cycles) in [(1.6, 0.468), (1.875, -0.3), (0.7, 0.3)] {
            let input =
                Vec::from_iter((0..10_000).map(|n| Complex64::cis(TAU * cycles * f64::from(n))));
            let (mut resampler, mut output) = (Resampler::new(ratio, 1), Vec::new());
            resampler.push(&input[..777], false, &mut output);
            resampler.push(&input[777..], true, &mut output);
            assert_eq!(output.len(), (1e4 * ratio).round() as usize);
            let radians = TAU * cycles / ratio;
            let gain = |n: usize| output[n] * Complex64::cis(-radians * n as f64);
            let late = -gain(500).arg() / radians;
            assert!(
                (gain(500).norm() - 1.0).abs() < 0.06 && late.abs() < 1.5,
                "{ratio}: {}",
                gain(500)
            );
            assert!((500..6000).all(|n| (gain(n) - gain(500)).norm() < 0.1), "{ratio}");
        }
    }
}
