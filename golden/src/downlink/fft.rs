//! The unitary FFT: radix 2 and 3 with a fixed scaling schedule, or `rustfft` for floats.

use std::cell::RefCell;
use std::f64::consts::TAU;

use num_complex::Complex64;
use rustfft::{FftDirection, FftPlanner};

use super::cell::FftSize;
use crate::datapath::{Datapath, Iq, Lanes, Number};
use crate::vector::vectorised;

thread_local! {
    static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new());
}

/// Transforms each block of `size` values in place, with a factor of 1/√size.
pub(super) fn transform<N: Number>(
    path: &Datapath<N>,
    size: FftSize,
    direction: FftDirection,
    values: &mut [Iq<N>],
) {
    let points = size.points();
    if N::IS_FIXED {
        let sign = if direction == FftDirection::Forward { -1.0 } else { 1.0 };
        let twiddle =
            |n: usize| path.constant_iq(Complex64::cis(sign * TAU * n as f64 / points as f64));
        let twiddles: Vec<_> = (0..points).map(twiddle).collect();
        vectorised(
            #[inline(always)]
            || {
                for blocks in values.chunks_mut(N::Wide::WIDTH * points) {
                    side_by_side(path, &twiddles, blocks);
                }
            },
        );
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

/// Transforms as many blocks as fit side by side.
#[inline(always)]
fn side_by_side<N: Number>(path: &Datapath<N>, twiddles: &[Iq<N>], blocks: &mut [Iq<N>]) {
    let (points, last) = (twiddles.len(), blocks.len() / twiddles.len() - 1);
    let mut wide = Vec::with_capacity(points);
    for n in 0..points {
        wide.push(Iq::<N::Wide>::from_fn(|lane| blocks[lane.min(last) * points + n]));
    }
    scheduled(path, twiddles, &mut wide);
    for (n, value) in wide.iter().enumerate() {
        for lane in 0..=last.min(N::Wide::WIDTH - 1) {
            blocks[lane * points + n] = value.lane(lane);
        }
    }
}

/// Decimation in time, radix-2 stages first, rounding once for each output of each stage.
///
/// A stage halves its outputs whenever the radices so far have multiplied by another 4, which
/// keeps the power of a noise-like signal within 1 to 4 times that at the input. One constant
/// factor at the end makes the transform unitary.
#[inline(always)]
fn scheduled<N: Number>(path: &Datapath<N>, twiddles: &[Iq<N>], block: &mut Vec<Iq<N::Wide>>) {
    let (points, format) = (block.len(), path.words.fft);
    let (mut done, mut halvings) = (1, 0);
    let mut previous = block.clone();
    while done < points {
        let radix = if (points / done).is_multiple_of(2) { 2 } else { 3 };
        let stride = points / (done * radix);
        let halve = i32::from(done * radix >= 4 << (2 * halvings));
        std::mem::swap(&mut previous, block);
        // Row k holds frequency k of each of the `stride` interleaved subsequences.
        let rows = block.chunks_mut(stride).zip(previous.chunks(radix * stride).cycle());
        for (k, (row, inputs)) in rows.enumerate() {
            let twiddle = Iq::splat(twiddles[k * stride]);
            for (j, output) in row.iter_mut().enumerate() {
                let mut sum = inputs[j] + inputs[stride + j] * twiddle;
                if radix == 3 {
                    sum =
                        sum + inputs[2 * stride + j] * Iq::splat(twiddles[2 * k * stride % points]);
                }
                *output = path.hold_iq(sum.shifted(-halve), format);
            }
        }
        (done, halvings) = (done * radix, halvings + halve);
    }
    let scale = N::Wide::splat(path.constant(f64::from(1 << halvings) / (points as f64).sqrt()));
    for value in block {
        *value = path.hold_iq(value.scaled(scale), format);
    }
}
