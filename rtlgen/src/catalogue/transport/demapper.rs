//! The demapper and the descrambler.

use anyhow::Result;
use bittrue_golden::downlink::blocks::gold;
use bittrue_golden::downlink::{Chain, Modulation, Signal, Stages};
use bittrue_golden::steps::Demap;
use bittrue_golden::{BlockSize, Design};

use super::axi::{AxiPacket, TuserOn, axi_ports, read_signal};
use super::demapper_corners;
use super::transmission::modulation_code;
use crate::case::{Beats, TestCase};
use crate::catalogue::coverpoints::LONGEST_CODE_WORD;
use crate::catalogue::settings::{C_INIT, DEMAPPER_KEYS, QM};
use crate::catalogue::signals::{DESCRAMBLED, EQUALISED, SCRAMBLING_SEQUENCE, SOFT_BITS, WEIGHTS};
use crate::catalogue::sizes::lte_rtl;
use crate::coverage::{Bin, Coverpoint};
use crate::entry::{Constraints, Entry, Form, Tapped};
use crate::interface::{Field, as_read, field_bits};
use crate::model::{Model, Outputs, Record, fields};
use crate::package::{MODULATIONS, segments};
use crate::rng::StimulusRng;
use crate::tuser::{MODULATION, NOTHING, SEED};

pub(crate) const DEMAPPER: Form =
    Form::new(&[QM, EQUALISED, WEIGHTS], &[SOFT_BITS.named("soft")], demapper_record);
pub(crate) const DEMAPPER_EXAMPLE: &str = r#"{"Qm": 6, "equalised": {"repeat": 4, "of": [0.5, -0.25]}, "weights": {"repeat": 4,
    "of": 2}}"#;
pub(crate) const DESCRAMBLER: Form =
    Form::new(&[C_INIT, SOFT_BITS.named("soft")], &[DESCRAMBLED], descrambler_record);
pub(crate) const DESCRAMBLER_EXAMPLE: &str = r#"{"c_init": 5, "soft": {"repeat": 9, "of": 1.5}}"#;

pub(super) const ENTRIES: &[Entry] = &[
    Entry::in_chain(
        "demapper",
        "Soft demapper: max-log LLRs of QAM symbols",
        Tapped::downlink(&[EQUALISED, WEIGHTS], &[SOFT_BITS])
            .depending_on(&["qm"])
            .as_long_as("elements")
            .with_halves(demapper_corners::halves_taps),
    )
    .model(&[DEMAPPER], DEMAPPER_EXAMPLE)
    .reads(&[DEMAPPER_KEYS])
    .built_as("soft_demapper"),
    Entry::with_rtl(
        "soft_demapper",
        "Soft demapper: exact max-log LLRs for QPSK to 256-QAM",
        lte_rtl!(
            |design| axi_ports(
                (symbol_fields(design), &MODULATION),
                (soft_fields(design), &NOTHING)
            ),
            demap_beats,
            demapper_cases
        )
        .covering(demapper_corners::coverpoints)
        .with_corners(demapper_corners::corners),
    )
    .reads(&[DEMAPPER_KEYS]),
    Entry::in_chain(
        "descrambler",
        "LLR descrambler: negates each LLR where the Gold sequence is 1",
        Tapped::downlink(&[SOFT_BITS, SCRAMBLING_SEQUENCE], &[DESCRAMBLED])
            .depending_on(&["c_init"])
            .as_long_as("coded_bits"),
    )
    .model(&[DESCRAMBLER], DESCRAMBLER_EXAMPLE)
    .reads(&[&["demap_bits"]])
    .built_as("soft_descrambler"),
    Entry::with_rtl(
        "soft_descrambler",
        "LLR descrambler with its Gold sequence generator, TS 36.211 §7.2",
        lte_rtl!(
            |design| axi_ports((soft_fields(design), &SEED), (soft_fields(design), &NOTHING)),
            descramble_beats,
            descrambler_cases
        )
        .covering(descrambler_coverpoints)
        .with_corners(descrambler_corners),
    )
    .reads(&[&["demap_bits"]]),
];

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

/// The equalised symbols and their weights.
pub(super) fn symbol_signals(design: &Design, symbols: &[Symbol]) -> [Signal; 2] {
    let words = design.words();
    let parts =
        symbols.iter().flat_map(|&[re, im, _]| [re, im].map(|it| as_read(it, words.symbol.bits())));
    let weights = symbols.iter().map(|&[.., weight]| as_read(weight, words.weight.bits()));
    [
        Signal::from_codes(parts, words.symbol, true),
        Signal::from_codes(weights, words.weight, false),
    ]
}

/// The model's LLRs.
pub(super) fn demap(design: &Design, symbols: &[Symbol], modulation: Modulation) -> Signal {
    let [symbols, weights] = &symbol_signals(design, symbols);
    let soft = Chain::new(design, Stages::ALL).run(Demap { symbols, weights, modulation });
    soft.expect("each symbol has a weight")
}

/// The codes of `soft`, descrambled by the model.
pub(super) fn descramble(design: &Design, mut soft: Signal, c_init: u32) -> Vec<i64> {
    soft.negate_where(&gold(c_init, soft.len()));
    soft.codes_in(design.words().demap)
}

fn demapper_record(record: &Record, model: &mut Model) -> Result<Outputs> {
    let soft = model.chain.run(Demap {
        symbols: &fields::complex(record, "equalised")?,
        weights: &fields::reals(record, "weights")?,
        modulation: fields::modulation(record)?,
    })?;
    Ok(outputs! { "soft": soft })
}

