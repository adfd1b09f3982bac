//! The unitary FFT: radix 2 and 3 with a fixed scaling schedule, or `rustfft` for floats.

use std::cell::RefCell;
use std::f64::consts::TAU;

use num_complex::Complex64;
use rustfft::{FftDirection, FftPlanner};

use super::cell::FftSize;
use crate::datapath::{Datapath, Iq, Number};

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
        values.chunks_mut(points).for_each(|block| scheduled(path, &twiddles, block));
    } else if !values.is_empty() {
        let mut floats: Vec<_> =
            values.iter().map(|value| Complex64::new(value.re.real(), value.im.real())).collect();
        PLANNER.with_borrow_mut(|planner| planner.plan_fft(points, direction)).process(&mut floats);
        let scale = (points as f64).sqrt().recip();
        values
            .iter_mut()
            .zip(floats)
            .for_each(|(value, float)| *value = path.constant_iq(float * scale));
    }
}

/// Decimation in time, radix-2 stages first, rounding once for each output of each stage.
///
/// A stage halves its outputs whenever the radices so far have multiplied by another 4, which
/// keeps the power of a noise-like signal within 1 to 4 times that at the input. One constant
/// factor at the end makes the transform unitary.
fn scheduled<N: Number>(path: &Datapath<N>, twiddles: &[Iq<N>], block: &mut [Iq<N>]) {
    let (points, format) = (block.len(), path.words.fft);
    let (mut done, mut halvings) = (1, 0);
    let mut previous = block.to_vec();
    while done < points {
        let radix = if (points / done).is_multiple_of(2) { 2 } else { 3 };
        let stride = points / (done * radix);
        let halve = i32::from(done * radix >= 4 << (2 * halvings));
        previous.copy_from_slice(block);
        // Row k holds frequency k of each of the `stride` interleaved subsequences.
        for (k, row) in block.chunks_mut(stride).enumerate() {
            let inputs = &previous[k % done * radix * stride..];
            for (j, output) in row.iter_mut().enumerate() {
                let turned =
                    (1..radix).map(|r| inputs[r * stride + j] * twiddles[r * k * stride % points]);
                *output = path.hold_iq((inputs[j] + turned.sum()).shifted(-halve), format);
            }
        }
        (done, halvings) = (done * radix, halvings + halve);
    }
    let scale = path.constant(f64::from(1 << halvings) / (points as f64).sqrt());
    block.iter_mut().for_each(|value| *value = path.hold_iq(value.scaled(scale), format));
}
