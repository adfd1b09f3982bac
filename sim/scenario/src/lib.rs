//! Scenarios: from a TOML file to points, their results, and the verdicts on published claims.
//! Also the 3GPP demodulation requirements, which are one such file.
//!
//! This crate serves the command. The files that it reads and writes are its stable interface.

mod checkpoint;
mod claims;
mod closed_forms;
mod conformance;
mod curves;
mod formulas;
mod in_the_loop;
mod link_tables;
mod plan;
mod result;
mod scenario;
mod search;
mod shards;
mod thresholds;
mod traces;
mod verdict;

pub use checkpoint::Checkpoint;
pub use conformance::{Margin, Requirement, TestResult};
pub use curves::{Crossing, Curve};
pub use in_the_loop::BlockLoss;
pub use link_tables::TablesFile;
pub use plan::Plan;
pub use result::{Row, ScenarioResult};
pub use scenario::{Overrides, Scenario, json_schema, parse_range};
pub use thresholds::Miss;
pub use traces::Trace;
pub use verdict::{Finding, Verdict};

/// Why a scenario or a checkpoint was refused. The message names the line or the setting.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    fn at(place: &str, why: impl std::fmt::Display) -> Self {
        Self(format!("{place}: {why}"))
    }
}

impl From<bittrue_golden::Error> for Error {
    fn from(error: bittrue_golden::Error) -> Self {
        Self(error.to_string())
    }
}
