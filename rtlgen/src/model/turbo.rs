//! The blocks of the turbo code.

use std::num::NonZeroU16;

use anyhow::{Context, Result, anyhow, ensure};
use bittrue_golden::internals::modulo;
use bittrue_golden::{
    AddressGenerator, BlockSize, Codeword, Crc, Error, Iterations, Lanes, Llr, Qpp, RateMatcher,
    RedundancyVersion, StopRule, TurboDecoder, turbo_encode,
};

use super::{Block, Model, Output, Outputs, Record, block};

#[rustfmt::skip]
pub(super) const BLOCKS: &[Block] = &[
    block("crc", "type [n] bits", "L crc", crc),
    block("turbo_encoder", "[K] c", "d0 d1 d2", turbo_encoder),
    block("rate_match", "K d0 d1 d2 E [rv] [F] [Ncb]", "e", rate_match),
    block("rate_dematch", "K e [rv] [F] [Ncb]", "d0 d1 d2", rate_dematch),
    block("quantiser", "d0 d1 d2", "d0 d1 d2 gain clipped", quantiser),
    block("turbo_decoder", "d0 d1 d2 [crc] [iteration_limit] [early_stop]", "K bits soft iterations crc_ok extrinsics", turbo_decoder),
    block("qpp", "K", "f1 f2 pi", qpp),
    block("qpp_forward", "K [lanes]", "lanes row bank", |record, model| addresses(record, model, AddressGenerator::forward)),
    block("qpp_reverse", "K [lanes]", "lanes row bank", |record, model| addresses(record, model, AddressGenerator::reverse)),
    block("modulo", "dividend divisor", "remainder", remainder),
];

fn size(record: &Record) -> Result<BlockSize> {
    Ok(BlockSize::new(record.count("K")?)?)
}

fn read_streams<T: Copy>(read: impl Fn(&str) -> Result<Vec<T>>) -> Result<Codeword<T>> {
    Codeword::from_streams([&read("d0")?, &read("d1")?, &read("d2")?])
        .context("d0, d1 and d2 must have K + 4 values each")
}

fn streams<T: Copy>(codeword: &Codeword<T>) -> Outputs
where
    Vec<T>: Into<Output>,
{
    let names = ["d0", "d1", "d2"].map(String::from);
    names.into_iter().zip(codeword.streams().map(Into::into)).collect()
}

fn reals(record: &Record, name: &str) -> Result<Vec<f32>> {
    Ok(record.numbers(name)?.into_iter().map(|value| value as f32).collect())
}

fn crc(record: &Record, _: &mut Model) -> Result<Outputs> {
    let crc: Crc = record.text("type")?.parse()?;
    Ok(outputs! { "L": crc.length(), "crc": crc.parity(&record.counted_bits("bits", "n")?) })
}

fn turbo_encoder(record: &Record, _: &mut Model) -> Result<Outputs> {
    record.optional("K", |record, _| size(record))?;
    Ok(streams(&turbo_encode(&record.counted_bits("c", "K")?)?))
}

fn matcher(record: &Record) -> Result<(RateMatcher, RedundancyVersion)> {
    let count = |name| record.optional(name, Record::count);
    let matcher = RateMatcher::new(size(record)?, count("F")?.unwrap_or(0), count("Ncb")?)?;
    Ok((matcher, RedundancyVersion::new(count("rv")?.unwrap_or(0))?))
}

fn rate_match(record: &Record, _: &mut Model) -> Result<Outputs> {
    let ((matcher, rv), length, sent) =
        (matcher(record)?, size(record)?.stream_length(), record.length("E")?);
    let [d0, d1, d2] = ["d0", "d1", "d2"].map(|name| record.bits(name, length));
    Ok(outputs! { "e": matcher.select(&Codeword::from_streams([&d0?, &d1?, &d2?])?, rv, sent) })
}

fn rate_dematch(record: &Record, _: &mut Model) -> Result<Outputs> {
    let ((matcher, rv), mut buffer) = (matcher(record)?, Codeword::filled(size(record)?, 0.0));
    matcher.combine(&mut buffer, rv, &reals(record, "e")?);
    Ok(streams(&buffer))
}

fn quantiser(record: &Record, Model { design, .. }: &mut Model) -> Result<Outputs> {
    let quantised = design.quantiser().quantise(&read_streams(|name| reals(record, name))?);
    let scaling = outputs! { "gain": quantised.gain, "clipped": quantised.clipped };
    Ok(streams(&quantised.block).into_iter().chain(scaling).collect())
}

fn turbo_decoder(record: &Record, Model { design, .. }: &mut Model) -> Result<Outputs> {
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
    Ok(outputs! {
        "K": block.size().bits(),
        "bits": decoded.bits,
        "soft": decoded.soft,
        "iterations": decoded.iterations,
        "crc_ok": decoded.crc_ok,
        "extrinsics": Vec::from_iter(trace.into_iter().map(|half| Output::from(half.extrinsics))),
    })
}

fn qpp(record: &Record, _: &mut Model) -> Result<Outputs> {
    let qpp = size(record)?.qpp();
    Ok(outputs! { "f1": qpp.f1(), "f2": qpp.f2(), "pi": Vec::from_iter(qpp.indices()) })
}

fn addresses(
    record: &Record,
    Model { design, .. }: &mut Model,
    generator: fn(Qpp, Lanes) -> Result<AddressGenerator, Error>,
) -> Result<Outputs> {
    let size = size(record)?;
    let lanes =
        record.optional("lanes", Record::count)?.map_or(Ok(design.lanes_for(size)), Lanes::new)?;
    let (rows, banks): (Vec<_>, Vec<_>) =
        generator(size.qpp(), lanes)?.map(|step| (step.row, Output::from(step.banks))).unzip();
    Ok(outputs! { "lanes": lanes.count(), "row": rows, "bank": banks })
}

fn remainder(record: &Record, _: &mut Model) -> Result<Outputs> {
    let (dividend, divisor) = (record.count("dividend")? as u64, record.count("divisor")?);
    ensure!(dividend < 1 << 35, "dividend is {dividend}, but must fit in 35 bits");
    let checked =
        u16::try_from(divisor).ok().filter(|&divisor| divisor < 1 << 13).and_then(NonZeroU16::new);
    Ok(
        outputs! { "remainder": modulo(dividend, checked.ok_or_else(|| anyhow!("divisor is {divisor}, but must be 1 to 8191"))?) },
    )
}