fn descrambler_record(record: &Record, _: &mut Model) -> Result<Outputs> {
    let mut soft = fields::reals(record, "soft")?;
    soft.negate_where(&gold(fields::c_init(record)?, soft.len()));
    Ok(outputs! { "descrambled": soft })
}

/// The modulation is read with every beat.
pub(super) fn demap_beats(design: &Design, stimulus: &Beats) -> Result<Beats> {
    let mut expected = Beats::default();
    for beats in stimulus.packets()? {
        let soft = beats.chunk_by(|a, b| a[3] == b[3]).flat_map(|run| {
            let symbols = Vec::from_iter(run.iter().map(|beat| [beat[0], beat[1], beat[2]]));
            demap(design, &symbols, MODULATIONS[run[0][3] as usize]).codes_in(design.words().demap)
        });
        expected.push_packet(&Vec::from_iter(soft), 1, &[], TuserOn::Every);
    }
    Ok(expected)
}

fn descramble_beats(design: &Design, stimulus: &Beats) -> Result<Beats> {
    let mut expected = Beats::default();
    for AxiPacket { data, user } in AxiPacket::all_in(stimulus, 1)? {
        let soft = read_signal(&data, design.words().demap);
        expected.push_packet(&descramble(design, soft, user[0] as u32), 1, &[], TuserOn::Every);
    }
    Ok(expected)
}

fn demapper_cases(design: &Design, _: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    let (symbol, weight) = (design.words().symbol, design.words().weight);
    let (max, one) = (symbol.max(), 1 << weight.fraction_bits());
    let mut cases = Vec::new();
    for modulation in MODULATIONS {
        let weights = [0, 1, one, weight.max(), -one, -weight.max() - 1];
        let parts = [-max - 1, -max, -1, 0, 1, max];
        let extremes =
            weights.iter().flat_map(|&weight| parts.map(|part| [part, -part.max(-max), weight]));

        // A weight under 2 saturates little, and so exposes every bit of the max-log LLR.
        let starts = (0..modulation.bits() / 2).flat_map(|bit| segments(design, modulation, bit));
        let edges = starts.flat_map(|it| [it.start - 1, it.start]).flat_map(|it| [it, -it]);
        let edges: Vec<_> = edges
            .flat_map(|part| [16 * one - 1, one].map(|weight| [part, -part, weight]))
            .collect();
        let stride = ((max + 1) >> 11).max(1);
        let sweep: Vec<_> = (0..=max / stride)
            .map(|step| {
                let part = step * stride + rng.between(0, stride - 1);
                let part = if rng.coin() { part } else { -part };
                [part, -part, rng.between(1, 2 * one)]
            })
            .collect();
        let mut random = |bits: &dyn Fn(bittrue_golden::Format) -> u32| -> Vec<Symbol> {
            let mut draw = |_| {
                let level = rng.below(weight.bits() as usize);
                [
                    rng.signed(bits(symbol)),
                    rng.signed(bits(symbol)),
                    rng.signed(bits(weight)) >> level,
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
            let (mut stimulus, user) = (Beats::default(), [modulation_code(modulation)]);
            stimulus.push_packet(symbols.as_flattened(), 3, &user, TuserOn::Every);
            let label = format!("Qm = {}, {what}", modulation.bits());
            cases.push(TestCase::modelled(label, design, stimulus, demap_beats));
        }
    }
    cases
}

fn descrambler_cases(design: &Design, _: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    let format = design.words().demap;
    let mut seeds: Vec<(u32, usize)> = (0..31).map(|bit| (1 << bit, 40)).collect();
    seeds.extend([(0, 1), (0, 100), (u32::MAX >> 1, 2)]);
    seeds.extend([1, 300, 3000].map(|length| (rng.below(1 << 31) as u32, length)));
    let case = |(c_init, length)| {
        let mut field = |_| {
            let any = rng.signed(field_bits(format));
            rng.pick(&[any, any, any, format.max(), -format.max() - 1])
        };
        let fields: Vec<_> = (0..length).map(&mut field).collect();
        let mut stimulus = Beats::default();
        stimulus.push_packet(&fields, 1, &[i64::from(c_init)], TuserOn::First);
        TestCase::modelled(
            format!("c_init = {c_init}, {length} bits"),
            design,
            stimulus,
            descramble_beats,
        )
    };
    seeds.into_iter().map(case).collect()
}

fn descrambler_coverpoints(design: &Design) -> Vec<Coverpoint> {
    let lengths = Bin::ranges([1..=1, 2..=31, 32..=65_535, 65_536..=1 << 20]);
    vec![
        Coverpoint::setting("c_init", Bin::toggles(31)),
        Coverpoint::new("length", lengths, |seen| seen.lengths("stimulus")),
        Coverpoint::full_scale("stimulus", &["soft"], design.words().demap),
    ]
}

fn descrambler_corners(it: &Constraints, rng: &mut StimulusRng) -> Vec<TestCase> {
    let bits = it.design.words().demap.bits();
    let case = |length| {
        let (c_init, mut stimulus) =
            (it.limits.draw("c_init", [0, (1 << 31) - 1], rng), Beats::default());
        let fields = Vec::from_iter((0..length).map(|_| rng.signed(bits)));
        stimulus.push_packet(&fields, 1, &[c_init as i64], TuserOn::First);
        TestCase::modelled(
            format!("c_init = {c_init}, {length} bits"),
            it.design,
            stimulus,
            descramble_beats,
        )
    };
    (1..=70).chain([LONGEST_CODE_WORD]).map(case).collect()
}
