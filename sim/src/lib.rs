//! Simulation: the channel, the Monte Carlo runner, and the error-rate experiment built on them.

mod awgn;
mod bler;
mod chain_loss;
mod curves;
mod decoders;
mod runner;
mod statistics;

pub use bler::BlerExperiment;
#[doc(hidden)]
pub use chain_loss::chain_loss;
pub use curves::{BlerPoint, BlerResult, Crossing};
pub use decoders::{BlockDecoder, Decision, DecoderError, FixedModel};
pub use runner::{Budget, Monitor};
