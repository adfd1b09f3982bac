//! A receiver's word lengths and architecture: the one source of the model, the RTL and the vectors.

mod checked;
mod cycles;

pub use checked::{Design, DesignFields, MetricStyle, Schedule};
pub use cycles::Cycles;
