//! Tests of the search. Synthesis is mocked by the area model plus an error.

use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::Result;
use bittrue_fixtures::with_settings;
use bittrue_golden::downlink::Stages;
use bittrue_golden::{BlockSize, Crc, Design, StopRule, TurboDecoder};
use bittrue_sim::{BlerExperiment, BlockDecoder, Budget, FixedModel, Monitor};

use crate::area::{AreaModel, AreaTerms};
use crate::block_rams::estimated_block_rams;
use crate::condition::Receiver;
use crate::loss::LossEvaluator;
use crate::trials::{OperatingPoint, Trials};
use crate::{
    Area, AreaLimits, Checkpoint, Condition, Family, Requirements, Role, Space, SynthesisBackend,
    explore, explore_within,
};

const VARIED: [&str; 11] = [
    "llr_bits=2,3,5",
    "extrinsic_bits=3,5,7",
    "extrinsic_scale=0.75,1",
    "llr_mean=0.25,0.5",
    "iterations=3,8",
    "lanes=1,4",
    "blocks_in_flight=1,2",
    "schedule=throughput",
    "warm_up=0",
    "input_width=1",
    "window=0",
];

struct MockBackend {
    estimate: AreaModel,
    /// It reports an interrupt after this many batches of trials.
    batches_left: AtomicUsize,
}

impl MockBackend {
    fn new(batches_left: usize) -> Self {
        Self { estimate: AreaModel::new(Family::Xc7).0, batches_left: batches_left.into() }
    }

    /// Off by up to 3 %, so that the estimate's order is not the true one.
    fn luts(&self, design: &Design) -> usize {
        let fields = design.fields();
        let error = f64::from((7 * fields.llr_bits + 3 * fields.extrinsic_bits) % 5) * 0.015 - 0.03;
        (self.estimate.of(&AreaTerms::of(design)) * (1.0 + error)) as usize
    }
}

impl Monitor for MockBackend {
    fn interrupted(&self) -> bool {
        self.batches_left.load(Ordering::Relaxed) == 0
    }
}

impl SynthesisBackend for MockBackend {
    /// It finds two more block RAMs than the estimate does.
    fn synthesise(&self, design: &Design, _: &str) -> Result<Area> {
        let block_rams = estimated_block_rams(design, Family::Xc7) + 2;
        Ok(Area { luts: self.luts(design), block_rams, flip_flops: 0, dsps: 0 })
    }

    fn announce(&self, _: &str) {}

    fn keep(&self, _: &Checkpoint) {
        self.batches_left.fetch_sub(1, Ordering::Relaxed);
    }
}

fn size() -> BlockSize {
    BlockSize::new(256).unwrap()
}

fn design(settings: &str) -> Design {
    with_settings(&Design::default(), &Vec::from_iter(settings.split(' ').map(String::from)))
        .unwrap()
}

fn space() -> Space {
    Space::new(design("lane_rule=most"), false, &["output_width".into()], &VARIED.map(String::from))
        .unwrap()
}

fn requirements(max_loss_db: f64, throughput_mbps: f64) -> Requirements {
    Requirements {
        conditions: vec![Condition::blocks(size(), None)],
        target_bler: 0.1,
        max_loss_db,
        front_end_share: 0.0,
        clock_mhz: 100.0,
        throughput_mbps: Some(throughput_mbps),
        latency_us: None,
        family: Family::Xc7,
        errors: 300,
        contenders: 99,
        seed: 1,
    }
}

