//! The turbo decoder and its parts.

mod addresses;
pub(crate) mod decoder;
mod extract;
mod interleaver;
mod lane;
mod lane_corners;
mod modulo;
mod packets;
mod peripheral;
mod polynomials;
mod trace;

use crate::entry::Entry;

pub(super) const ENTRIES: &[&[Entry]] = &[
    modulo::ENTRIES,
    addresses::ENTRIES,
    interleaver::ENTRIES,
    extract::ENTRIES,
    lane::ENTRIES,
    decoder::ENTRIES,
    peripheral::ENTRIES,
];
