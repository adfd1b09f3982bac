//! The decimating low-pass filter.

use std::f64::consts::PI;

use crate::fixed::{Datapath, Number, Signal};

/// Half the filter's length, in output samples.
const HALF_SPAN: usize = 4;

/// Decimates by `ratio` with a Hann-windowed sinc whose cut-off is 0.96 MHz. The gain of √ratio
/// keeps the power of a full-band signal unchanged.
pub(crate) fn decimate<N: Number>(path: &Datapath<N>, samples: &Signal, ratio: usize) -> Signal {
    let (samples, format) = (path.read_iq(samples, path.words.adc), path.words.fft);
    if ratio == 1 {
        return path.write_iq(samples, format);
    }
    let half_length = HALF_SPAN * ratio;
    let tap = |n: usize| {
        let x = PI * (n as f64 - half_length as f64) / ratio as f64;
        let sinc = if n == half_length { 1.0 } else { x.sin() / x };
        path.constant_iq(
            (sinc * (x / (2 * HALF_SPAN) as f64).cos().powi(2) / (ratio as f64).sqrt()).into(),
        )
    };
    let taps: Vec<_> = (0..=2 * half_length).map(tap).collect();
    let output = |centre: usize| {
        N::correlate(
            &samples[centre.saturating_sub(half_length)..],
            &taps[half_length.saturating_sub(centre)..],
        )
    };
    path.write_iq((0..samples.len()).step_by(ratio).map(output), format)
}
