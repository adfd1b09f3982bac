//! What the command and Python both run: BLER sweeps, scenarios, and their shards.

// The manual and `--help` describe what it offers.
#![allow(missing_docs)]

pub mod bler;
mod checkpoint_timer;
pub mod decoders;
pub mod scenario;
pub mod shards;
pub mod words;

pub use bittrue_rtlgen::model::{self, downlink_names};
pub use checkpoint_timer::CheckpointTimer;

// The names of release 0.1.0.
#[doc(hidden)]
pub use CheckpointTimer as NowAndThen;

use anyhow::Result;
use bittrue_sim::{Monitor, Shard};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

/// The version of every result: JSON, CSV, plots and reports.
pub const FORMAT: u32 = 1;
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The version, and a digest of the source that results depend on.
pub const BUILD: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("SOURCE_DIGEST"));

/// One document with the members of all `objects`, after the format's and the program's versions.
pub fn document(objects: impl IntoIterator<Item = Value>) -> Value {
    let mut document = json!({ "format": FORMAT, "version": VERSION });
    for object in objects {
        for (key, value) in object.as_object().into_iter().flatten() {
            document[key] = value.clone();
        }
    }
    document
}

/// A simulation, which may be split into shards.
pub trait Job: Sync {
    /// What shards have found.
    type Part: Default + Serialize + DeserializeOwned + Send;
    type Result: Send;
    /// What its trials are called, and its batches of them.
    const UNITS: [&'static str; 2];

    /// The label of each step. The monitor is given their indices.
    fn steps(&self) -> Vec<String>;

    /// All that its trials depend on, each under the words for it in "another …".
    fn identity(&self) -> Map<String, Value>;

    /// Adds what `part` lacks of one shard. `advanced` is shown it after every batch.
    fn run_shard(
        &self,
        shard: Shard,
        part: &mut Self::Part,
        monitor: &dyn Monitor,
        advanced: &(dyn Fn(&Self::Part) + Sync),
    ) -> Result<()>;

    fn join(all: &mut Self::Part, more: Self::Part);

    /// Runs what `shards` lack, which is everything if there are none.
    fn finish(&self, shards: Self::Part, monitor: &dyn Monitor) -> Result<Self::Result>;
}
