//! Timing offsets, detectors that know the interferers, and the CRS canceller, on signals whose
//! answer is known. "Iwelski" is Stanislaus Iwelski's thesis, *Reliable Downlink Transmission in
//! Unsynchronized Coordinated Multipoint Transmission LTE Networks*.

use std::f64::consts::TAU;

use bittrue_golden::downlink::blocks::{
    Canceller, Covariance, Matrix, Slope, SlopeEstimator, dmrs, sync_signals,
};
use bittrue_golden::downlink::*;
use bittrue_golden::steps::{
    CancelCrs, CodedGrid, DemapWithInterferers, EstimateFromCrs, EstimateFromDmrs, EstimateJointly,
    EstimateSlope, Estimator, RemoveSlope, Whiten,
};
use rand::RngExt;

use crate::{cell, chain, noise, rng};

fn one_layer(prbs: usize) -> (Subframe, Pdsch) {
    let (scheme, codeword) = (
        Scheme::Dmrs { layers: 1, scrambling_id: false },
        CodewordFormat::new(104, Modulation::Qpsk),
    );
    let subframe = Subframe::new(cell(0, prbs, CyclicPrefix::Normal, 1), 0, 1, 2).unwrap();
    (subframe, Pdsch::new(1, Allocation::localised(0..prbs), scheme, vec![codeword]))
}

/// The DMRS alone, through a single path with this delay in seconds.
fn delayed_dmrs(subframe: &Subframe, pdsch: &Pdsch, delay: f64) -> Signal {
    let (cell, half) = (subframe.cell(), subframe.cell().bandwidth.subcarriers() / 2);
    let mut grid = vec![Complex64::ZERO; cell.elements()];
    for pilot in &pdsch.plan(subframe).unwrap().pilots()[0] {
        let k = pilot.element.subcarrier;
        let bin = k as f64 - half as f64 + f64::from(k >= half);
        grid[pilot.element.index(cell)] = pilot.value * Complex64::cis(-TAU * 15e3 * bin * delay);
    }
    Signal::from_complex(grid)
}

/// Iwelski's Table 4.4 counts the pairs in one OFDM symbol, and the DMRS is in four symbols.
#[test]
fn a_subband_has_the_published_pairs_of_pilots() {
    let pilots = dmrs(&cell(0, 6, CyclicPrefix::Normal, 1), 1, 0, false, &[0, 1, 2, 3, 4, 5]);
    for (spacing, pairs) in [(2, 5), (5, 12), (7, 10), (10, 6), (12, 15), (26, 3), (3, 0)] {
        assert_eq!(
            SlopeEstimator { spacing, bundle: 6, averages_angles: false }.pairs(&pilots).len(),
            4 * pairs
        );
    }
}

#[test]
fn a_timing_offset_is_estimated_within_its_range_and_aliases_beyond_it() {
    let (subframe, pdsch) = one_layer(50);
    let plan = pdsch.plan(&subframe).unwrap();
    for (spacing, delay, expected) in
        [(5, -6.5, -6.5), (5, 2.3, 2.3), (5, 7.0, 7.0 - 40.0 / 3.0), (10, 3.2, 3.2)]
    {
        for (stages, averages_angles) in
            [(Stages::NONE, true), (Stages::NONE, false), (Stages::ALL, true), (Stages::ALL, false)]
        {
            let estimator = SlopeEstimator { spacing, bundle: 6, averages_angles };
            let slope = chain(stages)
                .run(EstimateSlope {
                    plan: &plan,
                    grids: &delayed_dmrs(&subframe, &pdsch, 1e-6 * delay),
                    estimator,
                })
                .unwrap();
            assert!(
                (1e6 * slope.delay() - expected).abs() < 0.01,
                "{spacing} {delay}: {}",
                slope.delay()
            );
        }
    }
}

/// The gain of linear interpolation follows Iwelski's equation 4.17 for the residual timing offset.
#[test]
fn interpolation_loses_gain_unless_the_timing_offset_is_removed() {
    let ((subframe, pdsch), mut chain) = (one_layer(6), chain(Stages::NONE));
    for removed in [0.0, 1e-6, 3e-6] {
        let grid = chain
            .run(RemoveSlope {
                cell: subframe.cell(),
                grids: &delayed_dmrs(&subframe, &pdsch, 3e-6),
                slope: Slope::of_delay(removed),
            })
            .unwrap();
        let gains = chain
            .run(EstimateFromDmrs {
                plan: &pdsch.plan(&subframe).unwrap(),
                grids: grid,
                estimator: Estimator::Linear,
                bundle_prbs: 6,
            })
            .unwrap()
            .channel()
            .complex();
        for (k, m, d) in [(2, 1.0, 5.0), (3, 2.0, 5.0), (12, 1.0, 2.0)] {
            let turn: f64 = TAU * d * 15e3 * (3e-6 - removed);
            let expected = (1.0 - 2.0 * m * (d - m) / (d * d) * (1.0 - turn.cos())).sqrt();
            assert!((gains[k].norm() - expected).abs() < 1e-7, "{removed} {k}");
        }
    }
}

