//! The physical uplink shared channel (PUSCH).

mod dmrs;
mod dmrs_table;
mod estimator;
mod grant;
mod receiver;
mod sc_fdma;
mod transmitter;

pub use dmrs::PuschDmrs;
pub use estimator::{ChannelEstimate, EstimatePusch};
pub use grant::Pusch;
pub use receiver::{DemapPusch, EqualisePusch};
pub use sc_fdma::{ScFdmaDemodulate, ScFdmaModulate};
pub use transmitter::{ModulatePusch, PuschGrid, Spread};
