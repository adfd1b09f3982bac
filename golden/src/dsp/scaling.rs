//! The FFT's radices, and the right shift after each.

use crate::fixed::{ChainFormats, Number};

/// One butterfly stage.
#[derive(Clone, Copy)]
pub(super) struct ButterflyStage {
    pub(super) radix: usize,
    pub(super) shift: i32,
}

/// The stages of an FFT of `points`, with the smallest radices first.
///
/// Unless the design has a schedule, a stage shifts right by one bit whenever the product of the
/// radices so far reaches the next power of 4, which is every second radix-2 stage. That keeps the
/// power of a noise-like signal within 1 to 5 times the input's.
pub(super) fn butterfly_stages(words: &ChainFormats, points: usize) -> Vec<ButterflyStage> {
    let (mut stages, mut product, mut total_shift) = (Vec::new(), 1, 0);
    while product < points {
        let radix =
            [2, 3].into_iter().find(|&it| (points / product).is_multiple_of(it)).unwrap_or(5);
        product *= radix;
        let shift = match words.fft_shifts {
            Some(shifts) => shifts.get(stages.len()).map_or(0, |&it| it.into()),
            None => i32::from(product >= 4 << (2 * total_shift)),
        };
        stages.push(ButterflyStage { radix, shift });
        total_shift += shift;
    }
    stages
}

/// The gain that makes the transform unitary, as a constant and a left shift. `gain` is 1 / √N.
pub(super) fn unitary_gain(
    words: &ChainFormats,
    stages: &[ButterflyStage],
    gain: f64,
) -> (f64, i32) {
    let total_shift: i32 = stages.iter().map(|stage| stage.shift).sum();
    let gain = gain * 2f64.powi(total_shift);
    let shift = if words.fft_shifts.is_some() { gain.exponent() - 1 } else { 0 };
    (gain * 2f64.powi(-shift), shift)
}
