//! The blocks of the downlink's receiver.

use anyhow::{Result, ensure};
use bittrue_golden::downlink::blocks::{Tap, gold};
use bittrue_golden::downlink::{Signal, SoftBuffer};
use bittrue_rtlgen::to_hex;
use serde_json::{Value, json};

use super::fields::{self, cell, complex, count_or, fft_size, reals, values, word_or};
use super::transmitter::c_init;
use super::{Context, Model, model};
use crate::downlink_names;
use crate::input::record::Record;

#[rustfmt::skip]
pub(super) const MODELS: &[Model] = &[
    model("adc", "n_fft samples", "adc", adc),
    model("decimator", "n_fft samples", "narrowband", decimator),
    model("cell_search", "samples", "cell_id cp subframe start frequency_offset", cell_search),
    model("nco", "n_fft samples frequency_offset", "derotated", nco),
    model("fft", "n_prb samples [cp] [n_fft]", "grid", fft),
    model("estimator", "cell_id n_prb ports subframe grid [cp]", "channel noise", estimator),
    model("detector", "ports antennas scheme elements channel noise [layers] [codebook] [detector]", "equalised weights", detector),
    model("demapper", "Qm equalised weights", "soft", demapper),
    model("descrambler", "c_init soft", "descrambled", descrambler),
    model("harq", "tbs Qm transmissions [NL] [N_IR]", "soft_buffer", |record, context| combine(record, context, false)),
    model("scaler", "soft_buffer [F]", "decoder_input", scaler),
    model("dlsch_decoder", "tbs Qm transmissions [NL] [N_IR]", "tb crc_ok iterations", |record, context| combine(record, context, true)),
    model("viterbi", "n soft", "bits", viterbi),
];

fn adc(record: &Record, context: &mut Context) -> Result<Value> {
    Ok(
        json!({ "adc": values(&context.chain.adc(fft_size(record)?, &[complex(record, "samples")?.complex()])) }),
    )
}

fn decimator(record: &Record, context: &mut Context) -> Result<Value> {
    Ok(
        json!({ "narrowband": values(&context.chain.decimate(fft_size(record)?, &complex(record, "samples")?)) }),
    )
}

fn cell_search(record: &Record, context: &mut Context) -> Result<Value> {
    let found = context.chain.search(&complex(record, "samples")?);
    Ok(json!({
        "cell_id": found.map(|it| it.id.number()),
        "cp": found.map(|it| downlink_names::prefix_name(it.prefix)),
        "subframe": found.map(|it| it.subframe),
        "start": found.map(|it| it.start),
        "frequency_offset": found.map(|it| it.frequency_offset()),
    }))
}

fn nco(record: &Record, context: &mut Context) -> Result<Value> {
    let turned = context.chain.remove_offset(
        fft_size(record)?,
        &complex(record, "samples")?,
        record.real("frequency_offset")?,
    );
    Ok(json!({ "derotated": values(&turned) }))
}

fn fft(record: &Record, context: &mut Context) -> Result<Value> {
    Ok(
        json!({ "grid": values(&context.chain.fft(&cell(record)?, fft_size(record)?, &complex(record, "samples")?)?) }),
    )
}

fn estimator(record: &Record, context: &mut Context) -> Result<Value> {
    let cell = cell(record)?;
    let received = context.chain.estimate(
        &cell,
        record.count("subframe")?,
        cell.prefix.symbols(),
        complex(record, "grid")?,
    )?;
    Ok(json!({ "channel": values(received.channel()), "noise": received.noise_power() }))
}

fn detector(record: &Record, context: &mut Context) -> Result<Value> {
    let inputs = [
        &complex(record, "elements")?,
        &complex(record, "channel")?,
        &Signal::from_reals([record.real("noise")?]),
    ];
    let (scheme, detector) = (
        (fields::scheme(record)?, cell(record)?.ports),
        downlink_names::detector(&word_or(record, "detector", "mmse")?)?,
    );
    let (symbols, weights) =
        context.chain.detect(inputs, record.length("antennas")?, scheme, detector)?;
    Ok(json!({ "equalised": values(&symbols), "weights": values(&weights) }))
}

fn demapper(record: &Record, context: &mut Context) -> Result<Value> {
    let soft = context.chain.demap(
        &complex(record, "equalised")?,
        &reals(record, "weights")?,
        fields::modulation(record)?,
    )?;
    Ok(json!({ "soft": values(&soft) }))
}

fn descrambler(record: &Record, _: &mut Context) -> Result<Value> {
    let mut soft = reals(record, "soft")?;
    soft.negate_where(&gold(c_init(record)?, soft.len()));
    Ok(json!({ "descrambled": values(&soft) }))
}

/// Each of `transmissions` has `soft` and `rv`.
fn combine(
    record: &Record,
    Context { chain, .. }: &mut Context,
    reports_block: bool,
) -> Result<Value> {
    let (mut buffer, mut results) = (SoftBuffer::default(), Value::Null);
    for transmission in record.each("transmissions", Record::object)? {
        let soft = reals(&transmission, "soft")?;
        let mut format = fields::transport_format(record, soft.len())?;
        format.rv = fields::rv(&transmission)?;
        let block = chain.decode_transport(&format, false, &soft, &mut buffer)?;
        results = match chain.take_taps().remove("soft_buffer") {
            Some(Tap::Values(held)) if !reports_block => json!({ "soft_buffer": values(&held) }),
            _ => {
                json!({ "tb": to_hex(&block.bits), "crc_ok": block.crc_ok, "iterations": block.iterations })
            }
        };
    }
    ensure!(!results.is_null(), "transmissions is empty");
    Ok(results)
}

fn scaler(record: &Record, context: &mut Context) -> Result<Value> {
    Ok(
        json!({ "decoder_input": values(&context.chain.scale(&reals(record, "soft_buffer")?, count_or(record, "F", 0)?)) }),
    )
}

fn viterbi(record: &Record, context: &mut Context) -> Result<Value> {
    let length = record.count("n")?;
    ensure!((7..=1000).contains(&length), "n is {length}, but must be 7 to 1000");
    Ok(
        json!({ "bits": context.chain.viterbi(&reals(record, "soft")?, length, 0).map(|bits| to_hex(&bits)) }),
    )
}
