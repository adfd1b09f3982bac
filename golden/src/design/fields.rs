//! A design as its file states it.

use serde::{Deserialize, Serialize};

use crate::fec::turbo::LaneRule;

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
