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
        let (decoding_slots, all_passes) =
            (slots.min(passes.len()), 2 * iterations.count() as usize * passes.len());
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
            let end = start_of(&decoding[0]) + passes[done % passes.len()];
            (unit_is_free[done % passes.len()], decoding[0]) = (end, (block, done + 1, end));
            if done + 1 == all_passes {
                decoding.remove(0);
                decoded.push(end);
                sent.push(end.max(sent.last().copied().unwrap_or(0)) + FETCH - 1 + unload);
            }
        }
        (sent[4] - sent[2]).div_ceil(2)
    }

    fn phases(&self, size: BlockSize) -> Phases {
        let (fields, lanes, rows) = (self.fields(), self.lanes_for(size), self.rows_for(size));
        let pass = match self.warm_up_for(size) {
            0 => rows,
            warm_up => rows + WARM_UP_GAP + warm_up,
        };
        let passes = match fields.schedule {
            Schedule::Throughput => {
                vec![pass + FORWARD_TURNAROUND, pass + TURNAROUND - FORWARD_TURNAROUND]
            }
            Schedule::Latency => vec![pass + rows % 2 + TURNAROUND],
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
        Phases {
            last_in,
            load: INPUT_PIPELINE + loaded.max(QPP_SETUP + lanes.log2() as usize),
            passes,
            first_out: splits(fields.output_width, 1),
            unload: beats_out + splits(fields.output_width, beats_out),
        }
    }
}
