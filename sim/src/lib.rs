//! Simulation: the Monte Carlo runner, and the error-rate experiment built on it.
//!
//! The channels and the studies serve `bittrue sim`. Scenario files are their stable interface.

#[macro_use]
mod declare;

#[doc(hidden)]
pub mod abstraction;
#[doc(hidden)]
pub mod array;
mod awgn;
mod bler;
mod capacity;
mod chain_loss;
#[doc(hidden)]
pub mod channel;
mod curves;
mod decoders;
mod drop_seed;
mod experiment;
#[doc(hidden)]
pub mod figure;
mod gaussian;
#[doc(hidden)]
pub mod impairments;
#[doc(hidden)]
pub mod light;
#[doc(hidden)]
pub mod link;
mod measurements;
mod metrics;
mod replacement;
mod rounds;
mod runner;
mod search;
#[doc(hidden)]
pub mod selection;
mod shards;
mod statistics;
mod study;
#[doc(hidden)]
pub mod system;
mod transport;
#[doc(hidden)]
pub mod units;
#[doc(hidden)]
pub mod uplink;
#[doc(hidden)]
pub mod warnings;

pub use bler::BlerExperiment;
#[doc(hidden)]
pub use chain_loss::chain_loss;
#[doc(hidden)]
pub use curves::BlerTally;
pub use curves::{BlerPoint, BlerResult, Crossing};
pub use decoders::{BlockDecoder, Decision, DecoderError, FixedModel};
#[doc(hidden)]
pub use experiment::Experiment;
#[doc(hidden)]
pub use measurements::{Estimate, Kind, Measurements, Metric};
#[doc(hidden)]
pub use metrics::{DISTRIBUTIONS, METRICS};
#[doc(hidden)]
pub use replacement::Replacement;
#[doc(hidden)]
pub use runner::Run;
pub use runner::{Budget, Monitor};
#[doc(hidden)]
pub use search::{Search, Tried, next_level};
#[doc(hidden)]
pub use shards::{Ledger, Pieces, Shard, ShardRun};
#[doc(hidden)]
pub use statistics::{Interpolated, Z_95, crossing, gaussian_point, gaussian_tail};

// The names of release 0.1.0.
#[doc(hidden)]
pub mod exhibit {
    pub use crate::figure::{Content, Figure as Exhibit, Map};
}
