//! A cycle-exact timing model of the decoder core. See docs/reference/rtl/turbo_decoder.md.

use serde::Serialize;

use super::checked::Design;
use super::fields::Schedule;
use crate::fec::turbo::{BlockSize, Iterations};

/// Cycles from accepting an input beat until its memory address is known.
const INPUT_PIPELINE: usize = 3;
/// Cycles to compute the QPP address generators' start values, in addition to log2 P.
const QPP_SETUP: usize = 39;
/// The overhead of a half-iteration, in addition to one cycle per row.
const TURNAROUND: usize = 21;
/// Idle cycles between a recursion and its warm-up (acquisition) run.
const WARM_UP_GAP: usize = 3;
/// The forward recursion's share of `TURNAROUND` in the throughput schedule.
const FORWARD_TURNAROUND: usize = 4;
/// Cycles to hand a loaded block over to the SISO units.
const COMMIT: usize = 2;
/// Cycles to read the first output of a decoded block from memory.
const FETCH: usize = 8;

/// With sliding windows: the cycles from granting a half-iteration until its first period can begin,
/// and from the end of its last period until it is done.
const WINDOW_LAUNCH: usize = 5;
const WINDOW_DRAIN: usize = 18;

/// Clock cycles for one code block in an otherwise idle core, without back-pressure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cycles {
    /// One half-iteration.
    pub half_iteration: usize,
    /// From the last input beat to the first output beat.
    pub decode: usize,
    /// From the first input beat to the last output beat, both included.
    pub total: usize,
}

/// The cycles of each phase of a block's passage through the core.
struct Phases {
    /// From the first input beat to the last.
    last_in: usize,
    /// From the first input beat until the block can be committed.
    load: usize,
    /// For each pass (recursion) of a half-iteration, how long it occupies its unit.
    passes: Vec<usize>,
    /// The delay of the first output beat, in addition to `FETCH`.
    first_out: usize,
    /// Reading the output: one cycle per beat, and one per bank boundary inside a beat.
    unload: usize,
}

/// The sliding-window SISO decoder. A window spends one period in each of its three stages, and
/// another block's windows may follow at once.
struct WindowPipeline {
    period: usize,
    /// The windows of a sub-block.
    windows: usize,
    /// When its last period ends.
    idle_from: usize,
}

impl WindowPipeline {
    /// Runs a half-iteration that is granted at `start`. Returns when the next can be granted, and
    /// when this one is done.
    fn run(&mut self, start: usize) -> (usize, usize) {
        let ready = start + WINDOW_LAUNCH;
        let begin = ready + self.idle_from.saturating_sub(ready) % self.period;
        self.idle_from = begin + (self.windows + 2) * self.period;
        (begin + (self.windows - 1) * self.period + 1, self.idle_from + WINDOW_DRAIN)
    }
}

impl Design {
    /// The cycle counts of a block that runs exactly `iterations` iterations.
    pub fn cycles(&self, size: BlockSize, iterations: Iterations) -> Cycles {
        let Phases { last_in, load, passes, first_out, unload } = self.phases(size);
        let half_iteration = passes.iter().sum();
        let first_piece = load + COMMIT + 2 * iterations.count() as usize * half_iteration + FETCH;
        Cycles {
            half_iteration,
            decode: first_piece + first_out - last_in,
            total: first_piece + unload,
        }
    }

