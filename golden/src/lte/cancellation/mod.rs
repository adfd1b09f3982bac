//! Cancellation of another cell's reference and synchronisation signals.

mod average;
mod canceller;
mod search;
mod symbols;

pub use canceller::{CancelCrs, Canceller};
