//! The clock cycles that the RTL takes. docs/blocks/turbo_decoder.md explains the terms.

use serde::Serialize;

use crate::block_size::BlockSize;
use crate::design::{Design, Schedule};
use crate::turbo_decoder::Iterations;

/// From a beat's being taken to its place in memory being known.
const EXTRACTION: usize = 3;
/// What the generators' start values take, besides one cycle for each bit of a bank's number.
const SETUP: usize = 39;
/// What a half-iteration takes besides its rows.
const TURNAROUND: usize = 21;
/// Between a run and its warm-up.
const PAUSE: usize = 3;
/// To commit a loaded block, and to fetch the first piece of its output.
const HANDOVER: usize = 10;

/// The cycles of a block that is alone in the core, when nothing stalls.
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

impl Design {
    /// What a block takes that runs exactly `iterations`.
    pub fn cycles(&self, size: BlockSize, iterations: Iterations) -> Cycles {
        let (fields, lanes, rows) = (self.fields(), self.lanes_for(size), self.rows_for(size));
        let pass = match self.warm_up_for(size) {
            0 => rows,
            warm_up => rows + PAUSE + warm_up,
        };
        let half_iteration = TURNAROUND
            + match fields.schedule {
                Schedule::Throughput => 2 * pass,
                Schedule::Latency => pass + rows % 2,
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
            beats_in - 1 + splits(fields.input_width, beats_in.saturating_sub(EXTRACTION));
        let loaded = beats_in + splits(fields.input_width, beats_in);
        let ready = EXTRACTION + loaded.max(SETUP + lanes.log2() as usize);
        let first_piece = ready + 2 * iterations.count() as usize * half_iteration + HANDOVER;
        Cycles {
            half_iteration,
            decode: first_piece + splits(fields.output_width, 1) - last_in,
            total: first_piece + beats_out + splits(fields.output_width, beats_out),
        }
    }
}
