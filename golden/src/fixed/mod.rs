//! Q formats, rounding and number types, with which one source gives both a fixed-point block and
//! its floating-point reference.
//!
//! A block is written once, in real units, for any [`Number`]. Sums and products are exact, as in
//! full-precision adders and multipliers. Precision is lost only where the block calls
//! [`Datapath::quantise`], which models a register of a given format and does nothing in floating
//! point. Compute-heavy blocks process several values at once as a [`SimdVector`].

#[cfg(test)]
pub(crate) mod audit;
mod datapath;
mod double;
mod exact;
mod float;
mod format;
mod iq;
mod llr;
mod number;
mod operand;
mod port;
mod reciprocal;
pub(crate) mod registers;
mod rounder;
mod signal;
mod simd_double;
mod table;
mod words;

pub(crate) use datapath::Datapath;
pub(crate) use double::Double;
pub(crate) use exact::Exact;
pub use format::{Format, Overflow, Rounding};
pub(crate) use iq::Iq;
pub use llr::Llr;
pub(crate) use number::{Number, SimdVector, with_simd};
pub(crate) use operand::Operand;
pub(crate) use port::Port;
pub use signal::Signal;
pub(crate) use table::Table;
pub use words::ChainFormats;
pub(crate) use words::FFT_STAGES;

/// The number type of a fixed-point stage that takes no fast path. Unit tests also track widths.
#[cfg(not(test))]
pub(crate) type Reference = Exact;
#[cfg(test)]
pub(crate) type Reference = audit::Audited;
