//! A scenario's file.

use std::path::Path;

use anyhow::{Result, bail};
use bittrue_fixtures::{NAMED_SCENARIOS, suggestion};

use super::text::read_prose;

/// The text of a named scenario, or of a file.
pub fn read_scenario(path: &Path) -> Result<String> {
    let word = path.to_string_lossy();
    match NAMED_SCENARIOS.iter().find(|(name, _)| name.eq_ignore_ascii_case(&word)) {
        Some((_, text)) => Ok((*text).into()),
        None if path.exists() || word == "-" => read_prose(path),
        None => {
            let names: Vec<_> = NAMED_SCENARIOS.iter().map(|(name, _)| *name).collect();
            bail!(
                "there is no scenario file {word}; {}",
                suggestion(&word, "named scenarios", &names)
            )
        }
    }
}
