//! The iteration limit and CRC-based early stopping.

use std::fmt;

use crate::error::{Error, in_range};
use crate::fec::crc::Crc;

/// A limit of 1 to 63 full iterations. A full iteration runs both SISO decoders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Iterations(u32);

impl Iterations {
    /// The largest limit that the RTL supports.
    pub const MAX: Self = Self(63);

    /// A limit of `count` iterations.
    pub fn new(count: u32) -> Result<Self, Error> {
        in_range("iterations", count, 1, Self::MAX.0).map(Self)
    }

    /// The limit.
    pub fn count(self) -> u32 {
        self.0
    }
}

impl fmt::Display for Iterations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// When the decoder stops iterating.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StopRule {
    /// The iteration limit.
    pub limit: Iterations,
    /// The CRC that ends the block, if it has one.
    pub crc: Option<Crc>,
    /// Whether to stop early when the CRC passes after a full iteration.
    pub early: bool,
}

impl StopRule {
    /// Runs every iteration, and checks nothing.
    pub fn after(limit: Iterations) -> Self {
        Self { limit, crc: None, early: false }
    }

    /// Stops after the first iteration at which the CRC passes.
    pub fn on_crc(limit: Iterations, crc: Crc) -> Self {
        Self { limit, crc: Some(crc), early: true }
    }

    /// The same rule, but every iteration runs. The CRC is still reported.
    pub fn without_early_stop(self) -> Self {
        Self { early: false, ..self }
    }

    pub(crate) fn is_met(self, iterations: u32, crc_ok: Option<bool>) -> bool {
        iterations == self.limit.0 || (self.early && crc_ok == Some(true))
    }
}

/// Whether a block counts as decoded. The all-zero word passes every CRC, and is also what all-zero
/// LLRs decode to, so it counts only if none of its output LLRs is zero (a tie).
pub(crate) fn is_good(crc_holds: bool, has_a_one: bool, has_a_tie: bool) -> bool {
    crc_holds && (has_a_one || !has_a_tie)
}
