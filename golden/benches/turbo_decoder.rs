//! Decoding speed on one core: K = 6144, 6 iterations, no early stop. An element is an information bit.

use bittrue_golden::{
    BlockSize, Codeword, Design, InstructionSet, Iterations, StopRule, TurboDecoder,
};
use criterion::{Criterion, Throughput};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const BLOCKS: usize = 64;

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let (design, size) = (Design::default(), BlockSize::MAX);
    let stop = StopRule::after(Iterations::new(6).unwrap());
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let real: Vec<_> = (0..BLOCKS)
        .map(|_| Codeword::filled(size, ()).map(|()| rng.random_range(-2.0..2.0)))
        .collect();
    let codes: Vec<_> = real.iter().map(|block| design.quantiser().quantise(block).block).collect();
    let (fixed, float) = (TurboDecoder::fixed(&design), TurboDecoder::float());

    let mut group = criterion.benchmark_group("turbo_decoder");
    group.throughput(Throughput::Elements((BLOCKS * size.bits()) as u64));
    for set in InstructionSet::available() {
        group.bench_function(format!("fixed/{set}"), |b| {
            b.iter(|| fixed.decode_batch(&codes, stop, set))
        });
    }
    let best = InstructionSet::best();
    group.bench_function(format!("float/{best}"), |b| {
        b.iter(|| float.decode_batch(&real, stop, best))
    });
    group.throughput(Throughput::Elements(size.bits() as u64));
    group.bench_function("fixed/scalar", |b| b.iter(|| fixed.decode(&codes[0], stop)));
    group.finish();
    criterion.final_summary();
}
