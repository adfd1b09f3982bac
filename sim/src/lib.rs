//! Simulation: the Monte Carlo runner, and the error-rate experiment built on it.
//!
//! The channels and the link simulator serve `bittrue sim`. Scenario files are their stable interface.

mod awgn;
mod bler;
mod chain_loss;
#[doc(hidden)]
pub mod channel;
mod curves;
mod decoders;
mod gaussian;
#[doc(hidden)]
pub mod link;
mod measurements;
mod runner;
mod search;
mod statistics;

pub use bler::BlerExperiment;
#[doc(hidden)]
pub use chain_loss::chain_loss;
pub use curves::{BlerPoint, BlerResult, Crossing};
pub use decoders::{BlockDecoder, Decision, DecoderError, FixedModel};
#[doc(hidden)]
pub use measurements::{Estimate, Kind, Measurements, Metric};
#[doc(hidden)]
pub use runner::Run;
pub use runner::{Budget, Monitor};
#[doc(hidden)]
pub use search::Search;
#[doc(hidden)]
pub use statistics::{Interpolated, Z_95, crossing};
