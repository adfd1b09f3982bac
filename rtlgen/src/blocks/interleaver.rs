//! The banked memory's read side and write side.

use bittrue_golden::{BlockSize, Design};

use super::Block;
use super::addresses::{Direction, Interleaver, interleavers};
use crate::case::{Beats, Case, Place};
use crate::dice::Dice;
use crate::interface::{Field, Interface, Stream};
use crate::package::Widths;

pub(super) const INTERLEAVER: Block = Block {
    name: "interleaver",
    summary: "Banks in natural order, read in interleaved order through a log-depth network",
    takes_every_size: true,
    interface: interleaver_interface,
    cases: |design, sizes, dice| cases(design, sizes, dice, interleaver_case),
};

pub(super) const DEINTERLEAVER: Block = Block {
    name: "deinterleaver",
    summary: "The network that takes each lane's word back to its bank",
    takes_every_size: true,
    interface: deinterleaver_interface,
    cases: |design, sizes, dice| cases(design, sizes, dice, deinterleaver_case),
};

fn cases(
    design: &Design,
    sizes: &[BlockSize],
    dice: &mut Dice,
    case: fn(&Interleaver, Widths, &mut Dice) -> Case,
) -> Vec<Case> {
    let widths = Widths::of(design);
    interleavers(design, sizes, dice)
        .iter()
        .map(|interleaver| case(interleaver, widths, dice))
        .collect()
}

fn random_words(widths: Widths, dice: &mut Dice) -> Vec<i64> {
    (0..widths.lanes).map(|_| dice.signed(widths.extrinsic)).collect()
}

fn interleaver_interface(design: &Design) -> Interface {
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
    Interface::new(Stream { valid: None, ..input }, output)
}

/// Fills a slot, overwrites some words, and reads a pass while the other slot is being written.
fn interleaver_case(interleaver: &Interleaver, widths: Widths, dice: &mut Dice) -> Case {
    let (lanes, rows, slot) = (widths.lanes, interleaver.rows(), dice.below(widths.slots) as i64);
    let mut memory = vec![vec![0; lanes]; rows];
    let (mut stimulus, mut expected) = (Beats::default(), Beats::default());
    for write in 0..rows + 8 {
        let (row, words) =
            (if write < rows { write } else { dice.below(rows) }, random_words(widths, dice));
        let enables: Vec<_> = (0..lanes).map(|_| i64::from(write < rows || dice.coin())).collect();
        for bank in (0..lanes).filter(|&bank| enables[bank] == 1) {
            memory[row][bank] = words[bank];
        }
        stimulus.push([enables, vec![slot, row as i64], words, vec![0; 3 + lanes]].concat());
    }
    for (row, banks) in interleaver.addresses(Direction::Forward) {
        let other_slot = i64::from(widths.slots == 2);
        let write = [
            vec![other_slot; lanes],
            vec![slot ^ other_slot, dice.below(rows) as i64],
            random_words(widths, dice),
        ];
        let read = [1, slot, row as i64].into_iter().chain(banks.iter().map(|&bank| bank as i64));
        stimulus.push(write.concat().into_iter().chain(read));
        expected.push(banks.iter().map(|&bank| memory[row][bank]));
    }
    Case::new(interleaver.label(), stimulus, expected).located(Place::row)
}

fn deinterleaver_interface(design: &Design) -> Interface {
    let Widths { lanes, row, bank, extrinsic, .. } = Widths::of(design);
    let (row, data) = (Field::unsigned("row", row), Field::signed("data", extrinsic));
    Interface::new(
        Stream::input([
            row.clone(),
            Field::unsigned("bank", bank).per("lane", lanes),
            data.clone().per("lane", lanes),
        ]),
        Stream::output([row, data.per("bank", lanes)]),
    )
}

fn deinterleaver_case(interleaver: &Interleaver, widths: Widths, dice: &mut Dice) -> Case {
    let (mut stimulus, mut expected) = (Beats::default(), Beats::default());
    for (row, banks) in interleaver.addresses(Direction::Reverse) {
        let by_bank = random_words(widths, dice);
        let by_lane = banks.iter().map(|&bank| by_bank[bank]);
        stimulus.push([row].iter().chain(&banks).map(|&x| x as i64).chain(by_lane));
        expected.push([row as i64].into_iter().chain(by_bank));
    }
    let rows = interleaver.rows();
    Case::new(interleaver.label(), stimulus, expected)
        .located(move |beat| Place::row(rows - 1 - beat))
}
