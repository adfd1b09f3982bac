//! Signal processing that is independent of LTE.

mod cordic;
mod fft;
mod fir;
mod integer_math;
mod nco;
mod scaling;
mod sdf;

pub(crate) use cordic::{TURN, argument};
pub use fft::float_dft;
pub(crate) use fft::transform;
pub(crate) use fir::{decimate, decimator_taps};
pub(crate) use integer_math::{Q48, unit_circle};
pub(crate) use nco::{SineTable, derotate, derotate_by};
