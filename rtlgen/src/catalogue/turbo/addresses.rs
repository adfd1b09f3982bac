//! The QPP address generators, and the unit that computes their initial values.

use anyhow::{Context, Result, ensure};
use bittrue_golden::internals::{Address, StartValues};
use bittrue_golden::{AddressGenerator, BlockSize, Design, Error, Lanes, Qpp, RowAddresses};

use super::polynomials::{generator_corners, legal_operands, setup_corners};
use crate::case::{Beats, Place, TestCase};
use crate::catalogue::coverpoints::block_size;
use crate::catalogue::settings::{K, LANE_KEYS};
use crate::catalogue::sizes::lte_rtl;
use crate::coverage::Coverpoint;
use crate::entry::Kind::{Integers, OneOf};
use crate::entry::{Entry, Form, Parameter};
use crate::interface::{BlockPorts, Field, Stream};
use crate::model::{Model, Output, Outputs, Record, fields};
use crate::package::Widths;
use crate::rng::StimulusRng;

const LANES: Parameter = Parameter::new(
    "lanes",
    OneOf(&[1, 2, 4, 8, 16, 32, 64]),
    "Number of parallel SISO lanes (sub-blocks); by default the design's number for K",
)
.optional();
const USED_LANES: Parameter = Parameter::new("lanes", LANES.kind, "Number of SISO lanes used");
const ROW: Parameter =
    Parameter::new("row", Integers, "Memory row of each trellis step, common to all lanes");
const BANK: Parameter =
    Parameter::new("bank", Integers, "Memory bank, indexed [trellis step][lane]");

