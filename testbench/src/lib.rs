//! Drives the hardware tools: Verilator to verify RTL against the model, and Yosys and nextpnr to
//! measure its resources and Fmax.

mod batch;
mod builtin_rtl;
mod cache;
mod case_id;
mod check;
mod compile;
mod coverage;
mod error;
mod harness;
mod install;
mod known_answers;
mod parallel;
mod plan;
mod qualify;
mod released;
mod rtl_block;
mod rtl_decoder;
mod simulator;
mod synthesis;
mod timing;
mod tools;
mod used_sources;
mod user_rtl;
mod verify;

pub use bittrue_mutate::Mutant;
pub use builtin_rtl::Rtl;
pub use cache::cache_directory;
pub use case_id::CaseId;
pub use check::{Fault, Mismatch};
pub use coverage::Coverage;
pub use error::Error;
pub use known_answers::{KnownAnswer, known_answers};
pub use qualify::{Campaign, Proof, Qualification, Survivor};
pub use released::Verification;
pub use rtl_block::RtlBlock;
pub use rtl_decoder::RtlDecoder;
pub use synthesis::{CriticalPath, Resources, Synthesis, SynthesisTools, Target};
pub use timing::{Latency, Throughput};
pub use tools::Toolchain;
pub use user_rtl::{UserDecoder, UserRegression, UserReport, UserRtl, UserRun};
pub use verify::{BlockReport, Regression, Report};
