//! The transmit side: CRC, turbo encoder and rate matcher.

use bittrue_golden::{BlockSize, Codeword, Design, RateMatcher, turbo_encode};

use super::transmission::version;
use super::{Carried, as_values, axi_interface};
use crate::blocks::Block;
use crate::blocks::turbo_decoder::Refusal;
use crate::case::{Beats, Case};
use crate::dice::Dice;
use crate::interface::Field;
use crate::package::CRCS;

pub(in crate::blocks) const CRC: Block = Block {
    name: "crc_attacher",
    summary: "Appends CRC24A, CRC24B, CRC16 or CRC8",
    takes_every_size: false,
    interface: |_| axi_interface((bit(), &[("crc", 2)]), (bit(), &[])),
    cases: crc_cases,
};

pub(in crate::blocks) const ENCODER: Block = Block {
    name: "block_encoder",
    summary: "The turbo encoder",
    takes_every_size: true,
    interface: |_| axi_interface((bit(), &[]), (row(), &[("error", 3)])),
    cases: encoder_cases,
};

pub(in crate::blocks) const MATCHER: Block = Block {
    name: "rate_matcher",
    summary: "Rate matching, with filler and the soft-buffer limit",
    takes_every_size: false,
    interface: |_| {
        let settings = [("length", 20), ("rv", 2), ("filler", 6), ("limit", 15)];
        axi_interface((row(), &settings), (bit(), &[("error", 3)]))
    },
    cases: matcher_cases,
};

fn bit() -> Vec<Field> {
    vec![Field::flag("bit")]
}

fn row() -> Vec<Field> {
    ["d0", "d1", "d2"].map(Field::flag).into()
}

/// A packet in, of `widths[0]` bits a beat; and one out, or the one beat of a refusal.
fn case(
    label: String,
    widths: [usize; 2],
    (bits, settings): (&[bool], &[i64]),
    answer: Result<Vec<bool>, Refusal>,
) -> Case {
    let (mut stimulus, mut expected) = (Beats::default(), Beats::default());
    stimulus.push_packet(&as_values(bits), widths[0], settings, Carried::First);
    let (values, error) =
        answer.map_or_else(|refusal| (vec![0], refusal as i64), |bits| (as_values(&bits), 0));
    expected.push_packet(&values, widths[1], &[error], Carried::Every);
    Case::new(label, stimulus, expected)
}

fn crc_cases(_: &Design, sizes: &[BlockSize], dice: &mut Dice) -> Vec<Case> {
    let mut cases = Vec::new();
    for (code, crc) in (0..).zip(CRCS) {
        let mut blocks = vec![vec![false], vec![true], vec![true; 50], dice.bits(7), dice.bits(25)];
        blocks.extend(sizes.iter().map(|size| dice.bits(size.bits() - crc.length())));
        cases.extend(blocks.into_iter().map(|bits| {
            let (mut stimulus, mut expected) = (Beats::default(), Beats::default());
            stimulus.push_packet(&as_values(&bits), 1, &[code], Carried::First);
            expected.push_packet(&as_values(&crc.attach(&bits)), 1, &[], Carried::Every);
            Case::new(format!("{crc:?} of {} bits", bits.len()), stimulus, expected)
        }));
    }
    cases
}

fn encoder_cases(_: &Design, sizes: &[BlockSize], dice: &mut Dice) -> Vec<Case> {
    let mut blocks = vec![vec![false; 40], vec![true; 40]];
    let illegal = [1, 32, 41, 520].into_iter().chain(overlong(sizes));
    blocks.extend(
        illegal.chain(sizes.iter().map(|size| size.bits())).map(|length| dice.bits(length)),
    );
    let encoded = |bits: Vec<bool>| {
        let answer =
            turbo_encode(&bits).map(|word| word.values().into()).map_err(|_| Refusal::Size);
        case(format!("K = {}", bits.len()), [1, 3], (&bits, &[]), answer)
    };
    blocks.into_iter().map(encoded).collect()
}

/// Lengths that would be legal if a counter stopped or wrapped. They come only with the largest size.
fn overlong(sizes: &[BlockSize]) -> impl Iterator<Item = usize> {
    [6145, 8192 + 40].into_iter().filter(|_| sizes.contains(&BlockSize::MAX))
}

/// K, and the settings in the order of `tuser`.
type Matching = (usize, [usize; 4]);

fn matcher_cases(_: &Design, sizes: &[BlockSize], dice: &mut Dice) -> Vec<Case> {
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
        // Every start of every version, and every kind of end.
        all.extend((64..=192).step_by(7).map(|limit| (40, [150, rv, 0, limit])));
    }
    for size in sizes.iter().map(|size| size.bits()) {
        let (systematic, first) = ((size + 4).next_multiple_of(32), dice.below(4));
        let limit = systematic + dice.below(2 * systematic);
        all.push((size, [3 * size + 20, first, 0, 0]));
        all.push((
            size,
            [limit + 20, (first + 1 + dice.below(3)) % 4, dice.below(size.min(64)), limit],
        ));
    }
    let matched = |(size, settings): Matching| {
        let (bits, [length, rv, filler, limit]) = (dice.bits(3 * (size + 4)), settings);
        let label = format!("K = {size}, E = {length}, rv = {rv}, F = {filler}, Ncb = {limit}");
        case(label, [3, 1], (&bits, &settings.map(|it| it as i64)), rate_match(&bits, settings))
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
