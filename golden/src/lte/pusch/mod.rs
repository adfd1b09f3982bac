//! The uplink's shared channel.

mod dmrs;
mod dmrs_table;
mod grant;
mod receiver;
mod sc_fdma;
mod transmitter;

pub use dmrs::PuschDmrs;
pub use grant::Pusch;
