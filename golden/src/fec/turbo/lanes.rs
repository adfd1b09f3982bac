//! The partition of a code block into sub-blocks. A lane is one of the parallel SISO units, and
//! decodes one sub-block.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::block_size::BlockSize;
use crate::error::Error;

/// `count`, if it is a power of two up to 64.
pub(crate) fn power_of_two(name: &'static str, count: usize) -> Result<usize, Error> {
    match count.is_power_of_two() && count <= 64 {
        true => Ok(count),
        false => Err(Error::parameter(name, count, "1, 2, 4, 8, 16, 32 or 64")),
    }
}

/// A number of parallel SISO units (lanes): a power of two from 1 to 64. A code block on P lanes
/// has P sub-blocks of K / P trellis steps (rows).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lanes {
    log2: u32,
}

impl Lanes {
    /// No parallelism.
    pub const ONE: Self = Self { log2: 0 };

    /// `count` lanes.
    pub fn new(count: usize) -> Result<Self, Error> {
        Ok(Self { log2: power_of_two("lanes", count)?.ilog2() })
    }

    /// The number of lanes, P.
    pub fn count(self) -> usize {
        1 << self.log2
    }

    /// log2 P.
    pub fn log2(self) -> u32 {
        self.log2
    }
}

/// How many of a core's lanes a code block uses. Short sub-blocks decode sooner, but cost SNR at
/// high code rates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LaneRule {
    /// The fewest with which the block takes no longer than the largest block. This keeps the
    /// sub-blocks long and the memory banks as small as possible.
    Fewest,
    /// The most that divide every block size in a range: 8 up to K = 512, 16 up to 1024, 32 up to
    /// 2048, and 64 above.
    Most,
    /// Luo's rule: 64 from K = 2048, 8 from K = 256, and 1 below.
    Thesis,
}

impl LaneRule {
    /// The lanes that a block uses on a core with `built` lanes. Their number divides K.
    pub fn lanes(self, built: Lanes, size: BlockSize) -> Lanes {
        Partition { built, rule: self, ..Partition::NONE }.lanes(size)
    }
}

/// The sub-block of K = 6144 on 64 lanes. The rule `Fewest` aims at none shorter, so that its lanes
/// divide every block size.
const SHORT_SUB_BLOCK: usize = 96;
/// Sub-blocks of this many trellis steps or more get no warm-up.
const LONG_SUB_BLOCK: usize = 256;

/// How a decoder partitions code blocks into sub-blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Partition {
    pub(crate) built: Lanes,
    pub(crate) largest: BlockSize,
    pub(crate) rule: LaneRule,
    pub(crate) warm_up: usize,
    /// The rows of a sliding window, or 0 for none.
    pub(crate) window: usize,
}

impl Partition {
    pub(crate) const NONE: Self = Self {
        built: Lanes::ONE,
        largest: BlockSize::MAX,
        rule: LaneRule::Fewest,
        warm_up: 0,
        window: 0,
    };

    pub(crate) fn lanes(self, size: BlockSize) -> Lanes {
        let (bits, longest) = (size.bits(), self.largest.bits().div_ceil(self.built.count()));
        let wanted = match self.rule {
            LaneRule::Fewest => bits.div_ceil(longest.max(SHORT_SUB_BLOCK)),
            LaneRule::Most => bits.div_ceil(64).max(8),
            LaneRule::Thesis => match bits {
                2048.. => 64,
                256.. => 8,
                _ => 1,
            },
        };
        self.built.min(Lanes { log2: wanted.next_power_of_two().ilog2() })
    }

    /// The trellis steps of each sliding window. Only a sub-block's last window can be short.
    pub(crate) fn windows(self, size: BlockSize) -> Vec<Range<usize>> {
        if self.window == 0 {
            return Vec::new();
        }
        let rows = size.bits() / self.lanes(size).count();
        let of_lane = |first: usize| {
            let end = first + rows;
            (first..end).step_by(self.window).map(move |it| it..end.min(it + self.window))
        };
        (0..size.bits()).step_by(rows).flat_map(of_lane).collect()
    }

    /// The acquisition length W. A single lane has no inner boundaries, and long sub-blocks lose
    /// too little at theirs to need it.
    pub(crate) fn warm_up(self, size: BlockSize) -> usize {
        let lanes = self.lanes(size).count();
        match size.bits() / lanes {
            rows @ ..LONG_SUB_BLOCK if lanes > 1 => self.warm_up.min(rows / 2),
            _ => 0,
        }
    }
}
