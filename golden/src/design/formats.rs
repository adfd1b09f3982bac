//! The chain's Q formats for a design's word lengths. docs/reference/downlink.md gives the reason
//! for each range.

use super::fields::DesignFields;
use crate::error::{Error, in_range};
use crate::fixed::{ChainFormats, Format, Overflow, Rounding};

pub(super) fn chain_formats(fields: &DesignFields) -> Result<ChainFormats, Error> {
    let format = |bits, fraction_bits| {
        Format::new(bits, fraction_bits, Rounding::HalfAway, Overflow::Symmetric)
    };
    // Qm.n with m = `range_bits` + 1, which spans ±2^`range_bits`.
    let spanning = |name, bits, range_bits: u32, most| {
        format(in_range(name, bits, range_bits + 1, most)?, bits - range_bits - 1)
    };
    let (channel, demap) = (
        spanning("channel_bits", fields.channel_bits, 4, 24)?,
        spanning("demap_bits", fields.demap_bits, 4, 16)?,
    );
    Ok(ChainFormats {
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
