//! The parallel turbo decoder. This plain scalar code is the specification of the vector code and
//! of the RTL.

pub(crate) mod arithmetic;
pub(crate) mod lane;
pub(crate) mod stop;

use std::array::from_fn;

pub use arithmetic::{Arithmetic, Fixed, LogMap, Map, MaxLogMap};
use lane::{Metric, Metrics, Ratio, Step};
pub use stop::{Iterations, StopRule};

use crate::block_size::BlockSize;
use crate::codeword::{Codeword, tail};
use crate::design::Design;
use crate::lanes::{LaneRule, Lanes};
use crate::trellis::STATES;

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
/// previous iteration of the same constituent, or from equal metrics in the first.
#[derive(Clone, Debug)]
pub struct TurboDecoder<A> {
    pub(crate) arithmetic: A,
    built_lanes: Lanes,
    lane_rule: LaneRule,
}

impl TurboDecoder<Fixed> {
    /// The bit-exact model of a design's hardware. Input beyond its format is saturated.
    pub fn fixed(design: &Design) -> Self {
        Self::on_one_lane(Fixed::new(design)).with_lanes_of(design)
    }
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
    fn on_one_lane(arithmetic: A) -> Self {
        Self { arithmetic, built_lanes: Lanes::ONE, lane_rule: LaneRule::Fewest }
    }

    /// The same arithmetic on a design's lanes, to tell the cost of lanes from that of short words.
    pub fn with_lanes_of(self, design: &Design) -> Self {
        Self { built_lanes: design.lanes(), lane_rule: design.fields().lane_rule, ..self }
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

    pub(crate) fn lanes_for(&self, size: BlockSize) -> usize {
        self.lane_rule.lanes(self.built_lanes, size).count()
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
            .map(|constituent| ConstituentDecoder::new(constituent, &block, self.lanes_for(size)));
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
    /// α and β at each of the P + 1 lane edges.
    alpha_edges: Vec<Metrics<Metric<A>>>,
    beta_edges: Vec<Metrics<Metric<A>>>,
}

impl<A: Arithmetic> ConstituentDecoder<A> {
    fn new(constituent: Constituent, block: &Codeword<Ratio<A>>, lanes: usize) -> Self {
        let state_zero = from_fn(|state| if state == 0 { A::CERTAIN } else { A::IMPOSSIBLE });
        let mut alpha_edges = vec![[A::CERTAIN; STATES]; lanes + 1];
        let mut beta_edges = alpha_edges.clone();
        alpha_edges[0] = state_zero;
        beta_edges[lanes] = tail(block.rows(), constituent as usize)
            .iter()
            .rfold(state_zero, |beta, &[x, z]| lane::beta(&beta, &Step::<A>::new(x, z)));
        Self {
            constituent,
            bit_order: constituent.bit_order(block.size()),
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
        let (first_alphas, last_betas) = (self.alpha_edges.clone(), self.beta_edges.clone());
        let lanes = first_alphas.len() - 1;
        let rows = self.bit_order.len() / lanes;
        let parity_stream = 1 + self.constituent as usize;
        let mut stack = Vec::with_capacity(rows);
        for lane in 0..lanes {
            let mut alpha = first_alphas[lane];
            for index in lane * rows..(lane + 1) * rows {
                let bit = self.bit_order[index];
                let input = block.rows()[bit][0] + extrinsics[bit];
                let step = Step::<A>::new(input, block.rows()[index][parity_stream]);
                let next = lane::alpha(&alpha, &step);
                stack.push((bit, input, step, alpha));
                alpha = next;
            }
            self.alpha_edges[lane + 1] = alpha;

            let mut beta = last_betas[lane + 1];
            while let Some((bit, input, step, alpha)) = stack.pop() {
                let unscaled = lane::llr(&alpha, &step, &beta);
                extrinsics[bit] = arithmetic.extrinsic(unscaled);
                soft[bit] = arithmetic.soft(input + unscaled);
                beta = lane::beta(&beta, &step);
            }
            self.beta_edges[lane] = beta;
        }
    }
}
