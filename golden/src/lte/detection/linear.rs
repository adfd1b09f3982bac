//! The linear detectors: MRC, the SFBC combiner, ZF and MMSE.

use std::f64::consts::SQRT_2;

use super::back_off::with_back_off;
use super::closed_form;
use super::ill_conditioned::{detect_by_elimination, is_ill_conditioned};
use super::observation::{ElementReader, Observation};
use crate::fixed::{Datapath, Iq, Number, Signal, SimdVector, with_simd};
use crate::lte::config::{Scheme, diversity_ports};

pub(super) fn detect_linearly<N: Number>(
    path: &Datapath<N>,
    observation: &Observation,
    is_mmse: bool,
) -> (Signal, Signal) {
    let run = |back_off: &[i32]| {
        with_simd!(N, |zero| detect_with(
            path,
            ElementReader::new(path, zero, observation),
            observation,
            (is_mmse, back_off)
        ))
    };
    match observation.precoding.scheme.streams() {
        2 if path.words.is_streaming => {
            run(&[closed_form::back_off_bits(observation.noise_variance(path)); 2])
        }
        layers @ 2.. if N::IS_FIXED => with_back_off(layers, path.words.weight, run),
        layers => run(&vec![0; layers]),
    }
}

/// With several layers, each layer's weights are divided by 2^`back_off`.
#[inline(always)]
fn detect_with<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    mut reader: ElementReader<N, V>,
    observation: &Observation,
    (is_mmse, back_off): (bool, &[i32]),
) -> (Signal, Signal) {
    let (scheme, count, zero) =
        (observation.precoding.scheme, observation.places.len(), reader.zero);
    let layers = scheme.streams();
    // A SIMD lane holds an SFBC pair of REs, or otherwise one RE with all its layers.
    let (elements, outputs) = if scheme == Scheme::Diversity { (2, 2) } else { (1, layers) };
    let group = outputs * V::WIDTH;
    let mut symbols = Vec::with_capacity(count * layers + group);
    let (mut weights, mut estimates) = (Vec::with_capacity(symbols.capacity()), Vec::new());
    let (mut is_ill, mut eliminated) = (vec![false; V::WIDTH], Vec::new());
    let mut minors = Vec::new();
    for first in (0..count).step_by(elements * V::WIDTH) {
        estimates.clear();
        if scheme == Scheme::Diversity {
            estimates.extend(sfbc(path, &mut reader, first, observation.precoding.ports));
        } else if layers == 1 {
            reader.read(first);
            let (y, h, zero_iq) = (&reader.y, &reader.columns, Iq::new(zero, zero));
            let (combined, gain) =
                (zero_iq.plus_correlation(y, h), zero_iq.plus_correlation(h, h).re);
            let (symbol, weight) = match path.words.is_streaming {
                true => closed_form::mrc(path, combined, gain, reader.noise),
                false => normalised(path, combined, gain, reader.noise),
            };
            V::append_iq(symbol, &mut symbols);
            weight.append(&mut weights);
        } else if layers == 2 && path.words.is_streaming {
            reader.read(first);
            estimates.extend(closed_form::two_layers(
                path,
                &reader,
                &mut minors,
                (is_mmse, back_off[0]),
            ));
        } else {
            reader.read(first);
            reader.correlate(if is_mmse { reader.noise } else { zero });
            reader.normalise(path.words.matrix);
            invert(path, zero, &mut reader.gram, layers);
            for (layer, &bits) in back_off.iter().enumerate() {
                estimates.push(layer_estimate(path, &reader, (layer, bits), is_mmse));
            }
            for (lane, flag) in is_ill.iter_mut().enumerate() {
                *flag = is_ill_conditioned(path, &reader.gram, layers, lane);
            }
            if is_ill.contains(&true) {
                eliminated = detect_by_elimination(path, &mut reader, back_off, is_mmse);
            }
        }
        for (lane, &is_ill) in is_ill[..V::WIDTH].iter().enumerate() {
            for (symbol, weight) in if is_ill { &eliminated } else { &estimates } {
                symbols.push([symbol.re.lane(lane).real(), symbol.im.lane(lane).real()]);
                weights.push(weight.lane(lane).real());
            }
        }
    }
    symbols.truncate(count * layers);
    weights.truncate(count * layers);
    let format = |format| N::IS_FIXED.then_some(format);
    (
        Signal::of_parts(symbols.into_flattened(), format(path.words.symbol), true),
        Signal::of_parts(weights, format(path.words.weight), false),
    )
}

