//! The downlink's transmitter.

mod grid;
mod ofdm;
mod precoder;
mod qam;

pub use grid::{CodedGrid, Mapped, ResourceGrid};
pub use ofdm::OfdmModulate;
pub use precoder::Precode;
pub use qam::Modulate;
