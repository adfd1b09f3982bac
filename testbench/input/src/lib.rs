//! The readers of what the scoreboard judges: waveforms, port maps and folders of vectors.

// Its types are plain, and the manual describes the files.
#![allow(missing_docs)]

pub mod port_map;
pub mod vectors;
pub mod waveform;

pub use bittrue_io::{Encoding, SampleFormat, recording, soft_bits};
