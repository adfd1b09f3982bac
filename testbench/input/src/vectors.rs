//! A folder that `bittrue vectors` wrote.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use bittrue_files::{Limit, read_text};
use bittrue_fixtures::read_design;
use bittrue_rtlgen::{DESIGN_FILE, sha256};
use bittrue_scoreboard::Vectors;
use serde_json::Value;

/// The command that wrote the folder.
pub fn written_by(folder: &Path) -> Option<String> {
    let text = read_text(&folder.join("manifest.json"), Limit::DATA).ok()?;
    serde_json::from_str::<Value>(&text).ok()?["command"].as_str().map(String::from)
}

/// Of the whole chain, only the signals that are `wanted` are read.
pub fn read_vectors(folder: &Path, wanted: &dyn Fn(&str) -> bool) -> Result<Vectors> {
    let text = read_text(&folder.join("manifest.json"), Limit::DATA)
        .context("--vectors takes a folder written by `bittrue vectors`")?;
    let read = || {
        let manifest: Value = serde_json::from_str(&text).context("manifest.json")?;
        ensure!(
            manifest["format"] == 1,
            "its format is {}, but this release reads format 1",
            manifest["format"]
        );
        let file = |name: &str| {
            let text = read_text(&folder.join(name), Limit::DATA)?;
            ensure!(
                manifest["files"][name] == sha256(&text),
                "it was changed since it was written; write the vectors again"
            );
            Ok(text)
        };
        let is_whole_chain = manifest["blocks"].as_object().is_some_and(|blocks| blocks.len() > 1);
        Vectors::read(&manifest, &file, &|name| !is_whole_chain || wanted(name))
    };
    let mut vectors = read().with_context(|| folder.display().to_string())?;
    if let Ok(design) = read_design(&folder.join(DESIGN_FILE)) {
        vectors.add_constants(&serde_json::to_value(design.fields())?);
    }
    Ok(vectors)
}
