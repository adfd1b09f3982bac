//! The transmit side: CRC, turbo encoder and rate matcher.

use std::array::from_fn;

use anyhow::Result;
use bittrue_golden::{BlockSize, Codeword, Design, RateMatcher, turbo_encode};

use super::axi::{AxiPacket, TuserOn, as_values, axi_ports};
use super::transmission::version;
use crate::case::{Beats, TestCase};
use crate::catalogue::coverpoints::{LONGEST_CODE_WORD, block_size, redundancy_version, refusals};
use crate::catalogue::sizes::lte_rtl;
use crate::coverage::{Bin, Coverpoint, Observed};
use crate::entry::{Constraints, Entry};
use crate::interface::Field;
use crate::package::CRCS;
use crate::rng::StimulusRng;
use crate::tuser::{CRC_KIND, MATCHING, NOTHING, REFUSAL, Refusal};

pub(super) const ENTRIES: &[Entry] = &[
    Entry::with_rtl(
        "crc_attacher",
        "CRC attachment (CRC24A, CRC24B, CRC16 or CRC8), TS 36.212 §5.1.1",
        lte_rtl!(|_| axi_ports((bit(), &CRC_KIND), (bit(), &NOTHING)), attach, crc_cases)
            .covering(crc_coverpoints)
            .with_corners(crc_corners)
            .with_random(random_crc_case),
    ),
    Entry::with_rtl(
        "block_encoder",
        "Turbo encoder for one code block, TS 36.212 §5.1.3.2",
        lte_rtl!(|_| axi_ports((bit(), &NOTHING), (row(), &REFUSAL)), encode, encoder_cases)
            .covering(|_| vec![block_size(|seen| seen.lengths("stimulus")), refusals(&[1])])
            .on_every_size(),
    ),
    Entry::with_rtl(
        "rate_matcher",
        "Rate matching, with filler bits and a limited buffer Ncb, TS 36.212 §5.1.4.1",
        lte_rtl!(|_| axi_ports((row(), &MATCHING), (bit(), &REFUSAL)), select, matcher_cases)
            .covering(matcher_coverpoints)
            .with_corners(matcher_corners)
            .with_random(random_matching),
    ),
];

/// Four layers of 256-QAM, TS 36.213 Table 7.1.7.2.5-1.
const LONGEST_TRANSPORT_BLOCK: usize = 391_656;

fn bit() -> Vec<Field> {
    vec![Field::flag("bit")]
}

fn row() -> Vec<Field> {
    ["d0", "d1", "d2"].map(Field::flag).into()
}

/// For each packet of `widths[0]` bits a beat: one of `widths[1]`, or the one beat of a refusal.
fn answers(
    stimulus: &Beats,
    widths: [usize; 2],
    answer: impl Fn(&AxiPacket) -> Result<Vec<bool>, Refusal>,
) -> Result<Beats> {
    let mut expected = Beats::default();
    for packet in AxiPacket::all_in(stimulus, widths[0])? {
        let (values, error) = answer(&packet)
            .map_or_else(|refusal| (vec![0], refusal as i64), |bits| (as_values(&bits), 0));
        expected.push_packet(&values, widths[1], &[error], TuserOn::Every);
    }
    Ok(expected)
}

fn packet(bits: &[bool], width: usize, settings: &[i64]) -> Beats {
    let mut beats = Beats::default();
    beats.push_packet(&as_values(bits), width, settings, TuserOn::First);
    beats
}

fn attach(_: &Design, stimulus: &Beats) -> Result<Beats> {
    let mut expected = Beats::default();
    for packet in AxiPacket::all_in(stimulus, 1)? {
        let bits = CRCS[packet.user[0] as usize].attach(&packet.bits());
        expected.push_packet(&as_values(&bits), 1, &[], TuserOn::Every);
    }
    Ok(expected)
}

fn encode(_: &Design, stimulus: &Beats) -> Result<Beats> {
    answers(stimulus, [1, 3], |packet| {
        turbo_encode(&packet.bits()).map(|word| word.values().into()).map_err(|_| Refusal::Size)
    })
}

fn select(_: &Design, stimulus: &Beats) -> Result<Beats> {
    answers(stimulus, [3, 1], |packet| {
        rate_match(&packet.bits(), from_fn(|n| packet.user[n] as usize))
    })
}

fn crc_cases(design: &Design, sizes: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    let mut cases = Vec::new();
    for (code, crc) in (0..).zip(CRCS) {
        let mut blocks = vec![vec![false], vec![true], vec![true; 50], rng.bits(7), rng.bits(25)];
        blocks.extend(sizes.iter().map(|size| rng.bits(size.bits() - crc.length())));
        cases.extend(blocks.into_iter().map(|bits| {
            let label = format!("{crc:?} of {} bits", bits.len());
            TestCase::modelled(label, design, packet(&bits, 1, &[code]), attach)
        }));
    }
    cases
}

