use bittrue_golden::{
    BlockSize, Codeword, Crc, Design, InstructionSet, LaneRule, Llr, StopRule, TurboDecoder,
};
use rand::RngExt;

use crate::{Rng, design, iterations, noisy_block, random_design, rng, size};

fn check(design: &Design, blocks: &[Codeword<Llr>], stop: StopRule) {
    let decoder = TurboDecoder::fixed(design);
    let expected: Vec<_> = blocks.iter().map(|block| decoder.decode(block, stop)).collect();
    for set in InstructionSet::available() {
        assert!(decoder.decode_batch(blocks, stop, set) == expected, "{set}, {design:?}");
    }
}

/// Blocks at high, marginal and very low SNR, with all-zero LLRs, and punctured as at the highest
/// code rates.
fn assorted(rng: &mut Rng, size: BlockSize, crc: Crc, count: usize) -> Vec<Codeword<f32>> {
    let block = |n: usize| {
        let (_, mut block) = noisy_block(rng, size, crc, [0.3, 1.05, 2.0, 1.0, 0.38][n % 5]);
        for (i, value) in block.values_mut().iter_mut().enumerate() {
            if n % 5 == 3 || (n % 5 == 4 && i % 3 != 0 && i / 3 % 27 != 0) {
                *value = 0.0;
            }
        }
        block
    };
    (0..count).map(block).collect()
}

fn quantised(design: &Design, blocks: &[Codeword<f32>]) -> Vec<Codeword<Llr>> {
    blocks.iter().map(|block| design.quantiser().quantise(block).block).collect()
}

#[test]
fn simd_is_bit_exact_with_scalar_for_every_size() {
    let mut rng = rng(11);
    let blocks: Vec<_> =
        BlockSize::all().flat_map(|size| assorted(&mut rng, size, Crc::Crc24B, 5)).collect();
    let bytes = design(|fields| {
        (fields.lanes, fields.lane_rule) = (64, LaneRule::Most);
        (fields.llr_bits, fields.extrinsic_bits, fields.soft_bits) = (4, 6, 7);
    });
    for design in [Design::default(), bytes, design(|fields| fields.window = 64)] {
        check(&design, &quantised(&design, &blocks), StopRule::on_crc(iterations(3), Crc::Crc24B));
    }
}

#[test]
fn simd_is_bit_exact_with_scalar_for_random_designs() {
    let mut rng = rng(12);
    for case in 0..150 {
        let (design, size) = (random_design(&mut rng), size([40, 264, 1056][case % 3]));
        let crc = [Crc::Crc24A, Crc::Crc24B, Crc::Crc16, Crc::Crc8][case % 4];
        let mut blocks = quantised(&design, &assorted(&mut rng, size, crc, 1 + case % 41));
        let beyond_full_scale = |()| Llr::new(if rng.random() { 32767 } else { -32767 });
        blocks.push(Codeword::filled(size, ()).map(beyond_full_scale));
        check(&design, &blocks, StopRule::on_crc(iterations(4), crc));
    }
}

/// These word lengths select saturating 8-bit metrics. Full-scale input maximises their spread.
#[test]
fn simd_is_bit_exact_with_scalar_for_8_bit_metrics() {
    let mut rng = rng(14);
    for case in 0..200 {
        let design = design(|fields| {
            fields.lanes = 1 << rng.random_range(0..=6);
            fields.lane_rule = LaneRule::Most;
            (fields.llr_bits, fields.extrinsic_bits) =
                [(4, 6), (4, 6), (4, 5), (3, 6), (5, 4), (2, 2)][case % 6];
            (fields.soft_bits, fields.warm_up) = (7, [0, 0, 3, 32, 0][case % 5]);
            fields.window = if case % 5 == 4 { 16 } else { 0 };
            fields.llr_mean = [0.4375, 4.0][case / 6 % 2];
            fields.extrinsic_scale = [0.75, 1.0, 0.5][rng.random_range(0..3)];
        });
        let size = size([40, 48, 512, 2112][rng.random_range(0..4)]);
        let mut blocks = quantised(&design, &assorted(&mut rng, size, Crc::Crc24A, 10));
        blocks.push(
            Codeword::filled(size, ()).map(|()| Llr::new(if rng.random() { 99 } else { -99 })),
        );
        blocks.extend([99, -99].map(|code| Codeword::filled(size, Llr::new(code))));
        check(&design, &blocks, StopRule::after(iterations(1 + case as u32 % 5)));
    }
}

#[test]
fn simd_is_bit_exact_with_scalar_in_float() {
    let blocks = assorted(&mut rng(13), size(2048), Crc::Crc24A, 21);
    let stop = StopRule::on_crc(iterations(5), Crc::Crc24A);
    for decoder in [TurboDecoder::float(), TurboDecoder::float().with_lanes_of(&Design::default())]
    {
        let expected: Vec<_> = blocks.iter().map(|block| decoder.decode(block, stop)).collect();
        for set in InstructionSet::available() {
            assert!(decoder.decode_batch(&blocks, stop, set) == expected, "{set}");
        }
    }
}
