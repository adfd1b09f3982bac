//! Drives Verilator, and compares the RTL with the model.

mod check;
mod compile;
mod error;
mod plan;
mod rtl_decoder;
mod simulator;
mod timing;
mod tools;
mod verify;

pub use check::{Fault, Mismatch};
pub use compile::Rtl;
pub use error::Error;
pub use rtl_decoder::RtlDecoder;
pub use timing::Latency;
pub use tools::{Toolchain, cache_directory};
pub use verify::{BlockReport, Report, Verification};
