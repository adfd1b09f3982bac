//! Checks the channel models' statistics against theory.

use std::f64::consts::{PI, TAU};

use bittrue_golden::Design;
use bittrue_golden::downlink::{
    Bandwidth, Cell, CellId, Chain, Complex64, CyclicPrefix, Ports, Signal, Stages,
};
use bittrue_golden::steps::OfdmDemodulate;
use bittrue_sim::channel::{Channel, Convolver, Fading, Response};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use serde_json::{Value, json};

fn draws(settings: Value, [transmit, receive]: [usize; 2], count: usize) -> Vec<Fading> {
    let channel = Channel::new(&serde_json::from_value(settings).unwrap(), transmit, receive);
    let mut rng = Rng::seed_from_u64(1);
    (0..count).map(|_| channel.draw(&mut rng)).collect()
}

fn mean<T: std::iter::Sum + std::ops::Div<f64, Output = T>>(
    draws: &[Fading],
    of: impl Fn(&Fading) -> T,
) -> T {
    draws.iter().map(of).sum::<T>() / draws.len() as f64
}

fn rms_spread(delays: &[f64], powers: &[f64]) -> f64 {
    let moment = |order| {
        delays.iter().zip(powers).map(|(delay, power)| delay.powi(order) * power).sum::<f64>()
            / powers.iter().sum::<f64>()
    };
    (moment(2) - moment(1).powi(2)).sqrt()
}

fn cell() -> Cell {
    Cell::new(
        CellId::new(0).unwrap(),
        Bandwidth::new(25).unwrap(),
        CyclicPrefix::Normal,
        Ports::new(2).unwrap(),
    )
}

#[test]
fn each_profile_has_unit_power_and_its_published_delay_spread() {
    for (model, nanoseconds) in [
        ("epa", 43.0),
        ("eva", 357.0),
        ("etu", 991.0),
        ("ped-a", 46.0),
        ("ped-b", 633.0),
        ("veh-a", 370.0),
        ("veh-b", 4001.0),
        ("urban-macro", 440.0),
    ] {
        let draws = draws(json!({ "model": model }), [1, 1], 4000);
        let delays = draws[0].delays();
        let powers: Vec<_> =
            (0..delays.len()).map(|tap| mean(&draws, |it| it.gains(0.3)[tap].norm_sqr())).collect();
        assert!((powers.iter().sum::<f64>() - 1.0).abs() < 0.04, "{model}");
        assert!((1e9 * rms_spread(&delays, &powers) / nanoseconds - 1.0).abs() < 0.03, "{model}");
    }
}

#[test]
fn a_tap_is_rayleigh_with_a_bessel_autocorrelation() {
    let draws = draws(json!({ "model": "rayleigh", "doppler_hz": 70 }), [1, 1], 20_000);
    for level in [0.01, 0.1, 1.0, 4.0] {
        let (under, expected) = (
            mean(&draws, |it| f64::from(it.gains(1.0)[0].norm_sqr() < level)),
            1.0 - f64::exp(-level),
        );
        assert!(
            (under - expected).abs() < 4.0 * (expected * (1.0 - expected) / 2e4).sqrt(),
            "{level}"
        );
    }
    for ms in [0.5, 2.0, 5.47, 8.7, 16.0, 50.0, 200.0] {
        let product = mean(&draws, |it| it.gains(0.1 + ms * 1e-3)[0] * it.gains(0.1)[0].conj());
        assert!((product - libm::j0(TAU * 70.0 * ms * 1e-3)).norm() < 0.025, "{ms} ms: {product}");
    }
}

