//! The formats of the streaming receiver's internal registers, which no design key sets.
//! docs/reference/rx20.md says where each is used.

use super::format::Format;

/// The word length of a DSP slice's wider factor. The other has 18 bits.
const WIDE_FACTOR_BITS: u32 = 25;

/// A normalised mantissa, and each entry of the reciprocal tables.
pub(crate) const MANTISSA: Format = Format::q(2, 16);
/// A normalised power in the 2×2 detector.
pub(crate) const GRAM: Format = Format::q(2, 23);
/// A sum of products of the channel and the received values, on the same scale.
pub(crate) const MATCHED: Format = Format::q(5, 20);
/// An SFBC symbol before its gain of √2.
pub(crate) const COMBINED: Format = Format::q(4, 14);
/// The correlation of the second antenna's interference with the first's, over the first's power.
pub(crate) const LEAKAGE: Format = Format::q(5, 13);
/// The whitening matrix's diagonal, and its other entry.
pub(crate) const WHITENER_DIAGONAL: Format = Format::q(3, 15);
pub(crate) const WHITENER: Format = Format::q(8, 17);
/// A bin of a power delay profile.
pub(crate) const PROFILE: Format = Format::q(8, 28);
/// The phase error of the CFO loop, in radians.
pub(crate) const PHASE_ERROR: Format = Format::q(2, 14);
/// The mean power of the radio's samples.
pub(crate) const POWER: Format = Format::q(14, 24);
/// A correlation with the PSS, and an equalised subcarrier of the SSS.
pub(crate) const CORRELATION: Format = Format::q(10, 8);
/// A normalised correlation power, which is at most 62.
pub(crate) const SEARCH_METRIC: Format = Format::q(7, 11);

/// The normalised dividend of a quotient in `format`.
#[inline(always)]
pub(super) fn dividend(format: Format) -> Format {
    let integer_bits = format.integer_bits().min(WIDE_FACTOR_BITS);
    Format::q(integer_bits, WIDE_FACTOR_BITS - integer_bits)
}

/// The output of a radix-3 or radix-5 butterfly on values in `format`.
#[inline(always)]
pub(crate) fn butterfly(format: Format) -> Format {
    Format::q(format.integer_bits() + 3, format.fraction_bits() + 2)
}

/// The DC estimate of samples in `format`.
pub(crate) fn dc_offset(format: Format) -> Format {
    Format::q(format.integer_bits(), format.fraction_bits() + 8)
}
