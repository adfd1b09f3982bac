//! The numerically controlled oscillator (NCO).

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::cordic::TURN;
use crate::fixed::{Datapath, Iq, Number};

/// Multiplies sample n by e^(-j·n·`step`), where `step` is in 2⁻³² of a turn.
pub(crate) fn derotate<'a, N: Number>(
    path: &'a Datapath<N>,
    samples: &'a [Iq<N>],
    step: i64,
) -> impl Iterator<Item = Iq<N>> + 'a {
    samples.iter().zip(0..).map(move |(&sample, n)| derotate_by(path, sample, n * step))
}

/// `value`·e^(-j·`angle`), where `angle` is in 2⁻³² of a turn. In fixed point the angle is rounded
/// to `phase_bits`, the address width of the sine table.
pub(crate) fn derotate_by<N: Number>(path: &Datapath<N>, value: Iq<N>, angle: i64) -> Iq<N> {
    let resolution = if N::IS_FIXED { TURN >> path.words.phase_bits } else { 1 };
    match (angle + resolution / 2).rem_euclid(TURN) / resolution * resolution {
        0 => value,
        angle => value * path.constant_iq(Complex64::cis(-TAU * angle as f64 / TURN as f64)),
    }
}
