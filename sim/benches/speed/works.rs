//! The work that is timed. Each function prepares it, and returns one round of it.

use std::hint::black_box;

use bittrue_golden::downlink::{
    Allocation, Bandwidth, Cell, CellId, Chain, CodewordFormat, Complex64, CyclicPrefix, Detector,
    McsTable, Pdsch, Ports, Received, Scheme, Signal, SoftBuffer, Stages, Subframe,
};
use bittrue_golden::{
    BlockSize, Codeword, Crc, Design, InstructionSet, Iterations, StopRule, TurboDecoder,
    turbo_encode,
};
use bittrue_sim::Experiment;
use bittrue_sim::link::LinkSettings;
use bittrue_sim::{BlerExperiment, Budget, FixedModel, Measurements, Run};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use serde_json::json;

/// Gives the information bits, or the subframes, that it did.
pub type Round = Box<dyn FnMut() -> usize>;

pub fn six_iterations(early: bool) -> StopRule {
    let stop = StopRule::on_crc(Iterations::new(6).unwrap(), Crc::Crc24B);
    if early { stop } else { stop.without_early_stop() }
}

/// Blocks of 6144 bits at an Eb/N0 of 1.5 dB.
fn blocks(count: usize) -> Vec<Codeword<f32>> {
    let mut rng = Rng::seed_from_u64(1);
    let block = |_| {
        let bits: Vec<bool> = (0..BlockSize::MAX.bits() - 24).map(|_| rng.random()).collect();
        let noisy =
            |bit| if bit { -1.0 } else { 1.0 } + 1.03 * rng.sample::<f32, _>(StandardNormal);
        turbo_encode(&Crc::Crc24B.attach(&bits)).unwrap().map(noisy)
    };
    (0..count).map(block).collect()
}

pub fn fixed(design: &Design, count: usize, stop: StopRule, set: InstructionSet) -> Round {
    let codes: Vec<_> =
        blocks(count).iter().map(|block| design.quantiser().quantise(block).block).collect();
    let decoder = TurboDecoder::fixed(design);
    Box::new(move || {
        black_box(decoder.decode_batch(&codes, stop, set)).len() * BlockSize::MAX.bits()
    })
}

pub fn float(stop: StopRule) -> Round {
    let blocks = blocks(64);
    Box::new(move || {
        black_box(TurboDecoder::float().decode_batch(&blocks, stop, InstructionSet::best())).len()
            * BlockSize::MAX.bits()
    })
}

fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

/// What `bittrue bler -k 6144 --decoder D --iterations 6 --no-early-stop` does.
pub fn bler(threads: usize, blocks: u64, is_fixed: bool) -> Round {
    let (design, pool) = (Design::default(), pool(threads));
    let (fixed, float) = (FixedModel::new(&design, design.quantiser()), TurboDecoder::float());
    let experiment =
        BlerExperiment::new(BlockSize::MAX, six_iterations(false), Budget::exactly(blocks));
    Box::new(move || {
        let result = pool.install(|| {
            experiment.run(&[0.7], &[("", if is_fixed { &fixed } else { &float })], 0, &())
        });
        result.unwrap().points[0].blocks as usize * BlockSize::MAX.bits()
    })
}

/// 100 resource blocks at MCS 28 and 20 dB, in `default`'s fixed point: from the grid and the
/// known channel to the checked transport block.
pub fn shared_channel() -> Round {
    let cell = Cell::new(
        CellId::new(1).unwrap(),
        Bandwidth::new(100).unwrap(),
        CyclicPrefix::Normal,
        Ports::new(1).unwrap(),
    );
    let (subframe, mut rng) = (Subframe::new(cell, 0, 1, 1).unwrap(), Rng::seed_from_u64(1));
    let codeword = CodewordFormat::from_mcs(McsTable::Qam64, 28, 100, 1).unwrap();
    let pdsch = Pdsch::new(61, Allocation::localised(0..100), Scheme::Single, vec![codeword]);
    let mut chain = Chain::new(&Design::default(), Stages::ALL);
    let receive = |_| {
        let bits: Vec<bool> = (0..codeword.tbs).map(|_| rng.random()).collect();
        let sent =
            chain.resource_grid(&subframe, &[], &[(&pdsch, vec![bits.clone()])]).unwrap().complex();
        let noisy = |value| {
            value
                + Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal))
                    * 0.005f64.sqrt()
        };
        let (grid, channel) = (
            Signal::from_complex(sent.into_iter().map(noisy)),
            Signal::from_complex(vec![Complex64::ONE; cell.elements()]),
        );
        (
            bits,
            Received::known(&subframe, grid, channel, 0.01)
                .unwrap()
                .quantised(chain.design().words()),
        )
    };
    let subframes: Vec<_> = (0..8).map(receive).collect();
    Box::new(move || {
        for (bits, received) in &subframes {
            let decoded = chain
                .decode_pdsch(
                    received,
                    &subframe,
                    &pdsch,
                    Detector::Mmse,
                    &mut [SoftBuffer::default()],
                )
                .unwrap();
            assert!(decoded[0].crc_ok && decoded[0].bits == *bits);
        }
        subframes.len() * codeword.tbs
    })
}

/// Reference channel R.11 at the 13 dB of TS 36.101 §8.2.1.3.1: 10 MHz, 2×2, EVA at 70 Hz, two layers
/// of 16-QAM, HARQ and Wiener estimation. A drop has 96 subframes that count, after 16 that do not.
pub fn link(arithmetic: &str, domain: &str, drops: u64) -> Round {
    let settings = json!({
        "snr_db": 13,
        "cell": { "prbs": 50, "antennas": 2 },
        "pdsch": { "scheme": "cdd", "mcs": 14 },
        "channel": { "model": "eva", "doppler_hz": 70, "domain": domain },
        "receiver": { "antennas": 2, "arithmetic": arithmetic },
        "harq": { "transmissions": 4 },
    });
    let settings: LinkSettings = serde_json::from_value(settings).unwrap();
    let (links, pool) = ([Experiment::new(&settings, &Design::default()).unwrap()], pool(1));
    Box::new(move || {
        let run = Run {
            point: 0,
            start: Measurements::default(),
            budget: Budget::exactly(drops),
            observe: &|_| (),
        };
        pool.install(|| Experiment::run(&links, run, &())).unwrap().trials() as usize * (96 + 16)
    })
}