pub(super) const ENTRIES: &[Entry] = &[
    Entry::with_rtl(
        "qpp_setup",
        "Initial values of the QPP address generators, from K, f1 and f2",
        lte_rtl!(setup_ports, setup, setup_cases)
            .covering(|_| vec![block_size(|seen| seen.setting("size"))])
            .with_corners(setup_corners)
            .assuming(legal_operands)
            .on_every_size(),
    )
    .reads(&[LANE_KEYS]),
    Entry::with_rtl(
        "qpp_forward",
        "QPP interleaver addresses of all SISO lanes, for the forward recursion",
        lte_rtl!(
            |design| generator_ports(design, Direction::Forward),
            |design, beats| generate(design, beats, Direction::Forward),
            |design, sizes, rng| generator_cases(design, sizes, rng, Direction::Forward)
        )
        .covering(generator_coverpoints)
        .with_corners(|it, rng| generator_corners(it.design, Direction::Forward, rng))
        .on_every_size(),
    )
    .model(
        &[Form::new(&[K, LANES], &[USED_LANES, ROW, BANK], |record, model| {
            of_record(record, model, AddressGenerator::forward)
        })],
        r#"{"K": 40, "lanes": 2}"#,
    )
    .reads(&[LANE_KEYS]),
    Entry::with_rtl(
        "qpp_reverse",
        "QPP interleaver addresses of all SISO lanes, for the backward recursion",
        lte_rtl!(
            |design| generator_ports(design, Direction::Reverse),
            |design, beats| generate(design, beats, Direction::Reverse),
            |design, sizes, rng| generator_cases(design, sizes, rng, Direction::Reverse)
        )
        .covering(generator_coverpoints)
        .with_corners(|it, rng| generator_corners(it.design, Direction::Reverse, rng))
        .on_every_size(),
    )
    .model(
        &[Form::new(&[K, LANES], &[USED_LANES, ROW, BANK], |record, model| {
            of_record(record, model, AddressGenerator::reverse)
        })],
        r#"{"K": 40, "lanes": 4}"#,
    )
    .reads(&[LANE_KEYS]),
];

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
    rng: &mut StimulusRng,
) -> Vec<Interleaver> {
    let widths = Widths::of(design);
    let of_size = |&size: &BlockSize| {
        let bits = size.bits();
        let other = loop {
            if let Ok(qpp) =
                Qpp::new(bits, rng.below(bits), size.qpp().f2() * rng.below(bits) % bits)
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

    /// One recursion's addresses for every lane of the core. Spare lanes repeat the pattern in
    /// spare banks.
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

    /// From a beat's size, coefficients and log2 of its lanes.
    fn new(design: &Design, [size, f1, f2, lanes_log2]: [i64; 4]) -> Result<Self> {
        let (qpp, widths) =
            (Qpp::new(size as usize, f1 as usize, f2 as usize)?, Widths::of(design));
        let lanes = Lanes::new(1 << lanes_log2)?;
        StartValues::new(qpp, lanes)?;
        let fits = lanes.count() <= widths.lanes && qpp.size() / lanes.count() <= widths.rows;
        ensure!(fits, "the design has {} banks of {} rows", widths.lanes, widths.rows);
        Ok(Self { qpp, lanes, widths })
    }

    /// The beat that starts a generator.
    fn start(&self, direction: Direction) -> Vec<i64> {
        let (values, qpp) = (self.start_values(), self.qpp);
        let low_bits = |coefficient: usize| coefficient % (1 << self.widths.bank);
        let scalars =
            [self.rows(), self.lanes.log2() as usize, low_bits(qpp.f1()), low_bits(qpp.f2())];
        let addresses = match direction {
            Direction::Forward => digits(&[values.forward_step, values.growth]),
            Direction::Reverse => {
                digits(&[values.reverse_first, values.reverse_step, values.growth])
            }
        };
        scalars.into_iter().map(|x| x as i64).chain(addresses).collect()
    }

    /// The interleaver whose `start` is `beat`. Its second difference is 2·f2, which leaves two
    /// choices for f2.
    fn starting(design: &Design, beat: &[i64], direction: Direction) -> Option<Self> {
        let (size, index) = (beat[0] << beat[1], |at: usize| beat[at] + beat[0] * beat[at + 1]);
        let (first, growth) = (index(4), index(beat.len() - 2));
        let candidate = |f2: i64| {
            let f1 = if direction == Direction::Forward { first - f2 } else { f2 - first };
            Self::new(design, [size, f1.checked_rem_euclid(size)?, f2, beat[1]]).ok()
        };
        let mut candidates = [growth / 2, (growth + size) / 2].into_iter().filter_map(candidate);
        candidates.find(|it| it.start(direction) == beat)
    }
}

fn digits(addresses: &[Address]) -> Vec<i64> {
    addresses.iter().flat_map(|address| [address.row as i64, address.bank as i64]).collect()
}

/// The row and the bank of the address on `port`.
fn digit_fields(widths: Widths, [port, row, bank]: [&'static str; 3]) -> [Field; 2] {
    [Field::unsigned(row, widths.row).on(port), Field::unsigned(bank, widths.bank).on(port)]
}

fn setup(design: &Design, stimulus: &Beats) -> Result<Beats> {
    let results = |beat: &[i64]| {
        let StartValues { forward_step, reverse_first, reverse_step, growth } =
            Interleaver::new(design, beat.try_into()?)?.start_values();
        Ok(digits(&[forward_step, reverse_first, reverse_step, growth]))
    };
    stimulus.iter().map(results).collect()
}

fn setup_cases(design: &Design, sizes: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    let case = |it: Interleaver| {
        let operands = [it.qpp.size(), it.qpp.f1(), it.qpp.f2(), it.lanes.log2() as usize];
        TestCase::modelled(
            it.label(),
            design,
            Beats::from_iter([operands.map(|x| x as i64)]),
            setup,
        )
    };
    interleavers(design, sizes, rng).into_iter().map(case).collect()
}

fn setup_ports(design: &Design) -> BlockPorts {
    let operands = [("size", 13), ("f1", 13), ("f2", 13), ("lanes_log2", 3)];
    let results = [
        ["forward_step_o", "forward_step_row", "forward_step_bank"],
        ["reverse_first_o", "reverse_first_row", "reverse_first_bank"],
        ["reverse_step_o", "reverse_step_row", "reverse_step_bank"],
        ["growth_o", "growth_row", "growth_bank"],
    ];
    BlockPorts::new(
        Stream::input(operands.map(|(name, bits)| Field::unsigned(name, bits)))
            .with_handshake("valid_i", "ready_o"),
        Stream::output(
            results.into_iter().flat_map(|names| digit_fields(Widths::of(design), names)),
        ),
    )
}

fn generator_ports(design: &Design, direction: Direction) -> BlockPorts {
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
    BlockPorts::new(
        Stream::input(start).with_handshake("valid_i", "ready_o"),
        Stream::output([
            Field::unsigned("row", widths.row),
            Field::unsigned("bank", widths.bank).per("lane", widths.lanes),
        ]),
    )
}

fn generate(design: &Design, stimulus: &Beats, direction: Direction) -> Result<Beats> {
    let mut expected = Beats::default();
    for (number, beat) in stimulus.iter().enumerate() {
        let interleaver = Interleaver::starting(design, beat, direction).with_context(|| {
            format!("beat {number} has no interleaver's start values; qpp_setup makes them")
        })?;
        for (row, banks) in interleaver.addresses(direction) {
            expected.push([row].into_iter().chain(banks).map(|x| x as i64));
        }
    }
    Ok(expected)
}

fn generator_coverpoints(_: &Design) -> Vec<Coverpoint> {
    vec![block_size(|seen| {
        seen.setting("rows")
            .into_iter()
            .zip(seen.setting("lanes_log2"))
            .map(|(rows, log2)| rows << log2)
            .collect()
    })]
}

fn generator_cases(
    design: &Design,
    sizes: &[BlockSize],
    rng: &mut StimulusRng,
    direction: Direction,
) -> Vec<TestCase> {
    let case = |it: Interleaver| {
        let (rows, start) = (it.rows(), Beats::from_iter([it.start(direction)]));
        TestCase::modelled(it.label(), design, start, |design, beats| {
            generate(design, beats, direction)
        })
        .located(move |beat| {
            Place::row(if direction == Direction::Forward { beat } else { rows - 1 - beat })
        })
    };
    interleavers(design, sizes, rng).into_iter().map(case).collect()
}

fn of_record(
    record: &Record,
    Model { design, .. }: &mut Model,
    generator: fn(Qpp, Lanes) -> Result<AddressGenerator, Error>,
) -> Result<Outputs> {
    let size = fields::block_size(record)?;
    let lanes =
        record.optional("lanes", Record::count)?.map_or(Ok(design.lanes_for(size)), Lanes::new)?;
    let (rows, banks): (Vec<_>, Vec<_>) =
        generator(size.qpp(), lanes)?.map(|step| (step.row, Output::from(step.banks))).unzip();
    Ok(outputs! { "lanes": lanes.count(), "row": rows, "bank": banks })
}
