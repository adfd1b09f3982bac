//! The chain that runs the steps of a transmitter or a receiver, each in fixed point or in float.

mod step;

pub use step::{Chain, Meter, Stage, Stages, Tap};
pub(crate) use step::{Output, fast_stage, stage};
