//! What a `bt_model` holds, and the checks on what C passes.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use bittrue_fixtures::{find_design, with_settings};
use bittrue_golden::downlink::blocks::TransportFormat;
use bittrue_golden::downlink::{Chain, Modulation, Signal, SoftBuffer, Stages};
use bittrue_golden::{Crc, Design, Format, RedundancyVersion};

use crate::boundary::MOST_VALUES;

/// By their numbers in the header, which are those on the RTL's ports.
const CRCS: [Crc; 4] = [Crc::Crc24A, Crc::Crc24B, Crc::Crc16, Crc::Crc8];

pub(crate) struct Model {
    pub(crate) design: Design,
    pub(crate) chain: Chain,
    /// One for each HARQ process.
    pub(crate) buffers: Vec<SoftBuffer>,
    pub(crate) pushed: Vec<i32>,
    pub(crate) answer: Answer,
}

/// What the last block gave.
#[derive(Default)]
pub(crate) struct Answer {
    pub(crate) values: Vec<i32>,
    pub(crate) soft: Vec<i32>,
    pub(crate) crc_ok: Option<bool>,
    pub(crate) iterations: Option<u32>,
}

impl Answer {
    /// From bits, or codes of at most 32 bits.
    pub(crate) fn of<T: Copy + Into<i64>>(values: &[T]) -> Self {
        Self {
            values: values.iter().map(|&value| value.into() as i32).collect(),
            ..Self::default()
        }
    }

    /// From a fixed stage's output.
    pub(crate) fn of_signal(signal: &Signal) -> Self {
        Self::of(signal.codes().expect("every stage is fixed").0)
    }
}

impl Model {
    pub(crate) fn open(design: &str, settings: &str) -> Result<Self> {
        let design = find_design(Path::new(if design.is_empty() { "default" } else { design }))?;
        let design =
            with_settings(&design, &Vec::from_iter(settings.split_whitespace().map(String::from)))?;
        Ok(Self {
            chain: Chain::new(&design, Stages::ALL),
            buffers: vec![SoftBuffer::default(); design.fields().soft_buffers],
            pushed: Vec::new(),
            answer: Answer::default(),
            design,
        })
    }

    pub(crate) fn design_value(&self, field: &str) -> Result<i32> {
        let mut fields = serde_json::to_value(self.design.fields())?;
        fields["metric_bits"] = self.design.metric_bits().into();
        let value = fields[field.to_lowercase()]
            .as_i64()
            .with_context(|| format!("a design has no whole number called {field:?}"))?;
        Ok(value.try_into()?)
    }

    pub(crate) fn process(&self, process: i32) -> Result<usize> {
        let (number, count) = (natural("process", process)?, self.buffers.len());
        ensure!(number < count, "process is {process}, but the design has {count} soft buffers");
        Ok(number)
    }

    pub(crate) fn flush(&mut self, process: i32) -> Result<()> {
        let process = self.process(process)?;
        self.buffers[process] = SoftBuffer::default();
        Ok(())
    }
}

/// The settings of a transmission, but for its lengths.
#[derive(Clone, Copy)]
pub(crate) struct Coding {
    pub(crate) qm: i32,
    pub(crate) layers: i32,
    pub(crate) rv: i32,
    pub(crate) n_ir: i32,
}

impl Coding {
    pub(crate) fn format(self, tbs: usize, coded_bits: usize) -> Result<TransportFormat> {
        Ok(TransportFormat {
            tbs,
            coded_bits,
            modulation: modulation(self.qm)?,
            layers: natural("layers", self.layers)?,
            rv: version(self.rv)?,
            soft_buffer_bits: limit("n_ir", self.n_ir)?,
        })
    }
}

pub(crate) fn natural(name: &str, value: i32) -> Result<usize> {
    let natural = usize::try_from(value).ok().filter(|&value| value <= MOST_VALUES);
    natural.with_context(|| format!("{name} is {value}, but must lie from 0 to {MOST_VALUES}"))
}

/// 0 means none.
pub(crate) fn limit(name: &str, value: i32) -> Result<Option<usize>> {
    Ok(Some(natural(name, value)?).filter(|&limit| limit > 0))
}

pub(crate) fn modulation(qm: i32) -> Result<Modulation> {
    Ok(Modulation::new(natural("qm", qm)?)?)
}

pub(crate) fn version(rv: i32) -> Result<RedundancyVersion> {
    Ok(RedundancyVersion::new(natural("rv", rv)?)?)
}

pub(crate) fn crc(number: i32) -> Result<Crc> {
    let crc = usize::try_from(number).ok().and_then(|number| CRCS.get(number));
    crc.copied().with_context(|| format!("crc is {number}, which is none of BT_CRC24A to BT_CRC8"))
}

pub(crate) fn seed(c_init: i32) -> Result<u32> {
    c_init.try_into().ok().with_context(|| format!("c_init is {c_init}, but has 31 bits"))
}

pub(crate) fn bits(values: &[i32]) -> Result<Vec<bool>> {
    if let Some(place) = values.iter().position(|value| !matches!(value, 0 | 1)) {
        bail!("value {place} is {}, but a bit is 0 or 1", values[place]);
    }
    Ok(values.iter().map(|&value| value == 1).collect())
}

/// The codes, whose formats repeat. The most negative counts as the one above it, as in the RTL.
pub(crate) fn codes(values: &[i32], formats: &[Format]) -> Result<Vec<i64>> {
    ensure!(
        values.len().is_multiple_of(formats.len()),
        "count must be a multiple of {}",
        formats.len()
    );
    let code = |(place, (&value, format)): (usize, (&i32, &Format))| {
        let (value, max) = (i64::from(value), format.max());
        ensure!(
            (-max - 1..=max).contains(&value),
            "value {place} is {value}, which does not fit in {} bits with a sign",
            format.bits()
        );
        Ok(value.max(-max))
    };
    values.iter().zip(formats.iter().cycle()).enumerate().map(code).collect()
}
