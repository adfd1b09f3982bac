//! Functional coverage: the bins that a block's stimulus must hit, and the tally of those that it did.
//!
//! A [`Coverpoint`] samples one quantity from an [`Observed`] test case, and sorts it into [`Bin`]s.
//! It reads nothing but beats and constants, so any stimulus can be measured, whoever made it.

mod conditions;
mod coverpoint;
mod limits;
mod observed;
mod tally;

pub use conditions::{Conditions, Phase};
pub use coverpoint::{Bin, Coverpoint};
pub use limits::Limits;
pub use observed::{Constants, Observed};
pub use tally::{BinCoverage, Hits, Tally};
