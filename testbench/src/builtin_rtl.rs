//! The built-in RTL, or an edited copy of it.

use std::fmt::Write;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use bittrue_files::Temporary;
use bittrue_golden::Design;
use bittrue_rtlgen::{BlockPorts, Entry, FILE_LIST, Packaging, Port, Probe, core, entry};

use crate::cache::scratch_directory;
use crate::compile::Sources;
use crate::coverage::Counters;
use crate::error::{At, Error};
use crate::harness::{HarnessConfig, PROBE_SLOTS, Role, Sink, Source, words};
use crate::simulator::{Build, Simulator};
use crate::tools::Toolchain;

/// The RTL of a block, or an error that says that it has none.
pub(crate) fn rtl_of(block: &Entry) -> Result<&entry::Rtl, Error> {
    block.rtl().ok_or_else(|| Error::Tool(format!("{} has no RTL", block.name)))
}

/// A folder of RTL, with the list of its sources.
#[derive(Debug)]
pub struct Rtl {
    directory: PathBuf,
    /// Set if its lines are counted.
    pub(crate) counters: Option<Arc<Mutex<Counters>>>,
    scratch: Option<Temporary>,
    /// The design, if the RTL was generated from it.
    design: Option<Design>,
    packaging: Packaging,
}

impl Rtl {
    /// The core of a design, as `bittrue rtl` writes it.
    pub fn of(design: &Design) -> Result<Self, Error> {
        let scratch = scratch_directory()?;
        core(design).write(scratch.path(), false)?;
        Ok(Self {
            directory: scratch.path().into(),
            counters: None,
            scratch: Some(scratch),
            design: Some(design.clone()),
            packaging: Packaging::default(),
        })
    }

    /// A folder that `bittrue rtl` wrote, perhaps edited since.
    pub fn in_folder(directory: &Path) -> Result<Self, Error> {
        let list = directory.join(FILE_LIST);
        // The first source is the design's package.
        let sources = String::from_utf8_lossy(&fs::read(&list).at(list)?).into_owned();
        let prefix = sources.split_whitespace().next().and_then(|it| it.strip_suffix("_pkg.sv"));
        let is_own = |it: &&str| sources.contains(&format!("{it}_turbo_decoder.sv"));
        let packaging =
            prefix.filter(is_own).and_then(|it| Packaging::default().with_prefix(it).ok());
        Ok(Self {
            directory: std::path::absolute(directory).at(directory)?,
            counters: None,
            scratch: None,
            design: None,
            packaging: packaging.unwrap_or_default(),
        })
    }

    /// The same RTL, built so that `verify` reports the lines that did not run.
    pub fn with_coverage(self) -> Self {
        Self { counters: Some(Arc::default()), ..self }
    }

    /// Whether it is a design's own core, and not a folder that may differ from that.
    pub(crate) fn is_generated(&self) -> bool {
        self.scratch.is_some()
    }

    /// Whether it was written with the sources of `block`. Earlier releases wrote fewer blocks.
    pub fn has(&self, block: &Entry) -> bool {
        let list = block.part().file_list();
        let manifest = fs::read_to_string(self.directory.join("manifest.json")).unwrap_or_default();
        let file = format!("{}.sv", self.module(block));
        let name = if block.rtl().is_some_and(|it| it.is_optional) { &file } else { list };
        self.directory.join(name).exists() || manifest.contains(name)
    }

    /// The name of `block`'s module in it.
    pub(crate) fn module(&self, block: &Entry) -> String {
        self.packaging.renamed(&block.module())
    }

    /// Compiles `block`, or takes it from the cache. The result must not outlive `self`.
    pub(crate) fn simulator(
        &self,
        tools: &Toolchain,
        block: &Entry,
        ports: &BlockPorts,
        on_build: &dyn Fn(),
    ) -> Result<Simulator, Error> {
        self.build(block, ports)?.simulator(tools, on_build)
    }

