//! Code block segmentation, TS 36.212 §5.1.2.

use crate::error::{Error, in_range};
use crate::fec::Crc;
use crate::fec::turbo::BlockSize;

/// Both CRCs of a transport block have this many bits.
const CRC_BITS: usize = 24;

/// Well above the largest transport block, and the largest codeword, of the standard.
pub(super) const MAX_BITS: usize = 4_000_000;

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

    /// The code blocks of a transport block. Filler bits are leading zeros, which do not change a CRC.
    pub fn split(&self, block: &[bool]) -> Vec<Vec<bool>> {
        let bits = [vec![false; self.filler], Crc::Crc24A.attach(block)].concat();
        if self.smaller.is_none() {
            return vec![bits];
        }
        let mut rest = &bits[..];
        let parts = self.sizes().map_while(|size| rest.split_off(..size.bits() - CRC_BITS));
        parts.map(|part| Crc::Crc24B.attach(part)).collect()
    }

    /// Concatenates code blocks into the transport block, and checks its CRC24A.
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
