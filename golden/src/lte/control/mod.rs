//! The PBCH, the PCFICH and the PDCCH.

mod coding;
mod dci;
mod receiver;
mod region;
mod viterbi;

pub use coding::{Mib, Pdcch, pbch_bits, pcfich_bits};
pub use dci::{Dci, DciFormat, P_RNTI, SI_RNTI};
pub(crate) use receiver::control_symbols;
pub use receiver::{DecodePbch, DecodePcfich, DecodePdcch};
pub use region::ControlRegion;
pub use viterbi::Viterbi;
