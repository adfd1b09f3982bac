//! Results go to standard output; notes and progress go to standard error.

pub mod destination;
pub mod html;
pub mod junit;
pub mod kind;
pub mod pictures;
pub mod plot;
pub mod progress;
pub mod report;
pub mod sheets;
pub mod table;
pub mod verdicts;

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::Result;
use bittrue_jobs::document;
use serde_json::Value;

pub fn print(text: impl Display) -> Result<()> {
    Ok(writeln!(io::stdout(), "{text}")?)
}

pub fn print_json(objects: impl IntoIterator<Item = Value>) -> Result<()> {
    print(format_args!("{:#}", document(objects)))
}

pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

pub fn note_build() {
    note("compiling the RTL; later runs take it from the cache");
}
