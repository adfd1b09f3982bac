//! The chain's Q formats for a design's keys. docs/reference/downlink.md gives the reason for each
//! usual range.

use super::fields::{Architecture, DesignFields, RADIO_BITS};
use super::format_choices::{
    ADC, CHANNEL, COEFFICIENT, DAC, DEMAP, FFT, GRID, HARQ, LLR_ROUNDING, MATRIX, RADIO, SYMBOL,
    WEIGHT, WordKeys,
};
use crate::error::{Error, in_range};
use crate::fixed::{ChainFormats, FFT_STAGES, Format, Overflow};

/// The noise variance has twice a channel estimate's fraction bits, and must fit in 48 bits.
const MOST_FRACTION_BITS: u32 = 21;

pub(super) fn chain_formats(fields: &DesignFields) -> Result<ChainFormats, Error> {
    let (choices, is_streaming) = (&fields.formats, fields.architecture == Architecture::Streaming);
    // Qm.n with m = `range_bits` + 1, which spans ±2^`range_bits`, unless the design moves the point.
    let spanning = |keys: &WordKeys, bits, range_bits: u32, most| {
        let least = if choices.sets_binary_point(keys) { 2 } else { range_bits + 1 };
        let bits = in_range(keys.bits, bits, least, most)?;
        // Coefficients must hold 1 and √2.
        let most_fraction_bits = match keys.bits {
            "coefficient_bits" => bits - 2,
            "channel_bits" => MOST_FRACTION_BITS.min(bits - 1),
            _ => bits - 1,
        };
        choices.format(keys, bits, [bits.saturating_sub(range_bits + 1), most_fraction_bits])
    };
    let (channel, demap, matrix) = (
        spanning(&CHANNEL, fields.channel_bits, 4, 24)?,
        spanning(&DEMAP, fields.demap_bits, 4, 16)?,
        spanning(&MATRIX, fields.matrix_bits, 11, 32)?,
    );
    let harq_bits = in_range(HARQ.bits, fields.harq_bits, demap.bits(), 16)?;
    let back_off_db = in_range("agc_back_off_db", fields.agc_back_off_db, -12.0, 60.0)?;
    Ok(ChainFormats {
        grid: spanning(&GRID, fields.grid_bits, 2, 24)?,
        dac: spanning(&DAC, fields.dac_bits, 2, 24)?,
        radio: spanning(&RADIO, fields.radio_bits.unwrap_or(RADIO_BITS), 5, 24)?,
        adc: spanning(&ADC, fields.adc_bits, 2, 24)?,
        coefficient: spanning(&COEFFICIENT, fields.coefficient_bits, 1, 24)?,
        phase_bits: in_range(
            "phase_bits",
            fields.phase_bits,
            2,
            if is_streaming { 16 } else { 24 },
        )?,
        fft: spanning(&FFT, fields.fft_bits, 4, 24)?,
        channel,
        noise: Format::q(5, 2 * channel.fraction_bits()),
        matrix,
        elimination: Format::q(2, matrix.bits() - 2),
        symbol: spanning(&SYMBOL, fields.symbol_bits, 2, 24)?,
        weight: spanning(&WEIGHT, fields.weight_bits, 11, 24)?,
        demap,
        harq: choices.format(&HARQ, harq_bits, [demap.fraction_bits(), harq_bits - 1])?,
        statistic: Format::q(20, 12),
        scaled: Format::new(
            fields.llr_bits,
            0,
            choices.rounding(LLR_ROUNDING),
            Overflow::Symmetric,
        )?,
        is_custom: choices.keys().next().is_some(),
        is_streaming,
        fft_shifts: fields.fft_scaling.as_deref().map(fft_shifts).transpose()?,
        agc_target: libm::exp10(-back_off_db / 10.0),
    })
}

fn fft_shifts(schedule: &str) -> Result<[u8; FFT_STAGES], Error> {
    let mut shifts = [0; FFT_STAGES];
    if !(1..=FFT_STAGES).contains(&schedule.len())
        || schedule.contains(|it| !('0'..='3').contains(&it))
    {
        let allowed =
            "a digit from 0 to 3 for each of up to 12 butterfly stages, such as \"11111111111\"";
        return Err(Error::parameter("fft_scaling", schedule, allowed));
    }
    shifts.iter_mut().zip(schedule.bytes()).for_each(|(shift, digit)| *shift = digit - b'0');
    Ok(shifts)
}
