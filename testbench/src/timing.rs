//! Cycle counts, as Verilator shows them.

use bittrue_golden::{Cycles, Design};
use bittrue_rtlgen::TestCase;
use bittrue_rtlgen::entry::{Prediction, Timed};
use serde::Serialize;

use crate::harness::PROBE_SLOTS;
use crate::plan::Run;
use crate::simulator::RunResult;

/// Blocks in the run that measures throughput. The first two fill the core, and the last drains it.
const STREAMED_BLOCKS: usize = 6;

/// The cycles that a block takes when all its iterations run and nothing stalls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Latency {
    /// The block size.
    pub k: usize,
    /// The lanes that it uses.
    pub lanes: usize,
    /// Full iterations.
    pub iterations: u32,
    /// One half-iteration of a block that is alone in the core.
    pub half_iteration_cycles: u32,
    /// From its last input beat to its first output beat.
    pub decode_cycles: u32,
    /// From its first input beat to its last output beat, both included.
    pub total_cycles: u32,
    /// From block to block in an unbroken stream of them.
    pub streaming_cycles: u32,
    /// What the model predicts for a block alone.
    pub predicted: Cycles,
    /// What it predicts from block to block.
    pub predicted_streaming_cycles: usize,
}

impl Latency {
    /// Whether the block took exactly the cycles that the model predicts.
    pub fn is_as_predicted(&self) -> bool {
        let Cycles { half_iteration, decode, total, .. } = self.predicted;
        [self.half_iteration_cycles, self.decode_cycles, self.total_cycles]
            .map(|cycles| cycles as usize)
            == [half_iteration, decode, total]
    }
}

/// The largest latency of any beat from input stream 0 to output stream 0, if their beats pair up.
pub(crate) fn beat_latency(cases: &[&TestCase], observed: &RunResult) -> Option<u32> {
    let is_one_to_one = cases.iter().all(|case| case.stimulus[0].len() == case.expected[0].len());
    let pairs = observed.streams[0].cycles.iter().zip(&observed.input_cycles[0]);
    pairs.filter(|_| is_one_to_one).map(|(output, input)| output.saturating_sub(*input)).max()
}

/// One block alone, then a stream of them.
pub(crate) fn timing_runs(case: usize) -> [Run; 2] {
    [Run::at_full_rate([case]), Run::at_full_rate([case; STREAMED_BLOCKS])]
}

/// The figures of `timing_runs`, which must have matched the model.
pub(crate) fn latency(
    design: &Design,
    size: usize,
    prediction: Prediction,
    alone: &RunResult,
    streamed: &RunResult,
) -> Latency {
    let (inputs, outputs, trace) = (
        &alone.input_cycles[0],
        &alone.streams[0].cycles,
        &alone.streams[alone.streams.len() - PROBE_SLOTS].cycles,
    );
    let block_start = |block: usize| streamed.streams[0].cycles[block * outputs.len()];
    Latency {
        k: size,
        lanes: prediction.lanes,
        iterations: design.iterations().count(),
        half_iteration_cycles: trace[trace.len() / (2 * design.iterations().count() as usize)]
            - trace[0],
        decode_cycles: outputs[0] - inputs[inputs.len() - 1],
        total_cycles: outputs[outputs.len() - 1] - inputs[0] + 1,
        streaming_cycles: (block_start(STREAMED_BLOCKS - 2) - block_start(STREAMED_BLOCKS - 4))
            .div_ceil(2),
        predicted: prediction.alone,
        predicted_streaming_cycles: prediction.streaming,
    }
}

/// The cycles that the receiver takes for the design's largest transport block, when every code
/// block runs all its iterations and nothing stalls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Throughput {
    /// The transport block's bits.
    pub tbs: usize,
    /// G.
    pub coded_bits: usize,
    /// Full iterations.
    pub iterations: u32,
    /// From the first block's first symbol to its last byte, both included.
    pub total_cycles: u32,
    /// From block to block in an unbroken stream of them.
    pub streaming_cycles: u32,
}

/// A stream of transport blocks that is long enough to fill the receiver, and then be timed over two.
pub(crate) fn throughput_run(timed: &Timed) -> Run {
    Run::at_full_rate(vec![0; 3 + STREAMED_BLOCKS.div_ceil(timed.code_blocks)])
}

/// The figures of `throughput_run`, which must have matched the model.
pub(crate) fn throughput(design: &Design, timed: &Timed, observed: &RunResult) -> Throughput {
    let blocks: Vec<_> = observed.streams[0].cycles.chunks(timed.tbs / 8).collect();
    Throughput {
        tbs: timed.tbs,
        coded_bits: timed.coded_bits,
        iterations: design.iterations().count(),
        total_cycles: blocks[0][blocks[0].len() - 1] - observed.input_cycles[0][0] + 1,
        streaming_cycles: (blocks[blocks.len() - 1][0] - blocks[blocks.len() - 3][0]).div_ceil(2),
    }
}
