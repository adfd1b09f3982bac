//! Reading users' files.

pub mod bit_string;
pub mod port_map;
pub mod record;
pub mod recording;
pub mod scenario;
pub mod soft_bits;
pub mod text;
pub mod vectors;
pub mod waveform;
