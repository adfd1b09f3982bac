//! The bit-exact model: LTE blocks in fixed point, each with its float twin.
//!
//! A soft bit is ln(P(0) / P(1)) throughout: positive means 0, and zero decides for 0.
//! Nothing here touches a file, a thread or a random number.
//!
//! ```
//! use bittrue_golden::{Crc, Design, StopRule, TurboDecoder, turbo_encode};
//!
//! let design = Design::default();
//! let bits = Crc::Crc24A.attach(&[true; 16]);
//! let soft = turbo_encode(&bits)?.map(|bit| if bit { -4.0 } else { 4.0 });
//! let input = design.quantiser().quantise(&soft).block;
//! let stop = StopRule::on_crc(design.iterations(), Crc::Crc24A);
//! let decoded = TurboDecoder::fixed(&design).decode(&input, stop);
//! assert_eq!((decoded.bits, decoded.crc_ok), (bits, Some(true)));
//! # Ok::<(), bittrue_golden::Error>(())
//! ```

mod address;
mod block_size;
mod bytes;
mod codeword;
mod crc;
mod cycles;
mod datapath;
mod design;
pub mod downlink;
mod error;
mod format;
mod lanes;
mod llr;
mod metric_bound;
mod modulo;
mod qpp;
mod qpp_table;
mod quantiser;
mod rate_match;
mod trellis;
mod turbo_decoder;
mod turbo_encoder;
#[doc(hidden)]
pub mod uplink;
mod vector;

pub use address::{AddressGenerator, RowAddresses};
pub use block_size::BlockSize;
pub use codeword::Codeword;
pub use crc::Crc;
pub use cycles::Cycles;
pub use design::{Design, DesignFields, MetricStyle, Schedule};
pub use error::Error;
pub use format::{Format, Overflow, Rounding};
pub use lanes::{LaneRule, Lanes};
pub use llr::Llr;
pub use qpp::Qpp;
pub use quantiser::{Quantised, Quantiser};
pub use rate_match::{RateMatcher, RedundancyVersion};
pub use turbo_decoder::{
    Arithmetic, Constituent, Decoded, Fixed, HalfIteration, Iterations, LogMap, Map, MaxLogMap,
    StopRule, TurboDecoder,
};
pub use turbo_encoder::turbo_encode;
pub use vector::InstructionSet;

/// The parts inside the decoder, for the crates that generate and check its RTL.
/// They follow the hardware, and are no stable interface.
#[doc(hidden)]
pub mod internals {
    pub use crate::address::{Address, StartValues};
    pub use crate::bytes::unpacked;
    pub use crate::datapath::Words;
    pub use crate::metric_bound::MetricBound;
    pub use crate::modulo::modulo;
    pub use crate::trellis::{STATES, next_state, parity, previous_state, tail_input};
    pub use crate::turbo_decoder::arithmetic::Operations;
    pub use crate::turbo_decoder::lane::{Metrics, Step, alpha, beta, llr};
    pub use crate::vector::vectorised;
}
