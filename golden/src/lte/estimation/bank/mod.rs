//! The streaming receiver's channel estimator. It measures the delay spread, the Doppler spread and
//! the SNR, and picks its Wiener filters from a finite bank.

mod crs;
mod dmrs;
mod filters;
mod interpolate;
mod patterns;
mod pusch;
mod statistics;

pub(super) use crs::bank_from_crs;
pub(super) use dmrs::{bank_from_dmrs, port_power};
pub(crate) use filters::{Filter, HEADROOM};
pub(crate) use patterns::Pattern;
pub(crate) use pusch::bank_from_pusch;
pub(crate) use statistics::{WINDOW_LENGTHS, profile_window};
