//! Drives the hardware tools: Verilator against the model, and Yosys and nextpnr for size and speed.

mod cache;
mod check;
mod compile;
mod coverage;
mod error;
mod plan;
mod rtl_decoder;
mod simulator;
mod synthesis;
mod timing;
mod tools;
mod verify;
mod wheels;

pub use cache::cache_directory;
pub use check::{Fault, Mismatch};
pub use compile::Rtl;
pub use coverage::Coverage;
pub use error::Error;
pub use rtl_decoder::RtlDecoder;
pub use synthesis::{CriticalPath, Resources, Synthesis, SynthesisTools, Target};
pub use timing::Latency;
pub use tools::Toolchain;
pub use verify::{BlockReport, Report, Verification};
