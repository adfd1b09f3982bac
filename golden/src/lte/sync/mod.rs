//! Cell search, and the estimation of timing and frequency offsets.

mod search;
mod survey;
mod timing;
mod track;

pub(crate) use search::SSS_REACH;
pub use search::{SearchCell, Synchronisation};
pub use survey::MeasureCfo;
pub(crate) use survey::{Survey, survey};
pub(crate) use timing::whole_numbers;
pub use timing::{EstimateSlope, RemoveSlope, Slope, SlopeEstimator};
pub(crate) use track::Track;
