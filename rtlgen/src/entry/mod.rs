//! What the catalogue knows of one block.

mod block;
mod parameter;
mod rtl;
pub(crate) mod standalone;
mod subframe;

pub use block::{Entry, Form, Signature, Stimulus};
pub use parameter::{FormatOf, Kind, Parameter};
pub use rtl::{Constraints, Prediction, Rtl, Sizes, Timed, Timing};
pub(crate) use standalone::DATA;
pub use standalone::{Answer, PlainStream, Setting, Settings, Standalone};
pub(crate) use subframe::Disturbance;
pub use subframe::{Link, Pilots, Tapped};
