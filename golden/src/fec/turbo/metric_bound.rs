//! How far apart the decoder's metrics can get. docs/reference/fixed-point.md has the derivation.

use std::array::from_fn;

use super::trellis::{STATES, next_state, parity, previous_state, tail_input};
use crate::fixed::Format;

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

    /// The most by which two paths through a step with the same input can differ. The width does not
    /// need it this exactly, but the RTL asserts it.
    pub fn worst_case(llr: Format, extrinsic: Format) -> i64 {
        let cost = |state, input: usize, input_cost: i64| {
            input as i64 * input_cost + parity(state, input) as i64 * llr.max()
        };
        let (input_cost, penalty) =
            (llr.max() + extrinsic.max(), Self::new(llr, extrinsic).start_penalty);
        let alpha =
            largest_gaps(from_fn(|state| if state == 0 { 0 } else { penalty }), |state, input| {
                (
                    previous_state(state, input),
                    cost(previous_state(state, input), input, input_cost),
                )
            });
        let tail = (0..3).fold([0; STATES], |after, _| {
            from_fn(|state| {
                after[next_state(state, tail_input(state))]
                    + cost(state, tail_input(state), llr.max())
            })
        });
        let beta = largest_gaps(tail, |state, input| {
            (next_state(state, input), cost(state, input, input_cost))
        });
        let paths =
            (0..STATES).map(|state| alpha[state] + cost(state, 0, 0) + beta[next_state(state, 0)]);
        paths.fold(0, i64::max)
    }

    /// The narrowest signed word that holds `difference`.
    pub fn bits(self) -> u32 {
        self.difference.ilog2() + 2
    }
}

/// The furthest that each state ever falls behind state 0 while the all-zero word arrives at full
/// scale. `branch` gives the state that a state continues with an input, and what that costs.
fn largest_gaps(
    start: [i64; STATES],
    branch: impl Fn(usize, usize) -> (usize, i64),
) -> [i64; STATES] {
    let step = |behind: &[i64; STATES]| {
        let along = |(from, cost): (usize, i64)| behind[from] + cost;
        Some(from_fn(|state| along(branch(state, 0)).min(along(branch(state, 1)))))
            .filter(|next| next != behind)
    };
    std::iter::successors(Some(start), step)
        .fold(start, |most, behind| from_fn(|state| most[state].max(behind[state])))
}
