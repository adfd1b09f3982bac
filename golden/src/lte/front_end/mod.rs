//! From the antenna to the resource grid.

mod adc;
mod decimator;
mod derotator;
mod fft;

pub use adc::{Adc, Digitised};
pub use decimator::Decimate;
pub use derotator::Derotate;
pub use fft::OfdmDemodulate;
