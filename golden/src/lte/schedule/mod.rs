//! What one subframe carries, and where.

mod pdsch;
mod plan;
mod subframe;

pub use pdsch::{CodewordFormat, Pdsch};
pub use plan::{CodewordPlan, Plan, pdsch_elements};
pub use subframe::{Subframe, csi_rs};
