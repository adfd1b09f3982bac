//! The transport channel, between transport blocks and code words: TS 36.212 §5.1.

mod decoding;
mod format;
mod harq;

pub use decoding::{Combined, FloatDecoder, TransportBlock};
pub use format::{Segmentation, TransportFormat};
pub use harq::SoftBuffer;
