//! Results go to standard output; notes and progress go to standard error.

pub mod plot;
pub mod progress;
pub mod table;

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::Result;
use serde_json::{Value, json};

/// The version of every JSON document that a command prints.
const FORMAT: u32 = 1;

pub fn print(text: impl Display) -> Result<()> {
    Ok(writeln!(io::stdout(), "{text}")?)
}

/// Prints one document with the members of all `objects`, after the format's and program's versions.
pub fn print_json(objects: impl IntoIterator<Item = Value>) -> Result<()> {
    let mut document = json!({ "format": FORMAT, "version": env!("CARGO_PKG_VERSION") });
    for object in objects {
        for (key, value) in object.as_object().into_iter().flatten() {
            document[key] = value.clone();
        }
    }
    print(format_args!("{document:#}"))
}

pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}
