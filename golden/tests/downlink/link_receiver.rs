//! The link simulator's receivers (Wiener estimation, IRC and ML detection), and the fast path that
//! computes fixed point in doubles.

use bittrue_golden::downlink::blocks::{Covariance, Wiener, gold};
use bittrue_golden::downlink::*;
use bittrue_golden::steps::{
    DecodeTransport, DemapPdsch, Derotate, Detect, EstimateFromCrs, EstimateFromDmrs, Estimator,
    Modulate, OfdmDemodulate, Whiten,
};
use bittrue_golden::{Design, DesignFields, InstructionSet};
use rand::RngExt;

use crate::{Rng, cell, chain, noise, random_bits, rng};

const RNTI: u16 = 7;

fn pdsch(scheme: Scheme, bits: [usize; 2]) -> Pdsch {
    let codeword = |bits| CodewordFormat::new(104, Modulation::new(bits).unwrap());
    let codewords = bits.map(codeword)[..scheme.streams().min(2)].into();
    Pdsch::new(RNTI, Allocation::localised([0, 1, 4]), scheme, codewords)
}

fn gaussian(rng: &mut Rng, count: usize, power_db: f64) -> Vec<Complex64> {
    (0..count).map(|_| noise(rng, power_db)).collect()
}

/// The longest word lengths for which doubles are exact, or random shorter ones.
fn design(rng: &mut Rng) -> Design {
    let mut fields = DesignFields::default();
    fields.symbol_bits = 16;
    if rng.random() {
        for bits in [
            &mut fields.grid_bits,
            &mut fields.adc_bits,
            &mut fields.coefficient_bits,
            &mut fields.fft_bits,
            &mut fields.channel_bits,
            &mut fields.matrix_bits,
            &mut fields.symbol_bits,
            &mut fields.weight_bits,
        ] {
            *bits -= rng.random_range(0..=7);
        }
        (fields.llr_bits, fields.demap_bits) = (rng.random_range(2..=16), rng.random_range(5..=16));
        fields.harq_bits = rng.random_range(fields.demap_bits..=16);
    }
    Design::new(fields).unwrap()
}

/// Every tapped signal of one subframe through `chain`, at a level that may saturate it.
fn signals(chain: Chain, seed: u64) -> impl PartialEq {
    let (mut chain, rng) = (chain.with_taps(), &mut rng(seed));
    let (ports, scheme) = [
        (1, Scheme::Single),
        (4, Scheme::Diversity),
        (2, Scheme::Cdd { layers: 2 }),
        (4, Scheme::Codebook { layers: 2, index: 5 }),
        (2, Scheme::Dmrs { layers: 2, scrambling_id: false }),
    ][seed as usize % 5];
    let cell = cell(3, 6, CyclicPrefix::Normal, ports);
    let (subframe, size) = (Subframe::new(cell, 0, 1, 1).unwrap(), FftSize::new(384).unwrap());
    let pdsch = pdsch(scheme, [0; 2].map(|_| 2 * rng.random_range(1..=4)));
    let blocks = pdsch.codewords.iter().map(|it| random_bits(rng, it.tbs)).collect();
    let grid = chain.resource_grid(&subframe, &[], &[(&pdsch, blocks)]).unwrap();
    let sent = chain.ofdm(&cell, size, &grid).unwrap().complex();
    let noise_db = rng.random_range(-60.0..10.0);
    let antenna = |_| {
        let mut samples = gaussian(rng, size.subframe_samples(), noise_db);
        for sent in sent.chunks(size.subframe_samples()) {
            let gain = noise(rng, 0.0);
            samples.iter_mut().zip(sent).for_each(|(sample, sent)| *sample += gain * sent);
        }
        samples
    };
    let digitised =
        chain.adc(size, &(0..[2, 8][seed as usize % 2]).map(antenna).collect::<Vec<_>>());
    let turned = chain
        .run(Derotate {
            samples: &digitised,
            length: size.subframe_samples(),
            phase_step: size.phase_step(20.0),
        })
        .unwrap();
    let grids =
        chain.run(OfdmDemodulate { cell: &cell, size, samples: &turned }).unwrap().complex();
    let level = [0.02, 1.0, 1.0, 30.0][rng.random_range(0..4)];
    let grids = Signal::from_complex(grids.into_iter().map(|value| value * level));

    let (wiener, plan) = (Wiener::new(-0.3e-6..2e-6, 300.0, 14), pdsch.plan(&subframe).unwrap());
    let mut results = Vec::new();
    for wiener in [None, Some(&wiener)] {
        let received = match scheme {
            Scheme::Dmrs { .. } => chain.run(EstimateFromDmrs {
                plan: &plan,
                grids: grids.clone(),
                estimator: wiener.map_or(Estimator::LeastSquares, Estimator::Wiener),
                bundle_prbs: 2,
            }),
            _ => chain.run(EstimateFromCrs::of(
                &subframe,
                grids.clone(),
                wiener.map_or(Estimator::LeastSquares, Estimator::Wiener),
            )),
        };
        let received = received.unwrap();
        let whitened = chain
            .run(Whiten {
                received: &received,
                covariance: Covariance::Pilots(&plan.pilots()),
                loading_bits: 6,
            })
            .unwrap();
        let mut buffer = SoftBuffer::default();
        for (received, detector) in [
            (&received, Detector::ZeroForcing),
            (&received, Detector::MaximumLikelihood),
            (&whitened, Detector::Mmse),
        ] {
            let demapped = chain.run(DemapPdsch { received, plan: &plan, detector }).unwrap();
            let block = chain.run(DecodeTransport {
                format: &plan.codewords[0].format,
                new_data: false,
                soft: &demapped[0].soft,
                buffer: &mut buffer,
            });
            results.push((received.noise_power(), block.unwrap()));
        }
    }
    (results, chain.take_taps())
}

