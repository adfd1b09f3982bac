//! The formats of the chain around the turbo decoder. docs/downlink.md gives the reason for each range.

use super::format::{Format, Overflow, Rounding};
use crate::design::DesignFields;
use crate::error::{Error, in_range};

/// All round halves away from zero and saturate symmetrically, as soft bits do.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Words {
    pub(crate) grid: Format,
    pub(crate) dac: Format,
    pub adc: Format,
    pub coefficient: Format,
    pub(crate) phase_bits: u32,
    pub fft: Format,
    pub(crate) channel: Format,
    pub(crate) noise: Format,
    pub(crate) matrix: Format,
    /// The same word length, for a matrix that is too ill-conditioned to invert in `matrix`.
    pub(crate) elimination: Format,
    pub symbol: Format,
    pub weight: Format,
    pub demap: Format,
    pub harq: Format,
    /// Sums that serve synchronisation, and the gain before the turbo decoder.
    pub statistic: Format,
}

impl Words {
    pub(crate) fn new(fields: &DesignFields) -> Result<Self, Error> {
        let format = |bits, fraction_bits| {
            Format::new(bits, fraction_bits, Rounding::HalfAway, Overflow::Symmetric)
        };
        // A format that spans ±2^`range_bits`.
        let spanning = |name, bits, range_bits: u32, most| {
            format(in_range(name, bits, range_bits + 1, most)?, bits - range_bits - 1)
        };
        let (channel, demap) = (
            spanning("channel_bits", fields.channel_bits, 4, 24)?,
            spanning("demap_bits", fields.demap_bits, 4, 16)?,
        );
        Ok(Self {
            grid: spanning("grid_bits", fields.grid_bits, 2, 24)?,
            dac: spanning("dac_bits", fields.dac_bits, 2, 24)?,
            adc: spanning("adc_bits", fields.adc_bits, 2, 24)?,
            coefficient: spanning("coefficient_bits", fields.coefficient_bits, 1, 24)?,
            phase_bits: in_range("phase_bits", fields.phase_bits, 2, 24)?,
            fft: spanning("fft_bits", fields.fft_bits, 4, 24)?,
            channel,
            noise: format(2 * channel.fraction_bits() + 5, 2 * channel.fraction_bits())?,
            matrix: spanning("matrix_bits", fields.matrix_bits, 11, 32)?,
            elimination: spanning("matrix_bits", fields.matrix_bits, 1, 32)?,
            symbol: spanning("symbol_bits", fields.symbol_bits, 2, 24)?,
            weight: spanning("weight_bits", fields.weight_bits, 11, 24)?,
            demap,
            harq: format(
                in_range("harq_bits", fields.harq_bits, demap.bits(), 16)?,
                demap.fraction_bits(),
            )?,
            statistic: format(32, 12)?,
        })
    }

    /// Whether the sums of the shared channel's stages stay within a double's 53 bits, on up to
    /// eight antennas and two layers. The longest are the detector's, of four products of two
    /// matrix words, and the demapper's, of a weight and a difference of squares.
    pub(crate) fn fit_doubles(&self) -> bool {
        let signals =
            [self.grid, self.dac, self.adc, self.coefficient, self.fft, self.channel, self.symbol];
        signals.iter().all(|format| format.bits() <= 16)
            && self.matrix.bits() <= 27
            && self.weight.bits() <= 20
    }
}
