//! From a grid and its channel estimate to LLRs.

mod back_off;
mod closed_form;
mod covariance;
mod demapper;
mod detector;
mod ill_conditioned;
mod linear;
mod maximum_likelihood;
mod observation;
mod pdsch;
mod suppression;
mod whitening;

pub use covariance::Covariance;
pub use demapper::Demap;
pub use detector::{Detect, Detector, Equalise, SoftSymbols};
pub use maximum_likelihood::DetectMl;
pub use observation::Observation;
pub use pdsch::{DemapBiased, DemapPdsch, Demapped};
pub use suppression::DemapWithInterferers;
pub use whitening::Whiten;
