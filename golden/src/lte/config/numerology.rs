//! The mapping of subcarriers to FFT bins, and the position of the FFT window, TS 36.211 §6.12.

use super::cell::{Cell, FftSize};
use crate::error::{Error, in_range, require};
use crate::fixed::Signal;

/// The FFT window opens this many samples early, at 1.92 MHz, so that a late timing estimate or an
/// early path causes no inter-symbol interference.
pub(crate) const WINDOW_ADVANCE: usize = 2;

/// The position of the guard interval and of the FFT window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// A CP, with a window that opens 1.04 µs before the CP's end.
    Early,
    /// A CP, with a window that opens at the CP's end.
    Flush,
    /// A cyclic postfix, with a window that opens at the symbol's start. This is not LTE.
    Postfix,
}

/// The position of the downlink's FFT window within the CP.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    advance: usize,
    pub(crate) is_rotated: bool,
}

impl Window {
    /// The window of [`Framing::Early`].
    pub const EARLY: Self = Self { advance: 16 * WINDOW_ADVANCE, is_rotated: true };

    /// A window that opens `advance` Ts, of 1 / 30.72 MHz, before the CP's end. If it `is_rotated`,
    /// a cyclic shift of its samples cancels the phase slope that this would cause.
    pub fn new(advance: usize, is_rotated: bool) -> Result<Self, Error> {
        Ok(Self { advance: in_range("window", advance, 0, 144)?, is_rotated })
    }

    /// The advance in Ts.
    pub fn advance(self) -> usize {
        self.advance
    }

    /// The advance in whole samples, rounded down.
    pub(crate) fn samples(self, size: FftSize) -> usize {
        self.advance * size.oversampling() / 16
    }
}

/// The signed distance of subcarrier `k` from DC, in subcarrier spacings.
pub(crate) fn signed_bin(subcarriers: usize, k: usize) -> i64 {
    k as i64 - (subcarriers / 2) as i64 + i64::from(k >= subcarriers / 2)
}

/// The FFT bin of each of `subcarriers` subcarriers around DC.
pub(crate) fn bins(size: FftSize, subcarriers: usize) -> impl Iterator<Item = usize> {
    (size.points() - subcarriers / 2..size.points()).chain(1..=subcarriers / 2)
}

/// Checks that `signal` has `each` complex values per antenna, and that the cell fits the FFT.
pub(crate) fn check_antennas(
    cell: &Cell,
    size: FftSize,
    signal: &Signal,
    each: usize,
) -> Result<(), Error> {
    require(size.holds(cell.bandwidth), "the FFT is too small for the bandwidth")?;
    let is_whole = !signal.is_empty() && signal.len().is_multiple_of(each);
    require(
        is_whole && signal.is_complex(),
        &format!("a subframe has {each} complex values for each antenna"),
    )
}
