//! What a scan of a recording reports.

use num_complex::Complex64;

use crate::fixed::Signal;
use crate::lte::acquisition::DetectedCell;
use crate::lte::config::Cell;
use crate::lte::control::{Dci, Mib, Pdcch};
use crate::lte::schedule::Pdsch;
use crate::lte::transport::{TransportBlock, TransportFormat};

/// The result of cell acquisition.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Acquisition {
    /// The cell. Without a MIB, its bandwidth and ports are inferred from the CRS that are present.
    pub cell: Cell,
    /// Its first MIB, if one decoded.
    pub mib: Option<Mib>,
    /// The CFO in Hz.
    pub frequency_offset: f64,
    /// The first sample of the frame in which the cell was found. It may precede the recording.
    pub frame_start: i64,
    /// Whether the design's own cell search finds the cell too, in one subframe with the CFO removed.
    /// `None` in TDD, which that search does not know.
    pub is_found_by_design: Option<bool>,
}

/// What the receiver sees in one subframe.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// The channel estimate on each subcarrier of the first OFDM symbol, by port and then by antenna.
    pub channel: Vec<Vec<Complex64>>,
    /// The PBCH's equalised symbols, if the subframe has a MIB.
    pub pbch: Vec<Complex64>,
}

/// A grant of the common search space, and its data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SystemInformation {
    /// The system frame number.
    pub frame: usize,
    /// The subframe number.
    pub subframe: usize,
    /// The PDCCH that carried the grant.
    pub pdcch: Pdcch,
    /// The grant's fields.
    pub dci: Dci,
    /// The granted PDSCH.
    pub pdsch: Pdsch,
    /// The number of the PDSCH's REs.
    pub elements: usize,
    /// The decoded transport block.
    pub block: TransportBlock,
    /// The equalised symbols that it was decoded from.
    pub equalised: Equalised,
}

/// One codeword at the detector's output, with all the parameters needed to decode it.
#[derive(Clone, Debug, PartialEq)]
pub struct Equalised {
    /// The transport format.
    pub format: TransportFormat,
    /// The scrambling sequence's initial value.
    pub c_init: u32,
    /// The equalised symbols.
    pub symbols: Signal,
    /// Each symbol's SINR, as a linear ratio.
    pub weights: Signal,
}

/// What `scan` finds, in the order of the recording.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A cell was acquired, for the first time or after it was lost.
    Cell(Acquisition),
    /// A subframe's control format indicator.
    Cfi {
        /// The subframe number.
        subframe: usize,
        /// 1 to 3.
        cfi: usize,
    },
    /// System information or paging.
    Data(Box<SystemInformation>),
    /// The cells that a wide search has found, the strongest first.
    Detected(Vec<DetectedCell>),
    /// One of the first subframes after an acquisition.
    Snapshot(Box<Snapshot>),
}
