//! SIMD code. Each part is bit-exact with a scalar model elsewhere, and is tested against it.

mod demapper;
pub(crate) mod llr_ops;
mod turbo;

pub(crate) use demapper::DemapperInput;
