//! The bit-exact model: LTE physical-layer blocks in fixed point, each with a floating-point
//! reference.
//!
//! An LLR (soft bit) is ln(P(0) / P(1)) throughout: positive means 0, and zero is decided as 0. The
//! crate does no I/O, starts no threads and draws no random numbers.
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

mod design;
pub mod downlink;
mod dsp;
mod error;
mod fec;
mod fixed;
mod instruction_set;
mod lte;
mod simd;
pub mod steps;
pub mod uplink;

pub use crate::design::{
    Architecture, Cycles, Design, DesignFields, FormatChoices, MetricStyle, Schedule,
};
pub use crate::error::Error;
pub use crate::fec::Crc;
pub use crate::fec::turbo::{
    AddressGenerator, Arithmetic, BlockSize, Codeword, Constituent, Decoded, Fixed, HalfIteration,
    Iterations, LaneRule, Lanes, LogMap, Map, MaxLogMap, Qpp, Quantised, Quantiser, RateMatcher,
    RedundancyVersion, RowAddresses, StopRule, TurboDecoder, turbo_encode,
};
pub use crate::fixed::{Format, Llr, Overflow, Rounding};
pub use crate::instruction_set::InstructionSet;

/// The decoder's building blocks, for the crates that generate and verify its RTL. They follow the
/// hardware, and are not a stable interface.
#[doc(hidden)]
pub mod internals {
    pub use crate::design::OptionalKey;
    pub use crate::dsp::float_dft;
    pub use crate::fec::turbo::{
        Address, BranchMetrics, MetricBound, Metrics, Operations, STATES, StartValues, alpha, beta,
        llr, modulo, next_state, parity, previous_state, tail_input,
    };
    pub use crate::fec::{circular_buffer, unpacked};
    pub use crate::fixed::ChainFormats;
    pub use crate::instruction_set::vectorised;
    pub use crate::lte::rom::{Rom, roms};
}
