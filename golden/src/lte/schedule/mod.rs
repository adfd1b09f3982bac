//! What one subframe carries, and where.

mod pdsch;

pub use pdsch::{CodewordFormat, CodewordPlan, Pdsch, Plan};
