//! The model of the RTL's modulo unit.

use std::num::NonZeroU16;

/// The remainder by restoring division. It takes one shift, compare and subtract step for each bit
/// of the dividend, so it is correct for a divisor of any size.
pub fn modulo(dividend: u64, divisor: NonZeroU16) -> u16 {
    let divisor = u64::from(divisor.get());
    let remainder = (0..u64::BITS).rev().fold(0, |remainder, place| {
        let shifted = (remainder << 1) | ((dividend >> place) & 1);
        shifted.checked_sub(divisor).unwrap_or(shifted)
    });
    remainder as u16
}
