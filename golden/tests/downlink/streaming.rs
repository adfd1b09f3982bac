//! The streaming receiver, against closed forms and against its float twin.

use std::f64::consts::TAU;

use bittrue_golden::downlink::blocks::Tap;
use bittrue_golden::downlink::*;
use bittrue_golden::steps::*;

use crate::{Rng, cell, chain, design, noise, rng, streaming};

fn sqnr_db(actual: &[Complex64], expected: &[Complex64]) -> f64 {
    let error: f64 = actual.iter().zip(expected).map(|(a, b)| (a - b).norm_sqr()).sum();
    10.0 * (expected.iter().map(Complex64::norm_sqr).sum::<f64>() / error).log10()
}

/// Noise of half the ADC's usual power, on its steps.
fn adc_noise(size: FftSize, rng: &mut Rng) -> Signal {
    let rounded = |it: Complex64| Complex64::new(it.re.round(), it.im.round()) / 512.0;
    Signal::from_complex((0..size.subframe_samples()).map(|_| rounded(512.0 * noise(rng, -3.0))))
}

#[test]
fn the_fft_is_the_dft_at_every_size_and_with_any_schedule() {
    for (prbs, points) in [(6, 128), (15, 384), (25, 512), (75, 1536), (100, 2048)] {
        let (cell, size) = (&cell(1, prbs, CyclicPrefix::Normal, 1), FftSize::new(points).unwrap());
        let samples = &adc_noise(size, &mut rng(points as u64));
        let grid =
            |mut chain: Chain| chain.run(OfdmDemodulate { cell, size, samples }).unwrap().complex();
        let exact = grid(chain(Stages::NONE));
        assert!(sqnr_db(&grid(streaming(Stages::ALL)), &exact) > 60.0, "{points}");
        // Halving in every stage loses precision, and the last multiplier makes up for the gain.
        let halving = design(|it| it.fft_scaling = Some("11111111111".into()));
        let sqnr = sqnr_db(&grid(Chain::new(&halving, Stages::ALL)), &exact);
        assert!((30.0..52.0).contains(&sqnr), "{points}: {sqnr}");
    }
}

#[test]
fn two_layers_are_detected_at_any_snr_and_correlation() {
    let (rng, count) = (&mut rng(3), 500);
    let on_steps = |it: Complex64| Complex64::new(it.re.round(), it.im.round()) / 2048.0;
    for (apart_db, snr_db) in [(0.0, 0.0), (0.0, 45.0), (-20.0, 20.0), (-35.0, 55.0)] {
        let (mut elements, mut channel) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let sent = [0; 2].map(|_| 0.5 * noise(rng, 0.0));
            let first = [0; 2].map(|_| noise(rng, -3.0));
            for gain in [first[0], first[0] + noise(rng, apart_db)].into_iter().zip([first[1]; 2]) {
                let gains = [gain.0, gain.1].map(|it| on_steps(2048.0 * it));
                let clean = gains[0] * sent[0] + gains[1] * sent[1];
                elements.push(on_steps(2048.0 * (clean + noise(rng, -snr_db))));
                channel.extend(gains);
            }
        }
        let (elements, channel) = (&Signal::from_complex(elements), &Signal::from_complex(channel));
        let noise = &Signal::from_reals([2f64.powf((-snr_db / 3.0).round())]);
        let (scheme, ports) = (Scheme::Cdd { layers: 2 }, Ports::new(2).unwrap());
        let symbols = |mut chain: Chain| {
            let detector = Detector::Mmse;
            let step = Detect { elements, channel, noise, antennas: 2, scheme, ports, detector };
            let limited =
                |it: &Complex64| Complex64::new(it.re.clamp(-4.0, 4.0), it.im.clamp(-4.0, 4.0));
            Vec::from_iter(chain.run(step).unwrap().symbols.as_complex().iter().map(limited))
        };
        // The block architecture's float detector inverts the matrix.
        let exact = symbols(chain(Stages::NONE));
        assert!(sqnr_db(&symbols(streaming(Stages::NONE)), &exact) > 100.0);
        // Both round the precoded channel, which limits them when the layers are nearly parallel.
        let [own, by_division] =
            [streaming, chain].map(|it| sqnr_db(&symbols(it(Stages::ALL)), &exact));
        assert!(
            own > f64::min(by_division - 1.0, 45.0),
            "{apart_db}, {snr_db}: {own}, {by_division}"
        );
    }
}