#[test]
fn a_limit_on_block_ram_is_kept_after_synthesis_and_takes_a_window() {
    let varied = ["llr_bits=5", "extrinsic_bits=7", "extrinsic_scale=0.75", "llr_mean=0.375"]
        .into_iter()
        .chain(["iterations=8", "lanes=1,2", "input_width=1", "output_width=1"]);
    let space =
        Space::new(Design::default(), false, &[], &Vec::from_iter(varied.map(String::from)));
    let (space, need) = (space.unwrap(), Requirements { errors: 40, ..requirements(1.0, 0.0) });
    let checkpoint = &mut Checkpoint::default();
    let mut search = |luts, block_rams| {
        let (limits, backend) = (AreaLimits { luts, block_rams }, MockBackend::new(usize::MAX));
        explore_within(&need, &limits, &space, checkpoint, &backend).map(|it| it.answer().clone())
    };
    let free = search(None, None).unwrap();
    assert_eq!(free.design.fields().window, 0);

    // By its estimate, the free choice would still keep to this limit.
    let limit = free.area.unwrap().block_rams - 1;
    let limited = search(None, Some(limit)).unwrap();
    assert!(limited.role == Role::Chosen && limited.design.fields().window > 0);
    assert!(limited.area.unwrap().block_rams <= limit);

    for (luts, block_rams) in [(None, Some(3)), (Some(500), None)] {
        assert!(search(luts, block_rams).unwrap_err().to_string().contains("at least"));
    }
}

/// The Eb/N0 at which `bler` finds a BLER of 0.1, with independent noise.
fn snr_db(decoder: &dyn BlockDecoder, design: &Design) -> f64 {
    let stop = StopRule::on_crc(design.iterations(), Crc::Crc24B);
    let mut experiment = BlerExperiment::new(size(), stop, Budget::until_errors(300, 4000));
    experiment.target_bler = 0.1;
    experiment.find_crossing(1.0, ("", decoder), &()).unwrap().crossings[0]
        .ebn0_db
        .unwrap_or(f64::MAX)
}

#[test]
#[ignore = "slow"]
fn the_search_agrees_with_an_exhaustive_search() {
    let mut all = vec![String::from("lane_rule=most")];
    for (key, values) in VARIED
        .map(|it| it.split_once('=').unwrap())
        .into_iter()
        .filter(|it| it.0 != "blocks_in_flight")
    {
        all = all
            .iter()
            .flat_map(|settings| {
                values.split(',').map(move |value| format!("{settings} {key}={value}"))
            })
            .collect();
    }
    let float = snr_db(&TurboDecoder::float(), &Design::default());
    let measured = |settings: &String| {
        let own = design(settings);
        let loss = snr_db(&FixedModel::new(&own, own.quantiser()), &own) - float;
        [1, 2].map(|blocks| (design(&format!("{settings} blocks_in_flight={blocks}")), loss))
    };
    let (all, backend): (Vec<_>, _) =
        (all.iter().flat_map(measured).collect(), MockBackend::new(usize::MAX));
    let mut winners = Vec::new();
    for (loss_db, mbps) in
        [(0.16, 0.0), (0.36, 0.0), (0.8, 0.0), (0.2, 8.0), (0.52, 12.0), (0.3, 20.0)]
    {
        let is_fast = |design: &Design| {
            256.0 * 100.0 / design.streaming_cycles(size(), design.iterations()) as f64 >= mbps
        };
        let smallest = |allowed: f64| {
            all.iter()
                .filter(|(it, loss)| *loss <= allowed && is_fast(it))
                .map(|(it, _)| backend.luts(it))
                .min()
        };
        // No design that matters lies so near the limit that chance could decide.
        assert_eq!(
            smallest(loss_db - 0.05),
            smallest(loss_db + 0.05),
            "{loss_db} dB, {mbps} Mbit/s"
        );
        let found =
            explore(&requirements(loss_db, mbps), &space(), &mut Checkpoint::default(), &backend)
                .unwrap();
        let chosen = Some(found.answer()).filter(|point| point.role == Role::Chosen);
        assert_eq!(
            chosen.map(|point| point.area.unwrap().luts),
            smallest(loss_db),
            "{loss_db} dB, {mbps} Mbit/s"
        );
        assert!(!winners.contains(&smallest(loss_db)));
        winners.push(smallest(loss_db));
    }
}

