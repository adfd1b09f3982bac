//! Gaussian noise by the Box-Muller transform, in a form that vectorises.
//!
//! It uses only correctly rounded operations, so every processor gives the same values.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_4, LN_2};

use bittrue_golden::internals::vectorised;
use rand::{Rng, RngExt};
use rand_distr::Exp1;

use crate::runner::TrialRng;

/// The values that are made at a time.
pub(crate) const BLOCK: usize = 256;
const PAIRS: usize = BLOCK / 2;

/// A radius comes from 31 random bits, which grow coarse in the tail. Once in 2 to this power it
/// is drawn anew from the tail alone, which has no end.
const TAIL_BITS: u32 = 16;

/// Independent values of mean 0 and variance 1.
pub(crate) fn normals(rng: &mut TrialRng) -> [f32; BLOCK] {
    let words: [u64; PAIRS] = std::array::from_fn(|_| rng.next_u64());
    let (mut values, least) = vectorised(
        #[inline(always)]
        || {
            let (mut values, mut least) = ([0.0; BLOCK], u32::MAX);
            for pair in 0..PAIRS {
                let word = words[pair];
                let uniform = ((word >> 33) as i32 as f32 + 0.5) / (1u32 << 31) as f32;
                (values[pair], values[PAIRS + pair]) =
                    on_circle((-2.0 * logarithm(uniform)).sqrt(), word as u32);
                least = least.min((word >> 32) as u32);
            }
            (values, least)
        },
    );
    if least >> (32 - TAIL_BITS) == 0 {
        for (pair, word) in
            words.into_iter().enumerate().filter(|(_, word)| word >> (64 - TAIL_BITS) == 0)
        {
            // Half the squared radius is exponential, so beyond any point it is that point plus another.
            let half_square = TAIL_BITS as f32 * LN_2 + rng.sample::<f32, _>(Exp1);
            (values[pair], values[PAIRS + pair]) =
                on_circle((2.0 * half_square).sqrt(), word as u32);
        }
    }
    values
}

/// ln of a positive number, by the series of artanh on its mantissa.
#[inline(always)]
fn logarithm(value: f32) -> f32 {
    let exponent = (value.to_bits() as i32 - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits((value.to_bits() as i32 - (exponent << 23)) as u32);
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let s2 = s * s;
    exponent as f32 * LN_2 + s * (2.0 + s2 * (2.0 / 3.0 + s2 * (2.0 / 5.0 + s2 * (2.0 / 7.0))))
}

/// The low two of `bits` choose a quarter of the circle, and the others an angle within it.
#[inline(always)]
fn on_circle(radius: f32, bits: u32) -> (f32, f32) {
    let x = (bits as i32 >> 2) as f32 * (FRAC_PI_4 / (1 << 29) as f32);
    let x2 = x * x;
    let sine = x * (1.0 - x2 * (1.0 / 6.0 - x2 * (1.0 / 120.0 - x2 * (1.0 / 5040.0))));
    let cosine = 1.0 - x2 * (0.5 - x2 * (1.0 / 24.0 - x2 * (1.0 / 720.0 - x2 * (1.0 / 40320.0))));
    // Bit operations stay in the vectors, where a choice might become a branch.
    let radius = f32::from_bits(radius.to_bits() ^ bits << 31);
    let swap = (cosine.to_bits() ^ sine.to_bits()) & (bits >> 1 & 1).wrapping_neg();
    (
        radius * f32::from_bits(cosine.to_bits() ^ swap),
        radius * f32::from_bits(sine.to_bits() ^ swap),
    )
}

#[cfg(test)]
mod tests {
    use statrs::function::erf::erfc;

    use super::*;
    use crate::runner::trial_rng;

    #[test]
    fn the_log_and_sine_series_reach_single_precision() {
        for step in 1..=100_000 {
            let value = (step as f32 / 1e5).powi(2);
            assert!((f64::from(logarithm(value)) - f64::from(value).ln()).abs() < 3e-6);
            let bits = (step as u32 * 42_949) << 2;
            let (x, y) = on_circle(1.0, bits);
            let angle = f64::from(bits as i32) / 2f64.powi(31) * std::f64::consts::FRAC_PI_4;
            assert!((f64::from(x) - angle.cos()).hypot(f64::from(y) - angle.sin()) < 5e-7);
        }
    }

    /// Beyond 4.71 σ every value comes from the redrawn tail.
    #[test]
    fn the_distribution_is_normal_out_to_5_5_sigma() {
        const BLOCKS: usize = 1 << 20;
        let (mut rng, mut counts) = (trial_rng(1, 0, 0), [0u64; 24]);
        for value in (0..BLOCKS).flat_map(|_| normals(&mut rng)) {
            counts[((2.0 * value + 12.0) as usize).min(23)] += 1;
        }
        let under = |bin: usize| match bin {
            0 => 0.0,
            24 => 1.0,
            _ => erfc((12.0 - bin as f64) / 8f64.sqrt()) / 2.0,
        };
        for (bin, count) in counts.into_iter().enumerate() {
            let expected = (BLOCKS * BLOCK) as f64 * (under(bin + 1) - under(bin));
            assert!(
                count > 0 && (count as f64 - expected).abs() < 4.0 * expected.sqrt(),
                "bin {bin}: {count}, not {expected}"
            );
        }
    }

    #[test]
    fn values_are_independent_within_and_between_trials() {
        let of_trial = |[seed, point, trial]: [u64; 3]| {
            let mut rng = trial_rng(seed, point, trial);
            (0..400).flat_map(|_| normals(&mut rng)).map(f64::from).collect::<Vec<_>>()
        };
        let first = of_trial([1, 0, 0]);
        let shifted = [1, 2, PAIRS, BLOCK].map(|lag| first[lag..].to_vec());
        for other in shifted.into_iter().chain([[1, 0, 1], [1, 1, 0], [2, 0, 0]].map(of_trial)) {
            let mean = |of: fn(f64) -> f64| {
                first.iter().zip(&other).map(|(&a, &b)| of(a) * of(b)).sum::<f64>()
                    / other.len() as f64
            };
            // The squares are checked too, because a Box-Muller pair shares its radius.
            assert!(mean(|it| it).abs() < 0.0125 && mean(|it| it * it - 1.0).abs() < 0.025);
        }
    }
}
