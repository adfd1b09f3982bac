//! The chain that runs the steps of a transmitter or a receiver, each in fixed point or in float.

mod arithmetic;
mod probes;
mod stage;
mod step;

pub(crate) use arithmetic::{Output, fast_stage, stage};
pub use probes::{SqnrProbe, Tap};
pub use stage::{FloatDecoder, Stage, Stages};
pub use step::{Chain, Step};
