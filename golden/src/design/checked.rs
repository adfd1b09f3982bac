//! A receiver's word lengths and architecture: the one source of the model, the RTL and the vectors.

use serde::{Deserialize, Serialize};

use crate::error::{Error, in_range};
use crate::fec::turbo::{
    BlockSize, Iterations, LaneRule, Lanes, MetricBound, Quantiser, Split, power_of_two,
};
use crate::fixed::{Format, Llr, Words};

/// The order of the hardware's passes. It changes no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Schedule {
    /// A forward pass, then a backward pass; a second block uses whichever unit is idle.
    Throughput,
    /// Both passes at once, from the two ends of each lane. A second block only loads and leaves.
    Latency,
}

/// How the hardware holds state metrics. It changes no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MetricStyle {
    /// Metrics wrap around, and are compared by the sign of their difference.
    Modulo,
    /// Metrics are kept relative to state 0, and the most negative code is a minus infinity that
    /// additions leave unchanged.
    Sticky,
}

/// A design as its file states it, not yet checked. The default is the design named `default`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DesignFields {
    /// The lanes that the core has.
    pub lanes: usize,
    /// How many of them a block uses.
    pub lane_rule: LaneRule,
    /// The rows that a short lane runs again, from its neighbour's newest metrics.
    pub warm_up: usize,
    /// The order of the passes.
    pub schedule: Schedule,
    /// How many blocks the core holds: 1 or 2.
    pub blocks_in_flight: usize,
    /// The rows in a beat of the core's input: a power of two up to 64.
    pub input_width: usize,
    /// The same for its output.
    pub output_width: usize,
    /// The iteration limit, where a block sets none.
    pub iterations: u32,
    /// The input's word length.
    pub llr_bits: u32,
    /// Where the quantiser puts the mean magnitude, as a share of full scale.
    pub llr_mean: f64,
    /// The extrinsics' word length.
    pub extrinsic_bits: u32,
    /// The factor on extrinsics: a multiple of 1/16.
    pub extrinsic_scale: f64,
    /// The soft output's word length.
    pub soft_bits: u32,
    /// How the hardware holds metrics.
    pub metric_style: MetricStyle,
    /// The metrics' word length; `None` takes the narrowest that cannot overflow.
    pub metric_bits: Option<u32>,
    /// The transmitter's symbols and resource grid.
    pub grid_bits: u32,
    /// The transmitter's samples.
    pub dac_bits: u32,
    /// The ADC's output.
    pub adc_bits: u32,
    /// Twiddle factors, filter taps and other constants.
    pub coefficient_bits: u32,
    /// The address of the oscillator's sine table.
    pub phase_bits: u32,
    /// Every stage of the FFT, and the received grid.
    pub fft_bits: u32,
    /// Channel estimates.
    pub channel_bits: u32,
    /// The detector's matrix inversion.
    pub matrix_bits: u32,
    /// Equalised symbols.
    pub symbol_bits: u32,
    /// Their signal-to-noise ratios.
    pub weight_bits: u32,
    /// The demapper's soft bits.
    pub demap_bits: u32,
    /// The soft buffer.
    pub harq_bits: u32,
    /// The HARQ processes for which the RTL has memory.
    pub soft_buffers: usize,
    /// The largest transport block for which it has.
    pub max_tbs: usize,
}

impl Default for DesignFields {
    fn default() -> Self {
        Self {
            lanes: 8,
            lane_rule: LaneRule::Fewest,
            warm_up: 0,
            schedule: Schedule::Throughput,
            blocks_in_flight: 2,
            input_width: 1,
            output_width: 1,
            iterations: 8,
            llr_bits: 6,
            llr_mean: 0.4375,
            extrinsic_bits: 8,
            extrinsic_scale: 0.75,
            soft_bits: 8,
            metric_style: MetricStyle::Modulo,
            metric_bits: None,
            grid_bits: 16,
            dac_bits: 14,
            adc_bits: 12,
            coefficient_bits: 16,
            phase_bits: 12,
            fft_bits: 16,
            channel_bits: 16,
            matrix_bits: 27,
            symbol_bits: 12,
            weight_bits: 20,
            demap_bits: 8,
            harq_bits: 10,
            soft_buffers: 8,
            max_tbs: 75376,
        }
    }
}

/// A checked design.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    fields: DesignFields,
    lanes: Lanes,
    iterations: Iterations,
    llr: Format,
    extrinsic: Format,
    soft: Format,
    words: Words,
}

impl Design {
    /// The extrinsic scale is a whole number over 2 to this power.
    pub(crate) const SCALE_FRACTION_BITS: u32 = 4;
    const SCALE_STEPS: f64 = (1 << Self::SCALE_FRACTION_BITS) as f64;

