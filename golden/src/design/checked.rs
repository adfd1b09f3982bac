//! A validated design, and the quantities derived from it.

use super::fields::{DesignFields, MetricStyle, Schedule};
use super::formats::chain_formats;
use crate::error::{Error, in_range, require};
use crate::fec::Crc;
use crate::fec::turbo::{
    BlockSize, Iterations, Lanes, MetricBound, Partition, Quantiser, power_of_two,
};
use crate::fixed::{ChainFormats, Format, Llr};

/// A receiver's word lengths and architecture, validated.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    fields: DesignFields,
    lanes: Lanes,
    max_block_size: BlockSize,
    iterations: Iterations,
    llr: Format,
    extrinsic: Format,
    soft: Format,
    words: ChainFormats,
}

impl Design {
    /// The fraction bits of the extrinsic scaling factor.
    pub(crate) const SCALE_FRACTION_BITS: u32 = 4;
    const SCALE_STEPS: f64 = (1 << Self::SCALE_FRACTION_BITS) as f64;

    /// Validates `fields`. A state-metric word length that could overflow is rejected.
    pub fn new(fields: DesignFields) -> Result<Self, Error> {
        let format = |name, bits| Llr::format(in_range(name, bits, 2, 16)?);
        in_range("blocks_in_flight", fields.blocks_in_flight, 1, 2)?;
        in_range("warm_up", fields.warm_up, 0, 96)?;
        check_window(&fields)?;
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
            max_block_size: fields.max_block_size.map_or(Ok(BlockSize::MAX), max_block_size)?,
            iterations: Iterations::new(fields.iterations)?,
            llr: format("llr_bits", fields.llr_bits)?,
            extrinsic: format("extrinsic_bits", fields.extrinsic_bits)?,
            soft: format("soft_bits", fields.soft_bits)?,
            words: chain_formats(&fields)?,
            fields,
        };
        let (bits, needed) = (design.metric_bits(), design.least_metric_bits());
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

    /// Whether its receiver has the [streaming](super::Architecture::Streaming) architecture.
    pub fn is_streaming(&self) -> bool {
        self.words.is_streaming
    }

    /// The number of parallel SISO units (lanes) in the core.
    pub fn lanes(&self) -> Lanes {
        self.lanes
    }

    /// The largest code block for which its RTL has memory. The model decodes larger ones too.
    pub fn max_block_size(&self) -> BlockSize {
        self.max_block_size
    }

    /// The block sizes that its RTL takes, rising.
    pub fn block_sizes(&self) -> impl Iterator<Item = BlockSize> {
        BlockSize::all().filter(|&size| size <= self.max_block_size)
    }

    /// An error if its RTL does not take this size.
    pub fn check_size(&self, size: BlockSize) -> Result<(), Error> {
        let allowed = || format!("at most {}, the design's max_block_size", self.max_block_size);
        (size <= self.max_block_size)
            .then_some(())
            .ok_or_else(|| Error::parameter("K", size, allowed()))
    }

    /// The largest transport block that its RTL takes. Only one built for K = 6144 takes those that
    /// are segmented.
    pub fn max_tbs(&self) -> usize {
        match self.max_block_size {
            BlockSize::MAX => self.fields.max_tbs,
            size => self.fields.max_tbs.min(size.bits() - Crc::Crc24A.length()),
        }
    }

    /// The number of lanes P that decode a code block of this size.
    pub fn lanes_for(&self, size: BlockSize) -> Lanes {
        self.partition().lanes(size)
    }

    /// The acquisition length W, in trellis steps, for a code block of this size.
    pub fn warm_up_for(&self, size: BlockSize) -> usize {
        self.partition().warm_up(size)
    }

    pub(crate) fn partition(&self) -> Partition {
        let DesignFields { lane_rule: rule, warm_up, window, .. } = self.fields;
        Partition { built: self.lanes, largest: self.max_block_size, rule, warm_up, window }
    }

    /// The sub-block length R = K / P, in trellis steps.
    pub fn rows_for(&self, size: BlockSize) -> usize {
        size.bits() / self.lanes_for(size).count()
    }

    /// The iteration limit for a block that does not set its own.
    pub fn iterations(&self) -> Iterations {
        self.iterations
    }

    /// The format of the input LLRs.
    pub fn llr_format(&self) -> Format {
        self.llr
    }

    /// The format of the extrinsic LLRs.
    pub fn extrinsic_format(&self) -> Format {
        self.extrinsic
    }

    /// The format of the a-posteriori LLRs at the output.
    pub fn soft_format(&self) -> Format {
        self.soft
    }

    /// The word length of the state metrics in the RTL.
    pub fn metric_bits(&self) -> u32 {
        self.fields.metric_bits.unwrap_or_else(|| self.least_metric_bits())
    }

    /// Designs without a window keep the closed form, with which their ports were released.
    fn least_metric_bits(&self) -> u32 {
        match self.fields.window > 0 && self.fields.metric_style == MetricStyle::Modulo {
            true => MetricBound::exact_bits(self.llr, self.extrinsic),
            false => self.metric_bound().bits(),
        }
    }

    /// The quantiser that scales and rounds the decoder's input LLRs.
    pub fn quantiser(&self) -> Quantiser {
        Quantiser::new(self.llr, self.fields.llr_mean)
    }

    /// The Q formats of the chain around the decoder.
    pub fn words(&self) -> &ChainFormats {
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

/// A block RAM has 512 words at least, so a lower limit would save nothing.
fn max_block_size(bits: usize) -> Result<BlockSize, Error> {
    let size = BlockSize::all().find(|size| size.bits() >= bits).unwrap_or(BlockSize::MAX);
    match in_range("max_block_size", bits, 512, BlockSize::MAX.bits())? == size.bits() {
        true => Ok(size),
        false => {
            Err(Error::parameter("max_block_size", bits, format!("a block size, such as {size}")))
        }
    }
}

fn check_window(fields: &DesignFields) -> Result<(), Error> {
    match fields.window {
        0 => Ok(()),
        16 | 32 | 64 | 128 | 256 => require(
            fields.warm_up == 0 && fields.schedule == Schedule::Throughput,
            "a design with a window has its own acquisition and schedule, so warm_up must be 0 and \
             schedule throughput",
        ),
        window => Err(Error::parameter("window", window, "0, 16, 32, 64, 128 or 256")),
    }
}

impl Default for Design {
    fn default() -> Self {
        Self::new(DesignFields::default()).expect("the default fields are legal")
    }
}
