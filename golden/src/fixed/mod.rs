//! Formats, rounding and number types: one source for a fixed-point block and its float twin.
//!
//! A block is written once, in real units, for any [`Number`]. Sums and products are exact, as in
//! full-width adders and multipliers. Precision is lost only where the block says so, by passing a
//! value through [`Datapath::quantise`] into a format: that is a register. For floats, holding does nothing.
//! A block with much to do takes several values side by side, as [`SimdVector`].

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
pub use words::Words;
