//! A SigMF recording's metadata.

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
    /// The bytes before the first sample.
    pub(crate) header_bytes: u64,
}

impl Metadata {
    /// That of `path`, if it is either file of a pair, or their common stem.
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
        ensure!(
            number(global, "core:num_channels").is_none_or(|channels| channels == 1.0),
            "there are several channels; save one of them alone"
        );
        // MATLAB writes a list of one as that one.
        let captures = field(&meta, "captures");
        let capture = captures.get(0).unwrap_or(captures);
        Ok(Self {
            dataset: match field(global, "core:dataset").as_str() {
                Some(name) => file.with_file_name(name),
                None => beside(file, "sigmf-data"),
            },
            format,
            is_big_endian: datatype.ends_with("_be"),
            sample_rate: number(global, "core:sample_rate"),
            header_bytes: number(capture, "core:header_bytes").unwrap_or(0.0) as u64,
        })
    }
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
