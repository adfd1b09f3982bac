//! Readers of the fields that several blocks' records have.

use anyhow::{Context, Result, ensure};
use bittrue_golden::downlink::blocks::{Element, Pilot, TransportFormat};
use bittrue_golden::downlink::{
    Bandwidth, Cell, CellId, Chain, CsiRs, FftSize, Modulation, Phich, Ports, Scheme, Signal,
    Subframe,
};
use bittrue_golden::{BlockSize, Codeword, RateMatcher, RedundancyVersion};

use super::downlink_names;
use super::output::{Output, Outputs};
use super::record::Record;

pub fn count_or(record: &Record, name: &str, usual: usize) -> Result<usize> {
    Ok(record.optional(name, Record::count)?.unwrap_or(usual))
}

pub fn word_or(record: &Record, name: &str, usual: &str) -> Result<String> {
    Ok(record.optional(name, Record::text)?.unwrap_or(usual.into()))
}

pub fn flag(record: &Record, name: &str) -> Result<bool> {
    Ok(record.optional(name, Record::flag)?.unwrap_or(false))
}

/// The cell of a record. Missing fields take defaults, because not every block needs them all.
pub fn cell(record: &Record) -> Result<Cell> {
    let id = CellId::new(count_or(record, "cell_id", 0)?)?;
    let prefix = downlink_names::prefix(&word_or(record, "cp", "normal")?)?;
    let mut cell = Cell::new(
        id,
        Bandwidth::new(count_or(record, "n_prb", 6)?)?,
        prefix,
        Ports::new(count_or(record, "ports", 1)?)?,
    );
    cell.phich =
        Phich::new(flag(record, "phich_extended")?, count_or(record, "phich_resource", 2)?)?;
    Ok(cell)
}

pub fn subframe(record: &Record) -> Result<Subframe> {
    let subframe = Subframe::new(
        cell(record)?,
        count_or(record, "sfn", 0)?,
        count_or(record, "subframe", 0)?,
        count_or(record, "cfi", 3)?,
    )?;
    match record.optional("csi_config", Record::count)? {
        Some(configuration) => {
            Ok(subframe.with_csi_rs(CsiRs::new(configuration, record.count("csi_ports")?)?)?)
        }
        None => Ok(subframe),
    }
}

pub fn fft_size(record: &Record) -> Result<FftSize> {
    Ok(FftSize::new(count_or(record, "n_fft", cell(record)?.bandwidth.fft_size().points())?)?)
}

pub fn scheme(record: &Record) -> Result<Scheme> {
    let index = count_or(record, "codebook", count_or(record, "n_scid", 0)?)?;
    downlink_names::scheme(&record.text("scheme")?, count_or(record, "layers", 1)?, index)
}

pub fn modulation(record: &Record) -> Result<Modulation> {
    Ok(Modulation::new(record.count("Qm")?)?)
}

pub fn rv(record: &Record) -> Result<RedundancyVersion> {
    Ok(RedundancyVersion::new(count_or(record, "rv", 0)?)?)
}

pub fn rnti(record: &Record) -> Result<u16> {
    Ok(record.count("rnti")?.try_into()?)
}

pub fn transport_format(record: &Record, coded_bits: usize) -> Result<TransportFormat> {
    Ok(TransportFormat {
        tbs: record.count("tbs")?,
        modulation: modulation(record)?,
        layers: count_or(record, "NL", 1)?,
        coded_bits,
        rv: rv(record)?,
        soft_buffer_bits: record.optional("N_IR", Record::count)?,
    })
}

fn finite(record: &Record, name: &str) -> Result<Vec<f64>> {
    let numbers = record.numbers(name)?;
    ensure!(numbers.iter().all(|number| number.abs() < 1e30), "{name} has a value beyond ±1e30");
    Ok(numbers)
}

pub fn reals(record: &Record, name: &str) -> Result<Signal> {
    Ok(Signal::from_reals(finite(record, name)?))
}

/// An array of `[re, im]`.
pub fn complex(record: &Record, name: &str) -> Result<Signal> {
    let values = record.complex(name)?;
    ensure!(values.iter().all(|it| it.l1_norm() < 2e30), "{name} has a value beyond ±1e30");
    Ok(Signal::from_complex(values))
}

/// A complex signal, cut into grids of `length`.
pub fn grids(signal: &Signal, length: usize) -> Vec<Output> {
    signal.complex().chunks(length).map(|grid| Output::Complex(grid.into())).collect()
}

pub fn positions(elements: impl IntoIterator<Item = Element>) -> Vec<Output> {
    elements.into_iter().map(|element| vec![element.symbol, element.subcarrier].into()).collect()
}

pub fn pilots(chain: &Chain, pilots: &[Pilot]) -> Outputs {
    let known = chain.grid_values(pilots.iter().map(|pilot| pilot.value));
    outputs! { "pos": positions(pilots.iter().map(|pilot| pilot.element)), "values": known }
}

pub fn c_init(record: &Record) -> Result<u32> {
    Ok(record.count("c_init")?.try_into()?)
}

pub fn block_size(record: &Record) -> Result<BlockSize> {
    Ok(BlockSize::new(record.count("K")?)?)
}

/// d0, d1 and d2.
pub fn streams<T: Copy>(read: impl Fn(&str) -> Result<Vec<T>>) -> Result<Codeword<T>> {
    Codeword::from_streams([&read("d0")?, &read("d1")?, &read("d2")?])
        .context("d0, d1 and d2 must have K + 4 values each")
}

pub fn stream_outputs<T: Copy>(codeword: &Codeword<T>) -> Outputs
where
    Vec<T>: Into<Output>,
{
    let names = ["d0", "d1", "d2"].map(String::from);
    names.into_iter().zip(codeword.streams().map(Into::into)).collect()
}

pub fn singles(record: &Record, name: &str) -> Result<Vec<f32>> {
    Ok(record.numbers(name)?.into_iter().map(|value| value as f32).collect())
}

pub fn matcher(record: &Record) -> Result<(RateMatcher, RedundancyVersion)> {
    let count = |name| record.optional(name, Record::count);
    let matcher = RateMatcher::new(block_size(record)?, count("F")?.unwrap_or(0), count("Ncb")?)?;
    Ok((matcher, RedundancyVersion::new(count("rv")?.unwrap_or(0))?))
}