    pub(crate) fn build(&self, block: &Entry, ports: &BlockPorts) -> Result<Build, Error> {
        if let Some(obstacle) = self.design.as_ref().and_then(|it| block.part().obstacle(it)) {
            return Err(Error::Tool(format!("{} cannot be built: {obstacle}", block.name)));
        }
        let list = self.directory.join(block.part().file_list());
        File::open(&list).at(list)?;
        let files = ["-f", block.part().file_list()].map(Into::into).into();
        let sources = Sources {
            has_other_blocks: true,
            counters: self.counters.clone(),
            ..Sources::new(&self.module(block), &self.directory, Vec::new(), files)
        };
        let config = harness_config(ports);
        Ok(Build {
            bodies: vec![harness_body(&self.module(block), ports, &config)],
            sources,
            config,
        })
    }
}

fn harness_config(
    BlockPorts { inputs, outputs, probe, patience, .. }: &BlockPorts,
) -> HarnessConfig {
    let source = |it: &Port| Source {
        bits: it.stream.width(),
        interval: 1,
        pauses: true,
        randomises_idle_data: true,
    };
    let bits = probe.as_ref().map_or(1, |probe| probe.stream.width());
    let watcher = Sink { bits, stalls: false, holds: true, role: Role::Probe, spare: 0 };
    let sink = |Port { stream, .. }: &Port| Sink {
        bits: stream.width(),
        stalls: stream.ready.is_some(),
        role: Role::Awaited,
        ..watcher
    };
    HarnessConfig {
        sources: inputs.iter().map(source).collect(),
        sinks: outputs.iter().map(sink).chain([watcher; PROBE_SLOTS]).collect(),
        setting_words: 0,
        reset_cycles: 1,
        patience: *patience,
        drain_cycles: 256,
    }
}

fn harness_body(module: &str, ports: &BlockPorts, config: &HarnessConfig) -> String {
    let (mut text, mut wires) = (String::new(), Vec::new());
    // Each list has stream 0 first, and is reversed into a concatenation.
    let (mut taken, mut given, mut data) = (Vec::new(), Vec::new(), Vec::new());
    for (n, (source, lowest)) in config.sources.iter().zip(config.input_offsets()).enumerate() {
        let _ = writeln!(
            text,
            "  logic taken{n};\n  wire [{}:0] stimulus{n} = in_data[{lowest}+:{}];",
            source.bits - 1,
            source.bits
        );
        wires.push([format!("in_valid[{n}]"), format!("taken{n}"), format!("stimulus{n}")]);
        taken.push(format!("taken{n}"));
    }
    let padded = |bits: usize, value: String| format!("{}'({value})", 32 * words(bits));
    for (n, sink) in config.sinks[..ports.outputs.len()].iter().enumerate() {
        let _ = writeln!(text, "  logic given{n};\n  logic [{}:0] response{n};", sink.bits - 1);
        wires.push([format!("given{n}"), format!("out_ready[{n}]"), format!("response{n}")]);
        given.push(format!("given{n}"));
        data.push(padded(sink.bits, format!("response{n}")));
    }
    if let Some(Probe { stream, slot, .. }) = &ports.probe {
        let valid = stream.valid.unwrap_or_default();
        given.extend(["!", ""].map(|sense| format!("dut.{valid} && {sense}dut.{slot}")));
        let watched =
            stream.ports().map(|(field, _, width)| format!("{width}'(dut.{})", field.port));
        data.extend(vec![padded(stream.width(), concatenation(watched.collect())); PROBE_SLOTS]);
    }
    let [taken, given, data] = [taken, given, data].map(concatenation);
    format!(
        "{text}{}  assign in_ready = 32'({taken});\n  assign out_valid = 32'({given});\n  assign out_data = {data};\n",
        ports.instance(module, &wires)
    )
}

fn concatenation(mut lowest_first: Vec<String>) -> String {
    lowest_first.reverse();
    format!("{{{}}}", lowest_first.join(", "))
}
