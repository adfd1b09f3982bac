//! Signal processing that is independent of LTE.

mod cordic;
mod fft;
mod fir;
mod nco;

pub(crate) use cordic::{TURN, argument};
pub use fft::float_dft;
pub(crate) use fft::transform;
pub(crate) use fir::decimate;
pub(crate) use nco::{derotate, derotate_by};
