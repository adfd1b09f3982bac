//! The error-rate experiment and its runner.

use std::sync::atomic::{AtomicBool, Ordering};

use bittrue_golden::{BlockSize, Codeword, Crc, Design, Iterations, StopRule, TurboDecoder};
use bittrue_sim::{
    BlerExperiment, BlerResult, BlockDecoder, Budget, Decision, DecoderError, FixedModel, Monitor,
};

fn experiment(budget: Budget) -> BlerExperiment {
    let stop = StopRule::on_crc(Iterations::new(8).unwrap(), Crc::Crc24B);
    BlerExperiment::new(BlockSize::MIN, stop, budget)
}

fn fixed_and_float(
    experiment: &BlerExperiment,
    ebn0_db: &[f64],
    monitor: &dyn Monitor,
) -> BlerResult {
    let design = Design::default();
    let (fixed, float) = (FixedModel::new(&design, design.quantiser()), TurboDecoder::float());
    experiment.run(ebn0_db, &[("fixed", &fixed), ("float", &float)], 1, monitor).unwrap()
}

#[test]
fn results_depend_on_the_seed_and_on_neither_threads_nor_sweep() {
    let mut experiment = experiment(Budget::until_errors(60, 100_000));
    let on_threads = |experiment: &BlerExperiment, threads, ebn0_db: &[f64]| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| fixed_and_float(experiment, ebn0_db, &()))
    };
    let result = on_threads(&experiment, 1, &[1.0, 2.5]);
    assert!(result.points.iter().all(|point| (60..100).contains(&point.errors)));
    assert_eq!(on_threads(&experiment, 5, &[2.5, 1.0]), result);
    assert_eq!(on_threads(&experiment, 2, &[2.5]).points[0], result.points[1]);
    experiment.seed += 1;
    assert_ne!(on_threads(&experiment, 1, &[1.0, 2.5]), result);
}

/// Decides each bit by its own sign.
struct Uncoded;

impl BlockDecoder for Uncoded {
    fn decide(&self, blocks: &[Codeword<f32>], _: StopRule) -> Result<Vec<Decision>, DecoderError> {
        let bits =
            |block: &Codeword<f32>| block.rows()[..40].iter().map(|row| row[0] < 0.0).collect();
        Ok(blocks.iter().map(|block| Decision::new(bits(block), 0, None)).collect())
    }
}

#[test]
fn uncoded_bler_matches_the_closed_form() {
    let result =
        experiment(Budget::exactly(20_001)).run(&[9.0], &[("uncoded", &Uncoded)], 0, &()).unwrap();
    let ber = statrs::function::erf::erfc((40.0 / 132.0 * 10f64.powf(0.9)).sqrt()) / 2.0;
    let point = &result.points[0];
    assert_eq!(point.blocks, 20_001);
    assert!((point.ber / ber - 1.0).abs() < 0.03);
    assert!((point.bler - (1.0 - (1.0 - ber).powi(40))).abs() < 0.012);
}

#[test]
fn the_confidence_intervals_match_the_spread_over_seeds() {
    let mut experiment = experiment(Budget::exactly(1500));
    experiment.target_bler = 0.1;
    let crossings: Vec<_> = (0..60)
        .map(|seed| {
            experiment.seed = seed;
            fixed_and_float(&experiment, &[1.0, 2.0], &()).crossings.remove(0)
        })
        .collect();
    let check = |pairs: Vec<(f64, f64)>| {
        let mean = pairs.iter().map(|pair| pair.0).sum::<f64>() / 60.0;
        let scatter = (pairs.iter().map(|pair| (pair.0 - mean).powi(2)).sum::<f64>() / 59.0).sqrt();
        let predicted = pairs.iter().map(|pair| pair.1).sum::<f64>() / 60.0 / 1.96;
        assert!((0.72..1.3).contains(&(scatter / predicted)), "{scatter} against {predicted}");
    };
    check(crossings.iter().map(|it| (it.ebn0_db.unwrap(), it.ebn0_margin_db.unwrap())).collect());
    check(crossings.iter().map(|it| (it.loss_db.unwrap(), it.loss_margin_db.unwrap())).collect());
}

struct StopInSecondPoint(AtomicBool);

impl Monitor for StopInSecondPoint {
    fn progress(&self, point: usize, _: f64, _: u64) {
        self.0.store(point == 1, Ordering::Relaxed);
    }

    fn interrupted(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[test]
fn an_interrupted_run_keeps_its_partial_results() {
    let monitor = StopInSecondPoint(AtomicBool::new(false));
    let result = fixed_and_float(&experiment(Budget::exactly(50_000)), &[1.0, 2.0, 3.0], &monitor);
    let blocks: Vec<_> = result.points.iter().map(|point| point.blocks).collect();
    assert!(result.interrupted && blocks.len() == 4 && blocks[0] == 50_000 && blocks[1] < 50_000);
}

struct Silent;

impl BlockDecoder for Silent {
    fn decide(&self, _: &[Codeword<f32>], _: StopRule) -> Result<Vec<Decision>, DecoderError> {
        Ok(Vec::new())
    }
}

#[test]
fn a_decoder_that_drops_blocks_is_an_error_and_not_a_perfect_score() {
    assert!(experiment(Budget::exactly(100)).run(&[0.0], &[("silent", &Silent)], 0, &()).is_err());
}

#[test]
fn the_fixed_chain_stays_near_the_float_chain() {
    let bandwidth = bittrue_golden::downlink::Bandwidth::new(6).unwrap();
    for (mcs, snr_db) in [(0, [-3.3, -2.0]), (28, [19.4, 20.1])] {
        let result = bittrue_sim::chain_loss(
            &Design::default(),
            bandwidth,
            mcs,
            &snr_db,
            Budget::exactly(300),
        )
        .unwrap();
        assert!(result.crossings[0].loss_db.unwrap().abs() < 0.2, "MCS {mcs}");
    }
}
