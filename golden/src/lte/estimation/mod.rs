//! Channel and noise estimation.

mod bank;
mod estimator;
mod interpolation;
mod joint;
mod pilot_rows;
mod received;
mod steps;
mod wiener;
mod wiener_filter;

pub(crate) use bank::{Filter, HEADROOM, Pattern, WINDOW_LENGTHS, bank_from_pusch, profile_window};
pub use estimator::Estimator;
pub use joint::EstimateJointly;
pub(crate) use pilot_rows::{
    Grids, PilotRow, group_by_prb, mean_power, noise_floor, second_differences,
};
pub use received::Received;
pub use steps::{
    DetectCoScheduledUe, EstimateFromCrs, EstimateFromDmrs, EstimateFromPilots, MeasureCsiRs,
};
pub(crate) use wiener::WienerInterpolator;
pub use wiener_filter::Wiener;
