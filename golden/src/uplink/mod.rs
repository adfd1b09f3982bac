//! The LTE uplink's shared channel (FDD, one antenna, no control information).
//!
//! It shares the downlink's coding, modulation, stages and word lengths, and so its `Chain`.

mod dmrs;
mod dmrs_table;
mod pusch;
mod receiver;
mod sc_fdma;
mod transmitter;

pub use dmrs::PuschDmrs;
pub use pusch::Pusch;
