//! From the antenna to the resource grid.

mod adc;
mod ofdm;

pub(crate) use adc::{decimate, derotate, hertz, turned_back};
pub use ofdm::Framing;
pub(crate) use ofdm::{WINDOW_ADVANCE, bins, check, signed_bin};