    /// Checks `fields`. A metric width that could overflow is refused.
    pub fn new(fields: DesignFields) -> Result<Self, Error> {
        let format = |name, bits| Llr::format(in_range(name, bits, 2, 16)?);
        in_range("blocks_in_flight", fields.blocks_in_flight, 1, 2)?;
        in_range("warm_up", fields.warm_up, 0, 96)?;
        power_of_two("input_width", fields.input_width)?;
        power_of_two("output_width", fields.output_width)?;
        in_range("soft_buffers", fields.soft_buffers, 1, 16)?;
        in_range("max_tbs", fields.max_tbs, 256, 400_000)?;
        in_range("llr_mean", fields.llr_mean, 0.001, 4.0)?;
        let scale =
            in_range("extrinsic_scale", fields.extrinsic_scale, 1.0 / Self::SCALE_STEPS, 1.0)?;
        let steps = scale * Self::SCALE_STEPS;
        if steps.fract() != 0.0 {
            let [below, above] =
                [steps.floor(), steps.ceil()].map(|steps| steps / Self::SCALE_STEPS);
            let allowed = format!("a multiple of 1/16, such as {below} or {above}");
            return Err(Error::parameter("extrinsic_scale", scale, allowed));
        }
        let design = Self {
            lanes: Lanes::new(fields.lanes)?,
            iterations: Iterations::new(fields.iterations)?,
            llr: format("llr_bits", fields.llr_bits)?,
            extrinsic: format("extrinsic_bits", fields.extrinsic_bits)?,
            soft: format("soft_bits", fields.soft_bits)?,
            words: Words::new(&fields)?,
            fields,
        };
        let (bits, needed) = (design.metric_bits(), design.metric_bound().bits());
        if !(needed..=24).contains(&bits) {
            let allowed = format!(
                "{needed} to 24: narrower metrics can overflow with {}-bit input and {}-bit extrinsics",
                design.llr.bits(),
                design.extrinsic.bits()
            );
            return Err(Error::parameter("metric_bits", bits, allowed));
        }
        Ok(design)
    }

    /// The fields as they were given.
    pub fn fields(&self) -> &DesignFields {
        &self.fields
    }

    /// The lanes that the core has.
    pub fn lanes(&self) -> Lanes {
        self.lanes
    }

    /// The lanes that a block of this size uses.
    pub fn lanes_for(&self, size: BlockSize) -> Lanes {
        self.split().lanes(size)
    }

    /// The rows that each lane runs again for a block of this size.
    pub fn warm_up_for(&self, size: BlockSize) -> usize {
        self.split().warm_up(size)
    }

    pub(crate) fn split(&self) -> Split {
        Split { built: self.lanes, rule: self.fields.lane_rule, warm_up: self.fields.warm_up }
    }

    /// The rows of each lane for a block of this size.
    pub fn rows_for(&self, size: BlockSize) -> usize {
        size.bits() / self.lanes_for(size).count()
    }

    /// The iteration limit, where a block sets none.
    pub fn iterations(&self) -> Iterations {
        self.iterations
    }

    /// The input's format.
    pub fn llr_format(&self) -> Format {
        self.llr
    }

    /// The extrinsics' format.
    pub fn extrinsic_format(&self) -> Format {
        self.extrinsic
    }

    /// The soft output's format.
    pub fn soft_format(&self) -> Format {
        self.soft
    }

    /// The metrics' word length in hardware.
    pub fn metric_bits(&self) -> u32 {
        self.fields.metric_bits.unwrap_or(self.metric_bound().bits())
    }

    /// The quantiser in front of the decoder.
    pub fn quantiser(&self) -> Quantiser {
        Quantiser::new(self.llr, self.fields.llr_mean)
    }

    #[doc(hidden)]
    pub fn words(&self) -> &Words {
        &self.words
    }

    #[doc(hidden)]
    pub fn metric_bound(&self) -> MetricBound {
        MetricBound::new(self.llr, self.extrinsic)
    }

    /// The extrinsic scale in lowest terms: (n, s) for n / 2^s.
    #[doc(hidden)]
    pub fn extrinsic_scale(&self) -> (i64, u32) {
        let steps = (self.fields.extrinsic_scale * Self::SCALE_STEPS) as i64;
        (steps >> steps.trailing_zeros(), Self::SCALE_FRACTION_BITS - steps.trailing_zeros())
    }
}

impl Default for Design {
    fn default() -> Self {
        Self::new(DesignFields::default()).expect("the default fields are legal")
    }
}
