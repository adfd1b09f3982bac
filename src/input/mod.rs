//! Reading users' files.

pub mod bit_string;
pub mod numbers;
pub mod record;
pub mod recording;
pub mod soft_bits;
pub mod text;
