//! Running a block's model, from a record of named inputs to named outputs.

// The manual describes records and their fields.
#![allow(missing_docs)]

#[macro_use]
mod output;

mod call;
pub mod downlink_names;
pub(crate) mod fields;
mod record;
mod state;

pub use output::{Output, Outputs};
pub(crate) use record::MAX_LENGTH;
pub use record::Record;
pub use state::Model;

pub use crate::released::model_block::Block;
