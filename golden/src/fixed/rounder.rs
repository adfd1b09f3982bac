//! Rounding a double to a multiple of a format's LSB.

use super::format::Format;
use super::operand::{Operand, power_of_two};

/// The constants for rounding and saturating to one format.
#[derive(Clone, Copy)]
pub(crate) struct Rounder {
    pub(super) limit: f64,
    /// Half an LSB.
    pub(super) half: f64,
    /// A double of this size has the format's LSB as its last bit, so adding it rounds to that LSB.
    pub(super) offset: f64,
}

impl Rounder {
    #[inline(always)]
    pub(super) fn of(format: Format) -> Self {
        let step = power_of_two(-(format.fraction_bits() as i32));
        Self {
            limit: format.max() as f64 * step,
            half: step / 2.0,
            offset: 1.5 * power_of_two(52) * step,
        }
    }

    /// Returns the saturated value, that value rounded with ties to even, and whether it is a tie.
    #[inline(always)]
    pub(super) fn nearest(self, value: f64) -> (f64, f64, bool) {
        let value = value.larger(-self.limit).smaller(self.limit);
        let even = (value + self.offset) - self.offset;
        (value, even, (value - even).abs() == self.half)
    }
}
