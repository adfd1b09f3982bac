//! The unitary FFT: radix 2, 3 and 5 with a scaling schedule, or `rustfft` for floats.

use std::cell::RefCell;
use std::f64::consts::TAU;

use num_complex::Complex64;
use rustfft::{FftDirection, FftPlanner};

use super::scaling::{ButterflyStage, butterfly_stages, unitary_gain};
use super::sdf::Sdf;
use crate::fixed::{Datapath, Iq, Number, SimdVector, with_simd};

thread_local! {
    static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new());
}

/// The unscaled DFT of `values` in doubles, or with `is_inverse` the inverse DFT.
pub fn float_dft(values: &mut [Complex64], is_inverse: bool) {
    let direction = if is_inverse { FftDirection::Inverse } else { FftDirection::Forward };
    PLANNER.with_borrow_mut(|planner| planner.plan_fft(values.len(), direction)).process(values);
}

/// In-place FFT of each block of `points` values, scaled by 1/√points.
pub(crate) fn transform<N: Number>(
    path: &Datapath<N>,
    points: usize,
    direction: FftDirection,
    values: &mut [Iq<N>],
) {
    if N::IS_FIXED && path.words.is_streaming {
        // The inverse is the forward transform with I and Q swapped before and after.
        let swap = |values: &mut [Iq<N>]| {
            let swapped = values.iter_mut().filter(|_| direction == FftDirection::Inverse);
            swapped.for_each(|it| *it = Iq::new(it.im, it.re));
        };
        let sdf = Sdf::new(path, points);
        swap(values);
        with_simd!(N, |zero| in_lanes(
            zero,
            points,
            values,
            #[inline(always)]
            |buffers| sdf.run(path, zero, buffers)
        ));
        swap(values);
    } else if N::IS_FIXED {
        let sign = if direction == FftDirection::Forward { -1.0 } else { 1.0 };
        let twiddle =
            |n: usize| path.constant_iq(Complex64::cis(sign * TAU * n as f64 / points as f64));
        let twiddles: Vec<_> = (0..points).map(twiddle).collect();
        with_simd!(N, |zero| in_lanes(
            zero,
            points,
            values,
            #[inline(always)]
            |buffers| { fixed_point_fft(path, zero, &twiddles, buffers) }
        ));
    } else {
        let fft = PLANNER.with_borrow_mut(|planner| planner.plan_fft(points, direction));
        let mut scratch = vec![Complex64::ZERO; fft.get_inplace_scratch_len()];
        let (mut floats, scale) = (Vec::new(), (points as f64).sqrt().recip());
        for block in values.chunks_mut(points) {
            floats.clear();
            floats.extend(block.iter().map(|it| Complex64::new(it.re.real(), it.im.real())));
            fft.process_with_scratch(&mut floats, &mut scratch);
            for (value, float) in block.iter_mut().zip(&floats) {
                *value = path.constant_iq(float * scale);
            }
        }
    }
}

/// Transforms one block in each SIMD lane. `fft` works in the first of two buffers.
#[inline(always)]
fn in_lanes<N: Number, V: SimdVector<N>>(
    zero: V,
    points: usize,
    values: &mut [Iq<N>],
    fft: impl Fn(&mut [Vec<Iq<V>>; 2]),
) {
    let mut buffers = [(); 2].map(|()| vec![Iq::new(zero, zero); points]);
    for blocks in values.chunks_mut(V::WIDTH * points) {
        let last = blocks.len() / points - 1;
        for (n, value) in buffers[0].iter_mut().enumerate() {
            *value = zero.iq_lanes(|lane| blocks[lane.min(last) * points + n]);
        }
        fft(&mut buffers);
        for (lane, block) in blocks.chunks_mut(points).enumerate() {
            for (output, value) in block.iter_mut().zip(&buffers[0]) {
                *output = Iq::new(value.re.lane(lane), value.im.lane(lane));
            }
        }
    }
}

/// Mixed-radix decimation-in-time FFT in Stockham form, with the smallest radices first. Each stage
/// rounds each of its outputs once.
/// A final constant makes the transform unitary.
#[inline(always)]
fn fixed_point_fft<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    zero: V,
    twiddles: &[Iq<N>],
    [block, previous]: &mut [Vec<Iq<V>>; 2],
) {
    let (points, format) = (block.len(), path.words.fft);
    let (stages, mut stride) = (butterfly_stages(&path.words, points), points);
    for &ButterflyStage { radix, shift } in &stages {
        stride /= radix;
        std::mem::swap(previous, block);
        // Row k holds bin k of the DFTs of the `stride` decimated subsequences.
        let rows = block.chunks_mut(stride).zip(previous.chunks(radix * stride).cycle());
        for (k, (row, inputs)) in rows.enumerate() {
            let twiddle = zero.filled_iq(twiddles[k * stride]);
            for (j, output) in row.iter_mut().enumerate() {
                let mut sum = inputs[j] + inputs[stride + j] * twiddle;
                for branch in 2..radix {
                    sum = sum
                        + inputs[branch * stride + j]
                            * zero.filled_iq(twiddles[branch * k * stride % points]);
                }
                *output = path.quantise_iq(sum.shifted(-shift), format);
            }
        }
    }
    let (gain, shift) = unitary_gain(&path.words, &stages, (points as f64).sqrt().recip());
    let scale = zero.filled(path.constant(gain).shifted(shift));
    for value in block {
        *value = path.quantise_iq(value.scaled(scale), format);
    }
}
