//! The downlink's physical channels and signals, and its receiver up to the detector.

mod control;
mod interference;
mod receiver;
mod reference_signals;
pub(super) mod transmitter;

use crate::entry::Entry;

pub(super) const ENTRIES: &[&[Entry]] = &[
    reference_signals::ENTRIES,
    control::ENTRIES,
    transmitter::ENTRIES,
    receiver::ENTRIES,
    interference::ENTRIES,
];
