//! The saved state of a run, from which it can resume.

use std::collections::BTreeMap;

use bittrue_files::{sealed, unseal};
use bittrue_sim::{Ledger, Measurements};
use serde::{Deserialize, Serialize};

use crate::Error;

const FORMAT: u64 = 1;

/// The accumulated sums of each started point. A point is keyed by all of its settings, so its sums
/// are never used for a different link.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checkpoint {
    format: u64,
    pub(crate) sums: BTreeMap<String, Measurements>,
    /// The drops of shards.
    #[serde(default, skip_serializing_if = "Ledger::is_empty")]
    pub(crate) pieces: Ledger<Measurements>,
}

pub(crate) fn damaged() -> Error {
    Error("this checkpoint is damaged, or was edited; delete it, and the run starts anew".into())
}

impl Default for Checkpoint {
    fn default() -> Self {
        Self { format: FORMAT, sums: BTreeMap::new(), pieces: Ledger::default() }
    }
}

impl Checkpoint {
    /// Reads what `to_json` wrote.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let unreadable = |error| Error(format!("this is no checkpoint: {error}"));
        let mut document = serde_json::from_str(text).map_err(unreadable)?;
        // A checkpoint of format 1 may have no checksum.
        let is_intact = unseal(&mut document) != Some(false);
        let checkpoint: Self = serde_json::from_value(document).map_err(unreadable)?;
        match checkpoint.format {
            1..=FORMAT if is_intact && checkpoint.is_sound() => Ok(checkpoint),
            1..=FORMAT => Err(damaged()),
            format => {
                Err(Error(format!("format is {format}, but this release reads format {FORMAT}")))
            }
        }
    }

    fn is_sound(&self) -> bool {
        self.pieces.is_empty() && self.sums.values().all(Measurements::is_sound)
    }

    /// Merges another shard's checkpoint.
    pub fn join(&mut self, other: Self) {
        self.sums.extend(other.sums);
        self.pieces.join(other.pieces);
    }

    /// As a JSON document, with every bit of every sum.
    pub fn to_json(&self) -> String {
        sealed(serde_json::json!(self)).to_string()
    }
}
