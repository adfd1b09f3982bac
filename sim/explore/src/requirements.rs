//! The user's requirements on loss and speed.

use bittrue_golden::{BlockSize, Design};
use serde::Serialize;

use crate::area::Family;
use crate::condition::Condition;

/// The requirements that a design must meet, and the effort that the search spends.
#[derive(Clone, Debug)]
pub struct Requirements {
    /// The test conditions. The loss budget applies in each.
    pub conditions: Vec<Condition>,
    /// The BLER at which losses are measured.
    pub target_bler: f64,
    /// The loss budget against floating point, in dB.
    pub max_loss_db: f64,
    /// For a link, the fraction of the loss budget that is reserved for the front end.
    pub front_end_share: f64,
    /// The assumed clock rate.
    pub clock_mhz: f64,
    /// The minimum throughput, without early stopping.
    pub throughput_mbps: Option<f64>,
    /// The maximum latency, from a block's first input beat to its last output beat.
    pub latency_us: Option<f64>,
    /// The FPGA family whose LUTs are minimised.
    pub family: Family,
    /// The number of block errors that is simulated for close decisions and for the confirmation.
    pub errors: u32,
    /// The most designs that are synthesised to find the smallest.
    pub contenders: usize,
    /// The seed of all bits, channels and noise.
    pub seed: u64,
}

/// A design's worst-case speed over the required block sizes, without early stopping.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Speed {
    /// The information throughput for back-to-back blocks.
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

    /// The ratio of the required to the achieved speed, so 1 or less meets the requirement. If no
    /// speed is specified, `design` must match the throughput of `start` at each block size.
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
