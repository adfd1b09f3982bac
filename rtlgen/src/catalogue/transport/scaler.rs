//! The scaler between the soft buffer and the decoder.

use std::collections::BTreeMap;

use anyhow::Result;
use bittrue_golden::downlink::blocks::{Segmentation, Tap};
use bittrue_golden::downlink::{Chain, Signal, Stages};
use bittrue_golden::steps::Scale;
use bittrue_golden::{BlockSize, Codeword, Design, Error};

use super::axi::{AxiPacket, TuserOn, axi_ports, read_signal, row_fields};
use super::scaler_corners::{corners, coverpoints, halves_taps, random};
use crate::case::{Beats, TestCase};
use crate::catalogue::settings::{CODE_BLOCK_SETTINGS, FILLER, HARQ_KEYS, TBS};
use crate::catalogue::signals::{LLR_FORMAT, SOFT_BUFFER, code_streams};
use crate::catalogue::sizes::lte_rtl;
use crate::entry::Kind::{Integer, Real, Reals};
use crate::entry::{Entry, Form, Parameter, Tapped};
use crate::interface::{BlockPorts, field_bits};
use crate::model::{Model, Outputs, Record, fields};
use crate::rng::StimulusRng;
use crate::tuser::TAG;

const DECODER_INPUT: Parameter = Parameter::new(
    "decoder_input",
    Reals(LLR_FORMAT),
    "Scaled LLRs as integers, in the soft buffer's order; filler bits are at full scale",
);
const QUANTISED: Parameter = Parameter::new(
    "quantised",
    Reals(LLR_FORMAT),
    "Quantised LLRs as integers, in the soft buffer's order",
);
const REALS: [Parameter; 3] = code_streams(Reals(None));
const CODES: [Parameter; 3] = code_streams(Reals(LLR_FORMAT));
const KEYS: &[&str] = &["llr_bits", "llr_mean"];

pub(super) const ENTRIES: &[Entry] = &[
    Entry::in_chain(
        "quantiser",
        "Quantises float LLRs for the turbo decoder, with a gain that ignores outliers",
        Tapped::downlink(&[SOFT_BUFFER], &[QUANTISED])
            .depending_on(CODE_BLOCK_SETTINGS)
            .derived_by(quantise_taps),
    )
    .model(
        &[
            Form::new(
                &[REALS[0], REALS[1], REALS[2]],
                &[
                    CODES[0],
                    CODES[1],
                    CODES[2],
                    Parameter::new(
                        "gain",
                        Real(None),
                        "Applied gain, in output LSBs per unit of input",
                    ),
                    Parameter::new(
                        "clipped",
                        Integer(0, i64::MAX),
                        "Number of finite inputs that saturated",
                    ),
                ],
                quantiser,
            ),
            Form::new(&[TBS, SOFT_BUFFER], &[QUANTISED], quantise_blocks),
        ],
        r#"{"d0": {"repeat": 44, "of": 0.7}, "d1": {"repeat": 44, "of": 0.7},
            "d2": {"repeat": 44, "of": 0.7}}"#,
    )
    .reads(&[KEYS, HARQ_KEYS]),
    Entry::in_chain(
        "scaler",
        "Scales the soft buffer's LLRs to the decoder's word length, in fixed point",
        Tapped::downlink(&[SOFT_BUFFER], &[DECODER_INPUT])
            .depending_on(&["k", "filler", "code_blocks", "smaller_blocks"])
            .with_halves(halves_taps),
    )
    .model(
        &[Form::new(&[SOFT_BUFFER, FILLER], &[DECODER_INPUT], scaler)],
        r#"{"soft_buffer": {"repeat": 132, "of": 2.5}, "F": 8}"#,
    )
    .reads(&[KEYS, HARQ_KEYS])
    .built_as("soft_scaler"),
    Entry::with_rtl(
        "soft_scaler",
        "Scales the soft buffer's LLRs for the decoder, with one gain per code block",
        lte_rtl!(ports, model, cases)
            .covering(coverpoints)
            .with_corners(corners)
            .with_random(random),
    )
    .reads(&[KEYS, HARQ_KEYS, &["input_width"]]),
];

fn quantiser(record: &Record, Model { design, .. }: &mut Model) -> Result<Outputs> {
    let quantised =
        design.quantiser().quantise(&fields::streams(|name| fields::singles(record, name))?);
    let scaling = outputs! { "gain": quantised.gain, "clipped": quantised.clipped };
    Ok(fields::stream_outputs(&quantised.block).into_iter().chain(scaling).collect())
}

/// Each code block in `soft_buffer`, of transport blocks with these sizes, through the quantiser.
fn quantised(
    design: &Design,
    transport_blocks: &[usize],
    mut soft_buffer: &[f64],
) -> Result<Signal, Error> {
    let (mut codes, misfit) = (Vec::new(), || {
        Error::Conflict("there must be 3 (K + 4) values for each code block".into())
    });
    for &tbs in transport_blocks {
        for size in Segmentation::new(tbs)?.sizes() {
            let rows =
                soft_buffer.split_off(..3 * size.stream_length()).ok_or_else(misfit)?.as_chunks().0;
            let block = Codeword::from_rows(rows.into())?.map(|value| value as f32);
            codes.extend(
                design
                    .quantiser()
                    .quantise(&block)
                    .block
                    .values()
                    .iter()
                    .map(|llr| i64::from(llr.code())),
            );
        }
    }
    soft_buffer
        .is_empty()
        .then(|| Signal::from_codes(codes, design.llr_format(), false))
        .ok_or_else(misfit)
}

