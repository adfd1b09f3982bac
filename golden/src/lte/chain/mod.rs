//! The chain that runs the steps of a transmitter or a receiver, each in fixed point or in float.

mod arithmetic;
mod probes;
mod stage;
mod state;
mod step;

pub(crate) use arithmetic::{Output, fast_stage, stage};
pub use probes::{SqnrProbe, Tap};
pub use stage::{FloatDecoder, Stage, Stages};
pub use state::Tracking;
pub(crate) use state::{
    AgcState, ChannelStatistics, DELAY_BINS, EstimatorState, MeasuredChannel, PilotHistory,
};
pub use step::{Chain, Step};
