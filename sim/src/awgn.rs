//! Additive white Gaussian noise, and BPSK in it.

use std::f64::consts::FRAC_1_SQRT_2;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::internals::vectorised;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use crate::gaussian::{BLOCK, normals};
use crate::runner::TrialRng;
use crate::units::linear;

/// A circular Gaussian value of mean power 1.
pub(crate) fn complex_normal(rng: &mut impl Rng) -> Complex64 {
    Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal)) * FRAC_1_SQRT_2
}

pub(crate) fn add_noise(values: &mut [Complex64], power: f64, rng: &mut TrialRng) {
    let sigma = (power / 2.0).sqrt();
    for parts in bytemuck::cast_slice_mut::<_, f64>(values).chunks_mut(BLOCK) {
        parts
            .iter_mut()
            .zip(&normals(rng))
            .for_each(|(part, &noise)| *part += sigma * f64::from(noise));
    }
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
        let variance = (2.0 * rate * linear(ebn0_db)).recip();
        Self { sigma: variance.sqrt(), llr_gain: 2.0 / variance }
    }

    /// Sets `llrs` to the true log-likelihood ratios of `bits` as they are received.
    pub(crate) fn receive(self, bits: &[bool], llrs: &mut [f32], rng: &mut TrialRng) {
        let (mean, sigma) = (self.llr_gain as f32, (self.llr_gain * self.sigma) as f32);
        for (llrs, bits) in llrs.chunks_mut(BLOCK).zip(bits.chunks(BLOCK)) {
            let noise = normals(rng);
            vectorised(
                #[inline(always)]
                move || {
                    for ((llr, &bit), noise) in llrs.iter_mut().zip(bits).zip(&noise) {
                        *llr = sigma * noise + if bit { -mean } else { mean };
                    }
                },
            );
        }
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
        let mut llrs = vec![0.0; 1_000_000];
        channel.receive(&vec![true; llrs.len()], &mut llrs, &mut rng);
        let errors = llrs.iter().filter(|&&llr| llr >= 0.0).count() as f64;
        let expected = 1e6 * erfc(esn0.sqrt()) / 2.0;
        assert!((errors - expected).abs() < 4.0 * expected.sqrt());
        assert!((llrs.into_iter().map(f64::from).sum::<f64>() / 1e6 + 4.0 * esn0).abs() < 0.02);
    }
}