fn quantise_blocks(record: &Record, model: &mut Model) -> Result<Outputs> {
    Ok(outputs! {
        "quantised": quantised(
            &model.design,
            &[record.count("tbs")?],
            &record.numbers("soft_buffer")?,
        )? ,
    })
}

fn quantise_taps(
    design: &Design,
    sizes: &[usize],
    taps: &mut BTreeMap<String, Tap>,
) -> Result<(), Error> {
    if let Some(Tap::Values(soft_buffer)) = taps.get(SOFT_BUFFER.name) {
        taps.insert(
            QUANTISED.name.into(),
            Tap::Values(quantised(design, sizes, soft_buffer.as_reals())?),
        );
    }
    Ok(())
}

fn scaler(record: &Record, model: &mut Model) -> Result<Outputs> {
    Ok(outputs! {
        "decoder_input": model.chain.run(
            Scale {
                soft_buffer: &fields::reals(record, "soft_buffer")?,
                filler: fields::count_or(record, "F", 0)?,
            },
        )? ,
    })
}

fn ports(design: &Design) -> BlockPorts {
    let rows = design.fields().input_width;
    axi_ports(
        (row_fields(design.words().harq, rows), &TAG),
        (row_fields(design.llr_format(), rows), &TAG),
    )
}

fn model(design: &Design, stimulus: &Beats) -> Result<Beats> {
    let (width, mut expected) = (3 * design.fields().input_width, Beats::default());
    for AxiPacket { data, user: tag } in AxiPacket::all_in(stimulus, width)? {
        let step = Scale {
            soft_buffer: &read_signal(&data, design.words().harq),
            filler: tag[1] as usize,
        };
        let scaled = Chain::new(design, Stages::ALL).run(step)?.codes_in(design.llr_format());
        expected.push_packet(&scaled, width, &tag, TuserOn::Every);
    }
    Ok(expected)
}

/// Generates the stimulus value at an index within a block.
pub(super) type Fill<'a> = &'a dyn Fn(usize, &mut StimulusRng) -> i64;

fn cases(design: &Design, sizes: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    let format = design.words().harq;
    let (max, mut cases) =
        (format.max(), vec![case(design, "a refused packet", (0, 0), &|_, _| 0, rng)]);
    let fills: [(&str, Fill); 7] = [
        ("all zero", &|_, _| 0),
        ("one least step", &|place, _| -i64::from(place == 7)),
        ("values of -1 to 1", &|_, rng| rng.between(-1, 1)),
        ("full scale", &|_, rng| rng.pick(&[-max - 1, -max, max])),
        ("an outlier among least steps", &|place, _| if place % 101 == 3 { max } else { 1 }),
        ("mostly punctured", &|_, rng| {
            if rng.below(5) == 0 { rng.signed(format.bits()) } else { 0 }
        }),
        ("random bits in the padding too", &|_, rng| rng.signed(field_bits(format))),
    ];
    let smallest = sizes.iter().copied().fold(BlockSize::MAX, BlockSize::min).bits();
    cases.extend(fills.iter().map(|&(what, fill)| case(design, what, (smallest, 0), fill, rng)));
    // Many short blocks give many different gains, and so rounding ties.
    let random = (0..60).map(|_| (BlockSize::MIN, false));
    for (size, is_full) in
        random.chain(sizes.iter().flat_map(|&size| [(size, false), (size, true)]))
    {
        let (level, filler) =
            ((max >> rng.below(format.bits() as usize)).max(1), rng.below(size.bits().min(64)));
        let noise = |_, rng: &mut StimulusRng| format.fit(rng.noise(level));
        let (what, fill): (_, Fill) = if is_full { fills[3] } else { ("noise", &noise) };
        cases.push(case(design, what, (size.bits(), filler), fill, rng));
    }
    cases
}

fn case(
    design: &Design,
    what: &str,
    size_and_filler: (usize, usize),
    fill: Fill,
    rng: &mut StimulusRng,
) -> TestCase {
    case_of_tag(design, true, what, size_and_filler, fill, rng)
}

/// The rest of the tag is random, and is passed on. So is its error code, if it `may_have_error`.
pub(super) fn case_of_tag(
    design: &Design,
    may_have_error: bool,
    what: &str,
    (size, filler): (usize, usize),
    fill: Fill,
    rng: &mut StimulusRng,
) -> TestCase {
    let rows = if size == 0 { 1 } else { size + 4 };
    let fields: Vec<_> = (0..3 * rows).map(|place| fill(place, rng)).collect();
    let mut tag: Vec<_> = TAG.fields().map(|field| rng.below(1 << field.bits) as i64).collect();
    tag[..2].copy_from_slice(&[size as i64, filler as i64]);
    tag[5] *= i64::from(may_have_error);
    let mut stimulus = Beats::default();
    stimulus.push_packet(&fields, 3 * design.fields().input_width, &tag, TuserOn::First);
    TestCase::modelled(format!("K = {size}, {what}"), design, stimulus, model)
}
