//! From a grid and its channel estimate to soft bits.

mod back_off;
mod covariance;
mod detector;
mod ill_conditioned;
mod likelihood;
mod observation;
mod suppression;
mod whitening;

pub use covariance::Covariance;
pub use detector::Detector;
pub(crate) use observation::Observation;
pub(crate) use whitening::whiten;
