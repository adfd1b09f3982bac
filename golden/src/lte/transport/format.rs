//! From a transport block to a codeword, TS 36.212 §5.1.4.1.2, §5.1.5 and §5.3.2.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::segmentation::{MAX_BITS, Segmentation};
use crate::error::{Error, in_range, require};
use crate::fec::turbo::{
    BlockSize, COLUMNS, Codeword, RateMatcher, RedundancyVersion, turbo_encode,
};
use crate::lte::config::Modulation;

/// The parameters that determine the coding of one transmission.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TransportFormat {
    /// The transport block size in bits.
    pub tbs: usize,
    /// Qm.
    pub modulation: Modulation,
    /// N_L: the block's layers, or 2 for transmit diversity.
    pub layers: usize,
    /// G, the number of coded bits.
    pub coded_bits: usize,
    /// The redundancy version.
    pub rv: RedundancyVersion,
    /// N_IR, if the soft buffer is limited.
    pub soft_buffer_bits: Option<usize>,
}

/// The rate-matching parameters of one code block.
pub(super) struct CodeBlock {
    pub(crate) size: BlockSize,
    pub(crate) filler: usize,
    pub(crate) matcher: RateMatcher,
    /// E, the number of bits after rate matching.
    pub(super) sent_bits: usize,
}

/// K, F and Ncb.
type MatcherKey = (BlockSize, usize, Option<usize>);

/// Building a rate matcher takes longer than running it, so each thread caches the recent ones.
fn rate_matcher(key: MatcherKey) -> Result<RateMatcher, Error> {
    const CACHE_SIZE: usize = 64;
    thread_local! {
        static CACHE: RefCell<BTreeMap<MatcherKey, RateMatcher>> = RefCell::default();
    }
    CACHE.with_borrow_mut(|cache| {
        if !cache.contains_key(&key) {
            if cache.len() == CACHE_SIZE {
                cache.clear();
            }
            cache.insert(key, RateMatcher::new(key.0, key.1, key.2)?);
        }
        Ok(cache[&key].clone())
    })
}

impl TransportFormat {
    /// Transmitter and receiver both use this, so they agree on which code blocks have the larger E.
    pub(super) fn code_blocks(&self) -> Result<(Segmentation, Vec<CodeBlock>), Error> {
        let segmentation = Segmentation::new(self.tbs)?;
        let unit = self.modulation.bits() * in_range("NL", self.layers, 1, 4)?;
        let is_whole = in_range("G", self.coded_bits, 0, MAX_BITS)?.is_multiple_of(unit);
        require(is_whole, "G must be a multiple of NL times Qm")?;
        let (units, count) = (self.coded_bits / unit, segmentation.sizes().count());
        let mut blocks: Vec<CodeBlock> = Vec::new();
        for (number, size) in segmentation.sizes().enumerate() {
            let filler = if number == 0 { segmentation.filler } else { 0 };
            let whole_buffer = 3 * size.stream_length().next_multiple_of(COLUMNS);
            let length = self.soft_buffer_bits.map(|bits| whole_buffer.min(bits / count));
            let matcher = rate_matcher((size, filler, length))?;
            let is_longer = number >= count - units % count;
            blocks.push(CodeBlock {
                size,
                filler,
                matcher,
                sent_bits: unit * (units / count + usize::from(is_longer)),
            });
        }
        Ok((segmentation, blocks))
    }

    /// The G bits of the codeword.
    pub fn encode(&self, block: &[bool]) -> Result<Vec<bool>, Error> {
        self.encode_observed(block, |_, _| ())
    }

    /// The G bits of the codeword, from the turbo codeword of each code block.
    pub fn rate_match(&self, blocks: &[Codeword<bool>]) -> Result<Vec<bool>, Error> {
        let plan = self.code_blocks()?.1;
        let mut coded = Vec::with_capacity(self.coded_bits);
        let fits = plan.iter().map(|it| it.size).eq(blocks.iter().map(Codeword::size));
        require(fits, "these are not the code blocks of this transport block")?;
        for (codeword, plan) in blocks.iter().zip(plan) {
            coded.extend(plan.matcher.select(codeword, self.rv, plan.sent_bits));
        }
        Ok(coded)
    }

    /// `encode`, which shows each code block and its turbo codeword to `observe`.
    pub(crate) fn encode_observed(
        &self,
        block: &[bool],
        mut observe: impl FnMut(&[bool], &[bool]),
    ) -> Result<Vec<bool>, Error> {
        if block.len() != self.tbs {
            return Err(Error::parameter("the transport block's length", block.len(), self.tbs));
        }
        let mut codewords = Vec::new();
        for bits in Segmentation::new(self.tbs)?.split(block) {
            let codeword = turbo_encode(&bits)?;
            observe(&bits, codeword.values());
            codewords.push(codeword);
        }
        self.rate_match(&codewords)
    }
}
