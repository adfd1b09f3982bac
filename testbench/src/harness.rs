//! The harness around the DUT: its drivers and monitors, and the ports that join them to harness.cpp.

/// The maximum number of input streams, and of output streams.
pub(crate) const MAX_STREAMS: usize = 32;

/// The sinks for a block's probe, one per code block in flight. They follow those of its outputs.
pub(crate) const PROBE_SLOTS: usize = 2;

/// The driver of an input stream.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Source {
    pub(crate) bits: usize,
    /// The minimum number of cycles from one beat to the next.
    pub(crate) interval: usize,
    /// Whether idle cycles may be inserted.
    pub(crate) pauses: bool,
    /// Whether its data is random while valid is low. If not, it is held, and is 0 after the last beat.
    pub(crate) randomises_idle_data: bool,
}

/// What an output stream means for the end of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The run waits for all its beats.
    Awaited,
    /// Internal signals of the DUT. The run does not wait for them.
    Probe,
    /// It has no valid, so every cycle is recorded.
    FreeRunning,
}

/// The monitor of an output stream.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sink {
    pub(crate) bits: usize,
    /// Whether back-pressure may be applied.
    pub(crate) stalls: bool,
    /// Whether the AXI rules apply: valid must not wait for ready, and a beat must stay stable.
    pub(crate) holds: bool,
    pub(crate) role: Role,
    /// How many unexpected extra beats are recorded. One more ends the run.
    pub(crate) spare: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct HarnessConfig {
    pub(crate) sources: Vec<Source>,
    pub(crate) sinks: Vec<Sink>,
    /// The 32-bit words of the port `settings`, which holds a value for each run.
    pub(crate) setting_words: usize,
    pub(crate) reset_cycles: usize,
    /// The timeout: cycles without a beat that count as a hang.
    pub(crate) patience: usize,
    /// Cycles to keep running after the last beat, to catch extra ones.
    pub(crate) drain_cycles: usize,
}

/// The 32-bit words that hold a beat.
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

    /// The module `name` around `body`, which drives `in_ready`, `out_valid` and `out_data`. Each
    /// stream has a bit of each handshake port.
    pub(crate) fn module(&self, name: &str, body: &str) -> String {
        let [input, settings, output] = self.top_bits();
        format!(
            "module {name} (\n  input logic clk, rst_n,\n  input logic [31:0] variant, in_valid, out_ready,\n  \
             input logic [{input}:0] in_data,\n  input logic [{settings}:0] settings,\n  \
             output logic [31:0] in_ready, out_valid,\n  output logic [{output}:0] out_data\n);\n{body}endmodule\n"
        )
    }

    /// Of `in_data`, `settings` and `out_data`. Over 64 bits, Verilator makes any port an array of words.
    pub(crate) fn top_bits(&self) -> [usize; 3] {
        let [input, output] =
            [self.input_offsets(), self.output_offsets()].map(|it| it[it.len() - 1]);
        [input, 32 * self.setting_words, output].map(|bits| bits.max(96) - 1)
    }

    /// The module `bt_harness`. With several `bodies`, the port `variant` selects the one that is
    /// clocked and heard, so that one build serves many sets of parameters.
    pub(crate) fn harness(&self, bodies: &[String]) -> String {
        if let [body] = bodies {
            return self.module("bt_harness", body);
        }
        let (mut modules, mut instances, mut choices) =
            (String::new(), String::new(), String::new());
        for (n, body) in bodies.iter().enumerate() {
            modules += &self.module(&format!("bt_variant{n}"), body);
            instances += &format!(
                "  logic [31:0] in_ready{n}, out_valid{n};\n  logic [{}:0] out_data{n};\n  \
                 bt_variant{n} u_variant{n} (.clk(clk && variant == {n}), .rst_n(rst_n && variant == {n}),\n    \
                 .in_ready(in_ready{n}), .out_valid(out_valid{n}), .out_data(out_data{n}), .*);\n",
                self.top_bits()[2]
            );
            choices += &format!(
                "    {n}: begin in_ready = in_ready{n}; out_valid = out_valid{n}; out_data = out_data{n}; end\n"
            );
        }
        let default = "    default: {in_ready, out_valid, out_data} = '0;\n";
        let selection = format!("  always_comb case (variant)\n{choices}{default}  endcase\n");
        modules + &self.module("bt_harness", &(instances + &selection))
    }

    /// The header of the script file that harness.cpp reads.
    pub(crate) fn header(&self) -> Vec<usize> {
        let config = [
            self.sources.len(),
            self.sinks.len(),
            self.setting_words,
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
