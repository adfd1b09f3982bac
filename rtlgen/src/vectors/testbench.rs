//! The self-checking testbench: a source for each stimulus, and a checker for each expected stream.

use bittrue_golden::Design;

use super::memory_files::packing;
use super::set::Recorded;
use super::signoff::{Run, run_table};
use crate::Folder;
use crate::core::{FILE_LIST, Part, add_sources};
use crate::interface::BlockPorts;
use crate::rng::StimulusRng;

/// The file in which the user puts a module.
const STUB: &str = "dut.sv";
/// The timeout for the user's module: cycles without a beat that count as a hang.
const TIMEOUT_CYCLES: usize = 1_000_000;

/// The module under test.
pub(super) enum Dut {
    /// A built-in module, by its name.
    Module(String, Box<BlockPorts>),
    /// An empty one for the user to fill, with a valid, a ready and a data port for each stream.
    Stub,
}

pub(super) struct Testbench<'a> {
    pub(super) block: &'a str,
    pub(super) command: &'a str,
    pub(super) dut: &'a Dut,
    pub(super) inputs: Vec<&'a Recorded>,
    pub(super) outputs: Vec<&'a Recorded>,
    /// Those of a sign-off, or none.
    pub(super) runs: &'a [Run],
}

impl Testbench<'_> {
    pub(super) fn add_to(&self, folder: &mut Folder, design: &Design) {
        let sources = match self.dut {
            Dut::Module(module, _) => add_sources(folder, design, Part::of_module(module), "rtl/"),
            Dut::Stub => {
                folder.add_stub(STUB, self.stub());
                format!("{STUB}\n")
            }
        };
        folder.add("tb.sv", self.text());
        if !self.runs.is_empty() {
            folder.add(
                "runs.hex",
                run_table(self.runs, &Vec::from_iter(self.streams().map(|it| it.0))),
            );
        }
        folder.add(FILE_LIST, sources + "tb.sv\n");
    }

    /// Each stream, and whether it is an input.
    fn streams(&self) -> impl Iterator<Item = (&Recorded, bool)> {
        self.inputs.iter().map(|&it| (it, true)).chain(self.outputs.iter().map(|&it| (it, false)))
    }

    fn text(&self) -> String {
        let each = |form: fn(&str) -> String, joint| {
            Vec::from_iter(self.streams().map(|(it, _)| form(&it.name))).join(joint)
        };
        let (subject, instance, patience) = match self.dut {
            Dut::Module(module, ports) => {
                let wires =
                    |name: &str| ["valid", "ready", "data"].map(|wire| format!("{name}_{wire}"));
                let wires = Vec::from_iter(self.streams().map(|(it, _)| wires(&it.name)));
                (
                    format!("{module}, or a module of yours in the place of `dut`"),
                    ports.instance(module, &wires),
                    ports.patience,
                )
            }
            Dut::Stub => {
                let block = self.block;
                (
                    format!("your {block}, which goes in {STUB}"),
                    format!("  my_{block} dut (.*);\n"),
                    TIMEOUT_CYCLES,
                )
            }
        };
        let packings = self.streams().map(|(Recorded { name, stream, .. }, _)| {
            format!("// A word of {name}.hex:\n{}", packing(stream, "//  "))
        });
        let [beats_in, beats_out] = [&self.inputs, &self.outputs]
            .map(|side| side.iter().map(|it| it.beats()).sum::<usize>());
        let counts = format!(": {beats_in} beats in, {beats_out} beats out");
        let bench = [
            ("@SUBJECT@", subject),
            ("@COMMAND@", self.command.into()),
            ("@PACKING@\n", packings.collect()),
            ("@CONTROL@\n", self.control()),
            ("@PATIENCE@", patience.to_string()),
            ("@WIRING@\n", self.wiring()),
            ("@RUNS@", self.runs.len().to_string()),
            ("@INSTANCE@\n", instance),
            ("@DONE@", each(|name| format!("{name}_done"), " && ")),
            ("@MOVES@", each(|name| format!("{name}_valid && {name}_ready"), " || ")),
            ("@BEATS@", if matches!(self.dut, Dut::Stub) { String::new() } else { counts }),
        ];
        let bench =
            bench.iter().fold(include_str!("tb.sv.in").to_string(), |text, (mark, value)| {
                text.replace(mark, value)
            });
        // A module that nothing instantiates would be simulated as a second top.
        bench + if self.inputs.is_empty() { "" } else { include_str!("source.sv.in") }
    }

    /// What drives the reset and ends the test. It comes before the other marks are filled.
    fn control(&self) -> String {
        let streams = Vec::from_iter(self.streams().map(|(it, _)| it));
        let Some(Run { settings, .. }) = self.runs.first() else {
            let limits = streams.iter().map(|it| {
                format!(
                    "  assign {{{0}_first, {0}_last}} = {{32'd0, 32'd{1}}};\n",
                    it.name,
                    it.beats()
                )
            });
            return include_str!("single_run.sv.in")
                .replace("@LIMITS@\n", &String::from_iter(limits));
        };
        let limits = (0..).zip(&streams).map(|(n, it)| {
            format!(
                "  assign {{{0}_first, {0}_last}} = {{runs[at+{1}], runs[at+{2}]}};\n",
                it.name,
                4 + 2 * n,
                5 + 2 * n
            )
        });
        let first_setting = 4 + 2 * streams.len();
        let values = (first_setting..)
            .zip(settings)
            .map(|(n, (name, _))| format!("  assign {name} = runs[at+{n}];\n"));
        let moved = (0..)
            .zip(&streams)
            .map(|(n, it)| format!("cut_stream == {n} ? {0}_count - {0}_first : ", it.name));
        let outputs_done =
            Vec::from_iter(self.outputs.iter().map(|it| format!("{}_done", it.name)));
        include_str!("signoff_runs.sv.in")
            .replace("@WORDS@", &(first_setting + settings.len()).to_string())
            .replace("@LIMITS@\n", &String::from_iter(limits.chain(values)))
            .replace("@MOVED@", &String::from_iter(moved))
            .replace("@OUTPUTS_DONE@", &outputs_done.join(" && "))
    }

    fn settings(&self) -> impl Iterator<Item = &str> {
        self.runs.iter().take(1).flat_map(|run| &run.settings).map(|(name, _)| &**name)
    }

    fn wiring(&self) -> String {
        let mut rng = StimulusRng::new(0, 0);
        let wire = |(it @ Recorded { name, stream, .. }, is_input): (&Recorded, bool)| {
            let (bits, beats, seed) = (stream.width(), it.beats(), 1 + rng.below((1 << 31) - 1));
            let module = if is_input { "bt_source" } else { "bt_checker" };
            let can_stall = is_input || stream.ready.is_some() || matches!(self.dut, Dut::Stub);
            let stalls = if can_stall { "STALLS" } else { "1'b0" };
            format!(
                "  logic {name}_valid, {name}_ready, {name}_done;\n  logic [{}:0] {name}_data;\n  \
                 logic [31:0] {name}_first, {name}_last, {name}_count;\n  \
                 {module} #(\n      .FILE(\"{name}.hex\"), .BITS({bits}), .BEATS({beats}), .SEED(31'h{seed:x}), \
                 .STALLS({stalls}), .AXI_RULES(AXI_RULES)\n  ) u_{name} (\n      \
                 .clk, .rst_n, .pace, .first({name}_first), .last({name}_last), .count({name}_count),\n      \
                 .valid({name}_valid), .ready({name}_ready), .data({name}_data), .done({name}_done));\n",
                bits - 1
            )
        };
        let settings = self.settings().map(|name| format!("  logic [31:0] {name};\n"));
        settings.chain(self.streams().map(wire)).collect()
    }

    fn stub(&self) -> String {
        let port = |(Recorded { name, stream, .. }, is_input): (&Recorded, bool)| {
            let [along, against] =
                if is_input { ["input ", "output"] } else { ["output", "input "] };
            format!(
                ",\n    {along} logic {name}_valid,\n    {against} logic {name}_ready,\n    {along} logic [{}:0] {name}_data",
                stream.width() - 1
            )
        };
        let settings = self.settings().map(|name| format!(",\n    input  logic [31:0] {name}"));
        let (block, ports) =
            (self.block, String::from_iter(settings.chain(self.streams().map(port))));
        format!(
            "// Put your {block} here. tb.sv fails until this module gives the expected beats.\n\
             module my_{block} (\n    input  logic clk,\n    input  logic rst_n{ports}\n);\nendmodule\n"
        )
    }
}
