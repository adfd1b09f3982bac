//! Q formats, rounding and number types, with which one source gives both a fixed-point block and
//! its floating-point reference.
//!
//! A block is written once, in real units, for any [`Number`]. Sums and products are exact, as in
//! full-precision adders and multipliers. Precision is lost only where the block calls
//! [`Datapath::quantise`], which models a register of a given format and does nothing in floating
//! point. Compute-heavy blocks process several values at once as a [`SimdVector`].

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
mod rounder;
mod signal;
mod simd_double;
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
pub use words::ChainFormats;
