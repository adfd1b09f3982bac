//! Vector code. Each part gives the bits of a scalar model elsewhere, and is tested against it.

mod demapper;
pub(crate) mod soft_bits;
mod turbo;

pub(crate) use demapper::Symbols;
