//! The streams around a module under test, and the ports that carry them to harness.cpp.

/// The most streams on each side.
pub(crate) const MAX_STREAMS: usize = 32;

/// An input stream.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    pub(crate) bits: usize,
    /// The least cycles from one beat to the next.
    pub(crate) interval: usize,
    /// Whether it may have gaps.
    pub(crate) pauses: bool,
    /// Whether its data is noise between beats. If not it is held, and is zero after the last.
    pub(crate) randomises_idle_data: bool,
}

/// What an output stream means for the end of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The run waits for all its beats.
    Awaited,
    Probe,
    /// It has a beat in every cycle.
    FreeRunning,
}

/// An output stream.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sink {
    pub(crate) bits: usize,
    /// Whether it may be held up.
    pub(crate) stalls: bool,
    /// Whether a beat must be offered without waiting for ready, and stay until it is taken.
    pub(crate) holds: bool,
    pub(crate) role: Role,
    /// The beats that are recorded beyond those that are due. One more ends the run.
    pub(crate) spare: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct HarnessConfig {
    pub(crate) sources: Vec<Source>,
    pub(crate) sinks: Vec<Sink>,
    pub(crate) reset_cycles: usize,
    /// Cycles without a beat that mean a hang.
    pub(crate) patience: usize,
    /// Cycles after the last beat in which no other may come.
    pub(crate) drain_cycles: usize,
}

/// A stream's beat takes whole words.
pub(crate) fn words(bits: usize) -> usize {
    bits.div_ceil(32)
}

/// The lowest bit of each stream in its data port, and then the bits of all.
fn offsets(bits: impl Iterator<Item = usize>) -> Vec<usize> {
    bits.fold(vec![0], |mut offsets, bits| {
        offsets.push(offsets[offsets.len() - 1] + 32 * words(bits));
        offsets
    })
}

impl HarnessConfig {
    pub(crate) fn input_offsets(&self) -> Vec<usize> {
        offsets(self.sources.iter().map(|source| source.bits))
    }

    pub(crate) fn output_offsets(&self) -> Vec<usize> {
        offsets(self.sinks.iter().map(|sink| sink.bits))
    }

    /// The module `bt_harness` around `body`, which drives `in_ready`, `out_valid` and `out_data`.
    /// Each stream has a bit of each handshake port.
    pub(crate) fn module(&self, body: &str) -> String {
        // Over 64 bits, Verilator makes any port an array of words.
        let [input, output] =
            [self.input_offsets(), self.output_offsets()].map(|it| it[it.len() - 1].max(96) - 1);
        format!(
            "module bt_harness (\n  input logic clk, rst_n,\n  input logic [31:0] in_valid, out_ready,\n  \
             input logic [{input}:0] in_data,\n  output logic [31:0] in_ready, out_valid,\n  \
             output logic [{output}:0] out_data\n);\n{body}endmodule\n"
        )
    }

    /// The start of a script.
    pub(crate) fn header(&self) -> Vec<usize> {
        let config = [
            self.sources.len(),
            self.sinks.len(),
            self.reset_cycles,
            self.patience,
            self.drain_cycles,
        ];
        let source = |it: &Source| {
            [words(it.bits), it.interval, it.pauses.into(), it.randomises_idle_data.into()]
        };
        let sink = |it: &Sink| {
            [words(it.bits), it.stalls.into(), it.holds.into(), it.role as usize, it.spare]
        };
        config
            .into_iter()
            .chain(self.sources.iter().flat_map(source))
            .chain(self.sinks.iter().flat_map(sink))
            .collect()
    }
}