/// The first rows of TS 36.101 Tables B.2.3.2-2, B.2.3.2-3 and B.2.3A.3-2.
#[test]
fn antennas_have_the_standards_correlation() {
    for (level, antennas, row) in [
        ("low", [2, 2], &[1.0, 0.0, 0.0, 0.0][..]),
        ("medium", [2, 2], &[1.0, 0.9, 0.3, 0.27]),
        ("medium", [4, 2], &[1.0, 0.9, 0.8748, 0.7873, 0.5856, 0.5271, 0.3, 0.27]),
        ("high", [4, 2], &[1.0, 0.8999, 0.9883, 0.8894, 0.9542, 0.8587, 0.8999, 0.8099]),
        ("cross-polar", [4, 2], &[1.0, 0.0, 0.9, 0.0, -0.3, 0.0, -0.27, 0.0]),
        (
            "cross-polar",
            [8, 2],
            &[
                1.0, 0.0, 0.9883, 0.0, 0.9542, 0.0, 0.8999, 0.0, -0.3, 0.0, -0.2965, 0.0, -0.2862,
                0.0, -0.27, 0.0,
            ],
        ),
        ("cross-polar-interleaved", [4, 2], &[1.0, 0.0, -0.3, 0.0, 0.9, 0.0, -0.27, 0.0]),
    ] {
        let draws = draws(json!({ "model": "rayleigh", "correlation": level }), antennas, 10_000);
        for (link, expected) in row.iter().enumerate() {
            let product = mean(&draws, |it| it.gains(0.0)[0] * it.gains(0.0)[link].conj());
            assert!(
                (product - expected).norm() < 0.035,
                "{level} {antennas:?} link {link}: {product}"
            );
        }
    }
    for (transmit, receive) in
        (1..=8).flat_map(|transmit| (1..=8).map(move |receive| (transmit, receive)))
    {
        let gains =
            draws(json!({ "model": "rayleigh", "correlation": "high" }), [transmit, receive], 1)[0]
                .gains(0.0);
        assert!(gains.iter().all(|gain| gain.is_finite()));
    }
}

#[test]
fn the_hst_doppler_shift_follows_the_standards_trajectory() {
    let train = &draws(json!({ "model": "hst" }), [1, 1], 1)[0];
    let hertz =
        |time: f64| (train.gains(time + 5e-5)[0] / train.gains(time - 5e-5)[0]).arg() / TAU / 1e-4;
    // The train passes an eNodeB where the shift falls through 0, and the next 3.6 s later.
    let passing = (0..80_000)
        .map(|step| f64::from(step) * 1e-4)
        .find(|&it| hertz(it) > 0.0 && hertz(it + 1e-4) <= 0.0)
        .unwrap();
    for (station, sign) in [(0.0, -1.0), (3.6, 1.0), (7.2, -1.0)] {
        for seconds in [-1.7, -0.1, -0.02, 0.005, 0.05, 1.0] {
            let metres: f64 = 300.0 / 3.6 * seconds;
            let expected = sign * 750.0 * metres / metres.hypot(2.0);
            assert!(
                (hertz(passing + station + seconds) - expected).abs() < 4.0,
                "{station} {seconds}"
            );
        }
    }
    assert!((train.gains(1.0)[0].norm() - 1.0).abs() < 1e-12);
}

/// TR 25.996 Table 5.3 gives the urban macro cell a mean delay spread of 0.63 µs.
#[test]
fn the_scm_has_the_expected_delay_spread_and_correlation() {
    let draws_at = |spacing: f64| {
        draws(
            json!({ "model": "scm", "antenna_spacing": spacing, "doppler_hz": 100 }),
            [2, 2],
            3000,
        )
    };
    let draws = draws_at(0.5);
    let product = |fading: &Fading, link: usize, time: f64| -> Complex64 {
        fading
            .gains(0.0)
            .chunks(4)
            .zip(fading.gains(time).chunks(4))
            .map(|(a, b)| a[0] * b[link].conj())
            .sum()
    };
    assert!((mean(&draws, |it| product(it, 0, 0.0)) - 1.0).norm() < 0.04);
    // The UE faces and moves in any direction.
    assert!((mean(&draws, |it| product(it, 1, 0.0)) - libm::j0(PI)).norm() < 0.05);
    assert!((mean(&draws, |it| product(it, 0, 3e-3)) - libm::j0(TAU * 0.3)).norm() < 0.05);

    let times = || (0..40).map(|step| 0.37 * f64::from(step));
    let spread = mean(&draws[..400], |fading| {
        let power = |path: usize| times().map(|time| fading.gains(time)[4 * path].norm_sqr()).sum();
        rms_spread(&fading.delays(), &(0..6).map(power).collect::<Vec<_>>())
    });
    assert!((0.55e-6..0.7e-6).contains(&spread), "{spread}");
    let at_base = |draws: &[Fading]| {
        mean(&draws[..100], |fading| {
            let paths = times().flat_map(|time| fading.gains(time).as_chunks::<4>().0.to_vec());
            paths.map(|path| path[0] * path[2].conj()).sum::<Complex64>().norm() / 40.0
        })
    };
    assert!(at_base(&draws) > 0.7 && at_base(&draws_at(10.0)) < 0.3);
}

