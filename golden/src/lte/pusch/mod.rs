//! The physical uplink shared channel (PUSCH).

mod dmrs;
mod dmrs_table;
mod grant;
mod receiver;
mod sc_fdma;
mod transmitter;

pub use dmrs::PuschDmrs;
pub use grant::Pusch;
pub use receiver::{ChannelEstimate, DemapPusch, EqualisePusch, EstimatePusch};
pub use sc_fdma::{ScFdmaDemodulate, ScFdmaModulate};
pub use transmitter::{ModulatePusch, PuschGrid, Spread};
