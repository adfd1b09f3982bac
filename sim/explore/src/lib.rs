//! From an allowed loss in dB to the smallest core. docs/guides/explore.md has the method.
//!
//! The search is a function of block errors, which a [`Checkpoint`] keeps. So it resumes by running
//! again, and finds what it has simulated there.

mod area;
mod budget;
mod condition;
mod decoder;
mod front_end;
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
pub use loss::Loss;
pub use points::{Point, Role};
pub use requirements::{Requirements, Speed};
pub use search::{Exploration, explore};
pub use space::Space;
pub use trials::{Checkpoint, SynthesisBackend};

// The names of release 0.1.0.
#[doc(hidden)]
pub use Requirements as Need;
#[doc(hidden)]
pub use SynthesisBackend as Workshop;
