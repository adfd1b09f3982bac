//! The file of a receiver's link tables. docs/studies/system-level.md describes it.

use std::collections::BTreeMap;

use bittrue_golden::{Design, DesignFields};
use bittrue_sim::abstraction::{Calibration, Tables};
use bittrue_sim::link::{ArithmeticName, DecoderName};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::result::plain;

const FORMAT: u64 = 1;

/// The keys in which `design` is not the default one. They outlive the release that adds a key.
pub(crate) fn changed_keys(design: &Design) -> BTreeMap<String, Value> {
    let (default, own) = (json!(DesignFields::default()), json!(design.fields()));
    let own = own.as_object().into_iter().flatten();
    own.filter(|&(key, value)| default[key] != *value)
        .map(|(key, value)| (key.clone(), value.clone()))
        .collect()
}

/// All that tables depend on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Receiver {
    arithmetic: ArithmeticName,
    decoder: DecoderName,
    design: BTreeMap<String, Value>,
}

impl Receiver {
    pub(crate) fn new(arithmetic: ArithmeticName, decoder: DecoderName, design: &Design) -> Self {
        let mut design = changed_keys(design);
        design.retain(|key, _| arithmetic == ArithmeticName::Fixed || key == "iterations");
        Self { arithmetic, decoder, design }
    }
}

impl std::fmt::Display for Receiver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", plain(&json!(self.arithmetic)), plain(&json!(self.decoder)))?;
        self.design.iter().try_for_each(|(key, value)| write!(f, ", {key} = {}", plain(value)))
    }
}

/// A receiver's tables, and how they were made.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TablesFile {
    format: u64,
    pub(crate) receiver: Receiver,
    blocks: u64,
    seed: u64,
    /// What was measured.
    #[serde(flatten)]
    pub tables: Tables,
}

impl TablesFile {
    /// Of the `tables` that `calibration` made.
    pub fn new(calibration: &Calibration, tables: Tables) -> Self {
        let &Calibration { ref design, arithmetic, decoder, blocks, seed } = calibration;
        Self {
            format: FORMAT,
            receiver: Receiver::new(arithmetic, decoder, design),
            blocks,
            seed,
            tables,
        }
    }

    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let unreadable = |error| format!("these are no tables of `bittrue abstraction`: {error}");
        match serde_json::from_str::<Value>(text).map_err(unreadable)?["format"].as_u64() {
            Some(format) if format > FORMAT => {
                Err(format!("format is {format}, but this release reads format {FORMAT}"))
            }
            _ => {
                let file: Self = serde_json::from_str(text).map_err(unreadable)?;
                file.tables.check().map(|()| file)
            }
        }
    }

    /// JSON, with a line for each MCS.
    pub fn to_text(&self) -> String {
        json!(self).to_string().replace("{\"eesm_beta\"", "\n{\"eesm_beta\"") + "\n"
    }
}