    /// The steady-state cycles per block for back-to-back blocks, averaged from the third to the
    /// fifth of six. It simulates the RTL's scheduler pass by pass.
    #[doc(hidden)]
    pub fn streaming_cycles(&self, size: BlockSize, iterations: Iterations) -> usize {
        const BLOCKS: usize = 6;
        let (Phases { load, passes, unload, .. }, slots) =
            (self.phases(size), self.fields().blocks_in_flight);
        let decoding_slots = if self.fields().schedule == Schedule::Latency { 1 } else { slots };
        let (all_passes, mut pipeline) =
            (2 * iterations.count() as usize * passes.len(), self.window_pipeline(size));
        // For each block so far: when it is committed, when it is decoded, and when it has been
        // sent.
        let (mut committed, mut decoded, mut sent) = (Vec::new(), Vec::new(), Vec::new());
        // For each block being decoded: its number, its completed passes, and when the last ended.
        let (mut decoding, mut unit_is_free) = (Vec::new(), [0; 2]);
        while sent.len() < BLOCKS {
            while decoding.len() < decoding_slots && committed.len() < BLOCKS {
                let block = committed.len();
                let earlier = |times: &[usize], by: usize| {
                    block.checked_sub(by).map_or(0, |block| times[block])
                };
                let loaded = earlier(&committed, 1).max(earlier(&decoded, slots)) + load;
                let start =
                    loaded.max(earlier(&sent, slots)).max(earlier(&decoded, decoding_slots))
                        + COMMIT;
                committed.push(start);
                decoding.push((block, 0, start));
            }
            let start_of = |&(_, done, ended): &(usize, usize, usize)| {
                ended.max(unit_is_free[done % passes.len()])
            };
            decoding.sort_by_key(|it| (start_of(it), it.0 % slots));
            let (block, done, _) = decoding[0];
            let (start, unit) = (start_of(&decoding[0]), done % passes.len());
            let whole_pass = (start + passes[unit], start + passes[unit]);
            let (free, end) = pipeline.as_mut().map_or(whole_pass, |it| it.run(start));
            (unit_is_free[unit], decoding[0]) = (free, (block, done + 1, end));
            if done + 1 == all_passes {
                decoding.remove(0);
                decoded.push(end);
                sent.push(end.max(sent.last().copied().unwrap_or(0)) + FETCH - 1 + unload);
            }
        }
        (sent[4] - sent[2]).div_ceil(2)
    }

    fn window_pipeline(&self, size: BlockSize) -> Option<WindowPipeline> {
        let window = Some(self.fields().window).filter(|&it| it > 0)?;
        let windows = self.rows_for(size).div_ceil(window);
        Some(WindowPipeline { period: window + 1, windows, idle_from: 0 })
    }

    fn phases(&self, size: BlockSize) -> Phases {
        let (fields, lanes, rows) = (self.fields(), self.lanes_for(size), self.rows_for(size));
        let pass = match self.warm_up_for(size) {
            0 => rows,
            warm_up => rows + WARM_UP_GAP + warm_up,
        };
        let passes = match (self.window_pipeline(size), fields.schedule) {
            (Some(mut alone), _) => vec![alone.run(0).1],
            (None, Schedule::Throughput) => {
                vec![pass + FORWARD_TURNAROUND, pass + TURNAROUND - FORWARD_TURNAROUND]
            }
            (None, Schedule::Latency) => vec![pass + rows % 2 + TURNAROUND],
        };
        // A beat takes one more cycle for each bank that ends within it.
        let splits = |width: usize, beats: usize| {
            let bank_ends = (1..lanes.count()).map(|bank| bank * rows);
            bank_ends.filter(|end| end % width != 0 && end / width < beats).count()
        };
        let (beats_in, beats_out) = (
            size.stream_length().div_ceil(fields.input_width),
            size.bits().div_ceil(fields.output_width),
        );
        let last_in =
            beats_in - 1 + splits(fields.input_width, beats_in.saturating_sub(INPUT_PIPELINE));
        let loaded = beats_in + splits(fields.input_width, beats_in);
        // With windows, the QPP addresses are also stepped to the end of the first.
        let setup = QPP_SETUP + lanes.log2() as usize + fields.window.saturating_sub(1);
        Phases {
            last_in,
            load: INPUT_PIPELINE + loaded.max(setup),
            passes,
            first_out: splits(fields.output_width, 1),
            unload: beats_out + splits(fields.output_width, beats_out),
        }
    }
}
