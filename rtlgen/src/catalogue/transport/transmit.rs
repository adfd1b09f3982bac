//! The transmit side: CRC, turbo encoder and rate matcher.

use std::array::from_fn;

use anyhow::Result;
use bittrue_golden::{BlockSize, Codeword, Design, RateMatcher, turbo_encode};

use super::axi::{AxiPacket, TuserOn, as_values, axi_ports};
use super::transmission::version;
use crate::case::{Beats, TestCase};
use crate::catalogue::sizes::lte_rtl;
use crate::entry::Entry;
use crate::interface::Field;
use crate::package::CRCS;
use crate::rng::StimulusRng;
use crate::tuser::{CRC_KIND, MATCHING, NOTHING, REFUSAL, Refusal};

pub(super) const ENTRIES: &[Entry] = &[
    Entry::with_rtl(
        "crc_attacher",
        "CRC attachment (CRC24A, CRC24B, CRC16 or CRC8), TS 36.212 §5.1.1",
        lte_rtl!(|_| axi_ports((bit(), &CRC_KIND), (bit(), &NOTHING)), attach, crc_cases),
    ),
    Entry::with_rtl(
        "block_encoder",
        "Turbo encoder for one code block, TS 36.212 §5.1.3.2",
        lte_rtl!(|_| axi_ports((bit(), &NOTHING), (row(), &REFUSAL)), encode, encoder_cases)
            .on_every_size(),
    ),
    Entry::with_rtl(
        "rate_matcher",
        "Rate matching, with filler bits and a limited buffer Ncb, TS 36.212 §5.1.4.1",
        lte_rtl!(|_| axi_ports((row(), &MATCHING), (bit(), &REFUSAL)), select, matcher_cases),
    ),
];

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
    let matched = |(size, settings): Matching| {
        let (bits, [length, rv, filler, limit]) = (rng.bits(3 * (size + 4)), settings);
        let label = format!("K = {size}, E = {length}, rv = {rv}, F = {filler}, Ncb = {limit}");
        TestCase::modelled(label, design, packet(&bits, 3, &settings.map(|it| it as i64)), select)
    };
    all.into_iter().map(matched).collect()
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
