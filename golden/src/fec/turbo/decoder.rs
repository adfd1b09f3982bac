//! The parallel turbo decoder, as docs/reference/turbo-decoder.md defines it. This scalar code is
//! the specification of the SIMD code and of the RTL.

use std::array::from_fn;
use std::ops::Range;

use super::arithmetic::{Arithmetic, LogMap, Map, MaxLogMap, Metrics};
use super::block_size::BlockSize;
use super::codeword::{Codeword, tail};
use super::lanes::Partition;
use super::siso::{BranchMetrics, InternalLlr, Metric};
use super::stop::StopRule;
use super::trellis::STATES;
use super::{siso, stop};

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

    /// For each trellis step, the index of its bit in the code block: i or π(i).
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
    /// The K hard decisions, including the CRC.
    pub bits: Vec<bool>,
    /// The a-posteriori LLR of each bit.
    pub soft: Vec<S>,
    /// The full iterations that ran.
    pub iterations: u32,
    /// Whether the CRC passed; `None` if the block has no CRC. An all-zero result passes only if
    /// none of its LLRs is zero.
    pub crc_ok: Option<bool>,
}

/// What one half-iteration produced.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HalfIteration<S> {
    /// The constituent code that was decoded.
    pub constituent: Constituent,
    /// The extrinsic LLR of each trellis step. Step k of sub-block p is at index pR + k.
    pub extrinsics: Vec<S>,
}

/// A turbo decoder: an arithmetic, and a rule that partitions a code block into sub-blocks.
///
/// Each sub-block is decoded by its own lane (SISO unit), with next-iteration initialisation: it
/// starts from the α and β that its neighbours reached in the previous iteration of the same
/// constituent code, or from equal metrics in the first. With a warm-up (acquisition), it then
/// repeats the first steps of each recursion from the metrics that they have just reached. With
/// sliding windows, β is computed one window at a time, after an acquisition run over the next.
#[derive(Clone, Debug)]
pub struct TurboDecoder<A> {
    pub(crate) arithmetic: A,
    pub(crate) partition: Partition,
}

