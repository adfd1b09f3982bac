//! Checks the uplink's pilots and channel estimators against their textbook forms.

use std::f64::consts::TAU;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;
use bittrue_sim::uplink::estimators::PilotModel;
use bittrue_sim::uplink::pilots::{Pilots, best_shift, combs, shifts};

const WIDTH: usize = 48;
const TAPS: [(f64, f64); 3] = [(-0.2e-6, 0.6), (0.3e-6, 0.3), (2.1e-6, 0.1)];
const GAINS: [f64; 3] = [1.0, 4.0, 0.3];

fn designs() -> [Pilots; 2] {
    let base: Vec<_> = (0..WIDTH).map(|n| Complex64::cis((n * n) as f64)).collect();
    [combs(&base, 3, 5), shifts(&base, 3, 150, 512)]
}

#[test]
fn both_pilot_designs_give_each_ue_the_same_energy() {
    for pilots in designs().concat() {
        assert!((pilots.iter().map(Complex64::norm_sqr).sum::<f64>() - WIDTH as f64).abs() < 1e-9);
    }
}

/// The Wiener filter is E[h·yᴴ]·E[y·yᴴ]⁻¹, from the correlation between subcarriers alone.
#[test]
fn the_time_domain_filter_and_its_mse_match_the_wiener_filter() {
    let correlation = Matrix::from_fn(WIDTH, WIDTH, |a, b| {
        TAPS.iter()
            .map(|(delay, power)| {
                Complex64::from_polar(*power, -TAU * 15e3 * (a as f64 - b as f64) * delay)
            })
            .sum()
    });
    for pilots in designs() {
        let model = PilotModel { taps: &TAPS, pilots: &pilots, gains: &GAINS, noise: 0.05 };
        let sent = |ue: usize| Matrix::from_diagonal(&pilots[ue].clone().into());
        let cross = |ue: usize| correlation.scale(GAINS[ue]) * sent(ue).adjoint();
        let covariance = (0..3)
            .fold(Matrix::identity(WIDTH, WIDTH).scale(0.05), |sum, ue| sum + sent(ue) * cross(ue));
        for (ue, filter) in model.filters().iter().enumerate() {
            let wiener = cross(ue) * covariance.clone().try_inverse().unwrap();
            assert!((filter - &wiener).norm() < 1e-8 * wiener.norm());
            let (left, mse) = (
                correlation.scale(GAINS[ue]) - wiener * cross(ue).adjoint(),
                model.mse(ue, filter),
            );
            assert!((0..WIDTH).all(|k| (mse.total(k) / left[(k, k)].re - 1.0).abs() < 1e-6));
        }
    }
}

#[test]
fn linear_interpolation_is_exact_for_a_straight_line() {
    let pilots = &designs()[0];
    let model = PilotModel { taps: &TAPS, pilots, gains: &GAINS, noise: 0.0 };
    let line = Matrix::from_fn(WIDTH, 1, |k, _| Complex64::new(1.0, -0.1) * k as f64 + 2.0);
    let received = Matrix::from_fn(WIDTH, 1, |k, _| line[k] * pilots[2][k] + pilots[0][k]);
    assert!((model.linear_filter(2) * received - line).norm() < 1e-9);
}

#[test]
fn the_best_cyclic_shift_spaces_the_ues_evenly() {
    for users in 2..=4 {
        assert!(best_shift(120, users, 20, 512).abs_diff(512 / users) <= 2, "{users}");
    }
}
