//! From a code word's LLRs to the soft buffer, and on to the transport block.

use anyhow::{Context, Result};
use bittrue_golden::Codeword;
use bittrue_golden::downlink::blocks::{Combined, TransportFormat};
use bittrue_golden::downlink::{Signal, SoftBuffer};
use bittrue_golden::steps::{Combine, DecodeCombined};

use crate::catalogue::settings::{DECODER_KEYS, FILLER, HARQ_KEYS, K, N_IR, NCB, NL, QM, RV, TBS};
use crate::catalogue::signals::{DECODED, DECODED_BLOCKS, DESCRAMBLED, SOFT_BUFFER, code_streams};
use crate::entry::Kind::{Flag, Integer, Reals, Records};
use crate::entry::{Entry, Form, Parameter, Tapped};
use crate::model::{Model, Output, Outputs, Record, fields};

const TRANSMISSIONS: Parameter =
    Parameter::new("transmissions", Records, "Each has soft, its G descrambled LLRs, and rv");
pub(crate) const PROCESS: Parameter = Parameter::new(
    "process",
    Integer(0, i64::MAX),
    "The HARQ process, whose buffer then lasts from record to record",
)
.optional();
pub(crate) const NEW_DATA: Parameter = Parameter::new(
    "new_data",
    Flag,
    "The new-data indicator; a change empties the process's buffer",
)
.optional();
pub(crate) const CRC_OK: Parameter = Parameter::new(
    "crc_ok",
    Flag,
    "Whether every code block is good, and the transport block's CRC holds",
);
pub(crate) const ITERATIONS: Parameter =
    Parameter::new("iterations", Integer(1, 63), "The iterations of the slowest code block");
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
        Tapped::downlink(&[DESCRAMBLED], &[SOFT_BUFFER]),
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
        "The inverse of rate matching",
        Tapped::downlink(&[DESCRAMBLED], &[SOFT_BUFFER]),
    )
    .model(
        &[
            Form::new(
                &[
                    K,
                    Parameter::new(
                        "e",
                        Reals(None),
                        "One code block's E LLRs, which are added in float",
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
        "From a code word's LLRs to its checked transport block",
        Tapped::downlink(&[DESCRAMBLED], &[DECODED_BLOCKS, DECODED]),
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
