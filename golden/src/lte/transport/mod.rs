//! The transport channel, between transport blocks and codewords: TS 36.212 §5.1.

mod decoding;
mod dematcher;
mod format;
mod harq;
mod scaler;
mod segmentation;
mod turbo;

pub use decoding::{Combined, DecodeCombined, TransportBlock};
pub use dematcher::RateDematch;
pub use format::TransportFormat;
pub use harq::{Combine, DecodeTransport, SoftBuffer};
pub use scaler::Scale;
pub use segmentation::Segmentation;
pub use turbo::{DecodedBlock, TurboDecode};
