//! The banked memory's read side and write side.

use std::collections::HashMap;

use anyhow::{Context, Result};
use bittrue_golden::{BlockSize, Design};

use super::addresses::{Direction, Interleaver, interleavers};
use crate::case::{Beats, Place, TestCase};
use crate::catalogue::settings::LANE_KEYS;
use crate::catalogue::sizes::lte_rtl;
use crate::coverage::{Bin, Coverpoint, Observed};
use crate::entry::Entry;
use crate::interface::{BlockPorts, Field, Stream};
use crate::package::Widths;
use crate::rng::StimulusRng;

pub(super) const ENTRIES: &[Entry] = &[
    Entry::with_rtl(
        "interleaver",
        "Banked memory, read in QPP order through a log-depth permutation network",
        lte_rtl!(interleaver_ports, interleave, |design, sizes, rng| cases(
            design,
            sizes,
            rng,
            interleaver_case
        ))
        .covering(|design| coverpoints(design, ["read_row", "read_bank"]))
        .on_every_size(),
    )
    .reads(&[LANE_KEYS, &["extrinsic_bits", "blocks_in_flight"]]),
    Entry::with_rtl(
        "deinterleaver",
        "Inverse permutation network: routes each lane's extrinsic LLR to its bank",
        lte_rtl!(deinterleaver_ports, deinterleave, |design, sizes, rng| cases(
            design,
            sizes,
            rng,
            deinterleaver_case
        ))
        .covering(|design| coverpoints(design, ["row", "bank"]))
        .on_every_size(),
    )
    .reads(&[LANE_KEYS, &["extrinsic_bits"]]),
];

fn cases(
    design: &Design,
    sizes: &[BlockSize],
    rng: &mut StimulusRng,
    case: fn(&Design, &Interleaver, Widths, &mut StimulusRng) -> TestCase,
) -> Vec<TestCase> {
    let widths = Widths::of(design);
    interleavers(design, sizes, rng)
        .iter()
        .map(|interleaver| case(design, interleaver, widths, rng))
        .collect()
}

