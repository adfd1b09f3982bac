//! What the user asks for.

use bittrue_golden::{BlockSize, Design};
use serde::Serialize;

use crate::area::Family;
use crate::condition::Condition;

/// What a design must do, and how hard to look for it.
#[derive(Clone, Debug)]
pub struct Requirements {
    /// It must keep to the loss in each.
    pub conditions: Vec<Condition>,
    /// Where losses are measured.
    pub target_bler: f64,
    /// The loss allowed against float.
    pub max_loss_db: f64,
    /// In a link, the share of that which the decoder leaves to the front end.
    pub front_end_share: f64,
    /// What turns cycles into time.
    pub clock_mhz: f64,
    /// The least throughput, with every iteration run.
    pub throughput_mbps: Option<f64>,
    /// The most time from a block's first input beat to its last output beat.
    pub latency_us: Option<f64>,
    /// Whose LUTs count.
    pub family: Family,
    /// The block errors that the closest decisions get.
    pub errors: u32,
    /// The most designs that are synthesised to find the smallest.
    pub contenders: usize,
    /// Fixes all noise.
    pub seed: u64,
}

/// A design's speed at the worst of the need's block sizes, with every iteration run.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Speed {
    /// Information bits, in a stream of blocks.
    pub throughput_mbps: f64,
    /// From a block's first input beat to its last output beat.
    pub latency_us: f64,
}

impl Requirements {
    /// The block sizes of all conditions, each once.
    pub fn sizes(&self) -> Vec<BlockSize> {
        let mut sizes: Vec<_> =
            self.conditions.iter().flat_map(Condition::sizes).copied().collect();
        sizes.sort();
        sizes.dedup();
        sizes
    }

    fn speed_at(&self, design: &Design, size: BlockSize) -> Speed {
        let (streaming, alone) = (
            design.streaming_cycles(size, design.iterations()),
            design.cycles(size, design.iterations()),
        );
        Speed {
            throughput_mbps: size.bits() as f64 * self.clock_mhz / streaming as f64,
            latency_us: alone.total as f64 / self.clock_mhz,
        }
    }

    pub(crate) fn speed(&self, design: &Design) -> Speed {
        let speeds: Vec<_> =
            self.sizes().into_iter().map(|size| self.speed_at(design, size)).collect();
        Speed {
            throughput_mbps: speeds.iter().map(|it| it.throughput_mbps).fold(f64::MAX, f64::min),
            latency_us: speeds.iter().map(|it| it.latency_us).fold(0.0, f64::max),
        }
    }

    /// How many times too slow `design` is; 1 or less will do. If no speed is asked for, it must
    /// have the throughput of `start` at each size.
    pub(crate) fn slowness(&self, design: &Design, start: &Design) -> f64 {
        let at = |size| {
            let own = self.speed_at(design, size);
            let usual = || {
                self.latency_us.map_or_else(|| self.speed_at(start, size).throughput_mbps, |_| 0.0)
            };
            let late = self.latency_us.map_or(0.0, |most| own.latency_us / most);
            late.max(self.throughput_mbps.unwrap_or_else(usual) / own.throughput_mbps)
        };
        self.sizes().into_iter().map(at).fold(0.0, f64::max)
    }
}
