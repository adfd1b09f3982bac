//! A folder that `bittrue vectors` wrote.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use bittrue_files::{Limit, read_text};
use bittrue_fixtures::read_design;
use bittrue_golden::Design;
use bittrue_rtlgen::coverage::Constants;
use bittrue_rtlgen::{DESIGN_FILE, sha256};
use bittrue_scoreboard::Vectors;
use serde_json::Value;

/// How a folder's vectors were made.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Origin {
    /// The command that wrote them.
    pub command: Option<String>,
    /// Whether their block is the user's own.
    pub is_users_block: bool,
    /// Their design.
    pub design: Option<Design>,
    /// The settings of each case; for a folder that does not record them, its constants.
    pub settings: Vec<Constants>,
}

/// As much as can be read of it.
pub fn read_origin(folder: &Path) -> Origin {
    let text = read_text(&folder.join("manifest.json"), Limit::DATA).unwrap_or_default();
    let manifest = serde_json::from_str::<Value>(&text).unwrap_or_default();
    let settings = |case: &Value| {
        let own = case.get("settings").unwrap_or(&manifest["constants"]).as_object();
        own.into_iter()
            .flatten()
            .filter_map(|(name, it)| Some((name.clone(), it.as_i64()?)))
            .collect()
    };
    Origin {
        command: manifest["command"].as_str().map(String::from),
        is_users_block: manifest["block_file"] == true,
        design: read_design(&folder.join(DESIGN_FILE)).ok(),
        settings: manifest["cases"].as_array().map_or_else(
            || vec![settings(&Value::Null)],
            |cases| cases.iter().map(settings).collect(),
        ),
    }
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
    let vectors = read().with_context(|| folder.display().to_string())?;
    Ok(read_design(&folder.join(DESIGN_FILE)).iter().fold(vectors, Vectors::with_design))
}
