//! Test vectors, with a testbench that needs nothing but a simulator.
//!
//! They come from a block's cases or from a subframe. Either way they become a `VectorSet`, which
//! alone writes the folder.

mod cases;
mod chain;
mod interference;
mod memory_files;
mod scenario;
mod set;
mod taps;
mod testbench;
mod uplink;

pub use cases::case_vectors;
pub use memory_files::complex_memory;
pub use scenario::Scenario;
pub(crate) use taps::BlockSignals;
pub use taps::stage_sqnrs;
pub use uplink::UplinkScenario;
