//! One trellis step of max-log-MAP on SIMD vectors.

use fearless_simd::prelude::*;

use super::arithmetic::SimdArithmetic;
use crate::fec::turbo::{STATES, next_state, parity, previous_state, tail_input};

pub(super) type Metrics<S, W> = [<W as SimdArithmetic>::Vector<S>; STATES];

/// The negated branch metrics -γ of a trellis step: for a 1 in the input bit, in the parity bit,
/// and in both.
pub(super) struct BranchMetrics<S: Simd, W: SimdArithmetic> {
    pub(super) input: W::Vector<S>,
    parity: W::Vector<S>,
    both: W::Vector<S>,
}

impl<S: Simd, W: SimdArithmetic> BranchMetrics<S, W> {
    #[inline(always)]
    pub(super) fn new(input: W::Vector<S>, parity: W::Vector<S>) -> Self {
        Self { input, parity, both: input + parity }
    }

    /// `metric` plus γ of the branch that leaves `state` with `input`.
    #[inline(always)]
    fn extend_path(&self, metric: W::Vector<S>, state: usize, input: usize) -> W::Vector<S> {
        match (input, parity(state, input)) {
            (0, 0) => metric,
            (0, _) => W::subtract::<S>(metric, self.parity),
            (_, 0) => W::subtract::<S>(metric, self.input),
            _ => W::subtract::<S>(metric, self.both),
        }
    }

    #[inline(always)]
    pub(super) fn alpha(&self, arithmetic: &W, before: Metrics<S, W>) -> Metrics<S, W> {
        let mut after = before;
        for (state, metric) in after.iter_mut().enumerate() {
            let (zero, one) = (previous_state(state, 0), previous_state(state, 1));
            *metric =
                self.extend_path(before[zero], zero, 0).max(self.extend_path(before[one], one, 1));
        }
        arithmetic.normalise_per_step::<S>(after)
    }

    #[inline(always)]
    pub(super) fn beta(&self, arithmetic: &W, after: Metrics<S, W>) -> Metrics<S, W> {
        let mut before = after;
        for (state, metric) in before.iter_mut().enumerate() {
            let (zero, one) = (next_state(state, 0), next_state(state, 1));
            *metric =
                self.extend_path(after[zero], state, 0).max(self.extend_path(after[one], state, 1));
        }
        arithmetic.normalise_per_step::<S>(before)
    }

    /// `beta` in the tail. Only one branch of each state leads on to state 0, so nothing is compared.
    #[inline(always)]
    pub(super) fn tail_beta(&self, arithmetic: &W, after: Metrics<S, W>) -> Metrics<S, W> {
        let mut before = after;
        for (state, metric) in before.iter_mut().enumerate() {
            let input = tail_input(state);
            *metric = self.extend_path(after[next_state(state, input)], state, input);
        }
        arithmetic.normalise_per_step::<S>(before)
    }

    /// The unscaled extrinsic LLR, L - Ls - La.
    #[inline(always)]
    pub(super) fn llr(&self, alpha: &Metrics<S, W>, beta: &Metrics<S, W>) -> W::Vector<S> {
        W::subtract::<S>(self.best_path(alpha, beta, 0), self.best_path(alpha, beta, 1))
    }

    /// The largest α + γ + β over the branches with `input`, without the Ls + La term of γ.
    #[inline(always)]
    fn best_path(&self, alpha: &Metrics<S, W>, beta: &Metrics<S, W>, input: usize) -> W::Vector<S> {
        // States 0 and 2 send opposite parity bits, so each starts one of the two groups.
        let mut best = [
            W::add::<S>(alpha[0], beta[next_state(0, input)]),
            W::add::<S>(alpha[2], beta[next_state(2, input)]),
        ];
        for state in [1, 3, 4, 5, 6, 7] {
            let group = parity(state, input) ^ parity(0, input);
            best[group] =
                best[group].max(W::add::<S>(alpha[state], beta[next_state(state, input)]));
        }
        let with_one = 1 ^ parity(0, input);
        best[1 - with_one].max(W::subtract::<S>(best[with_one], self.parity))
    }
}
