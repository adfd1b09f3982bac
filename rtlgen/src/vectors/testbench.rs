//! The self-checking testbench: a source for each stimulus, and a checker for each expected stream.

use bittrue_golden::Design;

use super::memory_files::packing;
use crate::Folder;
use crate::core::{FILE_LIST, Part, add_sources};
use crate::interface::{BlockPorts, Stream};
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

/// A stream's name, its layout, and its number of beats.
type StreamInfo<'a> = (&'a str, &'a Stream, usize);

pub(super) struct Testbench<'a> {
    pub(super) block: &'a str,
    pub(super) command: &'a str,
    pub(super) dut: &'a Dut,
    pub(super) inputs: Vec<StreamInfo<'a>>,
    pub(super) outputs: Vec<StreamInfo<'a>>,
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
        folder.add(FILE_LIST, sources + "tb.sv\n");
    }

    /// Each stream, and whether it is an input.
    fn streams(&self) -> impl Iterator<Item = (StreamInfo<'_>, bool)> {
        self.inputs.iter().map(|&it| (it, true)).chain(self.outputs.iter().map(|&it| (it, false)))
    }

    fn text(&self) -> String {
        let each = |form: fn(&str) -> String, joint| {
            Vec::from_iter(self.streams().map(|((name, ..), _)| form(name))).join(joint)
        };
        let (subject, instance, patience) = match self.dut {
            Dut::Module(module, ports) => {
                let wires =
                    |name: &str| ["valid", "ready", "data"].map(|wire| format!("{name}_{wire}"));
                let wires = Vec::from_iter(self.streams().map(|((name, ..), _)| wires(name)));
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
        let packings = self.streams().map(|((name, stream, _), _)| {
            format!("// A word of {name}.hex:\n{}", packing(stream, "//  "))
        });
        let [beats_in, beats_out] =
            [&self.inputs, &self.outputs].map(|side| side.iter().map(|it| it.2).sum::<usize>());
        let counts = format!(": {beats_in} beats in, {beats_out} beats out");
        let bench = [
            ("@SUBJECT@", subject),
            ("@COMMAND@", self.command.into()),
            ("@PACKING@\n", packings.collect()),
            ("@PATIENCE@", patience.to_string()),
            ("@WIRING@\n", self.wiring()),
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

    fn wiring(&self) -> String {
        let mut rng = StimulusRng::new(0, 0);
        let wire = |((name, stream, beats), is_input): (StreamInfo, bool)| {
            let (bits, seed) = (stream.width(), 1 + rng.below((1 << 31) - 1));
            let module = if is_input { "bt_source" } else { "bt_checker" };
            let can_stall = is_input || stream.ready.is_some() || matches!(self.dut, Dut::Stub);
            let stalls = if can_stall { "STALLS" } else { "1'b0" };
            format!(
                "  logic {name}_valid, {name}_ready, {name}_done;\n  logic [{}:0] {name}_data;\n  \
                 {module} #(\n      .FILE(\"{name}.hex\"), .BITS({bits}), .BEATS({beats}), .SEED(31'h{seed:x}), \
                 .STALLS({stalls}), .AXI_RULES(AXI_RULES)\n  ) u_{name} (\n      \
                 .clk, .rst_n, .valid({name}_valid), .ready({name}_ready), .data({name}_data), .done({name}_done));\n",
                bits - 1
            )
        };
        self.streams().map(wire).collect()
    }

    fn stub(&self) -> String {
        let port = |((name, stream, _), is_input): (StreamInfo, bool)| {
            let [along, against] =
                if is_input { ["input ", "output"] } else { ["output", "input "] };
            format!(
                ",\n    {along} logic {name}_valid,\n    {against} logic {name}_ready,\n    {along} logic [{}:0] {name}_data",
                stream.width() - 1
            )
        };
        let (block, ports) = (self.block, String::from_iter(self.streams().map(port)));
        format!(
            "// Put your {block} here. tb.sv fails until this module gives the expected beats.\n\
             module my_{block} (\n    input  logic clk,\n    input  logic rst_n{ports}\n);\nendmodule\n"
        )
    }
}
