//! The taper and the array factor of a uniform linear array.

use std::f64::consts::{PI, TAU};

use bittrue_golden::downlink::Complex64;
use itertools::Itertools;

use crate::units::{decibels, linear};

/// The angles on each side of broadside, which gives a resolution of 0.1°.
const STEPS: i32 = 900;

/// Dolph-Chebyshev weights with all side lobes `down_db` below the main lobe: the inverse DFT of
/// the Chebyshev polynomial.
pub(super) fn chebyshev(antennas: usize, down_db: f64) -> Vec<f64> {
    let (count, order) = (antennas as f64, (antennas - 1) as f64);
    let widening = (linear(down_db).sqrt().acosh() / order).cosh();
    let polynomial = |x: f64| (order * Complex64::from(x).acos()).cos().re;
    let weight = |n: usize| {
        let angles = (0..antennas).map(|k| PI * k as f64 / count);
        angles
            .map(|angle| {
                polynomial(widening * angle.cos()) * (angle * (2.0 * n as f64 - order)).cos()
            })
            .sum()
    };
    (0..antennas).map(weight).collect()
}

/// The phase step exp(j·2π·spacing·sin θ) between adjacent antennas, at θ = `degrees` from
/// broadside.
pub(super) fn phase_step(spacing: f64, degrees: f64) -> Complex64 {
    Complex64::cis(TAU * spacing * degrees.to_radians().sin())
}

/// Pairs of an angle from -90° to 90° and the power in dB relative to the peak.
pub(super) struct Pattern(pub(super) Vec<[f64; 2]>);

impl Pattern {
    pub(super) fn new(excitations: &[Complex64], spacing: f64) -> Self {
        let power = |degrees: f64| {
            let phase_step = phase_step(spacing, degrees);
            excitations
                .iter()
                .rfold(Complex64::ZERO, |sum, it| sum * phase_step + it)
                .norm_sqr()
                .max(1e-30)
        };
        let powers = (-STEPS..=STEPS)
            .map(|step| f64::from(90 * step) / f64::from(STEPS))
            .map(|it| [it, power(it)])
            .collect_vec();
        let most = powers.iter().map(|it| it[1]).fold(0.0, f64::max);
        Self(powers.into_iter().map(|[degrees, power]| [degrees, decibels(power / most)]).collect())
    }

    /// The local maxima, highest first. They may lie at ±90°.
    pub(super) fn lobes(&self) -> Vec<[f64; 2]> {
        let level =
            |place: Option<usize>| place.and_then(|it| self.0.get(it)).map_or(f64::MIN, |it| it[1]);
        let peaks = self
            .0
            .iter()
            .enumerate()
            .filter(|(n, it)| it[1] > level(n.checked_sub(1)) && it[1] >= level(Some(n + 1)));
        peaks.map(|it| *it.1).sorted_by(|a, b| b[1].total_cmp(&a[1])).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uniform_weights_give_the_array_factor() {
        let pattern = Pattern::new(&[Complex64::ONE; 8], 0.5);
        for &[degrees, db] in pattern.0.iter().filter(|it| it[0] != 0.0) {
            let half = PI / 2.0 * degrees.to_radians().sin();
            assert!((linear(db) - ((8.0 * half).sin() / (8.0 * half.sin())).powi(2)).abs() < 1e-12);
        }
        assert!(pattern.lobes()[0] == [0.0, 0.0] && (pattern.lobes()[1][1] + 12.8).abs() < 0.01);
    }

    #[test]
    fn chebyshev_side_lobes_are_all_at_their_level() {
        for (antennas, down_db) in [(8, 30.0), (9, 25.0), (32, 50.0)] {
            let weights =
                chebyshev(antennas, down_db).into_iter().map(Complex64::from).collect_vec();
            let lobes = Pattern::new(&weights, 0.5).lobes();
            assert!(
                lobes.len() >= antennas - 1
                    && lobes[1..antennas - 1].iter().all(|it| (it[1] + down_db).abs() < 0.02),
                "{lobes:?}"
            );
        }
    }
}