/// The power of the difference between the time-domain and the per-subcarrier channel, in dB
/// relative to the signal.
fn difference_db(settings: Value) -> f64 {
    let (cell, mut rng) = (cell(), Rng::seed_from_u64(2));
    let (size, mut chain) =
        (cell.bandwidth.fft_size(), Chain::new(&Design::default(), Stages::NONE));
    let (mut error, mut power) = (0.0, 0.0);
    for fading in draws(settings, [2, 2], 30) {
        let sent: Vec<_> =
            (0..2 * cell.elements()).map(|_| Complex64::cis(TAU * rng.random::<f64>())).collect();
        let (mut response, mut expected) = (Response::default(), vec![Complex64::ZERO; sent.len()]);
        response.update(&fading, &cell, 0.25);
        response.apply(&sent, cell.elements(), &mut expected);

        let samples = chain.ofdm(&cell, size, &Signal::from_complex(sent)).unwrap();
        let mut received = vec![vec![Complex64::ZERO; size.subframe_samples()]; 2];
        Convolver::new(size.sample_rate()).apply(
            &fading,
            0.25,
            samples.as_complex(),
            &mut received,
        );
        let grids = chain
            .run(OfdmDemodulate {
                cell: &cell,
                size,
                samples: &Signal::from_complex(received.concat()),
            })
            .unwrap();
        error +=
            grids.as_complex().iter().zip(&expected).map(|(a, b)| (a - b).norm_sqr()).sum::<f64>();
        power += expected.iter().map(Complex64::norm_sqr).sum::<f64>();
    }
    10.0 * (error / power).log10()
}

#[test]
fn the_time_and_frequency_domains_differ_only_by_ici_and_isi() {
    for model in ["awgn", "epa", "eva"] {
        let difference = difference_db(json!({ "model": model, "doppler_hz": 5 }));
        assert!(difference < -50.0, "{model}: {difference}");
    }
    // The ICI power of a Jakes spectrum is (π·fd·T)² / 6.
    let leak = 10.0 * ((PI * 600.0 / 15e3).powi(2) / 6.0).log10();
    let difference = difference_db(json!({ "model": "eva", "doppler_hz": 600 }));
    assert!((difference - leak).abs() < 0.7, "{difference}");
    // Three of Vehicular B's taps lie far beyond the CP.
    assert!((-20.0..-14.0).contains(&difference_db(json!({ "model": "veh-b" }))));
}

#[test]
fn the_frequency_correlation_matches_the_delay_profile() {
    let (draws, cell) = (draws(json!({ "model": "ped-b" }), [1, 1], 1500), cell());
    let taps = [(0.0, 0.0), (0.2, -0.9), (0.8, -4.9), (1.2, -8.0), (2.3, -7.8), (3.7, -23.9)];
    let transform = |hertz: f64| -> Complex64 {
        taps.iter()
            .map(|&(micros, db)| {
                Complex64::cis(-TAU * hertz * micros * 1e-6) * 10f64.powf(db / 10.0)
            })
            .sum()
    };
    for apart in [5, 30, 100] {
        let product = mean(&draws, |fading| {
            let mut response = Response::default();
            response.update(fading, &cell, 0.0);
            response.gains[apart] * response.gains[0].conj()
        });
        assert!(
            (product.norm() - (transform(15e3 * apart as f64) / transform(0.0)).norm()).abs()
                < 0.07,
            "{apart}"
        );
    }
}