fn crc_coverpoints(_: &Design) -> Vec<Coverpoint> {
    let longest = LONGEST_TRANSPORT_BLOCK as i64;
    let lengths = Bin::ranges([
        1..=1,
        2..=24,
        25..=6144,
        6145..=65_535,
        65_536..=longest - 1,
        longest..=longest,
    ]);
    vec![
        Coverpoint::setting("crc", Bin::labelled(&["24A", "24B", "16", "8"])).by_default(0),
        Coverpoint::new("length", lengths, |seen| seen.lengths("stimulus"))
            .pinnable()
            .needing(&["k"]),
    ]
}

fn crc_case(it: &Constraints, bits: &[bool], rng: &mut StimulusRng) -> TestCase {
    let code = it.limits.draw("crc", [0, 3], rng).min(3);
    let label = format!("{:?} of {} bits", CRCS[code], bits.len());
    TestCase::modelled(label, it.design, packet(bits, 1, &[code as i64]), attach)
}

/// Every short length, and long ones just past each power of two, where a counter would wrap.
fn crc_corners(it: &Constraints, rng: &mut StimulusRng) -> Vec<TestCase> {
    let long = (13..=16).map(|bits| (1 << bits) + 8).chain([LONGEST_TRANSPORT_BLOCK]);
    let lengths = (1..=40).chain(long.filter(|_| it.sizes.contains(&BlockSize::MAX.bits())));
    let mut blocks = Vec::from_iter(lengths.map(|length| rng.bits(length)));
    blocks.push(vec![false; 100]);
    blocks.iter().map(|bits| crc_case(it, bits, rng)).collect()
}

fn random_crc_case(it: &Constraints, size: usize, rng: &mut StimulusRng) -> TestCase {
    let length = it.limits.draw("length", [size - 24, size], rng);
    crc_case(it, &rng.bits(length.clamp(1, LONGEST_TRANSPORT_BLOCK)), rng)
}

fn encoder_cases(design: &Design, sizes: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    let mut blocks = vec![vec![false; 40], vec![true; 40]];
    let illegal = [1, 32, 41, 520].into_iter().chain(overlong(sizes));
    blocks
        .extend(illegal.chain(sizes.iter().map(|size| size.bits())).map(|length| rng.bits(length)));
    let encoded = |bits: Vec<bool>| {
        TestCase::modelled(format!("K = {}", bits.len()), design, packet(&bits, 1, &[]), encode)
    };
    blocks.into_iter().map(encoded).collect()
}

/// Lengths that would be legal if a counter stopped or wrapped. They come only with the largest size.
fn overlong(sizes: &[BlockSize]) -> impl Iterator<Item = usize> {
    [6145, 8192 + 40].into_iter().filter(|_| sizes.contains(&BlockSize::MAX))
}

/// K, and the settings in the order of `tuser`.
type Matching = (usize, [usize; 4]);

fn matcher_cases(design: &Design, sizes: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    let mut all: Vec<Matching> = vec![
        (40, [0, 0, 0, 0]),
        (40, [10, 0, 40, 0]),
        (40, [10, 0, 0, 63]),
        (41, [10, 0, 0, 0]),
        (0, [10, 0, 0, 0]),
    ];
    all.extend(overlong(sizes).map(|size| (size, [10, 0, 0, 0])));
    for rv in 0..4 {
        all.extend(
            [[1, rv, 0, 0], [2, rv, 39, 0], [200, rv, 39, 64], [400, rv, 0, 32767]]
                .map(|it| (40, it)),
        );
        // Vary Ncb, to cover each RV's start position k0 and each way in which the buffer wraps.
        all.extend((64..=192).step_by(7).map(|limit| (40, [150, rv, 0, limit])));
    }
    for size in sizes.iter().map(|size| size.bits()) {
        let (systematic, first) = ((size + 4).next_multiple_of(32), rng.below(4));
        let limit = systematic + rng.below(2 * systematic);
        all.push((size, [3 * size + 20, first, 0, 0]));
        all.push((
            size,
            [limit + 20, (first + 1 + rng.below(3)) % 4, rng.below(size.min(64)), limit],
        ));
    }
    all.into_iter().map(|matching| matched(design, matching, rng)).collect()
}