/// The symbol `combined` / `gain`, and its SINR `gain` / `noise`.
#[inline(always)]
fn normalised<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    combined: Iq<V>,
    gain: V,
    noise: V,
) -> (Iq<V>, V) {
    (path.divide_iq(combined, gain, path.words.symbol), path.divide(gain, noise, path.words.weight))
}

/// The Alamouti combiner, for the RE pairs from RE `first`. Ports a and b send each pair.
#[inline(always)]
fn sfbc<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    reader: &mut ElementReader<N, V>,
    first: usize,
    ports: usize,
) -> [(Iq<V>, V); 2] {
    let (mut combined, mut gains) = ([Iq::new(reader.zero, reader.zero); 2], [reader.zero; 2]);
    // Each RE carries its own symbol from port a, and the other's conjugate from port b.
    for (own, other) in [(0, 1), (1, 0)] {
        reader.read_values(first + own, 2);
        for (antenna, &y) in reader.y.iter().enumerate() {
            let a =
                reader.channel_from(antenna, |lane| diversity_ports(ports, first / 2 + lane)[0]);
            let b =
                reader.channel_from(antenna, |lane| diversity_ports(ports, first / 2 + lane)[1]);
            combined[own] = combined[own] + a.conj() * y;
            combined[other] = combined[other] + if own == 0 { -b } else { b } * y.conj();
            (gains[own], gains[other]) = (gains[own] + a.power(), gains[other] + b.power());
        }
    }
    // Each port sends at half the power.
    let (root_two, noise) = (reader.zero.filled(path.constant(SQRT_2)), reader.noise.shifted(1));
    if path.words.is_streaming {
        return [
            closed_form::sfbc(path, combined[0], gains[0], [noise, root_two]),
            closed_form::sfbc(path, combined[1], gains[1], [noise, root_two]),
        ];
    }
    [
        normalised(path, combined[0].scaled(root_two), gains[0], noise),
        normalised(path, combined[1].scaled(root_two), gains[1], noise),
    ]
}

/// The estimate is A·Hᴴy, with A = (HᴴH + λI)⁻¹ and λ = σ² for MMSE or 0 for ZF. Layer n's mean
/// square error is `e = σ²·A[n][n]`. Its gain is 1 - e for MMSE and 1 for ZF, and its SINR is the
/// gain divided by e.
#[inline(always)]
fn layer_estimate<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    reader: &ElementReader<N, V>,
    (layer, back_off): (usize, i32),
    is_mmse: bool,
) -> (Iq<V>, V) {
    let (row, zero) = (&reader.gram[layer * reader.matched.len()..], reader.zero);
    let mut biased = Iq::new(zero, zero);
    for (&a, &z) in row.iter().zip(&reader.matched) {
        biased = biased + a * z;
    }
    let error = reader.noise * reader.scale * row[layer].re;
    let gain = reader.zero.filled(N::whole(1))
        - if is_mmse { error.quantised(path.words.matrix).0 } else { zero };
    (
        path.divide_iq(biased, gain, path.words.symbol),
        path.divide(gain.larger(zero), error.shifted(back_off), path.words.weight),
    )
}

/// In-place inversion by Gauss-Jordan elimination. A Hermitian positive definite matrix has real
/// pivots and needs no row exchanges. A non-positive pivot gives its layer the weight 0.
#[inline(always)]
fn invert<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    zero: V,
    matrix: &mut [Iq<V>],
    size: usize,
) {
    let (format, one) = (path.words.matrix, Iq::new(zero.filled(N::whole(1)), zero));
    for n in 0..size {
        let pivot = std::mem::replace(&mut matrix[n * size + n], one).re;
        for entry in &mut matrix[n * size..][..size] {
            *entry = path.divide_iq(*entry, pivot, format);
        }
        for row in (0..size).filter(|&row| row != n) {
            let factor = std::mem::replace(&mut matrix[row * size + n], Iq::new(zero, zero));
            for column in 0..size {
                let (above, entry) = (matrix[n * size + column], &mut matrix[row * size + column]);
                *entry = path.quantise_iq(*entry - factor * above, format);
            }
        }
    }
}
