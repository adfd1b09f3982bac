//! The PBCH, the PCFICH and the PDCCH.

mod coding;
mod dci;
mod receiver;
mod region;

pub use coding::{Mib, Pdcch, pbch_bits, pcfich_bits};
pub use dci::{Dci, DciFormat, P_RNTI, SI_RNTI};
pub use region::ControlRegion;
