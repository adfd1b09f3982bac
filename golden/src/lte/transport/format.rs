//! From a transport block to a code word, TS 36.212 §5.1.2, §5.1.4.1.2, §5.1.5 and §5.3.2.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::error::{Error, in_range, require};
use crate::fec::Crc;
use crate::fec::turbo::{BlockSize, COLUMNS, RateMatcher, RedundancyVersion, turbo_encode};
use crate::lte::config::Modulation;

/// Both CRCs of a transport block have this many bits.
pub(super) const CRC_BITS: usize = 24;
/// Well above the largest transport block, and the largest code word, of the standard.
const MAX_BITS: usize = 4_000_000;

/// How a transport block and its CRC are cut into code blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segmentation {
    /// K+ and C+.
    pub larger: (BlockSize, usize),
    /// K- and C-, if there is more than one block. These come first.
    pub smaller: Option<(BlockSize, usize)>,
    /// F, the filler bits at the start of the first block.
    pub filler: usize,
}

impl Segmentation {
    /// For a transport block of `tbs` bits, before its CRC.
    pub fn new(tbs: usize) -> Result<Self, Error> {
        let (bits, largest) =
            (in_range("tbs", tbs, 1, MAX_BITS)? + CRC_BITS, BlockSize::MAX.bits());
        let count = if bits <= largest { 1 } else { bits.div_ceil(largest - CRC_BITS) };
        let total = bits + if count > 1 { count * CRC_BITS } else { 0 };
        let larger =
            BlockSize::all().find(|size| count * size.bits() >= total).unwrap_or(BlockSize::MAX);
        let spare = count * larger.bits() - total;
        let smaller = BlockSize::all().rfind(|&size| size < larger).filter(|_| count > 1);
        Ok(match smaller.map(|size| (size, larger.bits() - size.bits())) {
            None => Self { larger: (larger, 1), smaller: None, filler: spare },
            Some((size, step)) => Self {
                larger: (larger, count - spare / step),
                smaller: Some((size, spare / step)),
                filler: spare % step,
            },
        })
    }

    /// Each block's size, in order.
    pub fn sizes(&self) -> impl Iterator<Item = BlockSize> {
        self.smaller
            .into_iter()
            .chain([self.larger])
            .flat_map(|(size, count)| std::iter::repeat_n(size, count))
    }

    /// The CRC that ends each code block.
    pub fn crc(&self) -> Crc {
        if self.smaller.is_some() { Crc::Crc24B } else { Crc::Crc24A }
    }

    /// The code blocks of a transport block. Filler bits are zeros, which no CRC notices.
    pub fn split(&self, block: &[bool]) -> Vec<Vec<bool>> {
        let bits = [vec![false; self.filler], Crc::Crc24A.attach(block)].concat();
        if self.smaller.is_none() {
            return vec![bits];
        }
        let mut rest = &bits[..];
        let parts = self.sizes().map_while(|size| rest.split_off(..size.bits() - CRC_BITS));
        parts.map(|part| Crc::Crc24B.attach(part)).collect()
    }

    /// The transport block in these code blocks, and whether its own CRC holds.
    pub fn join<'a>(&self, blocks: impl Iterator<Item = &'a [bool]>) -> (Vec<bool>, bool) {
        let own_crc = if self.smaller.is_some() { CRC_BITS } else { 0 };
        let parts: Vec<_> = blocks.map(|block| &block[..block.len() - own_crc]).collect();
        let mut bits = parts.concat();
        bits.drain(..self.filler);
        let holds = Crc::Crc24A.holds(&bits);
        bits.truncate(bits.len() - CRC_BITS);
        (bits, holds)
    }
}

/// All that the coding of one transmission depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TransportFormat {
    /// The transport block's bits.
    pub tbs: usize,
    /// Qm.
    pub modulation: Modulation,
    /// N_L: the block's layers, or 2 for transmit diversity.
    pub layers: usize,
    /// G, the code word's bits.
    pub coded_bits: usize,
    /// The redundancy version.
    pub rv: RedundancyVersion,
    /// N_IR, if the soft buffer is limited.
    pub soft_buffer_bits: Option<usize>,
}

/// One code block's part in a transmission.
pub(super) struct CodeBlock {
    pub(crate) size: BlockSize,
    pub(crate) filler: usize,
    pub(crate) matcher: RateMatcher,
    /// E.
    pub(super) sent_bits: usize,
}

/// K, F and Ncb.
type MatcherKey = (BlockSize, usize, Option<usize>);

/// A rate matcher takes longer to make than to use, so a thread keeps the latest.
fn rate_matcher(key: MatcherKey) -> Result<RateMatcher, Error> {
    const MOST_KEPT: usize = 64;
    thread_local! {
        static KEPT: RefCell<BTreeMap<MatcherKey, RateMatcher>> = RefCell::default();
    }
    KEPT.with_borrow_mut(|kept| {
        if !kept.contains_key(&key) {
            if kept.len() == MOST_KEPT {
                kept.clear();
            }
            kept.insert(key, RateMatcher::new(key.0, key.1, key.2)?);
        }
        Ok(kept[&key].clone())
    })
}

impl TransportFormat {
    /// Transmitter and receiver share this plan, so they agree on which blocks are the longer.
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

    /// The G bits of the code word.
    pub fn encode(&self, block: &[bool]) -> Result<Vec<bool>, Error> {
        self.encode_observed(block, |_, _| ())
    }

    /// `encode`, which shows each code block and its turbo code word to `observe`.
    pub(crate) fn encode_observed(
        &self,
        block: &[bool],
        mut observe: impl FnMut(&[bool], &[bool]),
    ) -> Result<Vec<bool>, Error> {
        if block.len() != self.tbs {
            return Err(Error::parameter("the transport block's length", block.len(), self.tbs));
        }
        let (segmentation, plan) = self.code_blocks()?;
        let mut coded = Vec::with_capacity(self.coded_bits);
        for (bits, plan) in segmentation.split(block).iter().zip(plan) {
            let codeword = turbo_encode(bits)?;
            observe(bits, codeword.values());
            coded.extend(plan.matcher.select(&codeword, self.rv, plan.sent_bits));
        }
        Ok(coded)
    }
}
