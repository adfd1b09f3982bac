//! `bittrue model`.

use std::collections::BTreeSet;
use std::num::NonZeroU16;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use bittrue_golden::internals::modulo;
use bittrue_golden::{
    AddressGenerator, BlockSize, Codeword, Crc, Design, Error, Iterations, Lanes, Llr, Qpp,
    RateMatcher, RedundancyVersion, StopRule, TurboDecoder, turbo_encode,
};
use clap::Args;
use serde_json::{Value, json};

use super::Outcome;
use crate::input::bit_string::to_hex;
use crate::input::record::Record;
use crate::input::text::read_lines;
use crate::options::{DesignOptions, block_name, suggestion};
use crate::output::{note, print, print_json};

/// More than any transport block is given.
const MAX_SENT_BITS: usize = 10_000_000;

#[derive(Args)]
#[command(after_help = model_list())]
pub struct Arguments {
    /// The block
    #[arg(value_parser = parse_model)]
    block: &'static Model,
    /// One JSON object a line. Each is printed again, with the results added
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    design: DesignOptions,
}

struct Model {
    name: &'static str,
    /// Fields, with optional ones in brackets.
    inputs: &'static str,
    outputs: &'static str,
    run: fn(&Record, &Design) -> Result<Value>,
}

#[rustfmt::skip]
const MODELS: &[Model] = &[
    Model { name: "crc", inputs: "type n bits", outputs: "L crc", run: crc },
    Model { name: "turbo_encoder", inputs: "K c", outputs: "d0 d1 d2", run: turbo_encoder },
    Model { name: "rate_match", inputs: "K d0 d1 d2 E [rv] [F] [Ncb]", outputs: "e", run: rate_match },
    Model { name: "rate_dematch", inputs: "K e [rv] [F] [Ncb]", outputs: "d0 d1 d2", run: rate_dematch },
    Model { name: "quantiser", inputs: "d0 d1 d2", outputs: "d0 d1 d2 gain clipped", run: quantiser },
    Model { name: "turbo_decoder", inputs: "d0 d1 d2 [crc] [iteration_limit] [early_stop]", outputs: "K bits soft iterations crc_ok extrinsics", run: turbo_decoder },
    Model { name: "qpp", inputs: "K", outputs: "f1 f2 pi", run: qpp },
    Model { name: "qpp_forward", inputs: "K [lanes]", outputs: "lanes row bank", run: |record, design| addresses(record, design, AddressGenerator::forward) },
    Model { name: "qpp_reverse", inputs: "K [lanes]", outputs: "lanes row bank", run: |record, design| addresses(record, design, AddressGenerator::reverse) },
    Model { name: "modulo", inputs: "dividend divisor", outputs: "remainder", run: remainder },
];

fn parse_model(text: &str) -> Result<&'static Model> {
    let names: Vec<_> = MODELS.iter().map(|model| model.name).collect();
    let model = MODELS.iter().find(|model| model.name == block_name(text));
    model.ok_or_else(|| {
        anyhow!("the model has no such block; {}", suggestion(text, "blocks", &names))
    })
}

fn model_list() -> String {
    let lines = MODELS
        .iter()
        .map(|model| format!("\n  {:15}{} -> {}", model.name, model.inputs, model.outputs));
    format!("Blocks, and their fields:{}", lines.collect::<String>())
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let (model, design) = (arguments.block, arguments.design.load()?);
    let names = model
        .inputs
        .split(' ')
        .chain(model.outputs.split(' '))
        .map(|name| name.trim_matches(['[', ']']));
    let names: Vec<_> = names.collect();
    let (mut records, mut unknown, mut has_records) = (Vec::new(), BTreeSet::new(), false);
    for (number, line) in (1..).zip(read_lines(&arguments.file)?) {
        let place = || format!("{}: line {number}", arguments.file.display());
        let line = line.with_context(place)?;
        if line.trim().is_empty() {
            continue;
        }
        has_records = true;
        let record = Record::parse(&line, &names).with_context(place)?;
        for key in record.keys().filter(|key| !names.contains(key)) {
            if unknown.insert(key.to_string()) {
                note(format_args!(
                    "note: {}: {} does not read {key:?}, and passes it on",
                    place(),
                    model.name
                ));
            }
        }
        let results = (model.run)(&record, &design).with_context(place)?;
        if json { records.push(record.with(results)) } else { print(record.with(results))? }
    }
    ensure!(has_records, "{} has no records", arguments.file.display());
    if json {
        print_json([json!({ "records": records })])?;
    }
    Ok(Outcome::Success)
}

fn size(record: &Record) -> Result<BlockSize> {
    Ok(BlockSize::new(record.count("K")?)?)
}

fn read_streams<T: Copy>(read: impl Fn(&str) -> Result<Vec<T>>) -> Result<Codeword<T>> {
    Codeword::from_streams([&read("d0")?, &read("d1")?, &read("d2")?])
        .context("d0, d1 and d2 must have K + 4 values each")
}

fn streams<T: Copy>(codeword: &Codeword<T>, write: impl Fn(&[T]) -> Value) -> Value {
    let [d0, d1, d2] = codeword.streams().map(|stream| write(&stream));
    json!({ "d0": d0, "d1": d1, "d2": d2 })
}

fn codes(llrs: &[Llr]) -> Value {
    llrs.iter().map(|llr| llr.code()).collect()
}