#[test]
fn joint_estimation_separates_the_colliding_dmrs_of_three_cells() {
    let ((subframe, pdsch), rng) = (one_layer(6), &mut rng(1));
    let (plan, others) =
        (pdsch.plan(&subframe).unwrap(), [1, 2].map(|id| cell(id, 6, CyclicPrefix::Normal, 1)));
    let (gains, plane) = ([(); 3].map(|()| noise(rng, 0.0)), subframe.cell().elements());
    let mut grid = vec![Complex64::ZERO; plane];
    for (pilots, gain) in plan.colliding_dmrs(&others).unwrap().iter().zip(gains) {
        pilots.iter().for_each(|it| grid[it.element.index(subframe.cell())] += gain * it.value);
    }
    let received = chain(Stages::NONE)
        .run(EstimateJointly {
            plan: &plan,
            grids: Signal::from_complex(grid),
            others: &others,
            bundle_prbs: 6,
        })
        .unwrap();
    let channel = received.channel().complex();
    assert!(
        channel.len() == 3 * plane
            && channel.iter().enumerate().all(|(n, it)| (it - gains[n / plane]).norm() < 1e-6)
    );
}

/// The reference follows the four steps of Iwelski's §2.6.4, and inverts the covariance directly.
#[test]
fn e_irc_and_slic_match_the_published_formulas() {
    let ((subframe, pdsch), rng, noise_power) = (one_layer(6), &mut rng(2), 0.3);
    let (plan, plane) = (pdsch.plan(&subframe).unwrap(), subframe.cell().elements());
    let [values, channel] =
        [2, 6].map(|planes| Vec::from_iter((0..planes * plane).map(|_| noise(rng, 0.0))));
    let [y, h] = [&values, &channel].map(|it| Signal::from_complex(it.clone()));
    let received = Received::known(&subframe, y, h, noise_power).unwrap();
    for modulations in [None, Some(&[Modulation::Qpsk; 2][..])] {
        let demapped = chain(Stages::NONE)
            .run(DemapWithInterferers { received: &received, plan: &plan, modulations })
            .unwrap();
        for (element, symbol) in
            plan.elements.iter().zip(demapped[0].symbols.as_ref().unwrap().complex())
        {
            let at = |values: &[Complex64]| {
                Matrix::from_fn(2, 1, |antenna, _| {
                    values[antenna * plane + element.index(subframe.cell())]
                })
            };
            let (mut r, g, mut active) = (
                at(&values),
                [0, 1, 2].map(|cell| at(&channel[2 * cell * plane..])),
                vec![0, 1, 2],
            );
            let expected = loop {
                let detect = |&cell: &usize| {
                    let others =
                        active.iter().filter(|&&it| it != cell).map(|&it| &g[it] * g[it].adjoint());
                    let weights = g[cell].adjoint()
                        * others
                            .fold(Matrix::identity(2, 2).scale(noise_power), |a, b| a + b)
                            .try_inverse()
                            .unwrap();
                    let sinr = (&weights * &g[cell])[0].re;
                    (sinr, cell, (weights * &r)[0] / sinr)
                };
                let rivals = active.iter().take(if modulations.is_some() { 3 } else { 1 });
                let (_, cell, estimate) =
                    rivals.map(detect).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
                if cell == 0 {
                    break estimate;
                }
                r -= &g[cell]
                    * Complex64::new(estimate.re.signum(), estimate.im.signum())
                        .unscale(2f64.sqrt());
                active.retain(|&it| it != cell);
            };
            assert!(
                (symbol - expected).norm() < 1e-6 * (1.0 + expected.norm()),
                "{symbol} {expected}"
            );
        }
    }
}