/// A chain with SQNR probes computes with 128-bit integers, and any other with doubles.
#[test]
#[ignore = "slow"]
fn doubles_are_bit_exact_with_128_bit_integers() {
    for seed in 0..60 {
        let chain = Chain::new(&design(&mut rng(1000 + seed)), Stages::ALL);
        let exact = signals(chain.clone().with_sqnr_probes(), seed);
        for set in InstructionSet::available() {
            assert!(set.force(|| signals(chain.clone(), seed)) == exact, "seed {seed}, {set}");
        }
    }
}

#[test]
fn ml_llrs_match_an_exhaustive_search() {
    for (layers, bits, fixed, tolerance) in [
        (2, [4, 6], Stages::NONE, 1e-9),
        (3, [4, 2], Stages::NONE, 1e-9),
        (4, [2, 2], Stages::NONE, 1e-9),
        (2, [6, 4], Stages::ALL, 0.1),
    ] {
        let (rng, cell) = (&mut rng(layers as u64), cell(0, 6, CyclicPrefix::Normal, 1));
        let (subframe, plane) = (Subframe::new(cell, 0, 1, 1).unwrap(), cell.elements());
        let pdsch = pdsch(Scheme::Dmrs { layers, scrambling_id: false }, bits);
        let plan = pdsch.plan(&subframe).unwrap();
        let (y, h, noise_power) =
            (gaussian(rng, layers * plane, 0.0), gaussian(rng, layers * layers * plane, -3.0), 0.5);
        let [grids, channel] = [&y, &h].map(|values| Signal::from_complex(values.clone()));
        let received = Received::known(&subframe, grids, channel, noise_power).unwrap();
        let demapped = chain(fixed)
            .run(DemapPdsch {
                received: &received,
                plan: &plan,
                detector: Detector::MaximumLikelihood,
            })
            .unwrap();

        // A symbol vector's bits are ordered by layer. The first codeword has the first half of the
        // layers, rounded down.
        let widths: Vec<_> =
            (0..layers).map(|layer| bits[usize::from(layer >= layers / 2)]).collect();
        let (total, first): (usize, _) = (widths.iter().sum(), layers / 2 * bits[0]);
        let amplitude = if layers > 2 { 0.5f64.sqrt() } else { 1.0 };
        let vector = |label: usize| -> Vec<_> {
            let mut bits = (0..total).map(|bit| label >> bit & 1 == 1);
            let mut symbol = |width: usize| {
                let bits: Vec<_> = bits.by_ref().take(width).collect();
                chain(Stages::NONE)
                    .run(Modulate { bits: &bits, modulation: Modulation::new(width).unwrap() })
                    .unwrap()
                    .complex()[0]
            };
            widths.iter().map(|&width| amplitude * symbol(width)).collect()
        };
        let vectors: Vec<_> = (0..1 << total).map(vector).collect();
        for (number, element) in plan.elements.iter().enumerate().step_by(23) {
            let at =
                |values: &[Complex64], link: usize| values[link * plane + element.index(&cell)];
            let miss = |x: &[Complex64], antenna| {
                at(&y, antenna)
                    - (0..layers).map(|n| at(&h, n * layers + antenna) * x[n]).sum::<Complex64>()
            };
            let distances: Vec<f64> = vectors
                .iter()
                .map(|x| (0..layers).map(|antenna| miss(x, antenna).norm_sqr()).sum())
                .collect();
            for bit in 0..total {
                let least = |wanted| {
                    (0..1 << total)
                        .filter(|label| label >> bit & 1 == wanted)
                        .map(|label| distances[label])
                        .fold(f64::MAX, f64::min)
                };
                let (codeword, place) = if bit < first {
                    (0, number * first + bit)
                } else {
                    (1, number * (total - first) + bit - first)
                };
                let is_flipped =
                    gold(u32::from(RNTI) << 14 | codeword << 13 | 1 << 9, place + 1)[place];
                let expected =
                    (least(1) - least(0)) / noise_power * if is_flipped { -1.0 } else { 1.0 };
                let expected =
                    if fixed == Stages::ALL { expected.clamp(-15.875, 15.875) } else { expected };
                let actual = demapped[codeword as usize].soft.as_reals()[place];
                assert!(
                    (actual - expected).abs() < tolerance,
                    "{layers} layers: {actual}, not {expected}"
                );
            }
        }
    }
}

