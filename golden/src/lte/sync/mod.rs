//! Cell search, and timing and CFO estimation.

mod crs_sync;
mod pss_tables;
mod search;
mod timing;
mod track;

pub use crs_sync::MeasureCfo;
pub(crate) use crs_sync::{CrsSyncEstimate, estimate_sync};
pub(crate) use pss_tables::{pss_spectrum, pss_waveform};
pub(crate) use search::SSS_LOOKBACK;
pub use search::{SearchCell, Synchronisation};
pub use timing::{EstimateSlope, RemoveSlope, Slope, SlopeEstimator};
pub(crate) use track::SyncState;
