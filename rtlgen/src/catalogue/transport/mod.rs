//! The transport channel: each block of the chain, beside the RTL that does its work.

mod assembler;
mod axi;
pub(super) mod coding;
mod combiner;
pub(super) mod decoding;
pub(super) mod demapper;
pub(super) mod demapper_corners;
mod external;
mod harq_corners;
mod harq_sequences;
mod memory_model;
pub(crate) mod receiver;
mod scaler;
mod scaler_corners;
mod tag;
mod transmission;
mod transmit;

use crate::entry::Entry;

pub(super) const ENTRIES: &[&[Entry]] = &[
    coding::ENTRIES,
    transmit::ENTRIES,
    demapper::ENTRIES,
    decoding::ENTRIES,
    combiner::ENTRIES,
    scaler::ENTRIES,
    assembler::ENTRIES,
    receiver::ENTRIES,
    external::ENTRIES,
];
