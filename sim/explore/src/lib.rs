//! Design-space exploration: finds the smallest core within an implementation-loss budget.
//! docs/guides/explore.md describes the method.
//!
//! The search is a deterministic function of block error counts, which a [`Checkpoint`] stores. It
//! resumes by running again from the start and reusing the stored counts.

mod area;
mod block_rams;
mod budget;
mod condition;
mod decoder;
mod front_end;
mod limits;
mod loss;
mod points;
mod requirements;
mod search;
mod sequential_test;
mod space;
#[cfg(test)]
mod tests;
mod trials;
mod word_lengths;

pub use area::{Area, EstimateError, Family};
pub use budget::StageCost;
pub use condition::Condition;
pub use limits::AreaLimits;
pub use loss::Loss;
pub use points::{Point, Role};
pub use requirements::{Requirements, Speed};
pub use search::{Exploration, explore, explore_within};
pub use space::Space;
pub use trials::{Checkpoint, SynthesisBackend};

// The names of release 0.1.0.
#[doc(hidden)]
pub use Requirements as Need;
#[doc(hidden)]
pub use SynthesisBackend as Workshop;
