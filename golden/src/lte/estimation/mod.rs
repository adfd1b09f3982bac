//! Channel and noise estimation.

mod estimator;
mod interpolation;
mod pilot_rows;
mod plain_estimates;
mod wiener;
mod wiener_filter;

pub(crate) use estimator::{estimate, estimate_by_block};
pub(crate) use pilot_rows::{
    Grids, PilotRow, bends, by_block, dmrs_noise, mean_power, noise_floor,
};
pub(crate) use wiener::{Smoother, wiener_from_crs, wiener_from_dmrs};
pub use wiener_filter::Wiener;
