//! The wide search for the cells in a recording.
//!
//! It stands for the software that tunes a radio before the receiver starts, so it is in floating
//! point and the same for every design. The PSS gives hypotheses of timing and CFO, the SSS makes
//! candidates of them, and the CRS confirm a candidate and measure it.

mod crs;
mod detected;
mod narrowband;
mod pss;
mod score;
mod search;
mod sss;

pub use detected::DetectedCell;
pub(crate) use narrowband::Narrowband;
pub(crate) use search::find_cells;
