//! The sequences and reference signals of TS 36.211.

mod reference_signals;
mod sequences;

pub(crate) use reference_signals::crs_pattern;
pub use reference_signals::{CsiRs, Pilot, crs, csi_rs, dmrs, sync_signals};
pub(crate) use sequences::SYNC_LENGTH;
pub use sequences::{gold, pss, scramble, sss};
