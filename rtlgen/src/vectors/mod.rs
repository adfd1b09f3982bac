//! Test vectors, with a testbench that needs nothing but a simulator.
//!
//! They come from a block's cases or from a subframe. Either way they become a `VectorSet`, which
//! alone writes the folder.

mod cases;
mod chain;
mod float_twin;
mod interference;
mod knobs;
mod memory_files;
mod roms;
mod scenario;
mod set;
mod setup;
mod signoff;
mod standalone;
mod taps;
mod testbench;
mod uplink;

use serde_json::Value;

pub use cases::case_vectors;
pub(crate) use cases::{make_plain, narrow, plain_cases};
pub(crate) use knobs::Knob;
pub use memory_files::complex_memory;
pub(crate) use roms::add_roms;
pub use scenario::Scenario;
pub use set::VectorSet;
pub(crate) use setup::{MAX_TBS, tbs_filling};
pub use setup::{Setup, coding_constants};
pub use signoff::signoff_vectors;
pub(crate) use taps::BlockSignals;
pub use taps::stage_sqnrs;
pub use uplink::UplinkScenario;

/// Adds the members of the object `more` to `object`.
fn merge(object: &mut Value, more: Value) {
    if let (Value::Object(members), Value::Object(more)) = (object, more) {
        members.extend(more);
    }
}
