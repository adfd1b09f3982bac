//! The interface from before the catalogue, for the programs that use it. It never grows.

pub(crate) mod block;
pub(crate) mod chain_block;
pub(crate) mod model_block;
