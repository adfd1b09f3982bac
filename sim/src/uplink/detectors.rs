//! Linear detection of several users on one subcarrier, and what DFT spreading makes of it.

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;
use rustfft::Fft;

/// One user's estimate on one subcarrier is `gain` times what it sent, plus a disturbance.
#[derive(Clone, Copy, Default)]
pub(super) struct Quality {
    gain: f64,
    /// The power of that estimate, by the detector's own belief.
    power: f64,
}

/// The filter, with a row for each user, for a channel whose users send a power of 1, and for
/// uncorrelated `noise` on its antennas. Zero forcing takes no notice of that noise.
pub(super) fn filter(channel: &Matrix, noise: &[f64], is_mmse: bool) -> (Matrix, Vec<Quality>) {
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
    let quality = |user: usize| {
        let row = filter.row(user);
        let gain = row.iter().zip(&channel.column(user)).map(|(weight, h)| (weight * h).re).sum();
        let passed_noise =
            row.iter().zip(noise).map(|(weight, noise)| weight.norm_sqr() * noise).sum::<f64>();
        Quality { gain, power: if is_mmse { gain } else { gain * gain + passed_noise } }
    };
    let qualities = (0..users).map(quality).collect();
    (filter, qualities)
}

/// Makes one user's `values`, which run by symbol and subcarrier, its unbiased symbols, and gives
/// each one's SINR. The `inverse` DFT shares gain and disturbance out among a symbol's subcarriers.
pub(super) fn unbiased(
    values: &mut [Complex64],
    qualities: &[Quality],
    inverse: Option<&dyn Fft<f64>>,
) -> Vec<f64> {
    let (width, mut qualities) = (qualities.len() as f64, qualities.to_vec());
    if let Some(inverse) = inverse {
        inverse.process(values);
        values.iter_mut().for_each(|value| *value /= width.sqrt());
        let mean = |part: fn(&Quality) -> f64| qualities.iter().map(part).sum::<f64>() / width;
        qualities = vec![Quality { gain: mean(|it| it.gain), power: mean(|it| it.power) }];
    }
    let sinr = |(value, &Quality { gain, power }): (&mut Complex64, &Quality)| {
        *value = if gain > 0.0 { value.unscale(gain) } else { Complex64::ZERO };
        gain * gain / (power - gain * gain).max(1e-15)
    };
    values.iter_mut().zip(qualities.iter().cycle()).map(sinr).collect()
}
