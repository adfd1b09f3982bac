//! The CRCs, the turbo code and the convolutional code of TS 36.212.

mod bytes;
mod convolutional;
mod crc;
pub(crate) mod turbo;

pub use bytes::unpacked;
pub use convolutional::{circular_buffer, convolutional_encode};
pub(crate) use convolutional::{subblock_order, viterbi};
pub use crc::Crc;
