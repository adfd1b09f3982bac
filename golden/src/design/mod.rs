//! A receiver's word lengths and architecture: the one source of the model, the RTL and the vectors.

mod checked;
mod cycles;
mod decoder;
mod fields;
mod formats;

pub use checked::Design;
pub use cycles::Cycles;
pub use fields::{DesignFields, MetricStyle, Schedule};
