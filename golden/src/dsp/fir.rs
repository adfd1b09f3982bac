//! The decimating low-pass filter.

use super::integer_math::Q48;
use crate::fixed::{Datapath, Number, Signal};

/// Half the filter's length, in output samples.
const HALF_SPAN: usize = 4;

/// A Hann-windowed sinc whose cut-off is 0.96 MHz. The gain of √ratio keeps the power of a
/// full-band signal unchanged.
pub(crate) fn decimator_taps(ratio: usize) -> impl Iterator<Item = f64> {
    let (half_length, ratio) = ((HALF_SPAN * ratio) as i64, ratio as i64);
    (-half_length..=half_length).map(move |n| {
        let [cos, _] = Q48::cos_sin(n, 4 * half_length);
        (Q48::sinc(n, ratio) * cos * cos * Q48::ratio(1, ratio).root()).real()
    })
}

/// Decimates by `ratio`.
pub(crate) fn decimate<N: Number>(path: &Datapath<N>, samples: &Signal, ratio: usize) -> Signal {
    let (samples, format) = (path.read_iq(samples, path.words.adc), path.words.fft);
    if ratio == 1 {
        return path.write_iq(samples, format);
    }
    let half_length = HALF_SPAN * ratio;
    let taps = Vec::from_iter(decimator_taps(ratio).map(|tap| path.constant_iq(tap.into())));
    let output = |centre: usize| {
        N::correlate(
            &samples[centre.saturating_sub(half_length)..],
            &taps[half_length.saturating_sub(centre)..],
        )
    };
    path.write_iq((0..samples.len()).step_by(ratio).map(output), format)
}
