//! The readers of what users record: soft bits, samples and waveforms; and of port maps and vectors.
//!
//! This crate serves the command, and is no stable interface.

// Its types are plain, and the manual describes the files.
#![allow(missing_docs)]

mod encoding;
pub mod port_map;
pub mod recording;
mod sample_format;
mod sigmf;
pub mod soft_bits;
pub mod vectors;
pub mod waveform;

pub use encoding::Encoding;
pub use sample_format::SampleFormat;
