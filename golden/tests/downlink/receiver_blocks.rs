//! Single blocks of the receiver against closed forms, in both arithmetics.

use std::f64::consts::TAU;

use bittrue_golden::downlink::blocks::convolutional_encode;
use bittrue_golden::downlink::*;
use bittrue_golden::steps::{
    Demap, Detect, EstimateFromCrs, Estimator, Modulate, OfdmDemodulate, Precode, Precoding,
    SoftSymbols, Viterbi,
};
use bittrue_golden::{Design, DesignFields};
use rand::RngExt;

use crate::{assert_close, cell, chain, noise, random_bits, rng};

#[test]
fn the_fft_is_the_dft_at_every_size() {
    let (cell, mut rng) = (cell(0, 6, CyclicPrefix::Extended, 1), rng(1));
    for size in FftSize::all() {
        let points = size.points();
        let samples: Vec<_> = (0..size.subframe_samples()).map(|_| noise(&mut rng, 0.0)).collect();
        // The window opens early by a sixteenth of the extended CP.
        let window = points / 4 - points / 64..points / 4 - points / 64 + points;
        let bin = |k: i32| -> Complex64 {
            let phase =
                |n: usize| -TAU * f64::from(k) * (n as f64 - (points / 4) as f64) / points as f64;
            window.clone().map(|n| samples[n] * Complex64::cis(phase(n))).sum::<Complex64>()
                / (points as f64).sqrt()
        };
        let expected: Vec<_> = (-36..=36).filter(|&k| k != 0).map(bin).collect();
        for (stages, tolerance) in [(Stages::NONE, 1e-9), (Stages::ALL, 6e-3)] {
            let grid = chain(stages)
                .run(OfdmDemodulate {
                    cell: &cell,
                    size,
                    samples: &Signal::from_complex(samples.clone()),
                })
                .unwrap();
            assert_close(&grid.complex()[..72], &expected, tolerance);
        }
    }
}

#[test]
fn adc_sqnr_is_6_db_per_bit_and_clipping_is_counted() {
    let mut rng = rng(2);
    let mut samples: Vec<_> =
        (0..128 * 200).map(|_| Complex64::cis(rng.random_range(0.0..TAU)) * 1e-7).collect();
    let probe = |bits, samples: &Vec<Complex64>| {
        let mut fields = DesignFields::default();
        fields.adc_bits = bits;
        let mut chain = Chain::new(&Design::new(fields).unwrap(), Stages::ALL).with_sqnr_probes();
        chain.adc(FftSize::SMALLEST, std::slice::from_ref(samples));
        chain.sqnr_probe(Stage::Adc).unwrap()
    };
    for bits in [8, 12, 16] {
        let (step, probe) = (8.0 / f64::from(1 << bits), probe(bits, &samples));
        assert!(
            (probe.sqnr_db() + 10.0 * (step * step / 6.0).log10()).abs() < 0.3
                && probe.saturation() == 0.0
        );
    }
    samples[5] = 1e-5.into();
    assert_eq!(probe(12, &samples).saturation(), 1.0 / (2.0 * samples.len() as f64));
}

#[test]
fn llrs_are_max_log_over_the_whole_constellation() {
    let mut rng = rng(3);
    for bits in [2, 4, 6, 8] {
        let modulation = Modulation::new(bits).unwrap();
        let labels: Vec<_> = (0..1usize << bits)
            .flat_map(|label| (0..bits).map(move |bit| label >> bit & 1 == 1))
            .collect();
        let points =
            chain(Stages::NONE).run(Modulate { bits: &labels, modulation }).unwrap().complex();
        let (symbols, weights): (Vec<_>, Vec<f64>) =
            (0..200).map(|_| (noise(&mut rng, 0.0), rng.random_range(0.1..20.0))).unzip();
        let soft = |symbol: Complex64, weight: f64, bit: usize| {
            let nearest = |value| {
                (0..points.len())
                    .filter(|label| label >> bit & 1 == value)
                    .map(|label| (symbol - points[label]).norm_sqr())
                    .fold(99.0, f64::min)
            };
            weight * (nearest(1) - nearest(0))
        };
        let expected: Vec<_> =
            (0..200 * bits).map(|n| soft(symbols[n / bits], weights[n / bits], n % bits)).collect();
        for (stages, limit, tolerance) in
            [(Stages::NONE, f64::MAX, 1e-9), (Stages::ALL, 15.875, 0.13)]
        {
            let actual = chain(stages).run(Demap {
                symbols: &Signal::from_complex(symbols.clone()),
                weights: &Signal::from_reals(weights.clone()),
                modulation,
            });
            assert!(
                actual
                    .unwrap()
                    .reals()
                    .iter()
                    .zip(&expected)
                    .all(|(a, e)| (a - e.clamp(-limit, limit)).abs() < tolerance)
            );
        }
    }
}

