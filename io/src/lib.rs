//! Readers of LLR files and I/Q recordings.

// Its types are plain, and the manual describes the files.
#![allow(missing_docs)]

mod encoding;
pub mod recording;
mod sample_format;
mod sigmf;
pub mod soft_bits;

pub use encoding::Encoding;
pub use sample_format::SampleFormat;
