//! A SigMF recording's metadata, and the samples in its dataset.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use bittrue_files::{Limit, read_text};
use clap::ValueEnum;
use serde_json::Value;

use crate::SampleFormat;

pub(crate) struct Metadata {
    /// The file of the samples.
    pub(crate) dataset: PathBuf,
    pub(crate) format: SampleFormat,
    pub(crate) is_big_endian: bool,
    pub(crate) sample_rate: Option<f64>,
    pub(crate) channels: usize,
    /// Each capture's header, in file order: the bytes of samples before it, and its own length.
    headers: Vec<(u64, u64)>,
    /// The bytes after the last sample.
    trailing_bytes: u64,
}

/// A dataset without its headers.
struct Payload {
    dataset: Box<dyn Read>,
    headers: VecDeque<(u64, u64)>,
    bytes_read: u64,
}

impl Read for Payload {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some((_, length)) = self.headers.pop_front_if(|it| it.0 == self.bytes_read) {
            io::copy(&mut self.dataset.by_ref().take(length), &mut io::sink())?;
        }
        let room = self.headers.front().map_or(u64::MAX, |(place, _)| place - self.bytes_read);
        let count = self.dataset.by_ref().take(room).read(buffer)?;
        self.bytes_read += count as u64;
        Ok(count)
    }
}

impl Metadata {
    /// The metadata of `path`, if that is either file of a SigMF pair, or their common stem.
    pub(crate) fn of(path: &Path, extension: &str) -> Result<Option<Self>> {
        ensure!(
            extension != "sigmf" || !path.exists(),
            "{} is a SigMF archive; unpack it with tar first",
            path.display()
        );
        let file = match extension {
            "sigmf-meta" => Some(path.into()),
            "sigmf-data" | "sigmf" => Some(beside(path, "sigmf-meta")).filter(|it| it.exists()),
            _ => Some(path.with_added_extension("sigmf-meta"))
                .filter(|meta| meta.exists() && !path.exists()),
        };
        let Some(file) = file else { return Ok(None) };
        let text = read_text(&file, Limit::TABLE)?;
        Self::parse(&text, &file).map(Some).with_context(|| file.display().to_string())
    }

    fn parse(text: &str, file: &Path) -> Result<Self> {
        let meta: Value = serde_json::from_str(text)?;
        let global = field(&meta, "global");
        let datatype = field(global, "core:datatype").as_str();
        let datatype = datatype.context("global has no core:datatype")?.trim().to_lowercase();
        let format =
            SampleFormat::from_str(datatype.trim_end_matches("_be").trim_end_matches("_le"), true);
        let format = format.map_err(|_| {
            anyhow!("core:datatype is {datatype:?}, but must be cf32, cf64, ci16, ci8 or cu8")
        })?;
        let channels = count(global, "core:num_channels")?.max(1);
        ensure!(channels <= 8, "core:num_channels is {channels}, but must be 1 to 8");
        Ok(Self {
            dataset: match field(global, "core:dataset").as_str() {
                Some(name) => file.with_file_name(name),
                None => beside(file, "sigmf-data"),
            },
            format,
            is_big_endian: datatype.ends_with("_be"),
            sample_rate: number(global, "core:sample_rate"),
            channels: channels as usize,
            headers: headers(&meta, channels * format.bytes() as u64)?,
            trailing_bytes: count(global, "core:trailing_bytes")?,
        })
    }

    /// The samples' bytes alone, and how many they are, from a `dataset` of a `length` if it is a file.
    pub(crate) fn samples(
        &self,
        dataset: Box<dyn Read>,
        length: Option<u64>,
    ) -> Result<(Box<dyn Read>, Option<u64>)> {
        let end = match length {
            Some(length) => length.checked_sub(self.trailing_bytes),
            None => (self.trailing_bytes == 0).then_some(u64::MAX),
        };
        let end = end.context("core:trailing_bytes needs a file of at least that length")?;
        // A recording that was stopped may end before its last captures, or within a header.
        let bytes = self
            .headers
            .iter()
            .fold(end, |left, &(place, length)| left.saturating_sub(length).max(place.min(left)));
        let (dataset, headers) = (Box::new(dataset.take(end)), self.headers.clone().into());
        Ok((Box::new(Payload { dataset, headers, bytes_read: 0 }), length.map(|_| bytes)))
    }
}

fn headers(meta: &Value, sample_bytes: u64) -> Result<Vec<(u64, u64)>> {
    // MATLAB writes a list with one element as that element alone.
    let captures = field(meta, "captures");
    let captures = captures.as_array().map_or(std::slice::from_ref(captures), Vec::as_slice);
    let mut headers = Vec::new();
    for (number, capture) in captures.iter().enumerate() {
        let header = || {
            anyhow::Ok((count(capture, "core:sample_start")?, count(capture, "core:header_bytes")?))
        };
        headers.push(header().with_context(|| format!("capture {number}"))?);
    }
    headers.sort_by_key(|&(start, _)| start);
    // Sample numbers start at core:offset, though some recorders count from the file's start.
    let offset = count(field(meta, "global"), "core:offset")?;
    let offset = if headers.first().is_some_and(|it| it.0 >= offset) { offset } else { 0 };
    let place = |start: u64| (start - offset).saturating_mul(sample_bytes);
    Ok(headers
        .into_iter()
        .filter(|it| it.1 > 0)
        .map(|(start, bytes)| (place(start), bytes))
        .collect())
}

/// A count of bytes or samples, which is 0 if it is not given.
fn count(object: &Value, name: &str) -> Result<u64> {
    let value = field(object, name);
    let whole =
        number(object, name).filter(|it| *it >= 0.0 && it.fract() == 0.0).map(|it| it as u64);
    // MATLAB writes a field that is not set as an empty list.
    let is_unset = value.is_null() || value.as_array().is_some_and(Vec::is_empty);
    let count = value.as_u64().or(whole).or(is_unset.then_some(0));
    count.with_context(|| format!("{name} is {value}, but must be a whole number from 0"))
}

/// The pair's other file, whose extension may be in capitals.
fn beside(path: &Path, extension: &str) -> PathBuf {
    let capitals = Some(path.with_extension(extension.to_uppercase())).filter(|it| it.exists());
    capitals.unwrap_or(path.with_extension(extension))
}

/// A MATLAB field has an underscore for the colon.
fn field<'a>(object: &'a Value, name: &str) -> &'a Value {
    let is_named = |key: &str| key.trim().replacen("core_", "core:", 1).eq_ignore_ascii_case(name);
    let mut members = object.as_object().into_iter().flatten();
    members.find(|(key, _)| is_named(key)).map_or(&Value::Null, |(_, value)| value)
}

fn number(object: &Value, name: &str) -> Option<f64> {
    let value = field(object, name);
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}
