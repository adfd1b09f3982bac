//! A common interface for turbo decoders that take floating-point LLRs.

use bittrue_golden::{
    Codeword, Decoded, Design, Fixed, InstructionSet, LogMap, Map, MaxLogMap, Quantiser, StopRule,
    TurboDecoder,
};

/// Why a decoder gave no answer. Only one that runs in a simulator can fail.
pub type DecoderError = Box<dyn std::error::Error + Send + Sync>;

/// A decoder's result for one block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// The K decisions, the CRC included.
    pub bits: Vec<bool>,
    /// The full iterations that ran.
    pub iterations: u32,
    /// Whether the block is good; `None` if it has no CRC.
    pub crc_ok: Option<bool>,
}

impl Decision {
    /// A decision from its parts.
    pub fn new(bits: Vec<bool>, iterations: u32, crc_ok: Option<bool>) -> Self {
        Self { bits, iterations, crc_ok }
    }
}

impl<S> From<Decoded<S>> for Decision {
    fn from(decoded: Decoded<S>) -> Self {
        Self::new(decoded.bits, decoded.iterations, decoded.crc_ok)
    }
}

/// A turbo decoder with its input stage.
pub trait BlockDecoder: Sync {
    /// One decision for each block, in order.
    fn decide(
        &self,
        blocks: &[Codeword<f32>],
        stop: StopRule,
    ) -> Result<Vec<Decision>, DecoderError>;
}

/// A design's quantiser, then its bit-exact decoder on the vector path.
#[derive(Clone, Debug)]
pub struct FixedModel {
    quantiser: Quantiser,
    decoder: TurboDecoder<Fixed>,
}

impl FixedModel {
    /// The model of `design`, behind `quantiser`.
    pub fn new(design: &Design, quantiser: Quantiser) -> Self {
        Self { quantiser, decoder: TurboDecoder::fixed(design) }
    }
}

impl BlockDecoder for FixedModel {
    fn decide(
        &self,
        blocks: &[Codeword<f32>],
        stop: StopRule,
    ) -> Result<Vec<Decision>, DecoderError> {
        let blocks: Vec<_> =
            blocks.iter().map(|block| self.quantiser.quantise(block).block).collect();
        decisions(self.decoder.decode_batch(&blocks, stop, InstructionSet::best()))
    }
}

impl BlockDecoder for TurboDecoder<MaxLogMap> {
    fn decide(
        &self,
        blocks: &[Codeword<f32>],
        stop: StopRule,
    ) -> Result<Vec<Decision>, DecoderError> {
        decisions(self.decode_batch(blocks, stop, InstructionSet::best()))
    }
}

/// These arithmetics have no vector path.
macro_rules! block_by_block {
    ($($arithmetic:ty),*) => {$(
        impl BlockDecoder for TurboDecoder<$arithmetic> {
            fn decide(
                &self,
                blocks: &[Codeword<f32>],
                stop: StopRule,
            ) -> Result<Vec<Decision>, DecoderError> {
                decisions(blocks.iter().map(|block| self.decode(block, stop)))
            }
        }
    )*};
}

block_by_block!(LogMap, Map);

fn decisions<S>(
    decoded: impl IntoIterator<Item = Decoded<S>>,
) -> Result<Vec<Decision>, DecoderError> {
    Ok(decoded.into_iter().map(Decision::from).collect())
}
