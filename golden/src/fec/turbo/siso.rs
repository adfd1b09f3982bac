//! One trellis step of the SISO (BCJR) decoder: branch metrics, both recursions and the LLR.

use std::array::from_fn;

use super::arithmetic::{Arithmetic, Metrics, Operations};
use super::trellis::{STATES, next_state, parity, previous_state};

pub(super) type Metric<A> = <A as Operations<<A as Arithmetic>::Soft>>::Metric;
pub(super) type InternalLlr<A> = <A as Operations<<A as Arithmetic>::Soft>>::InternalLlr;

/// The branch metrics of one trellis step: γ = -u·(Ls + La) - c·Lp for input u and parity c.
pub struct BranchMetrics<A: Arithmetic> {
    gamma: [[Metric<A>; 2]; 2],
}

impl<A: Arithmetic> BranchMetrics<A> {
    /// `input` is the systematic plus the a-priori LLR, Ls + La. `parity` is the parity LLR, Lp.
    pub fn new(input: InternalLlr<A>, parity: InternalLlr<A>) -> Self {
        let (input, parity) = (A::metric_of_one(input), A::metric_of_one(parity));
        Self { gamma: [[A::CERTAIN, parity], [input, A::extend_path(input, parity)]] }
    }

    fn gamma(&self, state: usize, input: usize) -> Metric<A> {
        self.gamma[input][parity(state, input)]
    }
}

/// The forward recursion: α after a trellis step, from α before it.
pub fn alpha<A: Arithmetic>(
    before: &Metrics<Metric<A>>,
    step: &BranchMetrics<A>,
) -> Metrics<Metric<A>> {
    A::normalise(from_fn(|state| {
        let path = |input| {
            let from = previous_state(state, input);
            A::extend_path(before[from], step.gamma(from, input))
        };
        A::merge_paths(path(0), path(1))
    }))
}

/// The backward recursion: β before a trellis step, from β after it.
pub fn beta<A: Arithmetic>(
    after: &Metrics<Metric<A>>,
    step: &BranchMetrics<A>,
) -> Metrics<Metric<A>> {
    A::normalise(from_fn(|state| {
        let path =
            |input| A::extend_path(after[next_state(state, input)], step.gamma(state, input));
        A::merge_paths(path(0), path(1))
    }))
}

/// The unscaled extrinsic LLR, L - Ls - La, of the trellis step between `alpha` and `beta`.
pub fn llr<A: Arithmetic>(
    alpha: &Metrics<Metric<A>>,
    step: &BranchMetrics<A>,
    beta: &Metrics<Metric<A>>,
) -> InternalLlr<A> {
    let all_paths = |input| {
        (0..STATES).fold(A::IMPOSSIBLE, |paths, state| {
            let ends = A::extend_path(alpha[state], beta[next_state(state, input)]);
            // Ls + La is common to all paths with one input, so only the parity counts.
            A::merge_paths(paths, A::extend_path(ends, step.gamma[0][parity(state, input)]))
        })
    };
    A::log_ratio(all_paths(0), all_paths(1))
}
