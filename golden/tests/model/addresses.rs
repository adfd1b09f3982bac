use std::num::NonZeroU16;

use bittrue_golden::internals::modulo;
use bittrue_golden::{AddressGenerator, BlockSize, Design, DesignFields, LaneRule, Lanes, Qpp};
use rand::RngExt;

use crate::{rng, size};

fn formula(qpp: Qpp, i: usize) -> usize {
    (qpp.f1() * i + qpp.f2() * i * i) % qpp.size()
}

fn lane_counts(bits: usize) -> impl Iterator<Item = Lanes> {
    (0..=6)
        .map(|log2| Lanes::new(1 << log2).unwrap())
        .filter(move |lanes| bits.is_multiple_of(lanes.count()))
}

#[test]
fn all_188_qpp_interleavers_are_permutations() {
    assert_eq!(BlockSize::all().count(), 188);
    for qpp in BlockSize::all().map(BlockSize::qpp) {
        assert_eq!(Qpp::new(qpp.size(), qpp.f1(), qpp.f2()), Ok(qpp));
        assert!(qpp.indices().eq((0..qpp.size()).map(|i| formula(qpp, i))));
    }
    assert!(Qpp::new(40, 2, 10).is_err());
}

#[test]
fn both_address_generators_match_the_qpp_and_suit_a_butterfly_network() {
    let beyond_the_table = Qpp::new(1000, 7, 30).unwrap();
    for qpp in BlockSize::all().map(BlockSize::qpp).chain([beyond_the_table]) {
        for lanes in lane_counts(qpp.size()) {
            let rows = qpp.size() / lanes.count();
            let forward: Vec<_> = AddressGenerator::forward(qpp, lanes).unwrap().collect();
            assert_eq!(forward.len(), rows);
            assert!(
                AddressGenerator::reverse(qpp, lanes).unwrap().eq(forward.iter().rev().cloned())
            );
            for (step, addresses) in forward.iter().enumerate() {
                for (lane, bank) in addresses.banks.iter().enumerate() {
                    assert_eq!(bank * rows + addresses.row, formula(qpp, lane * rows + step));
                    for mask in (1..=lanes.log2()).map(|bits| (1 << bits) - 1) {
                        assert_eq!(bank & mask, addresses.banks[lane & mask] & mask);
                    }
                }
            }
        }
    }
}

#[test]
fn the_reverse_generator_starts_at_f2_minus_f1() {
    let mut reverse =
        AddressGenerator::reverse(BlockSize::MAX.qpp(), Lanes::new(8).unwrap()).unwrap();
    assert_eq!(reverse.next().unwrap().row, 217);
}

#[test]
fn every_lane_rule_divides_every_size() {
    for rule in [LaneRule::Fewest, LaneRule::Most, LaneRule::Thesis] {
        for (built, size) in
            lane_counts(64).flat_map(|built| BlockSize::all().map(move |size| (built, size)))
        {
            let lanes = rule.lanes(built, size);
            assert!(
                lanes <= built
                    && size.bits() % lanes.count() == 0
                    && size.bits() / lanes.count() >= 5
            );
        }
    }
    let counts = |rule: LaneRule, built, sizes: [usize; 4]| {
        sizes.map(|bits| rule.lanes(Lanes::new(built).unwrap(), size(bits)).count())
    };
    assert_eq!(counts(LaneRule::Thesis, 64, [248, 256, 2016, 2048]), [1, 8, 8, 64]);
    assert_eq!(counts(LaneRule::Thesis, 4, [248, 256, 2016, 2048]), [1, 4, 4, 4]);
    assert_eq!(counts(LaneRule::Fewest, 8, [768, 784, 3072, 3136]), [1, 2, 4, 8]);
    assert_eq!(counts(LaneRule::Most, 64, [40, 528, 2048, 2112]), [8, 16, 32, 64]);
}

#[test]
fn a_lower_limit_on_the_block_size_spreads_its_largest_block_over_the_lanes() {
    for (limit, built) in BlockSize::all().skip(59).flat_map(|it| [1, 8, 64].map(|n| (it, n))) {
        let mut fields = DesignFields::default();
        (fields.max_block_size, fields.lanes) = (Some(limit.bits()), built);
        let design = Design::new(fields).unwrap();
        for size in design.block_sizes() {
            assert_eq!(design.rows_for(size) * design.lanes_for(size).count(), size.bits());
            assert!(design.rows_for(size) <= limit.bits().div_ceil(built).max(96));
        }
    }
}

#[test]
fn modulo_is_the_remainder_for_every_divisor() {
    let mut rng = rng(3);
    for divisor in (1..1 << 13).filter_map(NonZeroU16::new) {
        for dividend in [0, (1 << 35) - 1, rng.random_range(0..1 << 35)] {
            assert_eq!(u64::from(modulo(dividend, divisor)), dividend % u64::from(divisor.get()));
        }
    }
}

#[test]
fn an_invalid_block_size_is_refused_with_the_nearest_valid_ones() {
    let message = |bits| BlockSize::new(bits).unwrap_err().to_string();
    assert!(message(1000).contains("992 and 1008"));
    assert!(message(0).contains("smallest is 40"));
    assert!(message(65536 + 40).contains("largest is 6144"));
}
