//! The numerically controlled oscillator (NCO).

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;

use super::cordic::TURN;
use super::integer_math::unit_circle;
use crate::fixed::{Datapath, Iq, Number};

/// The address width of the float twin's table, whose entries it then corrects.
const FLOAT_PHASE_BITS: u32 = 12;

/// A streaming design's sine table.
pub(crate) struct SineTable<'a, N> {
    path: &'a Datapath<N>,
    circle: Arc<[Complex64]>,
    /// The bits of an angle that lie under the table's address.
    dropped_bits: u32,
}

impl<'a, N: Number> SineTable<'a, N> {
    pub(crate) fn new(path: &'a Datapath<N>) -> Self {
        let bits = if N::IS_FIXED { path.words.phase_bits } else { FLOAT_PHASE_BITS };
        Self { path, circle: unit_circle(1 << bits), dropped_bits: TURN.ilog2() - bits }
    }

    /// e^(j·`angle`), where `angle` is in 2⁻³² of a turn.
    #[inline(always)]
    pub(crate) fn phasor(&self, angle: i64) -> Iq<N> {
        let address = (angle + (1 << self.dropped_bits >> 1)) >> self.dropped_bits;
        let entry = self.circle[address as usize & (self.circle.len() - 1)];
        if N::IS_FIXED {
            return self.path.constant_iq(entry);
        }
        let rest = (angle - (address << self.dropped_bits)) as f64 * (TAU / TURN as f64);
        self.path.constant_iq(entry * Complex64::new(1.0 - rest * rest / 2.0, rest))
    }
}

/// Multiplies sample n by e^(-j·(`phase` + n·`step`)), with angles in 2⁻³² of a turn.
pub(crate) fn derotate<N: Number>(
    path: &Datapath<N>,
    samples: &[Iq<N>],
    [phase, step]: [i64; 2],
) -> Vec<Iq<N>> {
    let angles = samples.iter().zip(0..).map(|(&sample, n)| (sample, phase + n * step));
    if path.words.is_streaming {
        let table = SineTable::new(path);
        angles.map(|(sample, angle)| sample * table.phasor(angle).conj()).collect()
    } else {
        angles.map(|(sample, angle)| derotate_by(path, sample, angle)).collect()
    }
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
