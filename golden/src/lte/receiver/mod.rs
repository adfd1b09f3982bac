//! The downlink's whole receiver: for one subframe, and for a recording.

mod events;
mod pdsch;
mod scanner;

pub use events::{Acquisition, Equalised, Event, SystemInformation};
pub use pdsch::{DecodePdsch, DecodedPdsch, Demodulate};
pub use scanner::scan;
