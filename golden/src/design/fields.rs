//! The keys of a design file.

use serde::{Deserialize, Serialize};

use super::format_choices::{FormatChoices, LLR_ROUNDING, WORDS};
use crate::fec::turbo::LaneRule;

/// The usual `radio_bits`.
pub(super) const RADIO_BITS: u32 = 16;

/// The algorithms of the receiver from the antenna to the equalised symbols.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Architecture {
    /// Each subframe is processed as a whole and on its own, with exact quotients.
    #[default]
    Block,
    /// Causal, with state between subframes, and with arithmetic that fits an FPGA's DSP slices.
    Streaming,
}

/// How the RTL schedules the forward and backward recursions. It does not affect the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Schedule {
    /// The forward recursion, then the backward recursion. A second block uses the idle unit.
    Throughput,
    /// Both recursions at once, from the two ends of each sub-block. A second block can only be
    /// loaded or unloaded meanwhile.
    Latency,
}

/// How the RTL normalises the state metrics. It does not affect the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MetricStyle {
    /// Modulo normalisation: metrics wrap around, and are compared by the sign of their difference.
    Modulo,
    /// The metric of state 0 is subtracted from all. The most negative code stands for minus
    /// infinity, and additions leave it unchanged.
    Sticky,
}

/// The keys of a design file, not yet validated. The default is the design named `default`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DesignFields {
    /// The number of parallel SISO units (lanes): a power of two up to 64.
    pub lanes: usize,
    /// How many of the lanes a code block uses.
    pub lane_rule: LaneRule,
    /// The acquisition length at the boundaries of short sub-blocks, in trellis steps.
    pub warm_up: usize,
    /// The trellis steps of a sliding window. With 0, β is computed over whole sub-blocks.
    #[serde(skip_serializing_if = "is_usual")]
    pub window: usize,
    /// The largest code block size K for which the RTL has memory. `None` stands for 6144.
    #[serde(skip_serializing_if = "is_usual")]
    pub max_block_size: Option<usize>,
    /// How the forward and backward recursions are scheduled.
    pub schedule: Schedule,
    /// How many code blocks the core holds at once: 1 or 2.
    pub blocks_in_flight: usize,
    /// The LLR triples (d0, d1, d2) per input beat: a power of two up to 64.
    pub input_width: usize,
    /// The decoded bits per output beat: a power of two up to 64.
    pub output_width: usize,
    /// The iteration limit for a block that does not set its own.
    pub iterations: u32,
    /// The word length of the input LLRs.
    pub llr_bits: u32,
    /// The mean magnitude of the input LLRs after scaling, as a fraction of full scale.
    pub llr_mean: f64,
    /// The word length of the extrinsic LLRs.
    pub extrinsic_bits: u32,
    /// The extrinsic scaling factor: a multiple of 1/16.
    pub extrinsic_scale: f64,
    /// The word length of the a-posteriori LLRs at the output.
    pub soft_bits: u32,
    /// How the RTL normalises the state metrics.
    pub metric_style: MetricStyle,
    /// The word length of the state metrics. `None` selects the shortest that cannot overflow.
    pub metric_bits: Option<u32>,
    /// The word length of the transmitter's symbols and resource grid.
    pub grid_bits: u32,
    /// The word length of the DAC's samples.
    pub dac_bits: u32,
    /// The word length of the ADC's samples.
    pub adc_bits: u32,
    /// The word length of twiddle factors, filter taps and other constants.
    pub coefficient_bits: u32,
    /// The address width of the NCO's sine table.
    pub phase_bits: u32,
    /// The word length of every FFT stage, and of the received resource grid.
    pub fft_bits: u32,
    /// The word length of the channel estimates.
    pub channel_bits: u32,
    /// The word length of the MIMO detector's matrix inversion.
    pub matrix_bits: u32,
    /// The word length of the equalised symbols.
    pub symbol_bits: u32,
    /// The word length of the post-equalisation SNRs, which weight the LLRs.
    pub weight_bits: u32,
    /// The word length of the demapper's LLRs.
    pub demap_bits: u32,
    /// The word length of the HARQ soft buffer.
    pub harq_bits: u32,
    /// The number of HARQ processes for which the RTL has memory.
    pub soft_buffers: usize,
    /// The largest transport block size, in bits, for which the RTL has memory.
    pub max_tbs: usize,
    /// The algorithms of the receiver before the demapper.
    #[serde(skip_serializing_if = "is_usual")]
    pub architecture: Architecture,
    /// The word length of the samples that a streaming receiver's AGC takes. `None` stands for 16.
    #[serde(skip_serializing_if = "is_usual")]
    pub radio_bits: Option<u32>,
    /// How far the AGC's target lies under its usual level, in dB.
    #[serde(skip_serializing_if = "is_usual")]
    pub agc_back_off_db: f64,
    /// A digit for each of the FFT's butterfly stages, which is its right shift.
    #[serde(skip_serializing_if = "is_usual")]
    pub fft_scaling: Option<String>,
    /// The binary points, rounding modes and overflow modes that are not the usual ones.
    #[serde(flatten)]
    pub formats: FormatChoices,
}

fn is_usual<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A key that is written only if a design sets it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct OptionalKey {
    pub name: &'static str,
    /// The type of its value, as JSON Schema names it.
    pub kind: &'static str,
    /// A key that is read wherever this one is.
    pub read_with: &'static str,
}

#[doc(hidden)]
impl OptionalKey {
    pub fn all() -> impl Iterator<Item = Self> {
        let of_words = WORDS.iter().flat_map(|it| {
            let word = if it.bits == "radio_bits" { "adc_bits" } else { it.bits };
            [(it.fraction_bits, "integer"), (it.rounding, "string"), (it.overflow, "string")]
                .map(|(name, kind)| (name, kind, word))
        });
        let others = [
            ("window", "integer", "extrinsic_bits"),
            ("max_block_size", "integer", "lanes"),
            ("architecture", "string", "coefficient_bits"),
            ("radio_bits", "integer", "adc_bits"),
            ("agc_back_off_db", "number", "adc_bits"),
            ("fft_scaling", "string", "fft_bits"),
            (LLR_ROUNDING, "string", "llr_mean"),
        ];
        others.into_iter().chain(of_words).map(|(name, kind, read_with)| Self {
            name,
            kind,
            read_with,
        })
    }

    /// `read_with` if `key` is optional, and otherwise `key` itself.
    pub fn stand_in(key: &str) -> &str {
        Self::all().find(|it| it.name == key).map_or(key, |it| it.read_with)
    }
}

impl Default for DesignFields {
    fn default() -> Self {
        Self {
            lanes: 8,
            lane_rule: LaneRule::Fewest,
            warm_up: 0,
            window: 0,
            max_block_size: None,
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
            architecture: Architecture::Block,
            radio_bits: None,
            agc_back_off_db: 0.0,
            fft_scaling: None,
            formats: FormatChoices::default(),
        }
    }
}