#[test]
#[ignore = "slow"]
fn an_interrupted_search_resumes_to_the_same_result_on_any_threads() {
    let (requirements, whole, mut parts) =
        (requirements(0.3, 0.0), &mut Checkpoint::default(), Checkpoint::default());
    let expected = explore(&requirements, &space(), whole, &MockBackend::new(usize::MAX)).unwrap();
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut interruptions = 0;
    let found = loop {
        match one_thread
            .install(|| explore(&requirements, &space(), &mut parts, &MockBackend::new(5)))
        {
            Ok(found) => break found,
            Err(_) => {
                (parts, interruptions) =
                    (Checkpoint::parse(&parts.to_json()).unwrap(), interruptions + 1)
            }
        }
    };
    assert!(interruptions > 2 && parts.blocks() == whole.blocks());
    assert_eq!(serde_json::json!(found), serde_json::json!(expected));
}

#[test]
fn trials_in_a_format_1_checkpoint_are_reused() {
    let stored = include_str!("../../../tests/stored/format-1/explore-checkpoint.json");
    let mut checkpoint = Checkpoint::parse(stored).unwrap();
    // This backend is interrupted from the start, so no trials can be added.
    let mut trials = Trials { checkpoint: &mut checkpoint, backend: &MockBackend::new(0) };
    let float = Receiver { design: Design::default(), fixed: Stages::NONE };
    let point =
        OperatingPoint { condition: &Condition::blocks(size(), None), snr_db: 1.0, seed: 1 };
    assert_eq!(trials.count(&float, point, 4).unwrap(), [[1, 32], [2, 32], [1, 32], [3, 32]]);
}

#[test]
fn unreachable_requirements_give_the_nearest_design() {
    let nearest = |requirements| {
        explore(&requirements, &space(), &mut Checkpoint::default(), &MockBackend::new(usize::MAX))
            .unwrap()
            .answer()
            .clone()
    };
    let fastest = nearest(requirements(0.3, 1e3));
    let fields = fastest.design.fields();
    assert!(fastest.role == Role::Nearest && fastest.meets_loss && !fastest.meets_speed);
    assert_eq!((fields.lanes, fields.blocks_in_flight, fields.iterations), (4, 2, 8));

    let best = nearest(requirements(-0.5, 0.0));
    assert!(best.role == Role::Nearest && !best.meets_loss && best.loss.unwrap().loss_db < 0.1);
}

#[test]
#[ignore = "slow"]
fn the_confidence_interval_matches_the_spread_over_seeds() {
    let (requirements, backend, mut checkpoint) =
        (requirements(0.3, 0.0), MockBackend::new(usize::MAX), Checkpoint::default());
    let mut evaluator = LossEvaluator::new(
        Trials { checkpoint: &mut checkpoint, backend: &backend },
        &requirements,
        Design::default(),
    )
    .unwrap();
    let coarse = design("llr_bits=3 extrinsic_bits=5");
    let losses: Vec<_> = (10..70)
        .map(|seed| evaluator.losses(&coarse, seed, 2).unwrap().remove(0).unwrap())
        .collect();
    let mean =
        |of: &dyn Fn(&crate::Loss) -> f64| losses.iter().map(of).sum::<f64>() / losses.len() as f64;
    let (loss, margin) = (mean(&|it| it.loss_db), mean(&|it| it.loss_margin_db));
    let scatter = mean(&|it| (it.loss_db - loss).powi(2)).sqrt();
    assert!((0.7..1.3).contains(&(1.96 * scatter / margin)), "{scatter} against {margin}");
    let by_bler = snr_db(&FixedModel::new(&coarse, coarse.quantiser()), &coarse)
        - snr_db(&TurboDecoder::float(), &coarse);
    assert!((loss - by_bler).abs() < 0.06, "{loss} against {by_bler}");
}

#[test]
fn a_damaged_checkpoint_is_refused() {
    let counts = r#"{"format": 1, "counts": {"a": {"b": [[1, 32]]}}}"#;
    let sealed = Checkpoint::parse(counts).unwrap().to_json();
    for damaged in [counts.replace("[1,", "[33,"), sealed.replace("[1,", "[2,")] {
        assert!(Checkpoint::parse(&damaged).is_err_and(|it| it.to_string().contains("damaged")));
    }
}
