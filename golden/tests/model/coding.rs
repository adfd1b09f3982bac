use bittrue_golden::{
    Codeword, Crc, Design, Llr, RateMatcher, RedundancyVersion, StopRule, TurboDecoder,
    turbo_encode,
};

use crate::{iterations, over_awgn, random_bits, rng, size};

fn rv(rv: usize) -> RedundancyVersion {
    RedundancyVersion::new(rv).unwrap()
}

#[test]
fn crcs_give_their_catalogued_check_values() {
    let message: Vec<_> = b"123456789"
        .iter()
        .flat_map(|byte| (0..8).rev().map(move |n| byte >> n & 1 == 1))
        .collect();
    let checks =
        [(Crc::Crc24A, 0xCDE703), (Crc::Crc24B, 0x23EF52), (Crc::Crc16, 0x31C3), (Crc::Crc8, 0xEA)];
    for (crc, check) in checks {
        assert_eq!(
            crc.parity(&message).iter().fold(0, |word, &bit| word << 1 | u32::from(bit)),
            check
        );
        let mut word = crc.attach(&message);
        assert!(crc.holds(&word));
        word[17] ^= true;
        assert!(!crc.holds(&word));
    }
}

/// A terminated code word satisfies x(D)·g1(D) = z(D)·g0(D) exactly, tail included.
#[test]
fn both_constituent_encoders_match_their_polynomials_including_the_tail_bits() {
    let times = |bits: &[bool], taps: [usize; 3]| -> Vec<bool> {
        let at = |i: usize, tap: usize| i >= tap && bits.get(i - tap) == Some(&true);
        (0..bits.len() + 3).map(|i| taps.iter().fold(false, |sum, &tap| sum ^ at(i, tap))).collect()
    };
    let mut rng = rng(4);
    for size in bittrue_golden::BlockSize::all() {
        let (k, bits) = (size.bits(), random_bits(&mut rng, size.bits()));
        let [d0, d1, d2] = turbo_encode(&bits).unwrap().streams();
        assert_eq!(d0[..k], bits);
        let interleaved: Vec<_> = size.qpp().indices().map(|i| bits[i]).collect();
        for (input, parity, t) in [(&bits, &d1, k), (&interleaved, &d2, k + 2)] {
            let x = [&input[..], &[d0[t], d2[t], d1[t + 1]]].concat();
            let z = [&parity[..k], &[d1[t], d0[t + 1], d2[t + 1]]].concat();
            assert_eq!(times(&x, [0, 1, 3]), times(&z, [0, 2, 3]), "K = {k}");
        }
    }
}

/// The (stream, row) of each transmitted bit, found by rate dematching one LLR at a time.
fn sources(
    matcher: &RateMatcher,
    bits: usize,
    version: usize,
    count: usize,
) -> Vec<(usize, usize)> {
    let source = |place| {
        let mut buffer = Codeword::filled(size(bits), 0.0);
        let soft: Vec<_> = (0..=place).map(|i| if i == place { -1.0 } else { 0.0 }).collect();
        matcher.combine(&mut buffer, rv(version), &soft);
        let index = buffer.values().iter().position(|&value| value < 0.0).unwrap();
        assert!(matcher.select(&buffer.map(|value| value < 0.0), rv(version), place + 1)[place]);
        (index % 3, index / 3)
    };
    (0..count).map(source).collect()
}

/// For K = 40 the sub-block interleaver has 2 rows and 20 dummy bits, so its column c holds bits
/// c - 20 and c + 12 of d0.
#[test]
fn the_circular_buffer_is_as_worked_out_from_the_standard() {
    let whole = RateMatcher::new(size(40), 0, None).unwrap();
    // k0 = 4: columns 8, 24, 4.
    assert_eq!(sources(&whole, 40, 0, 4), [(0, 20), (0, 4), (0, 36), (0, 16)]);
    // k0 = 100: entry 18 of both parity streams, in column 18; d2 is one place further on.
    assert_eq!(sources(&whole, 40, 2, 4), [(1, 30), (2, 31), (1, 22), (2, 23)]);
    // Ncb = 100: k0 = 2·(2·7·3 + 2) = 88, entry 12 of the parity streams, in column 12.
    let limited = RateMatcher::new(size(40), 0, Some(100)).unwrap();
    let sent = sources(&limited, 40, 3, 9);
    assert_eq!(sent[..2], [(1, 24), (2, 25)]);
    // Columns 12, 28 and 2 hold 8 bits; then the buffer wraps to column 0 of d0.
    assert_eq!(sent[6..], [(1, 14), (2, 15), (0, 12)]);
    assert!(RateMatcher::new(size(40), 0, Some(193)).is_err());
    assert!(RateMatcher::new(size(40), 0, Some(1)).is_err());
}

#[test]
fn filler_bits_are_never_sent_and_decode_as_known_zeros() {
    let (filler, design) = (16, Design::default());
    let matcher = RateMatcher::new(size(40), filler, None).unwrap();
    for version in 0..4 {
        assert!(
            sources(&matcher, 40, version, 120)
                .iter()
                .all(|&(stream, row)| stream == 2 || row >= filler)
        );
        let mut buffer = Codeword::filled(size(40), 0.0);
        matcher.combine(&mut buffer, rv(version), &[-1.0, -1.0]);
        let input = design.quantiser().quantise(&buffer).block;
        let decoded = TurboDecoder::fixed(&design).decode(&input, StopRule::after(iterations(2)));
        assert!(decoded.soft[..filler].iter().all(|llr| llr.code() >= 31));
    }
}

#[test]
fn fixed_combining_saturates_at_every_addition() {
    let matcher = RateMatcher::new(size(40), 0, None).unwrap();
    let mut buffer = Codeword::filled(size(40), Llr::default());
    let soft: Vec<_> = [-30, -30, 30].iter().flat_map(|&code| [Llr::new(code); 132]).collect();
    matcher.combine_fixed(&mut buffer, rv(1), &soft, Llr::format(6).unwrap());
    assert_eq!(buffer, Codeword::filled(size(40), Llr::new(-1)));
}

#[test]
fn harq_combining_recovers_a_block_and_parity_alone_fails_the_crc() {
    let mut rng = rng(5);
    let (design, crc) = (Design::default(), Crc::Crc24A);
    let codeword = turbo_encode(&crc.attach(&random_bits(&mut rng, 1000))).unwrap();
    let matcher = RateMatcher::new(size(1024), 0, None).unwrap();
    let mut good_after = |versions: &[usize], length| {
        let mut buffer = Codeword::filled(size(1024), 0.0);
        for &version in versions {
            let sent = matcher.select(&codeword, rv(version), length);
            let soft: Vec<_> = sent.into_iter().map(|bit| over_awgn(&mut rng, bit, 0.85)).collect();
            matcher.combine(&mut buffer, rv(version), &soft);
        }
        let input = design.quantiser().quantise(&buffer).block;
        TurboDecoder::fixed(&design)
            .decode(&input, StopRule::on_crc(iterations(8), crc))
            .crc_ok
            .unwrap()
    };
    assert!(!good_after(&[0], 1300));
    assert!(good_after(&[0, 2], 1300));
    // With only a few parity bits, every output LLR is zero and the result is the all-zero word.
    assert!(!good_after(&[2], 200));
}