/// The first and the last row, and each bank on the first lane, for the fields of an address.
fn coverpoints(design: &Design, [row, bank]: [&'static str; 2]) -> Vec<Coverpoint> {
    let (lanes, rows) =
        (design.lanes().count(), design.block_sizes().map(|size| design.rows_for(size)).max());
    let of_first_lane = move |seen: &Observed| {
        seen.values("stimulus", &[bank]).into_iter().step_by(lanes).collect()
    };
    vec![
        Coverpoint::new(row, Bin::each([0, rows.unwrap_or(1) as i64 - 1]), move |seen| {
            seen.values("stimulus", &[row])
        })
        .needing(&["k"]),
        Coverpoint::new(bank, Bin::each(0..lanes as i64), of_first_lane).needing(&["k"]),
        Coverpoint::full_scale("expected", &["data"], design.extrinsic_format()).needing(&["k"]),
    ]
}

fn random_words(widths: Widths, rng: &mut StimulusRng) -> Vec<i64> {
    (0..widths.lanes).map(|_| rng.signed(widths.extrinsic)).collect()
}

fn interleaver_ports(design: &Design) -> BlockPorts {
    let Widths { lanes, row, bank, extrinsic, .. } = Widths::of(design);
    let input = Stream::input([
        Field::enable("write").per("bank", lanes),
        Field::flag("write_slot"),
        Field::unsigned("write_row", row),
        Field::signed("write_data", extrinsic).per("bank", lanes),
        Field::enable("read"),
        Field::flag("read_slot"),
        Field::unsigned("read_row", row),
        Field::unsigned("read_bank", bank).per("lane", lanes),
    ]);
    let output = Stream::output([Field::signed("data", extrinsic).per("lane", lanes)]);
    BlockPorts::new(Stream { valid: None, ..input }, output)
}

/// A read sees the writes of earlier beats.
fn interleave(design: &Design, stimulus: &Beats) -> Result<Beats> {
    let Widths { lanes, slots, .. } = Widths::of(design);
    let (mut memory, mut expected) = (HashMap::new(), Beats::default());
    for (number, beat) in stimulus.iter().enumerate() {
        let (enables, rest) = beat.split_at(lanes);
        let ((write_place, words), read) = (rest[..2 + lanes].split_at(2), &rest[2 + lanes..]);
        let address = |place: &[i64], bank: i64| (place[0] % slots as i64, place[1], bank);
        if read[0] == 1 {
            let words =
                read[3..].iter().map(|&bank| memory.get(&address(&read[1..], bank)).copied());
            let words = words.collect::<Option<Vec<_>>>();
            expected
                .push(words.with_context(|| {
                    format!("beat {number} reads a word that none has written")
                })?);
        }
        for bank in (0..lanes).filter(|&bank| enables[bank] == 1) {
            memory.insert(address(write_place, bank as i64), words[bank]);
        }
    }
    Ok(expected)
}

/// Fills a slot, overwrites some words, and reads a pass while the other slot is being written.
fn interleaver_case(
    design: &Design,
    interleaver: &Interleaver,
    widths: Widths,
    rng: &mut StimulusRng,
) -> TestCase {
    let (lanes, rows, slot) = (widths.lanes, interleaver.rows(), rng.below(widths.slots) as i64);
    let mut stimulus = Beats::default();
    for write in 0..rows + 8 {
        let (row, words) =
            (if write < rows { write } else { rng.below(rows) }, random_words(widths, rng));
        let enables: Vec<_> = (0..lanes).map(|_| i64::from(write < rows || rng.coin())).collect();
        stimulus.push([enables, vec![slot, row as i64], words, vec![0; 3 + lanes]].concat());
    }
    for (row, banks) in interleaver.addresses(Direction::Forward) {
        let other_slot = i64::from(widths.slots == 2);
        let write = [
            vec![other_slot; lanes],
            vec![slot ^ other_slot, rng.below(rows) as i64],
            random_words(widths, rng),
        ];
        let read = [1, slot, row as i64].into_iter().chain(banks.iter().map(|&bank| bank as i64));
        stimulus.push(write.concat().into_iter().chain(read));
    }
    TestCase::modelled(interleaver.label(), design, stimulus, interleave).located(Place::row)
}

fn deinterleaver_ports(design: &Design) -> BlockPorts {
    let Widths { lanes, row, bank, extrinsic, .. } = Widths::of(design);
    let (row, data) = (Field::unsigned("row", row), Field::signed("data", extrinsic));
    BlockPorts::new(
        Stream::input([
            row.clone(),
            Field::unsigned("bank", bank).per("lane", lanes),
            data.clone().per("lane", lanes),
        ]),
        Stream::output([row, data.per("bank", lanes)]),
    )
}

fn deinterleave(design: &Design, stimulus: &Beats) -> Result<Beats> {
    let lanes = design.lanes().count();
    let by_bank = |(number, beat): (usize, &[i64])| {
        let (banks, words) = beat[1..].split_at(lanes);
        let word = |bank| Some(words[banks.iter().position(|&it| it == bank)?]);
        let beat = [Some(beat[0])].into_iter().chain((0..lanes as i64).map(word));
        beat.collect::<Option<Vec<_>>>()
            .with_context(|| format!("in beat {number}, two lanes share a bank"))
    };
    stimulus.iter().enumerate().map(by_bank).collect()
}

fn deinterleaver_case(
    design: &Design,
    interleaver: &Interleaver,
    widths: Widths,
    rng: &mut StimulusRng,
) -> TestCase {
    let mut stimulus = Beats::default();
    for (row, banks) in interleaver.addresses(Direction::Reverse) {
        let by_bank = random_words(widths, rng);
        let by_lane = banks.iter().map(|&bank| by_bank[bank]);
        stimulus.push([row].iter().chain(&banks).map(|&x| x as i64).chain(by_lane));
    }
    let rows = interleaver.rows();
    TestCase::modelled(interleaver.label(), design, stimulus, deinterleave)
        .located(move |beat| Place::row(rows - 1 - beat))
}
