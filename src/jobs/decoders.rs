//! The decoders that users can choose.

use anyhow::Result;
use bittrue_golden::{Design, Quantiser, TurboDecoder};
use bittrue_sim::{BlockDecoder, FixedModel};
use bittrue_testbench::{RtlDecoder, Toolchain};
use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, Eq, Hash, ValueEnum)]
pub enum Decoder {
    /// The design's bit-exact fixed-point model
    Fixed,
    /// The design's RTL, in Verilator
    Rtl,
    /// Floating-point max-log-MAP without sub-blocks, extrinsic LLRs scaled by 0.75
    Float,
    /// Floating-point log-MAP without sub-blocks
    LogMap,
    /// Floating-point MAP (BCJR) without sub-blocks
    Map,
}

impl Decoder {
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }

    pub fn is_quantised(self) -> bool {
        matches!(self, Self::Fixed | Self::Rtl)
    }

    /// `on_build` is called if RTL must be compiled.
    pub fn build(
        self,
        design: &Design,
        quantiser: Quantiser,
        on_build: &dyn Fn(),
    ) -> Result<Box<dyn BlockDecoder + Send>> {
        Ok(match self {
            Self::Fixed => Box::new(FixedModel::new(design, quantiser)),
            Self::Rtl => {
                Box::new(RtlDecoder::new(&Toolchain::find()?, design, quantiser, on_build)?)
            }
            Self::Float => Box::new(TurboDecoder::float()),
            Self::LogMap => Box::new(TurboDecoder::log_map()),
            Self::Map => Box::new(TurboDecoder::map()),
        })
    }
}
