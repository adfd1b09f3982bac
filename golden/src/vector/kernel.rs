//! The decoding loops on vectors.
//!
//! Everything here is inlined into the function that enables the instruction set, so the hot loops
//! use no closures. The order of float operations is the scalar model's.

use fearless_simd::prelude::*;

use super::pool::Pooled;
use super::words::Words;
use crate::codeword::{Codeword, tail};
use crate::crc::Crc;
use crate::trellis::{STATES, next_state, parity, previous_state, tail_input};
use crate::turbo_decoder::stop::is_good;
use crate::turbo_decoder::{Constituent, Decoded, StopRule};

/// Rows moved at a time between blocks and vectors, so that both sides stay in the first cache.
const TILE_ROWS: usize = 64;

/// Decodes blocks of one size, a vector's length at a time.
#[inline(always)]
pub(super) fn decode<S: Simd, W: Words>(
    simd: S,
    words: &W,
    blocks: &[Codeword<W::Soft>],
    lanes: usize,
    stop: StopRule,
) -> Vec<Decoded<W::Soft>> {
    let size = blocks[0].size();
    let zero = W::Vector::<S>::splat(simd, W::Word::default());
    let bit_orders = Constituent::ORDER.map(|constituent| constituent.bit_order(size));
    let mut memory = Memory {
        zero,
        streams: [(); 3].map(|()| Pooled::new(zero, size.stream_length())),
        extrinsics: Pooled::new(zero, size.bits()),
        soft: Pooled::new(zero, size.bits()),
        stack: Pooled::new([zero; STATES], size.bits() / lanes),
    };
    let mut results = Vec::with_capacity(blocks.len());
    for batch in blocks.chunks(W::Vector::<S>::LEN) {
        memory.load(words, batch);
        let mut edges = [
            Edges::new(&memory, words, Constituent::ORDER[0], lanes),
            Edges::new(&memory, words, Constituent::ORDER[1], lanes),
        ];
        let mut decoded = vec![None; batch.len()];
        let mut iterations = 0;
        while decoded.iter().any(Option::is_none) {
            memory.half_iteration::<false>(words, &bit_orders[0], &mut edges[0]);
            memory.half_iteration::<true>(words, &bit_orders[1], &mut edges[1]);
            iterations += 1;
            let good = match stop.crc {
                Some(crc) => Some(good_blocks(crc, &memory.soft, zero)),
                None => None,
            };
            for (block, result) in decoded.iter_mut().enumerate() {
                let crc_ok = good.map(|good| good >> block & 1 == 1);
                if result.is_none() && stop.is_met(iterations, crc_ok) {
                    let soft: Vec<_> =
                        memory.soft.iter().map(|row| words.soft(row[block])).collect();
                    let bits = soft.iter().map(|&value| value < W::Soft::default()).collect();
                    *result = Some(Decoded { bits, soft, iterations, crc_ok });
                }
            }
        }
        results.extend(decoded.into_iter().flatten());
    }
    results
}

struct Memory<S: Simd, W: Words> {
    zero: W::Vector<S>,
    streams: [Pooled<W::Vector<S>>; 3],
    extrinsics: Pooled<W::Vector<S>>,
    soft: Pooled<W::Vector<S>>,
    /// For each row of a lane: Ls + La, then α of states 1 to 7. That of state 0 is always zero.
    stack: Pooled<[W::Vector<S>; STATES]>,
}

/// One constituent's α and β at the lane edges.
struct Edges<V> {
    alpha: Vec<[V; STATES]>,
    beta: Vec<[V; STATES]>,
}

impl<V> Edges<V> {
    #[inline(always)]
    fn new<S: Simd, W: Words<Vector<S> = V>>(
        memory: &Memory<S, W>,
        words: &W,
        constituent: Constituent,
        lanes: usize,
    ) -> Self
    where
        V: SimdBase<S, Element = W::Word>,
    {
        let zero = memory.zero;
        let mut alpha = vec![[zero; STATES]; lanes + 1];
        let mut beta = alpha.clone();
        alpha[0][1..].fill(zero + words.impossible());

        let [d0, d1, d2] = &memory.streams;
        let last_rows: Vec<_> = (d0.len() - 4..d0.len()).map(|i| [d0[i], d1[i], d2[i]]).collect();
        // Only tail branches reach state 0, so there is nothing to compare.
        for &[x, z] in tail(&last_rows, constituent as usize).iter().rev() {
            let (after, costs) = (beta[lanes], Costs::new(x, z));
            for (state, metric) in beta[lanes].iter_mut().enumerate() {
                let input = tail_input(state);
                *metric = costs.along(after[next_state(state, input)], state, input);
            }
            beta[lanes] = normalised(beta[lanes], zero);
        }
        Self { alpha, beta }
    }
}

impl<S: Simd, W: Words> Memory<S, W> {
    /// Spare elements keep what they held, which is harmless.
    #[inline(always)]
    fn load(&mut self, words: &W, batch: &[Codeword<W::Soft>]) {
        let batch: Vec<_> = batch.iter().map(|block| words.prepare(block)).collect();
        for (stream, vectors) in self.streams.iter_mut().enumerate() {
            for (tile, vectors) in vectors.chunks_mut(TILE_ROWS).enumerate() {
                for (element, block) in batch.iter().enumerate() {
                    for (vector, row) in vectors.iter_mut().zip(&block.rows()[tile * TILE_ROWS..]) {
                        vector[element] = W::word(row[stream]);
                    }
                }
                for vector in vectors {
                    *vector = words.input(*vector);
                }
            }
        }
        self.extrinsics.fill(self.zero);
    }

