//! The parallel turbo decoder. This plain scalar code is the specification of the vector code and
//! of the RTL.

use std::array::from_fn;

use super::arithmetic::{Arithmetic, LogMap, Map, MaxLogMap, Metrics};
use super::block_size::BlockSize;
use super::codeword::{Codeword, tail};
use super::lane::{Metric, Ratio, Step};
use super::lanes::Split;
use super::stop::StopRule;
use super::trellis::STATES;
use super::{lane, stop};

/// One of the two constituent codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constituent {
    /// The first encoder's: d0 and d1, in natural order.
    Natural = 0,
    /// The second encoder's: interleaved d0, and d2.
    Interleaved = 1,
}

impl Constituent {
    /// The order within an iteration. It ends in natural order, so that hardware can check the CRC
    /// as the decisions appear, and needs no pass to deinterleave them.
    pub(crate) const ORDER: [Self; 2] = [Self::Interleaved, Self::Natural];

    /// For each trellis step, the bit of the block that it carries.
    pub(crate) fn bit_order(self, size: BlockSize) -> Vec<usize> {
        match self {
            Self::Natural => (0..size.bits()).collect(),
            Self::Interleaved => size.qpp().indices().collect(),
        }
    }
}

/// A decoded block.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decoded<S> {
    /// The K decisions, the CRC included.
    pub bits: Vec<bool>,
    /// The a-posteriori ratio of each bit.
    pub soft: Vec<S>,
    /// The full iterations that ran.
    pub iterations: u32,
    /// Whether the block is good; `None` if it has no CRC.
    pub crc_ok: Option<bool>,
}

/// What one half-iteration produced.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HalfIteration<S> {
    /// The code that was decoded.
    pub constituent: Constituent,
    /// The extrinsic of each trellis step: with R rows, lane p's row k is at pR + k.
    pub extrinsics: Vec<S>,
}

/// A turbo decoder: an arithmetic, and a rule that splits a block into lanes.
///
/// Lanes run side by side. Each starts from the α and β that its neighbours reached in the
/// previous iteration of the same constituent, or from equal metrics in the first. With a
/// warm-up, it then runs its first rows again, from what they have reached in this one.
#[derive(Clone, Debug)]
pub struct TurboDecoder<A> {
    pub(crate) arithmetic: A,
    pub(crate) split: Split,
}

impl TurboDecoder<MaxLogMap> {
    /// Float max-log-MAP on one lane: what a design's loss is measured against.
    pub fn float() -> Self {
        Self::on_one_lane(MaxLogMap)
    }
}

impl TurboDecoder<LogMap> {
    /// Log-MAP on one lane.
    pub fn log_map() -> Self {
        Self::on_one_lane(LogMap)
    }
}

impl TurboDecoder<Map> {
    /// MAP on one lane.
    pub fn map() -> Self {
        Self::on_one_lane(Map)
    }
}

impl<A: Arithmetic> TurboDecoder<A> {
    pub(crate) fn on_one_lane(arithmetic: A) -> Self {
        Self { arithmetic, split: Split::NONE }
    }

    /// Decodes one block.
    pub fn decode(&self, block: &Codeword<A::Soft>, stop: StopRule) -> Decoded<A::Soft> {
        self.iterate(block, stop, |_, _| ())
    }

    /// Decodes one block, and keeps the extrinsics of every half-iteration.
    pub fn trace(
        &self,
        block: &Codeword<A::Soft>,
        stop: StopRule,
    ) -> (Decoded<A::Soft>, Vec<HalfIteration<A::Soft>>) {
        let mut trace = Vec::new();
        let decoded = self.iterate(block, stop, |decoder, extrinsics| {
            let in_step_order = decoder.bit_order.iter().map(|&bit| extrinsics[bit]);
            trace.push(HalfIteration {
                constituent: decoder.constituent,
                extrinsics: in_step_order.map(|value| self.arithmetic.traced(value)).collect(),
            });
        });
        (decoded, trace)
    }

