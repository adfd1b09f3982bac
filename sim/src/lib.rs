//! Simulation: the channel, the Monte Carlo runner, and the error-rate experiment built on them.

mod awgn;
mod bler;
mod decoders;
mod runner;
mod statistics;

pub use bler::{BlerExperiment, BlerPoint, BlerResult, Crossing};
pub use decoders::{BlockDecoder, Decision, DecoderError, FixedModel};
pub use runner::{Budget, Monitor};