    #[inline(always)]
    fn half_iteration<const NATURAL: bool>(
        &mut self,
        words: &W,
        bit_order: &[usize],
        edges: &mut Edges<W::Vector<S>>,
    ) {
        let (zero, rows) = (self.zero, self.stack.len());
        let (systematic, parities) = (&self.streams[0], &self.streams[if NATURAL { 1 } else { 2 }]);
        let mut next_first_alpha = edges.alpha[0];
        for (lane, (bits, parities)) in
            bit_order.chunks(rows).zip(parities.chunks(rows)).enumerate()
        {
            // A loop this short keeps many scattered reads in flight.
            for (entry, &bit) in self.stack.iter_mut().zip(bits) {
                entry[0] = systematic[bit] + self.extrinsics[bit];
            }
            let mut alpha = next_first_alpha;
            for (entry, &parity) in self.stack.iter_mut().zip(parities) {
                entry[1..].copy_from_slice(&alpha[1..]);
                alpha = normalised(Costs::new(entry[0], parity).alpha(alpha), zero);
            }
            next_first_alpha = std::mem::replace(&mut edges.alpha[lane + 1], alpha);

            let mut beta = edges.beta[lane + 1];
            for ((entry, &parity), &bit) in self.stack.iter().zip(parities).zip(bits).rev() {
                let (mut alpha, costs) = (*entry, Costs::new(entry[0], parity));
                alpha[0] = zero;
                let unscaled = costs.best_path(alpha, beta, 0) - costs.best_path(alpha, beta, 1);
                self.extrinsics[bit] = words.extrinsic(unscaled);
                if NATURAL {
                    self.soft[bit] = costs.input + unscaled;
                }
                beta = normalised(costs.beta(beta), zero);
            }
            edges.beta[lane] = beta;
        }
    }
}

/// What a 1 costs in a step's input bit, in its parity bit, and in both: the negated γ.
struct Costs<V> {
    input: V,
    parity: V,
    both: V,
}

impl<V> Costs<V> {
    #[inline(always)]
    fn new<S: Simd>(input: V, parity: V) -> Self
    where
        V: SimdBase<S>,
    {
        Self { input, parity, both: input + parity }
    }

    /// `metric` carried along the branch that leaves `state` with `input`.
    #[inline(always)]
    fn along<S: Simd>(&self, metric: V, state: usize, input: usize) -> V
    where
        V: SimdBase<S>,
    {
        match (input, parity(state, input)) {
            (0, 0) => metric,
            (0, _) => metric - self.parity,
            (_, 0) => metric - self.input,
            _ => metric - self.both,
        }
    }

    #[inline(always)]
    fn alpha<S: Simd>(&self, before: [V; STATES]) -> [V; STATES]
    where
        V: SimdBase<S>,
    {
        let mut after = before;
        for (state, metric) in after.iter_mut().enumerate() {
            let (zero, one) = (previous_state(state, 0), previous_state(state, 1));
            *metric = self.along(before[zero], zero, 0).max(self.along(before[one], one, 1));
        }
        after
    }

    #[inline(always)]
    fn beta<S: Simd>(&self, after: [V; STATES]) -> [V; STATES]
    where
        V: SimdBase<S>,
    {
        let mut before = after;
        for (state, metric) in before.iter_mut().enumerate() {
            let (zero, one) = (next_state(state, 0), next_state(state, 1));
            *metric = self.along(after[zero], state, 0).max(self.along(after[one], state, 1));
        }
        before
    }

    /// The best path with `input`, without the input's own cost.
    #[inline(always)]
    fn best_path<S: Simd>(&self, alpha: [V; STATES], beta: [V; STATES], input: usize) -> V
    where
        V: SimdBase<S>,
    {
        // States 0 and 2 send opposite parity bits, so each starts one of the two groups.
        let mut best =
            [alpha[0] + beta[next_state(0, input)], alpha[2] + beta[next_state(2, input)]];
        for state in [1, 3, 4, 5, 6, 7] {
            let group = parity(state, input) ^ parity(0, input);
            best[group] = best[group].max(alpha[state] + beta[next_state(state, input)]);
        }
        let with_one = 1 ^ parity(0, input);
        best[1 - with_one].max(best[with_one] - self.parity)
    }
}

#[inline(always)]
fn normalised<S: Simd, V: SimdBase<S>>(mut metrics: [V; STATES], zero: V) -> [V; STATES] {
    let reference = std::mem::replace(&mut metrics[0], zero);
    for metric in &mut metrics[1..] {
        *metric -= reference;
    }
    metrics
}

/// A mask of the good blocks, by long division of all their decisions at once.
#[inline(always)]
fn good_blocks<S: Simd, V: SimdBase<S>>(crc: Crc, soft: &[V], zero: V) -> u64 {
    let (mut bits, mut ones, mut ties) = (vec![0; soft.len()], 0, 0);
    for (bit, value) in bits.iter_mut().zip(soft) {
        *bit = value.simd_lt(zero).to_bitmask();
        ones |= *bit;
        ties |= value.simd_eq(zero).to_bitmask();
    }
    let length = crc.length();
    let taps: Vec<_> =
        (1..=length).filter(|tap| crc.polynomial() >> (length - tap) & 1 == 1).collect();
    let payload = bits.len() - length;
    for place in 0..payload {
        let quotient = bits[place];
        for tap in &taps {
            bits[place + tap] ^= quotient;
        }
    }
    let failed = bits[payload..].iter().fold(0, |failed, remainder| failed | remainder);
    (0..V::LEN).fold(0, |good, block| {
        let has = |mask: u64| mask >> block & 1 == 1;
        good | u64::from(is_good(!has(failed), has(ones), has(ties))) << block
    })
}
