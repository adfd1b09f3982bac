//! How far apart the decoder's metrics can get. docs/fixed-point.md has the derivation.

use crate::format::Format;

/// The limits that let narrow hardware metrics give the results of unbounded integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MetricBound {
    /// The largest difference between the costs of one step's branches.
    pub step: i64,
    /// The largest difference between two reachable states' metrics.
    pub spread: i64,
    /// A start this far below state 0 has the effect of minus infinity.
    pub start_penalty: i64,
    /// The largest difference that is ever compared or subtracted.
    pub difference: i64,
}

impl MetricBound {
    /// The bound for inputs and extrinsics in these formats.
    pub fn new(llr: Format, extrinsic: Format) -> Self {
        // What one differing input bit, and one differing parity bit, can be worth.
        let (input, parity) = (llr.max() + extrinsic.max(), llr.max());
        let spread = 3 * input + 2 * parity;
        let start_penalty = spread.max(input + 8 * parity);
        let alpha_spread = start_penalty + 2 * (input + parity);
        Self {
            step: input + parity,
            spread,
            start_penalty,
            difference: alpha_spread + parity + spread,
        }
    }

    /// The narrowest signed word that holds `difference`.
    pub fn bits(self) -> u32 {
        self.difference.ilog2() + 2
    }
}
