//! ZF and MMSE detection in fixed point where the inverse of HᴴH does not fit in its word.
//!
//! No inverse is formed. For each layer, Gaussian elimination removes all the others from
//! (HᴴH + λI)·x = Hᴴy. What is left is one equation s·x = r, where s is a Schur complement and equals
//! `1 / A[n][n]` of the inverse A. The unbiased symbol is r / (s − λ), and its SINR is (s − λ) / σ².
//! The entries of a positive definite matrix never grow under elimination, so the same word length
//! serves with more fraction bits.

use super::observation::ElementReader;
use crate::fixed::{Datapath, Iq, Number, SimdVector};

/// The lower limit of the loading λ and of the noise variance σ², in LSBs. It exceeds the rounding
/// error, so a weight never claims a precision that the arithmetic lacks.
const FLOOR_LSBS: i64 = 2;
/// Hᴴy sums several symbols, so it has this many more integer bits than HᴴH.
const HEADROOM_BITS: i32 = 2;

/// Whether `inverse` is unusable in SIMD lane `lane`. A diagonal entry bounds its row and never
/// shrinks during elimination, so any saturation shows there. A non-positive pivot leaves a 0.
#[inline(always)]
pub(super) fn is_ill_conditioned<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    inverse: &[Iq<V>],
    layers: usize,
    lane: usize,
) -> bool {
    let top = N::from_code(path.words.matrix.max(), path.words.matrix) - N::whole(1);
    let mut diagonal = inverse.iter().step_by(layers + 1).map(|entry| entry.re.lane(lane));
    N::IS_FIXED && diagonal.any(|entry| entry <= N::default() || entry >= top)
}

/// Each layer's symbol and weight, for the REs in `reader`. Weights are divided by 2^`back_off`.
#[inline(always)]
pub(super) fn detect_by_elimination<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    reader: &mut ElementReader<N, V>,
    back_off: &[i32],
    is_mmse: bool,
) -> Vec<(Iq<V>, V)> {
    let (words, zero, layers) = (&path.words, reader.zero, reader.matched.len());
    reader.correlate(zero);
    let shifted = |value: Iq<V>, bits| Iq::new(value.re.shifted(bits), value.im.shifted(bits));
    reader.matched.iter_mut().for_each(|value| *value = shifted(*value, -HEADROOM_BITS));
    reader.normalise(words.elimination);
    let floor = zero.filled(N::from_code(FLOOR_LSBS, words.elimination));
    let noise = (reader.noise * reader.scale).larger(floor);
    let loading = if is_mmse { path.quantise(noise, words.elimination) } else { floor };

    // The augmented matrix [HᴴH + λI | Hᴴy].
    let mut equations = Vec::with_capacity(layers * (layers + 1));
    for (row, (entries, &matched)) in reader.gram.chunks(layers).zip(&reader.matched).enumerate() {
        equations.extend(entries.iter().chain([&matched]));
        let diagonal: &mut Iq<V> = &mut equations[row * (layers + 2)];
        diagonal.re = diagonal.re + loading;
    }
    let mut estimates = Vec::with_capacity(layers);
    for (layer, &bits) in back_off.iter().enumerate() {
        let (s, r) = eliminate_all_but(path, equations.clone(), layers, layer);
        let (gain, r) = ((s - loading).larger(zero), shifted(r, HEADROOM_BITS));
        estimates.push((
            path.divide_iq(r, gain, words.symbol),
            path.divide(gain, noise.shifted(bits), words.weight),
        ));
    }
    estimates
}

/// s and r of `layer`. Each update is rounded once, after its division by the pivot.
#[inline(always)]
fn eliminate_all_but<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    mut equations: Vec<Iq<V>>,
    layers: usize,
    layer: usize,
) -> (V, Iq<V>) {
    let at = |row: usize, column: usize| row * (layers + 1) + column;
    for pivot_row in (0..layers).filter(|&other| other != layer) {
        let is_left = |index: &usize| *index > pivot_row || *index == layer;
        let pivot = equations[at(pivot_row, pivot_row)].re;
        for row in (0..layers).filter(is_left) {
            for column in (0..=layers).filter(is_left) {
                let product = equations[at(row, pivot_row)] * equations[at(pivot_row, column)];
                let entry = &mut equations[at(row, column)];
                let rest = *entry - path.divide_iq(product, pivot, path.words.elimination);
                *entry = path.quantise_iq(rest, path.words.elimination);
            }
        }
    }
    (equations[at(layer, layer)].re, equations[at(layer, layers)])
}
