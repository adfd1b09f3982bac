//! What a scan of a recording reports.

use crate::fixed::Signal;
use crate::lte::config::Cell;
use crate::lte::control::{Dci, Mib, Pdcch};
use crate::lte::schedule::Pdsch;
use crate::lte::transport::{TransportBlock, TransportFormat};

/// A cell, as it was found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Acquisition {
    /// The cell. Without a MIB, its bandwidth and ports are those whose pilots the recording shows.
    pub cell: Cell,
    /// Its first MIB, if one decoded.
    pub mib: Option<Mib>,
    /// In Hz.
    pub frequency_offset: f64,
    /// The first sample of the frame in which it was found. It may lie before the recording's.
    pub frame_start: i64,
}

/// A grant of the common search space, and its data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SystemInformation {
    /// The frame's number.
    pub frame: usize,
    /// The subframe's.
    pub subframe: usize,
    /// The control message.
    pub pdcch: Pdcch,
    /// Its fields.
    pub dci: Dci,
    /// What it grants.
    pub pdsch: Pdsch,
    /// The resource elements of that.
    pub elements: usize,
    /// The data.
    pub block: TransportBlock,
    /// What it was decoded from.
    pub equalised: Equalised,
}

/// One code word as it leaves the detector, with all that its decoding depends on.
#[derive(Clone, Debug, PartialEq)]
pub struct Equalised {
    /// How it is coded.
    pub format: TransportFormat,
    /// The scrambler's seed.
    pub c_init: u32,
    /// Its symbols.
    pub symbols: Signal,
    /// Their signal-to-noise ratios.
    pub weights: Signal,
}

/// What `scan` finds, in the order of the recording.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A cell, at first or after it was lost.
    Cell(Acquisition),
    /// A subframe's control format indicator.
    Cfi {
        /// The subframe's number.
        subframe: usize,
        /// 1 to 3.
        cfi: usize,
    },
    /// System information or paging.
    Data(Box<SystemInformation>),
}