fn reals(record: &Record, name: &str) -> Result<Vec<f32>> {
    Ok(record.numbers(name)?.into_iter().map(|value| value as f32).collect())
}

fn crc(record: &Record, _: &Design) -> Result<Value> {
    let crc: Crc = record.text("type")?.parse()?;
    Ok(
        json!({ "L": crc.length(), "crc": to_hex(&crc.parity(&record.bits("bits", record.count("n")?)?)) }),
    )
}

fn turbo_encoder(record: &Record, _: &Design) -> Result<Value> {
    Ok(streams(&turbo_encode(&record.bits("c", size(record)?.bits())?)?, |bits| {
        to_hex(bits).into()
    }))
}

fn matcher(record: &Record) -> Result<(RateMatcher, RedundancyVersion)> {
    let count = |name| record.optional(name, Record::count);
    let matcher = RateMatcher::new(size(record)?, count("F")?.unwrap_or(0), count("Ncb")?)?;
    Ok((matcher, RedundancyVersion::new(count("rv")?.unwrap_or(0))?))
}

fn rate_match(record: &Record, _: &Design) -> Result<Value> {
    let ((matcher, rv), length, sent) =
        (matcher(record)?, size(record)?.stream_length(), record.count("E")?);
    ensure!(sent <= MAX_SENT_BITS, "E is {sent}, but must be at most {MAX_SENT_BITS}");
    let [d0, d1, d2] = ["d0", "d1", "d2"].map(|name| record.bits(name, length));
    Ok(
        json!({ "e": to_hex(&matcher.select(&Codeword::from_streams([&d0?, &d1?, &d2?])?, rv, sent)) }),
    )
}

fn rate_dematch(record: &Record, _: &Design) -> Result<Value> {
    let ((matcher, rv), mut buffer) = (matcher(record)?, Codeword::filled(size(record)?, 0.0));
    matcher.combine(&mut buffer, rv, &reals(record, "e")?);
    // The shortest decimal that is this single; JSON has no infinity, so that stays text.
    let value =
        |real: &f32| real.to_string().parse().unwrap_or_else(|_| Value::from(real.to_string()));
    Ok(streams(&buffer, |reals| reals.iter().map(value).collect()))
}

fn quantiser(record: &Record, design: &Design) -> Result<Value> {
    let quantised = design.quantiser().quantise(&read_streams(|name| reals(record, name))?);
    let mut results = streams(&quantised.block, codes);
    results["gain"] = quantised.gain.into();
    results["clipped"] = quantised.clipped.into();
    Ok(results)
}

fn turbo_decoder(record: &Record, design: &Design) -> Result<Value> {
    let format = design.llr_format();
    let block = read_streams(|name| {
        let code = |(index, value): (usize, f64)| {
            let is_code =
                value.fract() == 0.0 && (format.min() - 1..=format.max()).contains(&(value as i64));
            ensure!(
                is_code,
                "{name}[{index}] is {value}, which is no {}-bit code; `model quantiser` makes codes",
                format.bits()
            );
            Ok(Llr::new(value as i64))
        };
        record.numbers(name)?.into_iter().enumerate().map(code).collect()
    })?;
    let limit = record.optional("iteration_limit", Record::count)?;
    let limit = limit.map_or(Ok(design.iterations()), |count| {
        Iterations::new(count.try_into().unwrap_or(u32::MAX))
    })?;
    let mut stop = match record.optional("crc", Record::text)? {
        Some(crc) => StopRule::on_crc(limit, crc.parse()?),
        None => StopRule::after(limit),
    };
    stop.early &= record.optional("early_stop", Record::flag)?.unwrap_or(true);
    let (decoded, trace) = TurboDecoder::fixed(design).trace(&block, stop);
    Ok(json!({
        "K": block.size().bits(),
        "bits": to_hex(&decoded.bits),
        "soft": codes(&decoded.soft),
        "iterations": decoded.iterations,
        "crc_ok": decoded.crc_ok,
        "extrinsics": trace.iter().map(|half| codes(&half.extrinsics)).collect::<Value>(),
    }))
}

fn qpp(record: &Record, _: &Design) -> Result<Value> {
    let qpp = size(record)?.qpp();
    Ok(json!({ "f1": qpp.f1(), "f2": qpp.f2(), "pi": qpp.indices().collect::<Value>() }))
}

fn addresses(
    record: &Record,
    design: &Design,
    generator: fn(Qpp, Lanes) -> Result<AddressGenerator, Error>,
) -> Result<Value> {
    let size = size(record)?;
    let lanes =
        record.optional("lanes", Record::count)?.map_or(Ok(design.lanes_for(size)), Lanes::new)?;
    let (rows, banks): (Vec<_>, Vec<_>) =
        generator(size.qpp(), lanes)?.map(|step| (step.row, step.banks)).unzip();
    Ok(json!({ "lanes": lanes.count(), "row": rows, "bank": banks }))
}

fn remainder(record: &Record, _: &Design) -> Result<Value> {
    let (dividend, divisor) = (record.count("dividend")? as u64, record.count("divisor")?);
    ensure!(dividend < 1 << 35, "dividend is {dividend}, but must fit in 35 bits");
    let checked =
        u16::try_from(divisor).ok().filter(|&divisor| divisor < 1 << 13).and_then(NonZeroU16::new);
    Ok(
        json!({ "remainder": modulo(dividend, checked.ok_or_else(|| anyhow!("divisor is {divisor}, but must be 1 to 8191"))?) }),
    )
}
