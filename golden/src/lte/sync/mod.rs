//! Cell search, and timing and CFO estimation.

mod crs_sync;
mod search;
mod timing;
mod track;

pub use crs_sync::MeasureCfo;
pub(crate) use crs_sync::{CrsSyncEstimate, estimate_sync};
pub(crate) use search::SSS_LOOKBACK;
pub use search::{SearchCell, Synchronisation};
pub(crate) use timing::integer_signal;
pub use timing::{EstimateSlope, RemoveSlope, Slope, SlopeEstimator};
pub(crate) use track::SyncState;