impl TurboDecoder<MaxLogMap> {
    /// Floating-point max-log-MAP on one lane: the reference for a design's implementation loss.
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
        Self { arithmetic, partition: Partition::NONE }
    }

    /// Decodes one block.
    pub fn decode(&self, block: &Codeword<A::Soft>, stop: StopRule) -> Decoded<A::Soft> {
        self.iterate(block, stop, |_, _| ())
    }

    /// Decodes one block, and records the extrinsic LLRs of every half-iteration.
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
        mut observe: impl FnMut(&SisoDecoder<A>, &[InternalLlr<A>]),
    ) -> Decoded<A::Soft> {
        let size = block.size();
        let block = self.arithmetic.read(block);
        let mut decoders = Constituent::ORDER
            .map(|constituent| SisoDecoder::new(constituent, &block, self.partition));
        let mut extrinsics = vec![InternalLlr::<A>::default(); size.bits()];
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

/// The SISO decoder of one constituent code, with the boundary metrics that it keeps between
/// iterations.
struct SisoDecoder<A: Arithmetic> {
    constituent: Constituent,
    bit_order: Vec<usize>,
    warm_up: usize,
    /// α and β at the P + 1 sub-block boundaries, each in the order of its recursion.
    alpha_boundaries: Vec<Metrics<Metric<A>>>,
    beta_boundaries: Vec<Metrics<Metric<A>>>,
    /// The sliding windows, if there are any, and the β that each last started from.
    windows: Vec<Range<usize>>,
    window_starts: Vec<Metrics<Metric<A>>>,
}

impl<A: Arithmetic> SisoDecoder<A> {
    fn new(
        constituent: Constituent,
        block: &Codeword<InternalLlr<A>>,
        partition: Partition,
    ) -> Self {
        let lanes = partition.lanes(block.size()).count();
        let state_zero = from_fn(|state| if state == 0 { A::CERTAIN } else { A::IMPOSSIBLE });
        let mut alpha_boundaries = vec![[A::CERTAIN; STATES]; lanes + 1];
        let mut beta_boundaries = alpha_boundaries.clone();
        alpha_boundaries[0] = state_zero;
        beta_boundaries[0] = tail(block.rows(), constituent as usize)
            .iter()
            .rfold(state_zero, |beta, &[x, z]| siso::beta(&beta, &BranchMetrics::<A>::new(x, z)));
        let windows = partition.windows(block.size());
        Self {
            constituent,
            bit_order: constituent.bit_order(block.size()),
            warm_up: partition.warm_up(block.size()),
            alpha_boundaries,
            beta_boundaries,
            window_starts: vec![[A::CERTAIN; STATES]; windows.len()],
            windows,
        }
    }

    /// Reads `extrinsics` as a-priori LLRs, and overwrites them with its own extrinsic LLRs. Both
    /// `extrinsics` and `soft` are in natural order.
    fn half_iteration(
        &mut self,
        arithmetic: &A,
        block: &Codeword<InternalLlr<A>>,
        extrinsics: &mut [InternalLlr<A>],
        soft: &mut [A::Soft],
    ) {
        let parity_stream = 1 + self.constituent as usize;
        let input = |&bit: &usize| block.rows()[bit][0] + extrinsics[bit];
        let inputs: Vec<_> = self.bit_order.iter().map(input).collect();
        let step = |index: usize| {
            BranchMetrics::<A>::new(inputs[index], block.rows()[index][parity_stream])
        };
        let steps: Vec<_> = (0..inputs.len()).map(step).collect();

        let last = steps.len() - 1;
        let alphas =
            recursion(&mut self.alpha_boundaries, steps.len(), self.warm_up, |alpha, index| {
                siso::alpha(alpha, &steps[index])
            });
        let betas = if self.windows.is_empty() {
            let mut betas =
                recursion(&mut self.beta_boundaries, steps.len(), self.warm_up, |beta, index| {
                    siso::beta(beta, &steps[last - index])
                });
            betas.reverse();
            betas
        } else {
            let tail = self.beta_boundaries[0];
            backward_in_windows(&self.windows, &mut self.window_starts, tail, |beta, index| {
                siso::beta(&beta, &steps[index])
            })
        };
        for (index, &bit) in self.bit_order.iter().enumerate() {
            let unscaled = siso::llr(&alphas[index], &steps[index], &betas[index]);
            extrinsics[bit] = arithmetic.extrinsic(unscaled);
            soft[bit] = arithmetic.soft(inputs[index] + unscaled);
        }
    }
}

/// Runs a forward or backward recursion over all sub-blocks, and returns the state metrics before
/// each of the `length` steps. `boundaries` is updated for the next iteration.
fn recursion<M: Copy>(
    boundaries: &mut [M],
    length: usize,
    warm_up: usize,
    step: impl Fn(&M, usize) -> M,
) -> Vec<M> {
    let lanes = boundaries.len() - 1;
    let (rows, mut history) = (length / lanes, vec![boundaries[0]; length]);
    let mut run = |start: M, lane: usize, count: usize| {
        (lane * rows..).take(count).fold(start, |metrics, index| {
            history[index] = metrics;
            step(&metrics, index)
        })
    };
    // The last lane goes first, so that each still reads the previous iteration's boundary metrics.
    for lane in (0..lanes).rev() {
        boundaries[lane + 1] = run(boundaries[lane], lane, rows);
    }
    for (lane, &boundary) in boundaries[..lanes].iter().enumerate() {
        run(boundary, lane, warm_up);
    }
    history
}

/// Runs the backward recursion in each of `windows`, and returns β after each step.
///
/// A window starts from an acquisition run over the next window, which in turn starts from the β
/// that that window started from in the previous iteration. `starts` keeps those.
fn backward_in_windows<M: Copy>(
    windows: &[Range<usize>],
    starts: &mut [M],
    tail: M,
    step: impl Fn(M, usize) -> M,
) -> Vec<M> {
    let mut history = vec![tail; windows.last().map_or(0, |it| it.end)];
    for (number, window) in windows.iter().enumerate() {
        starts[number] = match windows.get(number + 1) {
            Some(next) => next.clone().rfold(starts[number + 1], &step),
            None => tail,
        };
        window.clone().rfold(starts[number], |beta, index| {
            history[index] = beta;
            step(beta, index)
        });
    }
    history
}
