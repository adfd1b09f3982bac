//! The model against references that share no code with it.

mod addresses;
mod coding;
mod decoder;
mod formats;
mod metric_bound;
mod reference_decoder;
mod simd;

use bittrue_golden::{BlockSize, Codeword, Crc, Design, DesignFields, Iterations, turbo_encode};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

fn size(bits: usize) -> BlockSize {
    BlockSize::new(bits).unwrap()
}

fn iterations(count: u32) -> Iterations {
    Iterations::new(count).unwrap()
}

fn design(change: impl FnOnce(&mut DesignFields)) -> Design {
    let mut fields = DesignFields::default();
    change(&mut fields);
    Design::new(fields).unwrap()
}

fn random_design(rng: &mut Rng) -> Design {
    use bittrue_golden::LaneRule::{Fewest, Most, Thesis};
    design(|fields| {
        fields.lanes = 1 << rng.random_range(0..=6);
        fields.lane_rule = [Fewest, Most, Thesis][rng.random_range(0..3)];
        fields.warm_up = [0, 0, 1, 16, 96][rng.random_range(0..5)];
        if fields.warm_up == 0 {
            fields.window = [0, 0, 16, 32, 256][rng.random_range(0..5)];
        }
        fields.llr_bits = rng.random_range(2..=16);
        fields.llr_mean = rng.random_range(0.1..1.5);
        fields.extrinsic_bits = rng.random_range(2..=16);
        fields.soft_bits = rng.random_range(2..=16);
        fields.extrinsic_scale = f64::from(rng.random_range(1..=16)) / 16.0;
    })
}

fn random_bits(rng: &mut Rng, count: usize) -> Vec<bool> {
    (0..count).map(|_| rng.random()).collect()
}

fn over_awgn(rng: &mut Rng, bit: bool, sigma: f32) -> f32 {
    let received = if bit { -1.0 } else { 1.0 } + sigma * rng.sample::<f32, _>(StandardNormal);
    2.0 * received / (sigma * sigma)
}

/// Random bits that end in `crc`, and the LLRs of their code word over AWGN.
fn noisy_block(rng: &mut Rng, size: BlockSize, crc: Crc, sigma: f32) -> (Vec<bool>, Codeword<f32>) {
    let bits = crc.attach(&random_bits(rng, size.bits() - crc.length()));
    let soft = turbo_encode(&bits).unwrap().map(|bit| over_awgn(rng, bit, sigma));
    (bits, soft)
}
