//! From the antenna to the resource grid.

mod adc;
mod agc;
mod decimator;
mod derotator;
mod fft;

pub use adc::Adc;
pub use agc::{Agc, Digitised};
pub use decimator::Decimate;
pub use derotator::Derotate;
pub use fft::OfdmDemodulate;