#[test]
fn whitening_leaves_the_noise_of_the_antennas_equal_and_uncorrelated() {
    for fixed in [Stages::NONE, Stages::ALL] {
        let (rng, cell) = (&mut rng(5), cell(0, 50, CyclicPrefix::Normal, 2));
        let (subframe, plane) = (Subframe::new(cell, 0, 1, 1).unwrap(), cell.elements());
        // No signal, and an interferer 10 dB over the noise.
        let (interferer, mut y) = (gaussian(rng, plane, 0.0), gaussian(rng, 2 * plane, -10.0));
        for (grid, gain) in y.chunks_mut(plane).zip([Complex64::ONE, Complex64::new(0.6, -0.8)]) {
            grid.iter_mut().zip(&interferer).for_each(|(value, other)| *value += gain * other);
        }
        let silent = Signal::from_complex(vec![Complex64::ZERO; 4 * plane]);
        let received = Received::known(&subframe, Signal::from_complex(y), silent, 1.0).unwrap();
        let mut pdsch = pdsch(Scheme::Diversity, [2, 2]);
        pdsch.allocation = Allocation::localised(0..50);
        let (mut chain, plan) = (chain(fixed).with_taps(), pdsch.plan(&subframe).unwrap());
        let whitened = chain
            .run(Whiten {
                received: &received,
                covariance: Covariance::Pilots(&plan.pilots()),
                loading_bits: 6,
            })
            .unwrap();
        chain
            .run(DemapPdsch { received: &whitened, plan: &plan, detector: Detector::Mmse })
            .unwrap();
        let blocks::Tap::Values(elements) = &chain.take_taps()["elements"] else { panic!() };
        let mean = |a: usize, b: usize| {
            let products = elements.as_complex().chunks(2).map(|it| it[a] * it[b].conj());
            products.sum::<Complex64>().norm() / plan.elements.len() as f64 / whitened.noise_power()
        };
        assert!(
            (mean(0, 0) - 1.0).abs() < 0.15 && (mean(1, 1) - 1.0).abs() < 0.15 && mean(0, 1) < 0.1
        );
    }
}

/// Two layers at an SNR of 60 dB. On every third RE, the difference between the channel's columns
/// is 20 to 70 dB below them. Returns the transmitted symbols and the detector's inputs.
fn nearly_parallel(count: usize) -> (Vec<Complex64>, [Signal; 3]) {
    let (rng, mut sent, mut values, mut channel) =
        (&mut rng(7), Vec::new(), Vec::new(), Vec::new());
    for element in 0..count {
        // Two REs in three are well conditioned, so that most weights are high.
        let apart_db = if element % 3 == 0 { rng.random_range(-70.0..-20.0) } else { 0.0 };
        let symbols = [(); 2].map(|()| Complex64::cis(rng.random_range(0.0..6.3)));
        for _ in 0..2 {
            let first = noise(rng, 0.0);
            let row = [first, first + noise(rng, apart_db)];
            values.push(row[0] * symbols[0] + row[1] * symbols[1] + noise(rng, -60.0));
            channel.extend(row);
        }
        sent.extend(symbols);
    }
    (
        sent,
        [Signal::from_complex(values), Signal::from_complex(channel), Signal::from_reals([1e-6])],
    )
}

#[test]
fn weights_of_ill_conditioned_res_do_not_overstate_the_sinr() {
    let (sent, [values, channel, noise]) = nearly_parallel(3000);
    let (scheme, ports) =
        (Scheme::Dmrs { layers: 2, scrambling_id: false }, Ports::new(2).unwrap());
    for detector in [Detector::Mmse, Detector::ZeroForcing] {
        let detect = |mut chain: Chain| {
            chain
                .run(Detect {
                    elements: &values,
                    channel: &channel,
                    noise: &noise,
                    antennas: 2,
                    scheme,
                    ports,
                    detector,
                })
                .unwrap()
        };
        let exact = detect(chain(Stages::ALL).with_sqnr_probes());
        for set in InstructionSet::available() {
            assert!(set.force(|| detect(chain(Stages::ALL))) == exact, "{set}");
        }
        // A weight is an SINR, so the weighted squared error has a mean of 1. It exceeds 20 with
        // probability e^-20.
        let errors = exact.symbols.complex().into_iter().zip(&sent).map(|(got, sent)| got - sent);
        let worst =
            errors.zip(exact.weights.as_reals()).map(|(error, weight)| error.norm_sqr() * weight);
        let worst = worst.fold(0.0, f64::max);
        assert!(worst < 20.0, "{detector:?}: {worst}");
    }
}
