//! Vector code. Each part gives the bits of a scalar model elsewhere, and is tested against it.

mod demapper;
pub(crate) mod llr_ops;
mod turbo;

pub(crate) use demapper::DemapperInput;
