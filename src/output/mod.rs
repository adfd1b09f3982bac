//! Results go to standard output; notes and progress go to standard error.

pub mod html;
pub mod pictures;
pub mod plot;
pub mod progress;
pub mod report;
pub mod sheets;
pub mod table;
pub mod verdicts;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};
use bittrue_rtlgen::write_whole;
use serde_json::{Value, json};

/// The version of every JSON document that a command prints.
const FORMAT: u32 = 1;

pub fn print(text: impl Display) -> Result<()> {
    Ok(writeln!(io::stdout(), "{text}")?)
}

pub fn print_json(objects: impl IntoIterator<Item = Value>) -> Result<()> {
    print(json_document(objects))
}

/// One document with the members of all `objects`, after the format's and program's versions.
pub fn json_document(objects: impl IntoIterator<Item = Value>) -> String {
    let mut document = json!({ "format": FORMAT, "version": env!("CARGO_PKG_VERSION") });
    for object in objects {
        for (key, value) in object.as_object().into_iter().flatten() {
            document[key] = value.clone();
        }
    }
    format!("{document:#}")
}

/// Writes `text` to `path`, if there is one.
pub fn save(path: Option<&Path>, text: impl FnOnce() -> Result<String>) -> Result<()> {
    let Some(path) = path else { return Ok(()) };
    write_whole(path, text()?.as_bytes())
        .with_context(|| format!("cannot write {}", path.display()))
}

pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}
