//! A receiver's word lengths and architecture, from which the model, the RTL and the test vectors
//! are all derived. See docs/reference/designs.md.

mod checked;
mod cycles;
mod decoder;
mod fields;
mod format_choices;
mod formats;

pub use checked::Design;
pub use cycles::Cycles;
pub use fields::{Architecture, DesignFields, MetricStyle, OptionalKey, Schedule};
pub use format_choices::FormatChoices;