/// Measures each symbol's bias, and compares its SINR with its weight.
#[test]
fn every_detector_is_unbiased_and_its_weights_are_the_measured_snr() {
    const ELEMENTS: usize = 6000;
    let mut rng = rng(4);
    let two = Scheme::Codebook { layers: 2, index: 1 };
    let mut snrs = Vec::new();
    for (scheme, ports, antennas, detector) in [
        (two, 2, 2, Detector::ZeroForcing),
        (two, 2, 2, Detector::Mmse),
        (Scheme::Single, 1, 2, Detector::Mmse),
        (Scheme::Diversity, 2, 1, Detector::Mmse),
        (Scheme::Codebook { layers: 3, index: 6 }, 4, 4, Detector::Mmse),
    ] {
        let (layers, setting) = (scheme.streams(), (scheme, Ports::new(ports).unwrap()));
        let mut same_channel = crate::rng(15);
        let h: Vec<_> = (0..antennas * ports).map(|_| noise(&mut same_channel, 0.0)).collect();
        let sent = chain(Stages::NONE)
            .run(Modulate {
                bits: &random_bits(&mut rng, 2 * layers * ELEMENTS),
                modulation: Modulation::Qpsk,
            })
            .unwrap();
        let precoded = chain(Stages::NONE)
            .run(Precode {
                codewords: std::slice::from_ref(&sent),
                precoding: &Precoding::new(scheme, setting.1, ELEMENTS).unwrap(),
            })
            .unwrap()
            .complex();
        let clean = precoded.chunks(ports).flat_map(|x| {
            h.chunks(ports).map(move |h| h.iter().zip(x).map(|(h, x)| h * x).sum::<Complex64>())
        });
        let received =
            Signal::from_complex(clean.map(|y| y + noise(&mut rng, -13.0)).collect::<Vec<_>>());
        let inputs = [
            &received,
            &Signal::from_complex(h.repeat(ELEMENTS)),
            &Signal::from_reals([10f64.powf(-1.3)]),
        ];
        for stages in [Stages::NONE, Stages::ALL] {
            let SoftSymbols { symbols, weights } = chain(stages)
                .run(Detect {
                    elements: inputs[0],
                    channel: inputs[1],
                    noise: inputs[2],
                    antennas,
                    scheme: setting.0,
                    ports: setting.1,
                    detector,
                })
                .unwrap();
            for layer in 0..layers {
                let pairs = || {
                    symbols.complex().into_iter().zip(sent.complex()).skip(layer).step_by(layers)
                };
                let gain =
                    pairs().map(|(estimate, sent)| estimate * sent.conj()).sum::<Complex64>()
                        / ELEMENTS as f64;
                let snr = ELEMENTS as f64
                    / pairs().map(|(estimate, sent)| (estimate - sent).norm_sqr()).sum::<f64>();
                assert!(
                    (gain - 1.0).norm() < 0.04 && (weights.reals()[layer] / snr - 1.0).abs() < 0.07,
                    "{scheme:?} {detector:?}: {gain}, {snr}"
                );
            }
            snrs.push(weights.reals()[0]);
        }
    }
    assert!(snrs[2] > snrs[0], "MMSE is better than zero forcing");
}

