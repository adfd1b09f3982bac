//! HARQ processes: from a codeword's LLRs to the turbo decoder's input.

use super::decoding::{Combined, DecodeCombined, TransportBlock};
use super::dematcher::RateDematch;
use super::format::TransportFormat;
use super::scaler::Scale;
use crate::error::{Error, require};
use crate::fec::turbo::{Codeword, mark_filler};
use crate::fixed::{Llr, Signal};
use crate::lte::chain::{Chain, FloatDecoder, Stage, Step};

/// The soft buffer of one HARQ process, for one transport block.
///
/// It is cleared when the new-data indicator or the transport block size changes. So a reused
/// process holds no stale LLRs, even if the new block's first transmission was missed.
#[derive(Clone, Debug, Default)]
pub struct SoftBuffer {
    /// The new-data indicator and the size of the block that it holds.
    block: Option<(bool, usize)>,
    /// Each code block's rows of d0, d1 and d2.
    code_blocks: Vec<Signal>,
}

impl SoftBuffer {
    /// Each code block's rows of d0, d1 and d2.
    pub fn code_blocks(&self) -> &[Signal] {
        &self.code_blocks
    }

    /// The same, for a model of a memory that loses some of them.
    #[doc(hidden)]
    pub fn code_blocks_mut(&mut self) -> &mut [Signal] {
        &mut self.code_blocks
    }
}

/// Combines a codeword with its HARQ process's soft buffer, and decodes the result.
pub struct DecodeTransport<'a> {
    /// The transport format.
    pub format: &'a TransportFormat,
    /// The new-data indicator.
    pub new_data: bool,
    /// Descrambled LLRs.
    pub soft: &'a Signal,
    /// The HARQ process.
    pub buffer: &'a mut SoftBuffer,
}

impl Step for DecodeTransport<'_> {
    type With<'a> = DecodeTransport<'a>;
    type Output = TransportBlock;

    fn built_in(self, chain: &mut Chain) -> Result<TransportBlock, Error> {
        let Self { format, new_data, soft, buffer } = self;
        require(soft.len() == format.coded_bits, "the codeword must have G LLRs")?;
        let blocks = vec![chain.run(Combine { format, new_data, soft, first: 0, buffer })?];
        Ok(chain.run(DecodeCombined { blocks })?.remove(0))
    }
}

/// Adds a codeword to its HARQ process, and prepares the sum for [`DecodeCombined`].
pub struct Combine<'a> {
    /// The transport format.
    pub format: &'a TransportFormat,
    /// The new-data indicator.
    pub new_data: bool,
    /// Descrambled LLRs.
    pub soft: &'a Signal,
    /// The index of the codeword's first LLR in `soft`.
    pub first: usize,
    /// The HARQ process.
    pub buffer: &'a mut SoftBuffer,
}

impl Step for Combine<'_> {
    type With<'a> = Combine<'a>;
    type Output = Combined;

    fn built_in(self, chain: &mut Chain) -> Result<Combined, Error> {
        let Self { format, new_data, soft, first, buffer } = self;
        require(soft.len() >= first + format.coded_bits, "the codeword must have G LLRs")?;
        let (segmentation, plan) = format.code_blocks()?;
        if buffer.block.replace((new_data, format.tbs)) != Some((new_data, format.tbs)) {
            buffer.code_blocks = vec![Signal::from_reals([]); plan.len()];
        }
        chain.run(RateDematch { format, soft, first, code_blocks: &mut buffer.code_blocks })?;
        let mut combined = Combined { segmentation, codes: Vec::new(), floats: Vec::new() };
        for (block, soft_buffer) in plan.iter().zip(&buffer.code_blocks) {
            push_decoder_input(chain, soft_buffer, block.filler, &mut combined)?;
        }
        Ok(combined)
    }
}

/// Appends a code block to `combined`, in the turbo decoder's input format.
fn push_decoder_input(
    chain: &mut Chain,
    soft_buffer: &Signal,
    filler: usize,
    combined: &mut Combined,
) -> Result<(), Error> {
    let is_fixed = chain.fixed.contains(Stage::TurboDecoder);
    if !is_fixed && chain.float_decoder != FloatDecoder::MaxLogMap {
        // Log-MAP and MAP need true LLRs, so they are not scaled.
        let mut block = to_f32(soft_buffer)?;
        mark_filler(block.values_mut(), filler, f32::INFINITY);
        combined.floats.push(block);
        return Ok(());
    }
    let scaled = chain.run(Scale { soft_buffer, filler })?;
    if !is_fixed || chain.sqnr_probes.is_some() {
        combined.floats.push(to_f32(&scaled)?);
    }
    if is_fixed {
        let codes = scaled.into_short(chain.design.llr_format());
        combined
            .codes
            .push(Codeword::from_values(codes.into_iter().map(Llr::from_symmetric).collect())?);
    }
    Ok(())
}

fn to_f32(signal: &Signal) -> Result<Codeword<f32>, Error> {
    Codeword::from_values(signal.as_reals().iter().map(|&real| real as f32).collect())
}
