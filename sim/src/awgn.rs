//! Additive white Gaussian noise, and BPSK in it.

use std::f64::consts::FRAC_1_SQRT_2;

use bittrue_golden::downlink::Complex64;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use crate::runner::TrialRng;

/// A circular Gaussian value of mean power 1.
pub(crate) fn complex_normal(rng: &mut impl Rng) -> Complex64 {
    Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal)) * FRAC_1_SQRT_2
}

pub(crate) fn add_noise(values: &mut [Complex64], power: f64, rng: &mut TrialRng) {
    let deviation = power.sqrt();
    values.iter_mut().for_each(|value| *value += complex_normal(rng) * deviation);
}

/// Sends 0 as +1 and 1 as -1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Awgn {
    sigma: f64,
    llr_gain: f64,
}

impl Awgn {
    /// The noise variance of a real sample is 1 / (2 · rate · Eb/N0).
    pub(crate) fn new(ebn0_db: f64, rate: f64) -> Self {
        let variance = (2.0 * rate * 10f64.powf(ebn0_db / 10.0)).recip();
        Self { sigma: variance.sqrt(), llr_gain: 2.0 / variance }
    }

    /// The true log-likelihood ratio of `bit` as it is received.
    #[inline]
    pub(crate) fn llr(self, bit: bool, rng: &mut TrialRng) -> f32 {
        let sent = 1.0 - 2.0 * f64::from(u8::from(bit));
        (self.llr_gain * (sent + self.sigma * rng.sample::<f64, _>(StandardNormal))) as f32
    }
}

#[cfg(test)]
mod tests {
    use statrs::function::erf::erfc;

    use super::*;
    use crate::runner::trial_rng;

    #[test]
    fn uncoded_errors_and_the_mean_llr_follow_the_closed_forms() {
        let (channel, mut rng) = (Awgn::new(7.0, 0.5), trial_rng(1, 0, 0));
        let esn0 = 0.5 * 10f64.powf(0.7);
        let llrs: Vec<_> = (0..1_000_000).map(|_| f64::from(channel.llr(true, &mut rng))).collect();
        let errors = llrs.iter().filter(|&&llr| llr >= 0.0).count() as f64;
        let expected = 1e6 * erfc(esn0.sqrt()) / 2.0;
        assert!((errors - expected).abs() < 4.0 * expected.sqrt());
        assert!((llrs.iter().sum::<f64>() / 1e6 + 4.0 * esn0).abs() < 0.02);
    }
}
