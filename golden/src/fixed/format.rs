//! Two's-complement Q formats, chosen at run time. docs/reference/fixed-point.md has the equations.

use serde::{Deserialize, Serialize};

use crate::error::{Error, in_range};

/// The rounding mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rounding {
    /// Towards minus infinity (truncation): the low bits are dropped.
    Floor,
    /// Towards zero.
    TowardZero,
    /// To the nearest code, with ties away from zero.
    HalfAway,
    /// To the nearest code, with ties to even (convergent rounding).
    HalfEven,
}

/// The overflow mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Overflow {
    /// Two's-complement wrap-around: the high bits are dropped.
    Wrap,
    /// Saturation to the largest or the smallest code.
    Saturate,
    /// As `Saturate`, but the most negative code is never used, so negation is always exact.
    Symmetric,
}

/// A signed fixed-point format Qm.n, with n = `fraction_bits` and a word length of m + n `bits`. A
/// value is its integer code divided by 2^n. A conversion rounds first, then handles overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    bits: u32,
    fraction_bits: u32,
    rounding: Rounding,
    overflow: Overflow,
}

impl Format {
    /// A format of 2 to 48 `bits`, the sign included, and up to 48 `fraction_bits`.
    pub fn new(
        bits: u32,
        fraction_bits: u32,
        rounding: Rounding,
        overflow: Overflow,
    ) -> Result<Self, Error> {
        Ok(Self {
            bits: in_range("bits", bits, 2, 48)?,
            fraction_bits: in_range("fraction_bits", fraction_bits, 0, 48)?,
            rounding,
            overflow,
        })
    }

    /// Qm.n, with the chain's usual rounding and overflow: ties away from zero, and symmetric.
    pub(crate) const fn q(integer_bits: u32, fraction_bits: u32) -> Self {
        Self {
            bits: integer_bits + fraction_bits,
            fraction_bits,
            rounding: Rounding::HalfAway,
            overflow: Overflow::Symmetric,
        }
    }

    /// The bits before the binary point, the sign included.
    #[inline]
    pub(crate) fn integer_bits(self) -> u32 {
        self.bits.saturating_sub(self.fraction_bits)
    }

    /// Whether it rounds and overflows as [`q`](Self::q) does.
    #[inline]
    pub(crate) fn has_usual_modes(self) -> bool {
        self.rounding == Rounding::HalfAway && self.overflow == Overflow::Symmetric
    }

    /// The same LSB and rounding, in a word that no signal overflows.
    pub(crate) fn unlimited(self) -> Self {
        Self { bits: 48, overflow: Overflow::Symmetric, ..self }
    }

    /// The word length, the sign included.
    pub fn bits(self) -> u32 {
        self.bits
    }

    /// The largest code.
    #[inline]
    pub fn max(self) -> i64 {
        (1 << (self.bits - 1)) - 1
    }

    /// The smallest code in use.
    pub fn min(self) -> i64 {
        -self.max() - i64::from(self.overflow != Overflow::Symmetric)
    }

    /// Applies the overflow mode to a code of any size.
    pub fn fit(self, code: i64) -> i64 {
        self.fit_wide(code.into())
    }

    /// Requantises the value `code` / 2^`fraction_bits` to this format.
    pub fn convert(self, code: i64, fraction_bits: u32) -> i64 {
        self.convert_wide(code.into(), fraction_bits.min(200) as i32).0
    }

    /// The bits after the binary point.
    #[inline]
    pub fn fraction_bits(self) -> u32 {
        self.fraction_bits
    }

    /// `convert` for any binary point, and whether the value was out of range.
    #[inline]
    pub(crate) fn convert_wide(self, code: i128, fraction_bits: i32) -> (i64, bool) {
        let rounded = match fraction_bits - self.fraction_bits as i32 {
            dropped @ 1.. => self.shift_right(code, dropped.min(126) as u32),
            added => code.saturating_mul(1 << (-added).min(126)),
        };
        let fitted = self.fit_wide(rounded);
        (fitted, i128::from(fitted) != rounded)
    }

    /// The code for a real number. NaN gives 0.
    pub fn quantise(self, value: f64) -> i64 {
        let scaled = value * self.one();
        let rounded = match self.rounding {
            Rounding::Floor => scaled.floor(),
            Rounding::TowardZero => scaled.trunc(),
            Rounding::HalfAway => scaled.round(),
            Rounding::HalfEven => scaled.round_ties_even(),
        };
        self.fit_wide(rounded as i128)
    }

    /// The real number that a code stands for.
    #[inline]
    pub fn value(self, code: i64) -> f64 {
        code as f64 / self.one()
    }

    #[inline]
    fn one(self) -> f64 {
        (1u64 << self.fraction_bits) as f64
    }

    #[inline]
    fn shift_right(self, code: i128, places: u32) -> i128 {
        let half = 1 << (places - 1);
        let negative = i128::from(code < 0);
        let bias = match self.rounding {
            Rounding::Floor => 0,
            Rounding::TowardZero => negative * (2 * half - 1),
            Rounding::HalfAway => half - negative,
            Rounding::HalfEven => half - 1 + ((code >> places) & 1),
        };
        (code + bias) >> places
    }

    #[inline]
    fn fit_wide(self, code: i128) -> i64 {
        let spare = i128::BITS - self.bits;
        let fitted = match self.overflow {
            Overflow::Wrap => (code << spare) >> spare,
            _ => code.clamp(self.min().into(), self.max().into()),
        };
        fitted as i64
    }
}
