//! The blocks of the turbo code.

use std::num::NonZeroU16;

use anyhow::{Context as _, Result, anyhow, ensure};
use bittrue_golden::internals::modulo;
use bittrue_golden::{
    AddressGenerator, BlockSize, Codeword, Crc, Error, Iterations, Lanes, Llr, Qpp, RateMatcher,
    RedundancyVersion, StopRule, TurboDecoder, turbo_encode,
};
use bittrue_rtlgen::to_hex;
use serde_json::{Value, json};

use super::{Context, Model, model};
use crate::input::record::Record;

#[rustfmt::skip]
pub(super) const MODELS: &[Model] = &[
    model("crc", "type n bits", "L crc", crc),
    model("turbo_encoder", "K c", "d0 d1 d2", turbo_encoder),
    model("rate_match", "K d0 d1 d2 E [rv] [F] [Ncb]", "e", rate_match),
    model("rate_dematch", "K e [rv] [F] [Ncb]", "d0 d1 d2", rate_dematch),
    model("quantiser", "d0 d1 d2", "d0 d1 d2 gain clipped", quantiser),
    model("turbo_decoder", "d0 d1 d2 [crc] [iteration_limit] [early_stop]", "K bits soft iterations crc_ok extrinsics", turbo_decoder),
    model("qpp", "K", "f1 f2 pi", qpp),
    model("qpp_forward", "K [lanes]", "lanes row bank", |record, context| addresses(record, context, AddressGenerator::forward)),
    model("qpp_reverse", "K [lanes]", "lanes row bank", |record, context| addresses(record, context, AddressGenerator::reverse)),
    model("modulo", "dividend divisor", "remainder", remainder),
];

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

fn crc(record: &Record, _: &mut Context) -> Result<Value> {
    let crc: Crc = record.text("type")?.parse()?;
    Ok(
        json!({ "L": crc.length(), "crc": to_hex(&crc.parity(&record.bits("bits", record.count("n")?)?)) }),
    )
}

fn turbo_encoder(record: &Record, _: &mut Context) -> Result<Value> {
    Ok(streams(&turbo_encode(&record.bits("c", size(record)?.bits())?)?, |bits| {
        to_hex(bits).into()
    }))
}

fn matcher(record: &Record) -> Result<(RateMatcher, RedundancyVersion)> {
    let count = |name| record.optional(name, Record::count);
    let matcher = RateMatcher::new(size(record)?, count("F")?.unwrap_or(0), count("Ncb")?)?;
    Ok((matcher, RedundancyVersion::new(count("rv")?.unwrap_or(0))?))
}

fn rate_match(record: &Record, _: &mut Context) -> Result<Value> {
    let ((matcher, rv), length, sent) =
        (matcher(record)?, size(record)?.stream_length(), record.length("E")?);
    let [d0, d1, d2] = ["d0", "d1", "d2"].map(|name| record.bits(name, length));
    Ok(
        json!({ "e": to_hex(&matcher.select(&Codeword::from_streams([&d0?, &d1?, &d2?])?, rv, sent)) }),
    )
}

fn rate_dematch(record: &Record, _: &mut Context) -> Result<Value> {
    let ((matcher, rv), mut buffer) = (matcher(record)?, Codeword::filled(size(record)?, 0.0));
    matcher.combine(&mut buffer, rv, &reals(record, "e")?);
    // The shortest decimal that is this single; JSON has no infinity, so that stays text.
    let value =
        |real: &f32| real.to_string().parse().unwrap_or_else(|_| Value::from(real.to_string()));
    Ok(streams(&buffer, |reals| reals.iter().map(value).collect()))
}

fn quantiser(record: &Record, Context { design, .. }: &mut Context) -> Result<Value> {
    let quantised = design.quantiser().quantise(&read_streams(|name| reals(record, name))?);
    let mut results = streams(&quantised.block, codes);
    results["gain"] = quantised.gain.into();
    results["clipped"] = quantised.clipped.into();
    Ok(results)
}

fn turbo_decoder(record: &Record, Context { design, .. }: &mut Context) -> Result<Value> {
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

fn qpp(record: &Record, _: &mut Context) -> Result<Value> {
    let qpp = size(record)?.qpp();
    Ok(json!({ "f1": qpp.f1(), "f2": qpp.f2(), "pi": qpp.indices().collect::<Value>() }))
}

fn addresses(
    record: &Record,
    Context { design, .. }: &mut Context,
    generator: fn(Qpp, Lanes) -> Result<AddressGenerator, Error>,
) -> Result<Value> {
    let size = size(record)?;
    let lanes =
        record.optional("lanes", Record::count)?.map_or(Ok(design.lanes_for(size)), Lanes::new)?;
    let (rows, banks): (Vec<_>, Vec<_>) =
        generator(size.qpp(), lanes)?.map(|step| (step.row, step.banks)).unzip();
    Ok(json!({ "lanes": lanes.count(), "row": rows, "bank": banks }))
}

fn remainder(record: &Record, _: &mut Context) -> Result<Value> {
    let (dividend, divisor) = (record.count("dividend")? as u64, record.count("divisor")?);
    ensure!(dividend < 1 << 35, "dividend is {dividend}, but must fit in 35 bits");
    let checked =
        u16::try_from(divisor).ok().filter(|&divisor| divisor < 1 << 13).and_then(NonZeroU16::new);
    Ok(
        json!({ "remainder": modulo(dividend, checked.ok_or_else(|| anyhow!("divisor is {divisor}, but must be 1 to 8191"))?) }),
    )
}
