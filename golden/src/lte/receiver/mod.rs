//! The downlink's whole receiver: for one subframe, and for a recording.

mod acquire;
mod buffer;
mod events;
mod follow;
mod grants;
mod pdsch;
mod scanner;

pub use events::{Acquisition, Equalised, Event, Snapshot, SystemInformation};
pub use pdsch::{DecodePdsch, DecodedPdsch, Demodulate};
pub use scanner::{Scan, scan};
