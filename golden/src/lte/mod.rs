//! The LTE physical layer, by function.

pub(crate) mod acquisition;
pub(crate) mod cancellation;
pub(crate) mod chain;
pub(crate) mod config;
pub(crate) mod control;
pub(crate) mod detection;
pub(crate) mod estimation;
pub(crate) mod front_end;
pub(crate) mod pusch;
pub(crate) mod receiver;
pub(crate) mod rom;
pub(crate) mod schedule;
mod shorthands;
pub(crate) mod signals;
pub(crate) mod sync;
#[cfg(test)]
mod tests;
pub(crate) mod transport;
pub(crate) mod tx;
