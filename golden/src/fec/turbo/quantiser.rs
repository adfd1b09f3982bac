//! Scaling and quantisation of real LLRs to the decoder's input format.

use super::codeword::Codeword;
use crate::error::{Error, in_range};
use crate::fixed::{Format, Llr};
use crate::instruction_set::vectorised;

/// A magnitude over this many times the mean is an outlier, such as 1e9 written for a known bit.
const OUTLIER_RATIO: f64 = 8.0;

/// Scales a block of LLRs and quantises it to a format.
///
/// The gain brings the block's mean magnitude to a set fraction of full scale. Zeros (punctured
/// bits), infinities (known bits) and outliers are excluded from the mean. Max-log-MAP does not
/// depend on a common gain, so no estimate of the noise variance is needed.
#[derive(Clone, Copy, Debug)]
pub struct Quantiser {
    format: Format,
    mean_code: f64,
    fixed_gain: Option<f64>,
}

/// A quantised block, with its gain and clipping count.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Quantised {
    /// The quantised LLRs.
    pub block: Codeword<Llr>,
    /// The gain, in LSBs per unit of input.
    pub gain: f64,
    /// How many finite values lay beyond the format's range after rounding.
    pub clipped: usize,
}

impl Quantiser {
    pub(crate) fn new(format: Format, mean_share: f64) -> Self {
        Self { format, mean_code: mean_share * (format.max() + 1) as f64, fixed_gain: None }
    }

    /// The same quantiser with a constant gain, in LSBs per unit of input. A gain of 1 suits LLRs
    /// that are already integer codes.
    pub fn with_gain(self, gain: f64) -> Result<Self, Error> {
        Ok(Self { fixed_gain: Some(in_range("the gain", gain, 1e-9, 1e9)?), ..self })
    }

    /// Scales, rounds and saturates a block. Infinity becomes full scale, and NaN becomes 0.
    pub fn quantise(&self, block: &Codeword<f32>) -> Quantised {
        let gain =
            self.fixed_gain.unwrap_or_else(|| self.mean_code / mean_magnitude(block.values()));
        let max = self.format.max() as f64;
        let mut codes = Codeword::filled(block.size(), Llr::default());
        let outputs = codes.values_mut();
        let clipped = vectorised(
            #[inline(always)]
            move || {
                let mut clipped = 0u32;
                for (code, &value) in outputs.iter_mut().zip(block.values()) {
                    let scaled = f64::from(value) * gain;
                    *code = Llr::nearest(scaled, max);
                    clipped += u32::from((value.abs() <= f32::MAX) & (scaled.abs() >= max + 0.5));
                }
                clipped
            },
        );
        Quantised { block: codes, gain, clipped: clipped as usize }
    }
}

/// The mean magnitude of the values that are neither zero, infinite nor outliers; 1 if none is.
pub(crate) fn mean_magnitude(values: &[f32]) -> f64 {
    let mut ceiling = f32::MAX;
    loop {
        let (sum, count, largest) = vectorised(
            #[inline(always)]
            || magnitudes_up_to(ceiling, values),
        );
        if count == 0 {
            return 1.0;
        }
        let mean = sum / f64::from(count);
        ceiling = (OUTLIER_RATIO * mean) as f32;
        if largest <= ceiling {
            return mean;
        }
    }
}

/// The sum, the non-zero count and the maximum of the magnitudes up to `ceiling`.
#[inline(always)]
fn magnitudes_up_to(ceiling: f32, values: &[f32]) -> (f64, u32, f32) {
    let magnitude = |value: f32| if value.abs() <= ceiling { value.abs() } else { 0.0 };
    let (mut count, mut largest) = (0, 0);
    for &value in values {
        // Non-negative floats are ordered as their bit patterns are.
        count += u32::from(magnitude(value) > 0.0);
        largest = largest.max(magnitude(value).to_bits());
    }
    // Independent partial sums avoid a serial dependency.
    let ((rows, rest), mut sums) = (values.as_chunks::<32>(), [0.0; 32]);
    for row in rows {
        for (sum, &value) in sums.iter_mut().zip(row) {
            *sum += f64::from(magnitude(value));
        }
    }
    let sum = sums.into_iter().chain(rest.iter().map(|&value| magnitude(value).into())).sum();
    (sum, count, f32::from_bits(largest))
}
