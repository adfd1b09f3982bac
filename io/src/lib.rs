//! Readers of LLR files, of I/Q recordings, and of the system information in them.

// Its types are plain, and the manual describes the files.
#![allow(missing_docs)]

mod encoding;
pub mod raw;
pub mod recording;
mod resampler;
mod sample_format;
pub mod sib1;
mod sigmf;
pub mod soft_bits;
pub mod tuner;

pub use encoding::Encoding;
pub use sample_format::SampleFormat;