/// Cancels twelve subframes of a blank cell, with noise 20 dB below its CRS. Returns the estimated
/// delay and CFO, and the fraction of the interference that is left in the last five subframes.
fn cancel(chain: &mut Chain, blank: Cell, delay: usize, hertz: f64) -> ([f64; 2], f64) {
    let (size, rng, mut sender) =
        (FftSize::new(512).unwrap(), &mut rng(3), crate::chain(Stages::NONE));
    let (length, gains) =
        (size.subframe_samples(), [(); 4].map(|()| Complex64::cis(rng.random_range(0.0..TAU))));
    let mut stream = vec![Complex64::ZERO; delay];
    for number in (0..12).map(|it| it % 10) {
        let mut grids = sender
            .run(CodedGrid { subframe: &Subframe::new(blank, 0, number, 1).unwrap(), data: &[] })
            .unwrap()
            .grids
            .complex();
        sync_signals(&blank, number)
            .concat()
            .iter()
            .for_each(|it| grids[it.element.index(&blank)] = it.value);
        let ports = sender.ofdm(&blank, size, &Signal::from_complex(grids)).unwrap().complex();
        stream.extend((0..length).map(|n| {
            ports[n..].iter().step_by(length).zip(gains).map(|(a, b)| a * b).sum::<Complex64>()
        }));
    }
    let (mut canceller, mut before, mut after) =
        (Canceller::new(blank, size, 4, 4).unwrap(), 0.0, 0.0);
    for (ms, samples) in stream.chunks(length).take(12).enumerate() {
        let floor: Vec<_> = samples.iter().map(|_| noise(rng, -20.0)).collect();
        let turn =
            |n: usize| Complex64::cis(TAU * hertz * (ms * length + n) as f64 / size.sample_rate());
        let arrived = Signal::from_complex((0..length).map(|n| samples[n] * turn(n) + floor[n]));
        let left = chain
            .run(CancelCrs {
                canceller: &mut canceller,
                subframe: ms % 10,
                samples: &arrived,
                gain_change: 1.0,
            })
            .unwrap()
            .complex();
        if ms >= 7 {
            before += samples.iter().map(Complex64::norm_sqr).sum::<f64>();
            after +=
                left.iter().zip(floor).map(|(left, floor)| (left - floor).norm_sqr()).sum::<f64>();
        }
    }
    (canceller.offsets().unwrap(), after / before)
}

#[test]
fn crs_cancellation_suppresses_a_blank_cell_by_25_db_in_fixed_and_float() {
    for (prbs, prefix, ports, delay, hertz) in [
        (25, CyclicPrefix::Normal, 1, 0, 0.0),
        (15, CyclicPrefix::Normal, 2, 153, 4321.0),
        (25, CyclicPrefix::Extended, 4, 3001, -14000.0),
        (6, CyclicPrefix::Normal, 1, 7680, 300.0),
    ] {
        for stages in [Stages::NONE, Stages::ALL] {
            let ([late, high], left) =
                cancel(&mut chain(stages), cell(77, prbs, prefix, ports), delay, hertz);
            assert!(
                (late * 7.68e6 - delay as f64).abs() <= 1.0 && (high - hertz).abs() < 10.0,
                "{delay}: {late} {high}"
            );
            assert!(left < 10f64.powf(-2.5), "{delay}: {left}");
        }
    }
}

/// A chain with SQNR probes computes with 128-bit integers, and any other with doubles.
#[test]
#[ignore = "slow"]
fn doubles_are_bit_exact_with_128_bit_integers() {
    let taps = |chain: Chain, level_db: f64| {
        let (mut chain, (subframe, pdsch), rng) = (chain.with_taps(), one_layer(6), &mut rng(4));
        cancel(&mut chain, cell(5, 15, CyclicPrefix::Normal, 2), 1000, 777.0);
        let (plan, count) = (pdsch.plan(&subframe).unwrap(), 2 * subframe.cell().elements());
        let grids = Signal::from_complex((0..count).map(|_| noise(rng, level_db)));
        let estimator = SlopeEstimator { spacing: 5, bundle: 6, averages_angles: level_db > 0.0 };
        let slope = chain.run(EstimateSlope { plan: &plan, grids: &grids, estimator }).unwrap();
        let grids = chain.run(RemoveSlope { cell: subframe.cell(), grids: &grids, slope }).unwrap();
        chain.run(EstimateFromCrs::of(&subframe, grids.clone(), Estimator::Linear)).unwrap();
        let received = chain
            .run(EstimateFromDmrs {
                plan: &plan,
                grids,
                estimator: Estimator::Linear,
                bundle_prbs: 6,
            })
            .unwrap();
        for covariance in [Covariance::Dmrs(&plan.pilots()[0]), Covariance::Data(&plan.elements)] {
            chain.run(Whiten { received: &received, covariance, loading_bits: 6 }).unwrap();
        }
        chain.take_taps()
    };
    for level_db in [-10.0, 25.0] {
        assert!(
            taps(chain(Stages::ALL), level_db)
                == taps(chain(Stages::ALL).with_sqnr_probes(), level_db),
            "{level_db}"
        );
    }
}
