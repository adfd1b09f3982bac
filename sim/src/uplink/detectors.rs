//! Linear multi-user detection (ZF or MMSE) on one subcarrier, and SC-FDMA despreading.

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;
use rustfft::Fft;

/// The detector's output for one UE on one subcarrier is `gain` times the transmitted symbol, plus
/// interference and noise.
#[derive(Clone, Copy, Default)]
pub(super) struct DetectorGain {
    gain: f64,
    /// The total output power, as the detector predicts it from its channel estimate.
    power: f64,
}

/// The ZF or MMSE detection matrix, with one row per UE, for unit-power symbols and uncorrelated
/// `noise` variances per antenna. ZF ignores the noise.
pub(super) fn filter(
    channel: &Matrix,
    noise: &[f64],
    is_mmse: bool,
) -> (Matrix, Vec<DetectorGain>) {
    let mut matched = channel.adjoint();
    if is_mmse {
        matched
            .column_iter_mut()
            .zip(noise)
            .for_each(|(mut column, &noise)| column.unscale_mut(noise));
    }
    let users = channel.ncols();
    let gram = &matched * channel + Matrix::identity(users, users).scale(f64::from(is_mmse));
    let filter = gram.try_inverse().unwrap_or_else(|| Matrix::zeros(users, users)) * matched;
    let detector_gain = |ue: usize| {
        let row = filter.row(ue);
        let gain = row.iter().zip(&channel.column(ue)).map(|(weight, h)| (weight * h).re).sum();
        let passed_noise =
            row.iter().zip(noise).map(|(weight, noise)| weight.norm_sqr() * noise).sum::<f64>();
        DetectorGain { gain, power: if is_mmse { gain } else { gain * gain + passed_noise } }
    };
    let detector_gains = (0..users).map(detector_gain).collect();
    (filter, detector_gains)
}

/// Removes the detector's bias from one UE's `values` (indexed by symbol, then subcarrier) and
/// returns the SINR of each. The `inverse` DFT of SC-FDMA averages gain and noise over the
/// subcarriers.
pub(super) fn unbiased(
    values: &mut [Complex64],
    detector_gains: &[DetectorGain],
    inverse: Option<&dyn Fft<f64>>,
) -> Vec<f64> {
    let (width, mut detector_gains) = (detector_gains.len() as f64, detector_gains.to_vec());
    if let Some(inverse) = inverse {
        inverse.process(values);
        values.iter_mut().for_each(|value| *value /= width.sqrt());
        let mean =
            |part: fn(&DetectorGain) -> f64| detector_gains.iter().map(part).sum::<f64>() / width;
        detector_gains =
            vec![DetectorGain { gain: mean(|it| it.gain), power: mean(|it| it.power) }];
    }
    let sinr = |(value, &DetectorGain { gain, power }): (&mut Complex64, &DetectorGain)| {
        *value = if gain > 0.0 { value.unscale(gain) } else { Complex64::ZERO };
        gain * gain / (power - gain * gain).max(1e-15)
    };
    values.iter_mut().zip(detector_gains.iter().cycle()).map(sinr).collect()
}
