//! Bounds on the dynamic range of the state metrics. docs/reference/fixed-point.md derives them.

use std::array::from_fn;

use super::trellis::{STATES, next_state, parity, previous_state, tail_input};
use crate::fixed::Format;

/// The bounds within which the RTL's finite state metrics give the results of unbounded integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MetricBound {
    /// The largest difference between two branch metrics of one trellis step: A + B.
    pub step: i64,
    /// The largest difference between the metrics of two reachable states: S.
    pub spread: i64,
    /// An initial metric this far below that of state 0 acts as minus infinity: N.
    pub start_penalty: i64,
    /// The largest difference that is ever compared or subtracted: D.
    pub difference: i64,
}

impl MetricBound {
    /// The bounds for input and extrinsic LLRs in these formats.
    pub fn new(llr: Format, extrinsic: Format) -> Self {
        // A and B: the largest metric difference due to one input bit, and to one parity bit.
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

    /// The exact largest difference between two paths with the same input bit at a trellis step.
    /// The RTL asserts this limit.
    pub fn worst_case(llr: Format, extrinsic: Format) -> i64 {
        Self::exact_differences(llr, extrinsic)[0]
    }

    /// The shortest modulo metrics that hold every difference that can occur. `bits` may be more.
    pub fn exact_bits(llr: Format, extrinsic: Format) -> u32 {
        Self::exact_differences(llr, extrinsic).into_iter().fold(1, i64::max).ilog2() + 2
    }

    /// The largest difference between two paths with the same input bit; between two that merge in
    /// the forward recursion; and the same in the backward recursion, which also bounds an LLR.
    fn exact_differences(llr: Format, extrinsic: Format) -> [i64; 3] {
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
        let (merging, parting) = (previous_state(0, 1), next_state(0, 1));
        [
            paths.fold(0, i64::max),
            alpha[merging] + cost(merging, 1, input_cost),
            beta[parting] + cost(0, 1, input_cost),
        ]
    }

    /// The shortest signed word length that holds `difference`.
    pub fn bits(self) -> u32 {
        self.difference.ilog2() + 2
    }
}

/// The largest gap between each state's metric and that of state 0, for the all-zero code word at
/// full scale. For a state and an input bit, `branch` gives the state from which the recursion
/// comes, and the negated branch metric.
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
