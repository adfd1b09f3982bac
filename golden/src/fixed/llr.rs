//! The fixed-point LLR.

use super::format::{Format, Overflow, Rounding};
use crate::error::{Error, in_range};

/// A quantised log-likelihood ratio, in proportion to ln(P(0) / P(1)).
///
/// Positive means 0, negative means 1, and zero is decided as 0. The range is symmetric: every
/// input reads the most negative code of its format as the next code up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Llr(i16);

impl Llr {
    /// The format of LLRs with 2 to 16 `bits`. It rounds ties away from zero and saturates
    /// symmetrically.
    pub fn format(bits: u32) -> Result<Format, Error> {
        let bits = in_range("bits", bits, 2, 16)?;
        Format::new(bits, 0, Rounding::HalfAway, Overflow::Symmetric)
    }

    /// The LLR with this code, saturated to ±32767.
    #[inline]
    pub fn new(code: i64) -> Self {
        Self(code.clamp((-i16::MAX).into(), i16::MAX.into()) as i16)
    }

    /// The integer code.
    #[inline]
    pub fn code(self) -> i16 {
        self.0
    }

    /// The hard decision: `true` for a 1.
    #[inline]
    pub fn bit(self) -> bool {
        self.0 < 0
    }

    /// `Format::quantise` for codes up to `max`, in a form that vectorises.
    #[inline(always)]
    pub(crate) fn nearest(value: f64, max: f64) -> Self {
        // Adding this constant leaves an integer in the low bits of the double's mantissa.
        const OFFSET: f64 = (3u64 << 51) as f64;
        let value = if value.is_nan() { 0.0 } else { value };
        let limited = if value.abs() < max { value } else { max.copysign(value) };
        Self(((limited + 0.5f64.next_down().copysign(limited)).trunc() + OFFSET).to_bits() as i16)
    }

    /// The caller keeps `code` above `i16::MIN`.
    #[inline]
    pub(crate) fn from_symmetric(code: i16) -> Self {
        Self(code)
    }
}
