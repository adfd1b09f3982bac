//! Turbo decoding of a transport block's code blocks, their concatenation and the CRC check.

use std::collections::BTreeMap;

use super::segmentation::Segmentation;
use super::turbo::{DecodedBlock, TurboDecode};
use crate::error::{Error, require};
use crate::fec::turbo::Codeword;
use crate::fixed::Llr;
use crate::lte::chain::{Chain, Step};

/// A decoded transport block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TransportBlock {
    /// Its bits, without the CRC.
    pub bits: Vec<bool>,
    /// Whether the CRCs of all code blocks and of the transport block pass.
    pub crc_ok: bool,
    /// The most turbo iterations that any of its code blocks took.
    pub iterations: u32,
}

/// A transport block after HARQ combining and scaling, ready for the same chain's turbo decoder.
#[derive(Clone, Debug)]
pub struct Combined {
    pub(super) segmentation: Segmentation,
    /// The code blocks if the decoder is fixed.
    pub(crate) codes: Vec<Codeword<Llr>>,
    /// The code blocks if the decoder is float, or has an SQNR probe.
    pub(crate) floats: Vec<Codeword<f32>>,
}

/// Decodes several transport blocks in one batch, which fills the SIMD lanes better.
pub struct DecodeCombined {
    /// The output of [`Combine`](crate::steps::Combine) on this chain.
    pub blocks: Vec<Combined>,
}

impl Step for DecodeCombined {
    type With<'a> = DecodeCombined;
    type Output = Vec<TransportBlock>;

    fn built_in(self, chain: &mut Chain) -> Result<Self::Output, Error> {
        let Self { mut blocks } = self;
        let mut alike: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (number, Combined { segmentation, .. }) in blocks.iter().enumerate() {
            alike
                .entry((segmentation.smaller.is_some(), segmentation.larger.0))
                .or_default()
                .push(number);
        }
        let mut results = BTreeMap::new();
        for numbers in alike.into_values() {
            let (mut codes, mut floats) = (Vec::new(), Vec::new());
            for &number in &numbers {
                codes.append(&mut blocks[number].codes);
                floats.append(&mut blocks[number].floats);
            }
            let crc = blocks[numbers[0]].segmentation.crc();
            let decoded = chain.run(TurboDecode { codes: &codes, floats: &floats, crc })?;
            let sizes = numbers.iter().flat_map(|&number| blocks[number].segmentation.sizes());
            let fits = sizes.map(|size| size.bits()).eq(decoded.iter().map(|it| it.bits.len()));
            require(fits, "the turbo decoder must give K bits for each code block")?;
            let mut decoded = decoded.into_iter();
            for number in numbers {
                let segmentation = blocks[number].segmentation;
                let own: Vec<_> = decoded.by_ref().take(segmentation.sizes().count()).collect();
                results.insert(number, assemble(chain, segmentation, &own));
            }
        }
        Ok(results.into_values().collect())
    }
}

fn assemble(
    chain: &mut Chain,
    segmentation: Segmentation,
    decoded: &[DecodedBlock],
) -> TransportBlock {
    decoded.iter().for_each(|block| chain.tap_bits("decoded_blocks", &block.bits));
    let (bits, crc_holds) = segmentation.join(decoded.iter().map(|block| &block.bits[..]));
    let crc_ok = crc_holds && decoded.iter().all(|block| block.crc_ok);
    chain.tap_bits("decoded", &bits);
    let iterations = decoded.iter().map(|block| block.iterations).fold(0, u32::max);
    TransportBlock { bits, crc_ok, iterations }
}
