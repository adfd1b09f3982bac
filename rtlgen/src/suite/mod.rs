//! A block's whole stimulus: its usual cases, directed corners, and constrained-random cases.
//!
//! A suite comes in numbered batches. Each depends only on the seed and on its number, so batches
//! can be made in parallel, and any one can be made again alone.

mod cases;
mod dependencies;
mod pinned;
mod standalone;
mod subframes;

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use bittrue_files::suggestion;
use bittrue_golden::Design;

use crate::coverage::{Limits, Tally};
use crate::vectors::VectorSet;
pub use cases::CaseSuite;
pub use dependencies::Exposure;
pub use standalone::StandaloneSuite;
pub use subframes::SubframeSuite;

/// How far the stimulus goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Effort {
    /// As much as a run of under a minute allows.
    #[default]
    Regression,
    /// All that the bins need.
    Signoff,
}

/// What a suite is made for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The design whose model gives the expected values.
    pub design: Design,
    /// Fixes all that is random.
    pub seed: u64,
    /// The settings that the user has pinned.
    pub limits: Limits,
    /// How far to go.
    pub effort: Effort,
    /// The settings of a standalone block that the user has set, as text.
    pub settings: BTreeMap<String, String>,
    /// Whether the outputs come with the float twin's values.
    pub has_floats: bool,
    /// Whether they are judged by their SQNR, which only a signal of the usual level has.
    pub is_judged_by_sqnr: bool,
}

impl Request {
    /// A regression with nothing pinned.
    pub fn new(design: Design, seed: u64) -> Self {
        let (limits, effort, settings) = Default::default();
        Self { design, seed, limits, effort, settings, has_floats: false, is_judged_by_sqnr: false }
    }

    /// Refuses a pin that names none of a block's `settings`.
    fn check_pins(&self, block: &str, settings: &BTreeSet<&str>) -> Result<()> {
        for name in self.limits.names() {
            let known = Vec::from_iter(settings.iter().copied());
            ensure!(!known.is_empty(), "{block} has no setting that can be pinned");
            ensure!(
                settings.contains(name),
                "{block} has no setting {name}; {}",
                suggestion(name, "settings", &known)
            );
        }
        Ok(())
    }
}

/// The stimulus of any block, as one set of vectors for each case.
pub trait Suite: Sync {
    /// The number of batches that every run plays. Those after them are further random cases.
    fn batches(&self) -> usize;

    /// The cases of a batch.
    fn vector_sets(&self, batch: usize) -> Result<Vec<VectorSet>>;

    /// The coverpoints that apply.
    fn tally(&self) -> &Tally;

    /// The settings that are varied.
    fn varied(&self) -> Vec<String>;

    /// The settings that are pinned or held, each with its values.
    fn not_varied(&self) -> Vec<String>;

    /// Whether the expected values of a set's case depend on the cases before it.
    fn has_state(&self) -> bool {
        false
    }

    /// Whether cases may follow each other without a reset, if the port map has no say in that.
    fn is_continuous(&self) -> Option<bool> {
        None
    }
}

/// A sign-off gives up after so many further batches.
pub const MAX_EXTRA_BATCHES: usize = 24;
