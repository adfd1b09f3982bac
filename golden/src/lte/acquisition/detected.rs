//! The result of the wide search.

use crate::lte::config::{CellId, CyclicPrefix, Duplex};

/// A cell that the wide search has found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DetectedCell {
    /// The physical cell identity.
    pub id: CellId,
    /// FDD or TDD.
    pub duplex: Duplex,
    /// The CP length.
    pub prefix: CyclicPrefix,
    /// The CFO in Hz.
    pub frequency_offset: f64,
    /// The mean power of one CRS RE of port 0, in the samples' unit squared.
    pub rsrp: f64,
    /// That power over the noise and interference on the same REs, as a linear ratio.
    pub snr: f64,
    /// The first half frame in which it is present: its first sample at 1.92 MHz from the start of the
    /// search, and its first subframe's number, which is 0 or 5.
    pub(crate) start: f64,
    pub(crate) subframe: usize,
    /// The samples at 1.92 MHz by which each subframe is too long.
    pub(crate) drift: f64,
}
