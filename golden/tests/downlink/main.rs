//! The downlink chain against the standard's text and closed forms, and from end to end.

mod coding;
mod harq;
mod interference;
mod link;
mod link_receiver;
mod receiver_blocks;
mod recordings;
mod replacement;
mod signals;
mod streaming;
mod uplink;

use bittrue_golden::downlink::*;
use bittrue_golden::{Architecture, Design, DesignFields};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

fn chain(fixed: Stages) -> Chain {
    Chain::new(&Design::default(), fixed)
}

fn design(change: impl FnOnce(&mut DesignFields)) -> Design {
    let mut fields = DesignFields::default();
    change(&mut fields);
    Design::new(fields).unwrap()
}

fn streaming(fixed: Stages) -> Chain {
    Chain::new(&design(|it| it.architecture = Architecture::Streaming), fixed)
}

fn cell(id: usize, prbs: usize, prefix: CyclicPrefix, ports: usize) -> Cell {
    Cell::new(
        CellId::new(id).unwrap(),
        Bandwidth::new(prbs).unwrap(),
        prefix,
        Ports::new(ports).unwrap(),
    )
}

fn random_bits(rng: &mut Rng, count: usize) -> Vec<bool> {
    (0..count).map(|_| rng.random()).collect()
}

/// Complex Gaussian noise of this power in dB.
fn noise(rng: &mut Rng, power_db: f64) -> Complex64 {
    Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal))
        * (10f64.powf(power_db / 10.0) / 2.0).sqrt()
}

#[track_caller]
fn assert_close(actual: &[Complex64], expected: &[Complex64], tolerance: f64) {
    assert_eq!(actual.len(), expected.len());
    for (index, (actual, expected)) in actual.iter().zip(expected).enumerate() {
        assert!(
            (actual - expected).norm() < tolerance,
            "value {index} is {actual}, not {expected}"
        );
    }
}
