//! The demapper and the descrambler.

use bittrue_golden::downlink::blocks::gold;
use bittrue_golden::downlink::{Chain, Modulation, Signal, Stages};
use bittrue_golden::steps::Demap;
use bittrue_golden::{BlockSize, Design};

use super::transmission::modulation_code;
use super::{Carried, as_read, axi_interface};
use crate::blocks::Block;
use crate::case::{Beats, Case};
use crate::dice::Dice;
use crate::interface::Field;
use crate::package::{MODULATIONS, field_bits, segments};

pub(in crate::blocks) const DEMAPPER: Block = Block {
    name: "soft_demapper",
    summary: "Exact max-log soft bits of QPSK to 256-QAM",
    takes_every_size: false,
    interface: |design| {
        axi_interface((symbol_fields(design), &[("modulation", 2)]), (soft_fields(design), &[]))
    },
    cases: demapper_cases,
};

pub(in crate::blocks) const DESCRAMBLER: Block = Block {
    name: "soft_descrambler",
    summary: "The Gold sequence, applied to soft bits",
    takes_every_size: false,
    interface: |design| {
        axi_interface((soft_fields(design), &[("c_init", 31)]), (soft_fields(design), &[]))
    },
    cases: descrambler_cases,
};

/// The fields of `tdata`: re, im and weight.
pub(super) type Symbol = [i64; 3];

pub(super) fn symbol_fields(design: &Design) -> Vec<Field> {
    let words = design.words();
    vec![
        Field::padded("re", words.symbol),
        Field::padded("im", words.symbol),
        Field::padded("weight", words.weight),
    ]
}

fn soft_fields(design: &Design) -> Vec<Field> {
    vec![Field::padded("soft", design.words().demap)]
}

/// The model's soft bits.
pub(super) fn demap(design: &Design, symbols: &[Symbol], modulation: Modulation) -> Signal {
    let words = design.words();
    let parts =
        symbols.iter().flat_map(|&[re, im, _]| [re, im].map(|it| as_read(it, words.symbol.bits())));
    let weights = symbols.iter().map(|&[.., weight]| as_read(weight, words.weight.bits()));
    let soft = Chain::new(design, Stages::ALL).run(Demap {
        symbols: &Signal::from_codes(parts, words.symbol, true),
        weights: &Signal::from_codes(weights, words.weight, false),
        modulation,
    });
    soft.expect("each symbol has a weight")
}

/// The codes of `soft`, descrambled by the model.
pub(super) fn descramble(design: &Design, mut soft: Signal, c_init: u32) -> Vec<i64> {
    soft.negate_where(&gold(c_init, soft.len()));
    soft.codes_in(design.words().demap)
}

fn demapper_cases(design: &Design, _: &[BlockSize], dice: &mut Dice) -> Vec<Case> {
    let (symbol, weight) = (design.words().symbol, design.words().weight);
    let (max, one) = (symbol.max(), 1 << weight.fraction_bits());
    let mut cases = Vec::new();
    for modulation in MODULATIONS {
        let weights = [0, 1, one, weight.max(), -one, -weight.max() - 1];
        let parts = [-max - 1, -max, -1, 0, 1, max];
        let extremes =
            weights.iter().flat_map(|&weight| parts.map(|part| [part, -part.max(-max), weight]));

        // A weight under 2 saturates little, and so shows every bit of the contrast.
        let starts = (0..modulation.bits() / 2).flat_map(|bit| segments(design, modulation, bit));
        let edges = starts.flat_map(|it| [it.start - 1, it.start]).flat_map(|it| [it, -it]);
        let edges: Vec<_> = edges
            .flat_map(|part| [16 * one - 1, one].map(|weight| [part, -part, weight]))
            .collect();
        let stride = ((max + 1) >> 11).max(1);
        let sweep: Vec<_> = (0..=max / stride)
            .map(|step| {
                let part = step * stride + dice.between(0, stride - 1);
                let part = if dice.coin() { part } else { -part };
                [part, -part, dice.between(1, 2 * one)]
            })
            .collect();
        let mut random = |bits: &dyn Fn(bittrue_golden::Format) -> u32| -> Vec<Symbol> {
            let mut draw = |_| {
                let level = dice.below(weight.bits() as usize);
                [
                    dice.signed(bits(symbol)),
                    dice.signed(bits(symbol)),
                    dice.signed(bits(weight)) >> level,
                ]
            };
            (0..200).map(&mut draw).collect()
        };
        for (what, symbols) in [
            ("extremes", extremes.collect()),
            ("where the nearest levels change", edges),
            ("the whole range", sweep),
            ("random weights", random(&|format| format.bits())),
            ("random bits in the padding too", random(&field_bits)),
        ] {
            let (mut stimulus, mut expected) = (Beats::default(), Beats::default());
            stimulus.push_packet(
                symbols.as_flattened(),
                3,
                &[modulation_code(modulation)],
                Carried::Every,
            );
            let soft = demap(design, &symbols, modulation).codes_in(design.words().demap);
            expected.push_packet(&soft, 1, &[], Carried::Every);
            cases.push(Case::new(
                format!("Qm = {}, {what}", modulation.bits()),
                stimulus,
                expected,
            ));
        }
    }
    cases
}

fn descrambler_cases(design: &Design, _: &[BlockSize], dice: &mut Dice) -> Vec<Case> {
    let format = design.words().demap;
    let mut seeds: Vec<(u32, usize)> = (0..31).map(|bit| (1 << bit, 40)).collect();
    seeds.extend([(0, 1), (0, 100), (u32::MAX >> 1, 2)]);
    seeds.extend([1, 300, 3000].map(|length| (dice.below(1 << 31) as u32, length)));
    let case = |(c_init, length)| {
        let mut field = |_| {
            let any = dice.signed(field_bits(format));
            dice.pick(&[any, any, any, format.max(), -format.max() - 1])
        };
        let fields: Vec<_> = (0..length).map(&mut field).collect();
        let soft =
            Signal::from_codes(fields.iter().map(|&it| as_read(it, format.bits())), format, false);
        let (mut stimulus, mut expected) = (Beats::default(), Beats::default());
        stimulus.push_packet(&fields, 1, &[i64::from(c_init)], Carried::First);
        expected.push_packet(&descramble(design, soft, c_init), 1, &[], Carried::Every);
        Case::new(format!("c_init = {c_init}, {length} bits"), stimulus, expected)
    };
    seeds.into_iter().map(case).collect()
}
