//! From a code word's LLRs to the soft buffer, and on to the transport block.

use anyhow::{Context, Result};
use bittrue_golden::Codeword;
use bittrue_golden::downlink::blocks::{Combined, TransportFormat};
use bittrue_golden::downlink::{Signal, SoftBuffer};
use bittrue_golden::steps::{Combine, DecodeCombined};

use crate::catalogue::settings::{
    DECODER_KEYS, FILLER, HARQ_KEYS, K, N_IR, NCB, NL, QM, RATE_MATCHING_SETTINGS, RV, TBS,
    TRANSPORT_SETTINGS,
};
use crate::catalogue::signals::{DECODED, DECODED_BLOCKS, DESCRAMBLED, SOFT_BUFFER, code_streams};
use crate::entry::Kind::{Flag, Integer, Reals, Records};
use crate::entry::{Entry, Form, Parameter, Tapped};
use crate::model::{Model, Output, Outputs, Record, fields};

const TRANSMISSIONS: Parameter = Parameter::new(
    "transmissions",
    Records,
    "One per HARQ transmission: soft (its G descrambled LLRs) and rv",
);
pub(crate) const PROCESS: Parameter = Parameter::new(
    "process",
    Integer(0, i64::MAX),
    "HARQ process number; if given, its soft buffer is kept from one call to the next",
)
.optional();
pub(crate) const NEW_DATA: Parameter = Parameter::new(
    "new_data",
    Flag,
    "New data indicator (NDI); toggling it flushes the process's soft buffer",
)
.optional();
pub(crate) const CRC_OK: Parameter = Parameter::new(
    "crc_ok",
    Flag,
    "True if every code block and the transport block pass their CRC check",
);
pub(crate) const ITERATIONS: Parameter = Parameter::new(
    "iterations",
    Integer(1, 63),
    "Largest number of turbo iterations that any code block took",
);
const D: [Parameter; 3] = code_streams(Reals(None));
/// One transmission, from the signal of the blocks' vectors.
const COMBINE_ONE: Form = Form::new(
    &[TBS, QM, DESCRAMBLED, NL, RV, N_IR, PROCESS, NEW_DATA],
    &[SOFT_BUFFER],
    |record, model| combine(record, model, "descrambled"),
);

pub(super) const ENTRIES: &[Entry] = &[
    Entry::in_chain(
        "harq",
        "De-rate-matching and HARQ combining into the soft buffer",
        Tapped::downlink(&[DESCRAMBLED], &[SOFT_BUFFER]).depending_on(RATE_MATCHING_SETTINGS),
    )
    .model(
        &[
            Form::new(&[TBS, QM, TRANSMISSIONS, NL, N_IR], &[SOFT_BUFFER], |record, model| {
                combine(record, model, "transmissions")
            }),
            COMBINE_ONE,
        ],
        r#"{"tbs": 16, "Qm": 2, "NL": 1, "N_IR": 9000, "transmissions": [{"rv": 0,
            "soft": {"repeat": 120, "of": 1.5}}, {"rv": 2, "soft": {"repeat": 60, "of": -1}}]}"#,
    )
    .reads(&[HARQ_KEYS])
    .built_as("harq_combiner"),
    Entry::in_chain(
        "rate_dematch",
        "De-rate-matching: the inverse of TS 36.212 §5.1.4.1",
        Tapped::downlink(&[DESCRAMBLED], &[SOFT_BUFFER]).depending_on(RATE_MATCHING_SETTINGS),
    )
    .model(
        &[
            Form::new(
                &[
                    K,
                    Parameter::new(
                        "e",
                        Reals(None),
                        "The E LLRs of one code block; they are accumulated in floating point",
                    ),
                    RV,
                    FILLER,
                    NCB,
                ],
                &[D[0], D[1], D[2]],
                rate_dematch,
            ),
            COMBINE_ONE,
        ],
        r#"{"K": 40, "e": {"repeat": 100, "of": 0.3}, "rv": 1, "F": 8, "Ncb": 150}"#,
    )
    .reads(&[HARQ_KEYS])
    .built_as("harq_combiner"),
    Entry::in_chain(
        "dlsch_decoder",
        "HARQ combining, turbo decoding and CRC check, from LLRs to transport block",
        Tapped::downlink(&[DESCRAMBLED], &[DECODED_BLOCKS, DECODED])
            .depending_on(TRANSPORT_SETTINGS),
    )
    .model(
        &[
            Form::new(
                &[TBS, QM, TRANSMISSIONS, NL, N_IR],
                &[DECODED.named("tb"), CRC_OK, ITERATIONS],
                |record, model| decode(record, model, "transmissions"),
            ),
            Form::new(
                &[TBS, QM, DESCRAMBLED, NL, RV, N_IR, PROCESS, NEW_DATA],
                &[DECODED.named("tb"), CRC_OK, ITERATIONS],
                |record, model| decode(record, model, "descrambled"),
            ),
        ],
        r#"{"tbs": 16, "Qm": 2, "NL": 1, "N_IR": 9000, "transmissions": [{"rv": 0,
            "soft": {"repeat": 120, "of": 1.5}}, {"rv": 2, "soft": {"repeat": 60, "of": -1}}]}"#,
    )
    .reads(&[HARQ_KEYS, DECODER_KEYS, &["llr_mean"]]),
];

fn rate_dematch(record: &Record, _: &mut Model) -> Result<Outputs> {
    let ((matcher, rv), mut buffer) =
        (fields::matcher(record)?, Codeword::filled(fields::block_size(record)?, 0.0));
    matcher.combine(&mut buffer, rv, &fields::singles(record, "e")?);
    Ok(fields::stream_outputs(&buffer))
}

/// Adds the field `input` to a soft buffer: a list of transmissions, or the LLRs of one.
fn receive(record: &Record, model: &mut Model, input: &str) -> Result<(Combined, Vec<f64>)> {
    let transmissions = match input {
        "transmissions" => record.each(input, |list, item| {
            let transmission = list.object(item)?;
            Ok((fields::reals(&transmission, "soft")?, fields::rv(&transmission)?))
        })?,
        _ => vec![(fields::reals(record, input)?, fields::rv(record)?)],
    };
    let (mut own, process) = (SoftBuffer::default(), record.optional("process", Record::count)?);
    process.map(|process| model.check_process(process)).transpose()?;
    let buffer = process.map_or(&mut own, |process| &mut model.buffers[process]);
    let (new_data, mut combined) = (fields::flag(record, "new_data")?, None);
    for (soft, rv) in &transmissions {
        let format = &TransportFormat { rv: *rv, ..fields::transport_format(record, soft.len())? };
        combined = Some(model.chain.run(Combine { format, new_data, soft, first: 0, buffer })?);
    }
    let soft_buffer = buffer.code_blocks().iter().flat_map(Signal::reals).collect();
    Ok((combined.context("transmissions is empty")?, soft_buffer))
}

pub(crate) fn combine(record: &Record, model: &mut Model, input: &str) -> Result<Outputs> {
    Ok(outputs! { "soft_buffer": Output::Reals(receive(record, model, input)?.1) })
}

pub(crate) fn decode(record: &Record, model: &mut Model, input: &str) -> Result<Outputs> {
    let blocks = vec![receive(record, model, input)?.0];
    let block = model.chain.run(DecodeCombined { blocks })?.remove(0);
    Ok(outputs! { "tb": block.bits, "crc_ok": block.crc_ok, "iterations": block.iterations })
}