#[test]
fn a_rank_deficient_channel_gives_finite_symbols_and_low_weights() {
    for (stages, gain) in [Stages::NONE, Stages::ALL]
        .into_iter()
        .flat_map(|stages| [0.0, 1.0].map(|gain| (stages, gain)))
    {
        for detector in [Detector::ZeroForcing, Detector::Mmse] {
            let inputs = [
                &Signal::from_complex([Complex64::ONE; 2]),
                &Signal::from_complex([gain.into(); 4]),
                &Signal::from_reals([0.01]),
            ];
            let SoftSymbols { symbols, weights } = chain(stages)
                .run(Detect {
                    elements: inputs[0],
                    channel: inputs[1],
                    noise: inputs[2],
                    antennas: 2,
                    scheme: Scheme::Cdd { layers: 2 },
                    ports: Ports::new(2).unwrap(),
                    detector,
                })
                .unwrap();
            assert!(
                symbols.reals().iter().all(|part| part.is_finite()) && weights.reals()[1] < 1.0
            );
        }
    }
}

#[test]
fn ls_estimation_gives_a_selective_channel_and_the_noise_variance() {
    let (cell, mut rng) = (cell(7, 50, CyclicPrefix::Normal, 1), rng(5));
    let grid = chain(Stages::NONE)
        .resource_grid(&Subframe::new(cell, 0, 1, 1).unwrap(), &[], &[])
        .unwrap()
        .complex();
    for (echo, noise_db, error_db) in [(0.0, -10.0, -15.0), (0.5, -30.0, -27.0)] {
        // An echo after 1 µs.
        let channel: Vec<_> = (0..grid.len())
            .map(|n| 0.8 + echo * Complex64::cis(-TAU * 0.015 * (n % 600) as f64))
            .collect();
        let received = Signal::from_complex(
            grid.iter()
                .zip(&channel)
                .map(|(x, h)| x * h + noise(&mut rng, noise_db))
                .collect::<Vec<_>>(),
        );
        for stages in [Stages::NONE, Stages::ALL] {
            let estimated = chain(stages)
                .run(EstimateFromCrs {
                    cell: &cell,
                    subframe: 1,
                    symbols: 14,
                    grids: received.clone(),
                    estimator: Estimator::LeastSquares,
                })
                .unwrap();
            let error = estimated
                .channel()
                .complex()
                .iter()
                .zip(&channel)
                .map(|(a, b)| (a - b).norm_sqr())
                .sum::<f64>()
                / grid.len() as f64;
            assert!(
                (10.0 * estimated.noise_power().log10() - noise_db).abs() < 1.0
                    && 10.0 * error.log10() < error_db
            );
        }
    }
}

#[test]
fn viterbi_nearly_always_finds_the_ml_codeword_and_none_for_zero_llrs() {
    let mut rng = rng(6);
    let words: Vec<Vec<_>> =
        (0..1 << 12).map(|word: u32| (0..12).map(|bit| word >> bit & 1 == 1).collect()).collect();
    let codewords: Vec<_> = words.iter().map(|word| convolutional_encode(word, 48)).collect();
    let mut differences = 0;
    for _ in 0..200 {
        let soft: Vec<_> = codewords[rng.random_range(0..words.len())]
            .iter()
            .map(|&bit| if bit { -2.0 } else { 2.0 } + noise(&mut rng, 8.0).re)
            .collect();
        let cost = |codeword: &Vec<bool>| {
            codeword.iter().zip(&soft).filter(|pair| *pair.0).map(|pair| pair.1).sum::<f64>()
        };
        let best = (0..words.len())
            .min_by(|&a, &b| cost(&codewords[a]).total_cmp(&cost(&codewords[b])))
            .unwrap();
        for stages in [Stages::NONE, Stages::ALL] {
            differences += usize::from(
                chain(stages)
                    .run(Viterbi { soft: &Signal::from_reals(soft.clone()), length: 12, offset: 0 })
                    .unwrap()
                    .unwrap()
                    != words[best],
            );
        }
    }
    assert!(differences <= 12, "{differences} of 400");
    assert_eq!(
        chain(Stages::ALL)
            .run(Viterbi { soft: &Signal::from_reals([0.0; 120]), length: 40, offset: 0 })
            .unwrap(),
        None
    );
}
