//! How a subframe's grid lies in its OFDM symbols, TS 36.211 §6.12.

use super::cell::{Cell, FftSize};
use crate::error::{Error, require};
use crate::fixed::Signal;

/// The FFT's window opens this many 1.92 MHz samples early, so that a late estimate of the timing
/// or an early path brings in nothing of the next symbol.
pub(crate) const WINDOW_ADVANCE: usize = 2;

/// Where a symbol's guard lies, and the FFT's window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// A prefix, and a window that opens 1.04 µs before its end.
    Early,
    /// A prefix, and a window that opens at its end.
    Flush,
    /// The symbol's head is repeated after it, and the window opens with the symbol. This is not LTE.
    Postfix,
}

/// How many subcarrier spacings above DC number `k` of `subcarriers` lies.
pub(crate) fn signed_bin(subcarriers: usize, k: usize) -> i64 {
    k as i64 - (subcarriers / 2) as i64 + i64::from(k >= subcarriers / 2)
}

/// The FFT bin of each of `subcarriers` subcarriers around DC.
pub(crate) fn bins(size: FftSize, subcarriers: usize) -> impl Iterator<Item = usize> {
    (size.points() - subcarriers / 2..size.points()).chain(1..=subcarriers / 2)
}

/// Whether `signal` has `each` complex values for each antenna, and the cell fits the FFT.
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
