use bittrue_golden::{
    Arithmetic, Codeword, Crc, Design, DesignFields, LaneRule, Llr, StopRule, TurboDecoder,
    turbo_encode,
};

use crate::{design, iterations, noisy_block, rng, size};

/// With all but ten bits known, the first half-iteration's LLRs are sums over 1024 code words.
#[test]
fn map_and_log_map_equal_a_sum_over_all_code_words() {
    let (bits, mut block) = noisy_block(&mut rng(7), size(40), Crc::Crc8, 1.3);
    let order: Vec<_> = size(40).qpp().indices().collect();
    let free = [0, 1, 2, 9, 17, 18, 25, 37, 38, 39].map(|step| order[step]);
    for bit in (0..40).filter(|bit| !free.contains(bit)) {
        block.values_mut()[3 * bit] = if bits[bit] { f32::NEG_INFINITY } else { f32::INFINITY };
    }
    let seen_by_second_decoder = |i: usize| {
        i >= 3 * 42
            || (i < 3 * 40 && (i % 3 == 2 || (i.is_multiple_of(3) && free.contains(&(i / 3)))))
    };
    let mut likelihoods = [[0.0f64; 2]; 10];
    for choice in 0..1024 {
        let mut word = bits.clone();
        (0..10).for_each(|n| word[free[n]] = choice >> n & 1 == 1);
        let codeword = turbo_encode(&word).unwrap();
        let ones = (0..132).filter(|&i| codeword.values()[i] && seen_by_second_decoder(i));
        let likelihood = (-ones.map(|i| f64::from(block.values()[i])).sum::<f64>()).exp();
        (0..10).for_each(|n| likelihoods[n][choice >> n & 1] += likelihood);
    }
    let stop = StopRule::after(iterations(1));
    for trace in
        [TurboDecoder::log_map().trace(&block, stop).1, TurboDecoder::map().trace(&block, stop).1]
    {
        for (bit, [zero, one]) in free.into_iter().zip(likelihoods) {
            let expected = (zero / one).ln() as f32 - block.values()[3 * bit];
            let actual = trace[0].extrinsics[order.iter().position(|&b| b == bit).unwrap()];
            assert!((actual - expected).abs() < 1e-4, "bit {bit}: {actual} against {expected}");
        }
    }
}

#[test]
fn fixed_point_approaches_float_at_long_word_lengths() {
    let fine = design(|fields| {
        (fields.llr_bits, fields.extrinsic_bits, fields.soft_bits) = (16, 16, 16);
        (fields.llr_mean, fields.lane_rule) = (1.0 / 32.0, LaneRule::Most);
    });
    let (_, block) = noisy_block(&mut rng(8), size(512), Crc::Crc24B, 1.2);
    let stop = StopRule::after(iterations(2));
    let fixed = TurboDecoder::fixed(&fine).decode(&fine.quantiser().quantise(&block).block, stop);
    let float = TurboDecoder::float().with_lanes_of(&fine).decode(&block, stop);
    for (fixed, float) in fixed.soft.iter().zip(float.soft) {
        assert!((f32::from(fixed.code()) / 1024.0 - float).abs() < 0.02);
    }
}

/// Runs `check` on the bits, iterations and CRC result of `block` in each of the four arithmetics.
fn in_every_arithmetic(
    block: &Codeword<f32>,
    stop: StopRule,
    check: impl Fn(&[bool], u32, Option<bool>),
) {
    fn run<A: Arithmetic>(
        decoder: TurboDecoder<A>,
        block: &Codeword<A::Soft>,
        stop: StopRule,
    ) -> (Vec<bool>, u32, Option<bool>) {
        let decoded = decoder.decode(block, stop);
        (decoded.bits, decoded.iterations, decoded.crc_ok)
    }
    let design = Design::default();
    for (bits, iterations, crc_ok) in [
        run(TurboDecoder::fixed(&design), &design.quantiser().quantise(block).block, stop),
        run(TurboDecoder::float(), block, stop),
        run(TurboDecoder::log_map(), block, stop),
        run(TurboDecoder::map(), block, stop),
    ] {
        check(&bits, iterations, crc_ok);
    }
}

#[test]
fn a_passing_crc_stops_decoding_unless_early_stop_is_off() {
    let (sent, block) = noisy_block(&mut rng(9), size(1024), Crc::Crc24A, 1.0);
    let stop = StopRule::on_crc(iterations(8), Crc::Crc24A);
    in_every_arithmetic(&block, stop, |bits, count, ok| {
        assert!(bits == sent && count < 8 && ok == Some(true))
    });
    in_every_arithmetic(&block, stop.without_early_stop(), |_, count, ok| {
        assert_eq!((count, ok), (8, Some(true)))
    });
    let wrong_crc = StopRule::on_crc(iterations(3), Crc::Crc24B);
    in_every_arithmetic(&block, wrong_crc, |_, count, ok| {
        assert_eq!((count, ok), (3, Some(false)))
    });
    in_every_arithmetic(&block, StopRule::after(iterations(2)), |_, count, ok| {
        assert_eq!((count, ok), (2, None))
    });
}

#[test]
fn zero_llrs_fail_the_crc_but_the_all_zero_word_passes() {
    let stop = StopRule::on_crc(iterations(4), Crc::Crc24A);
    let silence = Codeword::filled(size(104), 0.0);
    in_every_arithmetic(&silence, stop, |_, count, ok| assert_eq!((count, ok), (4, Some(false))));
    let zeros = Codeword::filled(size(104), 3.0);
    in_every_arithmetic(&zeros, stop, |_, count, ok| assert_eq!((count, ok), (1, Some(true))));
}

#[test]
fn huge_and_infinite_llrs_decode() {
    let (sent, block) = noisy_block(&mut rng(10), size(256), Crc::Crc24B, 0.8);
    let codeword = turbo_encode(&sent).unwrap();
    let certain = codeword.map(|bit| if bit { f32::NEG_INFINITY } else { f32::INFINITY });
    let mut partly_certain = block.clone();
    partly_certain.values_mut()[..200].copy_from_slice(&certain.values()[..200]);
    let stop = StopRule::on_crc(iterations(63), Crc::Crc24B).without_early_stop();
    for block in [block.map(|llr| llr * 1e3), certain, partly_certain] {
        in_every_arithmetic(&block, stop, |bits, _, ok| assert!(bits == sent && ok == Some(true)));
    }
}

#[test]
fn the_most_negative_input_llr_is_saturated_symmetrically() {
    let (decoder, stop) = (TurboDecoder::fixed(&Design::default()), StopRule::after(iterations(1)));
    let trace = |code| decoder.trace(&Codeword::filled(size(40), Llr::new(code)), stop);
    assert_eq!(trace(-32), trace(-31));
    assert_ne!(trace(-31), trace(-30));
}

#[test]
fn an_invalid_design_is_refused_with_the_allowed_values() {
    let refusal = |change: fn(&mut DesignFields)| {
        let mut fields = DesignFields::default();
        change(&mut fields);
        Design::new(fields).unwrap_err().to_string()
    };
    assert!(refusal(|fields| fields.metric_bits = Some(10)).contains("can overflow"));
    assert!(refusal(|fields| fields.extrinsic_scale = 0.7).contains("0.6875 or 0.75"));
    assert!(refusal(|fields| fields.lanes = 12).contains("lanes is 12"));
    assert!(refusal(|fields| fields.llr_mean = f64::NAN).contains("llr_mean"));
    assert!(refusal(|fields| fields.iterations = 0).contains("1 to 63"));
}