    fn iterate(
        &self,
        block: &Codeword<A::Soft>,
        stop: StopRule,
        mut observe: impl FnMut(&ConstituentDecoder<A>, &[Ratio<A>]),
    ) -> Decoded<A::Soft> {
        let size = block.size();
        let block = self.arithmetic.read(block);
        let mut decoders = Constituent::ORDER
            .map(|constituent| ConstituentDecoder::new(constituent, &block, self.split));
        let mut extrinsics = vec![Ratio::<A>::default(); size.bits()];
        let mut soft = vec![A::Soft::default(); size.bits()];
        let mut iterations = 0;
        loop {
            for decoder in &mut decoders {
                decoder.half_iteration(&self.arithmetic, &block, &mut extrinsics, &mut soft);
                observe(decoder, &extrinsics);
            }
            iterations += 1;
            let tie = A::Soft::default();
            let bits: Vec<bool> = soft.iter().map(|&value| value < tie).collect();
            let crc_ok = stop.crc.map(|crc| {
                stop::is_good(crc.holds(&bits), bits.contains(&true), soft.contains(&tie))
            });
            if stop.is_met(iterations, crc_ok) {
                return Decoded { bits, soft, iterations, crc_ok };
            }
        }
    }
}

/// One constituent's decoder, and what it remembers between iterations.
struct ConstituentDecoder<A: Arithmetic> {
    constituent: Constituent,
    bit_order: Vec<usize>,
    warm_up: usize,
    /// α and β at each of the P + 1 lane edges, in the order in which each recursion passes them.
    alpha_edges: Vec<Metrics<Metric<A>>>,
    beta_edges: Vec<Metrics<Metric<A>>>,
}

impl<A: Arithmetic> ConstituentDecoder<A> {
    fn new(constituent: Constituent, block: &Codeword<Ratio<A>>, split: Split) -> Self {
        let lanes = split.lanes(block.size()).count();
        let state_zero = from_fn(|state| if state == 0 { A::CERTAIN } else { A::IMPOSSIBLE });
        let mut alpha_edges = vec![[A::CERTAIN; STATES]; lanes + 1];
        let mut beta_edges = alpha_edges.clone();
        alpha_edges[0] = state_zero;
        beta_edges[0] = tail(block.rows(), constituent as usize)
            .iter()
            .rfold(state_zero, |beta, &[x, z]| lane::beta(&beta, &Step::<A>::new(x, z)));
        Self {
            constituent,
            bit_order: constituent.bit_order(block.size()),
            warm_up: split.warm_up(block.size()),
            alpha_edges,
            beta_edges,
        }
    }

    /// Replaces the other decoder's `extrinsics` by its own. They and `soft` are in natural order.
    fn half_iteration(
        &mut self,
        arithmetic: &A,
        block: &Codeword<Ratio<A>>,
        extrinsics: &mut [Ratio<A>],
        soft: &mut [A::Soft],
    ) {
        let parity_stream = 1 + self.constituent as usize;
        let input = |&bit: &usize| block.rows()[bit][0] + extrinsics[bit];
        let inputs: Vec<_> = self.bit_order.iter().map(input).collect();
        let step = |index: usize| Step::<A>::new(inputs[index], block.rows()[index][parity_stream]);
        let steps: Vec<_> = (0..inputs.len()).map(step).collect();

        let last = steps.len() - 1;
        let alphas = recursion(&mut self.alpha_edges, steps.len(), self.warm_up, |alpha, index| {
            lane::alpha(alpha, &steps[index])
        });
        let betas = recursion(&mut self.beta_edges, steps.len(), self.warm_up, |beta, index| {
            lane::beta(beta, &steps[last - index])
        });
        for (index, &bit) in self.bit_order.iter().enumerate() {
            let unscaled = lane::llr(&alphas[index], &steps[index], &betas[last - index]);
            extrinsics[bit] = arithmetic.extrinsic(unscaled);
            soft[bit] = arithmetic.soft(inputs[index] + unscaled);
        }
    }
}

/// The metrics from which each of `length` steps starts, on the lanes between `edges`.
/// The edges become what the lanes reach.
fn recursion<M: Copy>(
    edges: &mut [M],
    length: usize,
    warm_up: usize,
    step: impl Fn(&M, usize) -> M,
) -> Vec<M> {
    let lanes = edges.len() - 1;
    let (rows, mut history) = (length / lanes, vec![edges[0]; length]);
    let mut run = |start: M, lane: usize, count: usize| {
        (lane * rows..).take(count).fold(start, |metrics, index| {
            history[index] = metrics;
            step(&metrics, index)
        })
    };
    // The last lane goes first, so that each still finds the previous iteration's edge.
    for lane in (0..lanes).rev() {
        edges[lane + 1] = run(edges[lane], lane, rows);
    }
    for (lane, &edge) in edges[..lanes].iter().enumerate() {
        run(edge, lane, warm_up);
    }
    history
}
