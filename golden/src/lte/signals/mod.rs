//! The sequences and reference signals of TS 36.211.

mod csi_rs;
mod reference_signals;
mod sequences;

pub use csi_rs::CsiRs;
pub use reference_signals::{Pilot, crs, dmrs, sync_signals};
pub(crate) use sequences::pss_phases;
pub use sequences::{gold, pss, scramble, sss};