fn matched(design: &Design, (size, settings): Matching, rng: &mut StimulusRng) -> TestCase {
    let (bits, [length, rv, filler, limit]) = (rng.bits(3 * (size + 4)), settings);
    let label = format!("K = {size}, E = {length}, rv = {rv}, F = {filler}, Ncb = {limit}");
    TestCase::modelled(label, design, packet(&bits, 3, &settings.map(|it| it as i64)), select)
}

fn matcher_coverpoints(_: &Design) -> Vec<Coverpoint> {
    let limits = vec![Bin::named("no limit", 0..=0), Bin::named("a limit", 1..=32_767)];
    let limited_rv = |seen: &Observed| {
        seen.setting("rv")
            .into_iter()
            .zip(seen.setting("limit"))
            .filter(|it| it.1 > 0)
            .map(|it| it.0)
            .collect()
    };
    vec![
        block_size(|seen| seen.lengths("stimulus").into_iter().map(|rows| rows - 4).collect()),
        redundancy_version().by_default(0),
        Coverpoint::setting("filler", Bin::ranges([0..=0, 1..=7, 8..=31, 32..=63])).by_default(0),
        Coverpoint::setting("limit", limits).by_default(0),
        Coverpoint::new("rv with a limit", Bin::each(0..4), limited_rv).needing(&["rv", "limit"]),
        Coverpoint::setting(
            "length",
            Bin::ranges([1..=1, 2..=131, 132..=65_535, 65_536..=(1 << 20) - 1]),
        ),
        refusals(&[1, 2]),
    ]
}

/// Random settings for `size`, but for those that are `wanted` and allowed.
fn matching(
    it: &Constraints,
    size: usize,
    wanted: &[(&str, usize)],
    rng: &mut StimulusRng,
) -> TestCase {
    let systematic = (size + 4).next_multiple_of(32);
    let [has_filler, is_limited] = [rng.coin(), rng.coin()].map(usize::from);
    let ranges = [
        ("length", [1, 4 * size]),
        ("rv", [0, 3]),
        ("filler", [0, has_filler * (size.min(64) - 1)]),
        ("limit", [systematic, 3 * systematic + 1].map(|bits| is_limited * bits)),
    ];
    let settings = ranges.map(|(name, range)| {
        let wanted = wanted.iter().find(|it| it.0 == name);
        it.limits.draw(name, wanted.map_or(range, |it| [it.1; 2]), rng)
    });
    matched(
        it.design,
        (size, [settings[0], settings[1].min(3), settings[2].min(63), settings[3]]),
        rng,
    )
}

fn random_matching(it: &Constraints, size: usize, rng: &mut StimulusRng) -> TestCase {
    matching(it, size, &[], rng)
}

/// Each RV of the largest size, where k0 is largest; the shortest and the longest output.
fn matcher_corners(it: &Constraints, rng: &mut StimulusRng) -> Vec<TestCase> {
    let (smallest, largest) = (it.sizes[0], it.sizes[it.sizes.len() - 1]);
    let systematic = (largest + 4).next_multiple_of(32);
    let limits = [0, systematic, 2 * systematic + 1, 3 * systematic - 1];
    let mut cases = Vec::new();
    for (rv, limit) in (0..4).flat_map(|rv| limits.map(|limit| (rv, limit))) {
        cases.push(matching(
            it,
            largest,
            &[("rv", rv), ("limit", limit), ("length", 2 * largest)],
            rng,
        ));
    }
    for length in [1, 2, 70_000, LONGEST_CODE_WORD] {
        cases.push(matching(it, smallest, &[("length", length)], rng));
    }
    // No code word is so long, but the field has room for it.
    let beyond = LONGEST_CODE_WORD.next_power_of_two() + 1;
    cases.push(matching(it, smallest, &[("length", beyond)], rng).for_builtin_only());
    let medium = it.sizes[it.sizes.len() / 4];
    for filler in [1, 7, 8, 31, 32, 63] {
        cases.push(matching(it, medium, &[("filler", filler.min(medium - 1))], rng));
    }
    cases
}

fn rate_match(
    bits: &[bool],
    [length, rv, filler, limit]: [usize; 4],
) -> Result<Vec<bool>, Refusal> {
    let word = Codeword::from_rows(bits.as_chunks().0.into()).map_err(|_| Refusal::Size)?;
    let systematic = word.size().stream_length().next_multiple_of(32);
    let limit = if limit == 0 { usize::MAX } else { limit }.min(3 * systematic);
    let matcher = RateMatcher::new(word.size(), filler, Some(limit)).ok();
    let matcher = matcher.filter(|_| length > 0 && limit >= systematic).ok_or(Refusal::Setting)?;
    Ok(matcher.select(&word, version(rv), length))
}