#[test]
fn the_agc_follows_a_step_one_subframe_late_and_removes_dc() {
    let (chain, size, rng) = (&mut streaming(Stages::ALL), FftSize::SMALLEST, &mut rng(4));
    let mut output = |level_db: f64| {
        let radio = &Signal::from_complex((0..1920).map(|_| noise(rng, level_db) + 0.3));
        let samples =
            chain.run(Agc { size, radio, antennas: 1, level: 1.0 }).unwrap().samples.complex();
        let mean = samples.iter().sum::<Complex64>() / 1920.0;
        (samples.iter().map(Complex64::norm_sqr).sum::<f64>() / 1920.0, mean.norm())
    };
    let quiet = Vec::from_iter((0..30).map(|_| output(-12.0)));
    assert!(
        quiet[0].1 > 0.25 && (0.15..1.0).contains(&quiet[29].0) && quiet[29].1 < 0.06,
        "{quiet:?}"
    );
    let loud = [output(0.0), output(0.0)];
    assert!(loud[0].0 > 2.0 && (0.15..1.0).contains(&loud[1].0), "{loud:?}");
}

/// Follows a cell on two paths, 3 µs apart, with errors in timing and CFO. Returns each subframe's
/// channel estimate, the last `measured_channel`, and the corrections.
fn followed(mut chain: Chain, late: i64, hertz: f64) -> (Vec<Signal>, Vec<f64>, Tracking) {
    let (cell, rng) = (cell(9, 15, CyclicPrefix::Normal, 1), &mut rng(5));
    let (size, sender) = (cell.bandwidth.fft_size(), &mut crate::chain(Stages::NONE));
    let of_subframe = |number: usize| {
        let grids =
            sender.resource_grid(&Subframe::new(cell, 0, number % 10, 2).unwrap(), &[], &[]);
        sender.ofdm(&cell, size, &grids.unwrap()).unwrap().complex()
    };
    let (sent, length) = (Vec::from_iter((0..27).flat_map(of_subframe)), size.subframe_samples());
    let (mut channels, mut measured) = (Vec::new(), Vec::new());
    for number in 1..26 {
        let tracking = chain.tracking();
        let first = ((number * length) as i64 + tracking.delay(size) - late) as usize;
        let sample = |n: usize| {
            (sent[n] + 0.7 * sent[n - 12])
                * Complex64::cis(TAU * hertz * n as f64 / size.sample_rate())
        };
        let antennas =
            &[Vec::from_iter((first..first + length).map(|n| sample(n) + noise(rng, -15.0)))];
        let (received, taps) = chain.tapping(|chain| {
            let samples = &chain.run(Adc { size, antennas, level: 0.3 }).unwrap().samples;
            let (subframe, phase_step) = (number % 10, tracking.phase_step(size));
            chain.run(Demodulate { cell: &cell, subframe, symbols: 14, size, samples, phase_step })
        });
        let Tap::Values(values) = &taps["measured_channel"] else { panic!() };
        channels.push(received.unwrap().channel().clone());
        measured = values.reals();
    }
    (channels, measured, chain.tracking())
}

#[test]
fn it_finds_its_timing_its_cfo_and_the_channels_spreads() {
    let size = FftSize::new(256).unwrap();
    for (late, hertz) in [(8, 400.0), (-8, -600.0)] {
        let (_, measured, tracking) = followed(streaming(Stages::ALL), late, hertz);
        assert!((size.hertz(tracking.phase_step(size)) - hertz).abs() < 25.0, "{tracking:?}");
        // The window opens four samples early, and must be before the first path and in the second's CP.
        assert!((-2..=4).contains(&(tracking.delay(size) - late)), "{tracking:?}");
        // 3.1 µs are 9 bins, and the SNR of 17 dB is 2 to the power 5.6.
        let [first, end, doppler_class, snr_exponent, ..] = measured[..] else { panic!() };
        assert!((9.0..=13.0).contains(&(end - first)), "{measured:?}");
        assert!(doppler_class <= 1.0 && (5.0..=7.0).contains(&snr_exponent), "{measured:?}");
    }
}

#[test]
fn the_fast_path_has_the_bits_of_the_reference_arithmetic() {
    let reference = followed(streaming(Stages::ALL).with_sqnr_probes(), 5, 300.0);
    assert!(followed(streaming(Stages::ALL), 5, 300.0) == reference);
}
