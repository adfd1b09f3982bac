//! The address generators, and the unit that works out their start values.

use bittrue_golden::internals::{Address, StartValues};
use bittrue_golden::{AddressGenerator, BlockSize, Design, Lanes, Qpp, RowAddresses};

use super::Block;
use crate::case::{Beats, Case, Place};
use crate::dice::Dice;
use crate::interface::{Field, Interface, Stream};
use crate::package::Widths;

pub(super) const SETUP: Block = Block {
    name: "qpp_setup",
    summary: "The address generators' start values, from (size, f1, f2)",
    takes_every_size: true,
    interface: setup_interface,
    cases: |design, sizes, dice| {
        interleavers(design, sizes, dice).iter().map(Interleaver::setup_case).collect()
    },
};

pub(super) const FORWARD: Block = Block {
    name: "qpp_forward",
    summary: "Interleaver addresses for every lane, first row first",
    takes_every_size: true,
    interface: |design| generator_interface(design, Direction::Forward),
    cases: |design, sizes, dice| generator_cases(design, sizes, dice, Direction::Forward),
};

pub(super) const REVERSE: Block = Block {
    name: "qpp_reverse",
    summary: "Interleaver addresses for every lane, last row first",
    takes_every_size: true,
    interface: |design| generator_interface(design, Direction::Reverse),
    cases: |design, sizes, dice| generator_cases(design, sizes, dice, Direction::Reverse),
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Reverse,
}

/// An interleaver on the lanes that a design gives its size.
pub(super) struct Interleaver {
    qpp: Qpp,
    lanes: Lanes,
    widths: Widths,
}

/// Each size's own interleaver, and one with other coefficients that is in no table.
pub(super) fn interleavers(
    design: &Design,
    sizes: &[BlockSize],
    dice: &mut Dice,
) -> Vec<Interleaver> {
    let widths = Widths::of(design);
    let of_size = |&size: &BlockSize| {
        let bits = size.bits();
        let other = loop {
            if let Ok(qpp) =
                Qpp::new(bits, dice.below(bits), size.qpp().f2() * dice.below(bits) % bits)
            {
                break qpp;
            }
        };
        [size.qpp(), other].map(|qpp| Interleaver { qpp, lanes: design.lanes_for(size), widths })
    };
    sizes.iter().flat_map(of_size).collect()
}

impl Interleaver {
    pub(super) fn label(&self) -> String {
        format!("K = {}, f1 = {}, f2 = {}", self.qpp.size(), self.qpp.f1(), self.qpp.f2())
    }

    pub(super) fn rows(&self) -> usize {
        self.qpp.size() / self.lanes.count()
    }

    /// A pass's addresses for every lane of the core. Spare lanes repeat the pattern in spare banks.
    pub(super) fn addresses(
        &self,
        direction: Direction,
    ) -> impl Iterator<Item = (usize, Vec<usize>)> {
        let generator = match direction {
            Direction::Forward => AddressGenerator::forward(self.qpp, self.lanes),
            Direction::Reverse => AddressGenerator::reverse(self.qpp, self.lanes),
        };
        let (used, built) = (self.lanes.count(), self.widths.lanes);
        generator.expect("a design's lanes divide the size").map(
            move |RowAddresses { row, banks, .. }| {
                (row, (0..built).map(|lane| banks[lane % used] + lane / used * used).collect())
            },
        )
    }

    fn start_values(&self) -> StartValues {
        StartValues::new(self.qpp, self.lanes).expect("a design's lanes divide the size")
    }

    fn setup_case(&self) -> Case {
        let operands = [self.qpp.size(), self.qpp.f1(), self.qpp.f2(), self.lanes.log2() as usize];
        let StartValues { forward_step, reverse_first, reverse_step, growth } = self.start_values();
        let results = digits(&[forward_step, reverse_first, reverse_step, growth]);
        Case::new(
            self.label(),
            Beats::from_iter([operands.map(|x| x as i64)]),
            Beats::from_iter([results]),
        )
    }
}

fn digits(addresses: &[Address]) -> Vec<i64> {
    addresses.iter().flat_map(|address| [address.row as i64, address.bank as i64]).collect()
}

/// The two digits of the address on `port`.
fn digit_fields(widths: Widths, [port, row, bank]: [&'static str; 3]) -> [Field; 2] {
    [Field::unsigned(row, widths.row).on(port), Field::unsigned(bank, widths.bank).on(port)]
}

fn setup_interface(design: &Design) -> Interface {
    let operands = [("size", 13), ("f1", 13), ("f2", 13), ("lanes_log2", 3)];
    let results = [
        ["forward_step_o", "forward_step_row", "forward_step_bank"],
        ["reverse_first_o", "reverse_first_row", "reverse_first_bank"],
        ["reverse_step_o", "reverse_step_row", "reverse_step_bank"],
        ["growth_o", "growth_row", "growth_bank"],
    ];
    Interface::new(
        Stream::input(operands.map(|(name, bits)| Field::unsigned(name, bits)))
            .with_handshake("valid_i", "ready_o"),
        Stream::output(
            results.into_iter().flat_map(|names| digit_fields(Widths::of(design), names)),
        ),
    )
}

fn generator_interface(design: &Design, direction: Direction) -> Interface {
    let widths = Widths::of(design);
    let scalars =
        [("rows", widths.row), ("lanes_log2", 3), ("f1", widths.bank), ("f2", widths.bank)];
    let addresses = [
        ["first_i", "first_row", "first_bank"],
        ["step_i", "step_row", "step_bank"],
        ["growth_i", "growth_row", "growth_bank"],
    ];
    // The forward generator always starts at 0.
    let addresses = addresses.into_iter().skip(usize::from(direction == Direction::Forward));
    let start = (scalars.into_iter().map(|(name, bits)| Field::unsigned(name, bits)))
        .chain(addresses.flat_map(|names| digit_fields(widths, names)));
    Interface::new(
        Stream::input(start).with_handshake("valid_i", "ready_o"),
        Stream::output([
            Field::unsigned("row", widths.row),
            Field::unsigned("bank", widths.bank).per("lane", widths.lanes),
        ]),
    )
}

fn generator_cases(
    design: &Design,
    sizes: &[BlockSize],
    dice: &mut Dice,
    direction: Direction,
) -> Vec<Case> {
    let case = |interleaver: &Interleaver| {
        let (rows, values, qpp) = (interleaver.rows(), interleaver.start_values(), interleaver.qpp);
        let low_bits = |coefficient: usize| coefficient % (1 << interleaver.widths.bank);
        let scalars =
            [rows, interleaver.lanes.log2() as usize, low_bits(qpp.f1()), low_bits(qpp.f2())];
        let addresses = match direction {
            Direction::Forward => digits(&[values.forward_step, values.growth]),
            Direction::Reverse => {
                digits(&[values.reverse_first, values.reverse_step, values.growth])
            }
        };
        let start = scalars.into_iter().map(|x| x as i64).chain(addresses);
        let expected = interleaver
            .addresses(direction)
            .map(|(row, banks)| [row].into_iter().chain(banks).map(|x| x as i64));
        Case::new(interleaver.label(), Beats::from_iter([start]), expected.collect()).located(
            move |beat| {
                Place::row(if direction == Direction::Forward { beat } else { rows - 1 - beat })
            },
        )
    };
    interleavers(design, sizes, dice).iter().map(case).collect()
}
