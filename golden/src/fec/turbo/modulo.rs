//! The modulo unit.

use std::num::NonZeroU16;

/// The remainder by shift, compare and subtract: one step for each bit of the dividend, which is
/// what makes it right for a divisor of any size.
pub fn modulo(dividend: u64, divisor: NonZeroU16) -> u16 {
    let divisor = u64::from(divisor.get());
    let remainder = (0..u64::BITS).rev().fold(0, |remainder, place| {
        let shifted = (remainder << 1) | ((dividend >> place) & 1);
        shifted.checked_sub(divisor).unwrap_or(shifted)
    });
    remainder as u16
}
