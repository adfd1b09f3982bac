//! The streaming receiver's detectors: MRC, the SFBC combiner, and ZF and MMSE for two layers.
//!
//! For two layers no matrix is inverted. By the Cauchy-Binet formula, det(HᴴH) is the sum of |d|²
//! over the 2×2 minors d of H. With u the product of each minor's adjugate and y, and with λ = σ²
//! for MMSE or 0 for ZF, layer n has
//!
//! ```text
//! q = Σ|d|² + λ·|hₙ|²     x = (Σ d*·uₙ + λ·hₙᴴy) / q     SINR = q / (σ²·(|h_other|² + λ))
//! ```
//!
//! The minors are exact and all the terms of q are positive, so nothing cancels after a rounding,
//! however nearly parallel the layers are.

use super::observation::ElementReader;
use crate::fixed::registers::{COMBINED, GRAM, MANTISSA, MATCHED};
use crate::fixed::{Datapath, Iq, Number, SimdVector};

/// Under a noise variance of 2 to this power, the SNR is over 30 dB or so at the AGC's level.
const LEAST_NOISE_EXPONENT: i32 = -12;

/// The bits by which two layers' weights are lowered, so that they do not all saturate at a high
/// SNR. Unlike the block architecture's back-off, it is known before the first RE.
pub(super) fn back_off_bits<N: Number>(noise: N) -> i32 {
    if N::IS_FIXED { (LEAST_NOISE_EXPONENT - noise.exponent()).max(0) } else { 0 }
}

/// The symbol `combined` / `gain`, and its SINR `gain` / `noise`.
#[inline(always)]
pub(super) fn mrc<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    combined: Iq<V>,
    gain: V,
    noise: V,
) -> (Iq<V>, V) {
    let symbol = path.times_iq(combined, path.reciprocal(gain), path.words.symbol);
    (symbol, path.times(gain, path.reciprocal(noise), path.words.weight))
}

/// The same with a gain of √2 on the symbol.
#[inline(always)]
pub(super) fn sfbc<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    combined: Iq<V>,
    gain: V,
    [noise, root_two]: [V; 2],
) -> (Iq<V>, V) {
    let symbol = path.times_iq(combined, path.reciprocal(gain), COMBINED).scaled(root_two);
    let weight = path.times(gain, path.reciprocal(noise), path.words.weight);
    (path.quantise_iq(symbol, path.words.symbol), weight)
}

/// Each layer's symbol and weight, for the REs in `reader`. `minors` is scratch space.
#[inline(always)]
pub(super) fn two_layers<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    reader: &ElementReader<N, V>,
    minors: &mut Vec<(Iq<V>, [Iq<V>; 2])>,
    (is_mmse, back_off): (bool, i32),
) -> [(Iq<V>, V); 2] {
    let (zero, y, (first, second)) =
        (reader.zero, &reader.y, reader.columns.split_at(reader.y.len()));
    let zero_iq = Iq::new(zero, zero);
    let powers =
        [zero_iq.plus_correlation(first, first).re, zero_iq.plus_correlation(second, second).re];
    let matched = [zero_iq.plus_correlation(y, first), zero_iq.plus_correlation(y, second)];

    // One scale brings the largest power under 1, and another the largest minor.
    let (scale, mut largest) =
        (powers[0].larger(powers[1]).larger(reader.noise).normaliser(), zero);
    minors.clear();
    for b in 1..y.len() {
        for a in 0..b {
            let minor = (first[a] * second[b] - first[b] * second[a]).scaled(scale);
            let of_first =
                path.quantise_iq((second[b] * y[a] - second[a] * y[b]).scaled(scale), MATCHED);
            let of_second =
                path.quantise_iq((first[a] * y[b] - first[b] * y[a]).scaled(scale), MATCHED);
            largest = largest.larger(minor.peak());
            minors.push((minor, [of_first, of_second]));
        }
    }
    let (minor_scale, mut determinant, mut cross) = (largest.normaliser(), zero, [zero_iq; 2]);
    for &(minor, [of_first, of_second]) in &*minors {
        let minor = path.quantise_iq(minor.scaled(minor_scale), MANTISSA);
        determinant = determinant + minor.power();
        cross = [cross[0] + minor.conj() * of_first, cross[1] + minor.conj() * of_second];
    }
    let unscale = minor_scale.inverse_scale();
    let (determinant, noise) =
        (determinant * unscale * unscale, path.significant(reader.noise) * scale);
    let loading = if is_mmse { noise } else { zero };
    let powers = [path.quantise(powers[0] * scale, GRAM), path.quantise(powers[1] * scale, GRAM)];
    let least_power = zero.filled(N::from_code(N::IS_FIXED.into(), GRAM));

    let mut estimates = [(zero_iq, zero); 2];
    for (layer, estimate) in estimates.iter_mut().enumerate() {
        // A third scale brings the larger term of q under 1.
        let load = loading * powers[layer];
        let common = determinant.larger(load).normaliser();
        let gain = path.quantise(determinant * common, GRAM) + path.quantise(load * common, GRAM);
        let matched = path.quantise_iq(matched[layer].scaled(scale), MATCHED).scaled(loading);
        let combined = path.quantise_iq(cross[layer].scaled(unscale * common), MATCHED)
            + path.quantise_iq(matched.scaled(common), MATCHED);
        let other = path.quantise(powers[1 - layer] + path.quantise(loading, GRAM), GRAM);
        let error = (noise * other.larger(least_power) * common).shifted(back_off);
        *estimate = (
            path.times_iq(combined, path.reciprocal(gain), path.words.symbol),
            path.times(gain, path.reciprocal(error), path.words.weight),
        );
    }
    estimates
}
