//! The unitary FFT: radix 2, 3 and 5 with a fixed scaling schedule, or `rustfft` for floats.

use std::cell::RefCell;
use std::f64::consts::TAU;

use num_complex::Complex64;
use rustfft::{FftDirection, FftPlanner};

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
    if N::IS_FIXED {
        let sign = if direction == FftDirection::Forward { -1.0 } else { 1.0 };
        let twiddle =
            |n: usize| path.constant_iq(Complex64::cis(sign * TAU * n as f64 / points as f64));
        let twiddles: Vec<_> = (0..points).map(twiddle).collect();
        with_simd!(N, |zero| transform_simd(path, zero, &twiddles, values));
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

/// Transforms one block in each SIMD lane.
#[inline(always)]
fn transform_simd<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    zero: V,
    twiddles: &[Iq<N>],
    values: &mut [Iq<N>],
) {
    let points = twiddles.len();
    let mut buffers = [(); 2].map(|()| vec![Iq::new(zero, zero); points]);
    for blocks in values.chunks_mut(V::WIDTH * points) {
        let last = blocks.len() / points - 1;
        for (n, value) in buffers[0].iter_mut().enumerate() {
            *value = zero.iq_lanes(|lane| blocks[lane.min(last) * points + n]);
        }
        fixed_point_fft(path, zero, twiddles, &mut buffers);
        for (lane, block) in blocks.chunks_mut(points).enumerate() {
            for (output, value) in block.iter_mut().zip(&buffers[0]) {
                *output = Iq::new(value.re.lane(lane), value.im.lane(lane));
            }
        }
    }
}

/// Mixed-radix decimation-in-time FFT in Stockham form, with the smallest radices first. Each stage
/// rounds each of its outputs once.
///
/// A stage shifts right by one bit whenever the product of the radices so far reaches the next
/// power of 4, which is every second radix-2 stage. That keeps the power of a noise-like signal
/// within 1 to 5 times the input's. A final constant, 2^`total_shift` / √N, makes the transform
/// unitary. docs/reference/receiver.md lists the schedule for each FFT size.
#[inline(always)]
fn fixed_point_fft<N: Number, V: SimdVector<N>>(
    path: &Datapath<N>,
    zero: V,
    twiddles: &[Iq<N>],
    [block, previous]: &mut [Vec<Iq<V>>; 2],
) {
    let (points, format) = (block.len(), path.words.fft);
    let (mut sub_length, mut total_shift) = (1, 0);
    while sub_length < points {
        let radix =
            [2, 3].into_iter().find(|&it| (points / sub_length).is_multiple_of(it)).unwrap_or(5);
        let stride = points / (sub_length * radix);
        let shift = i32::from(sub_length * radix >= 4 << (2 * total_shift));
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
        (sub_length, total_shift) = (sub_length * radix, total_shift + shift);
    }
    let scale = zero.filled(path.constant(f64::from(1 << total_shift) / (points as f64).sqrt()));
    for value in block {
        *value = path.quantise_iq(value.scaled(scale), format);
    }
}
