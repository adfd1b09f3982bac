//! Our own RTL, or an edited copy of it.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use bittrue_files::Temporary;
use bittrue_golden::Design;
use bittrue_rtlgen::{Block, FILE_LIST, Interface, Probe, core};

use crate::cache::scratch_directory;
use crate::compile::Sources;
use crate::coverage::Counters;
use crate::error::{At, Error};
use crate::rig::{Rig, Role, Sink, Source};
use crate::simulator::Simulator;
use crate::tools::Toolchain;

/// A folder of RTL, with the list of its sources.
#[derive(Debug)]
pub struct Rtl {
    directory: PathBuf,
    /// Set if its lines are counted.
    pub(crate) counters: Option<Arc<Mutex<Counters>>>,
    scratch: Option<Temporary>,
}

impl Rtl {
    /// The core of a design, as `bittrue rtl` writes it.
    pub fn of(design: &Design) -> Result<Self, Error> {
        let scratch = scratch_directory()?;
        core(design).write(scratch.path(), false)?;
        Ok(Self { directory: scratch.path().into(), counters: None, scratch: Some(scratch) })
    }

    /// A folder that `bittrue rtl` wrote, perhaps edited since.
    pub fn in_folder(directory: &Path) -> Result<Self, Error> {
        let list = directory.join(FILE_LIST);
        File::open(&list).at(list)?;
        Ok(Self {
            directory: std::path::absolute(directory).at(directory)?,
            counters: None,
            scratch: None,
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

    /// Whether it was written with the sources of `block`. Early releases wrote the decoder alone.
    pub fn has(&self, block: &Block) -> bool {
        let list = block.part().file_list();
        let manifest = fs::read_to_string(self.directory.join("manifest.json")).unwrap_or_default();
        self.directory.join(list).exists() || manifest.contains(list)
    }

    /// Compiles `block`, or takes it from the cache. The result must not outlive `self`.
    pub(crate) fn simulator(
        &self,
        tools: &Toolchain,
        block: &Block,
        interface: &Interface,
        on_build: &dyn Fn(),
    ) -> Result<Simulator, Error> {
        let list = self.directory.join(block.part().file_list());
        File::open(&list).at(list)?;
        let sources = Sources {
            top: block.module(),
            directory: self.directory.clone(),
            arguments: ["-f", block.part().file_list()].map(Into::into).into(),
            found_files: String::new(),
            counters: self.counters.clone(),
        };
        let rig = rig(interface);
        let body = harness_body(&block.module(), interface, &rig);
        Simulator::new(tools, &sources, rig, &body, on_build)
    }
}

/// The sinks are the output, and the probe for each slot.
fn rig(Interface { input, output, probe, patience, .. }: &Interface) -> Rig {
    let stalls = output.ready.is_some();
    let sink = Sink { bits: output.width(), stalls, holds: true, role: Role::Awaited, spare: 0 };
    let bits = probe.as_ref().map_or(1, |probe| probe.stream.width());
    let watcher = Sink { bits, stalls: false, role: Role::Watched, ..sink };
    Rig {
        sources: vec![Source { bits: input.width(), interval: 1, pauses: true, is_noisy: true }],
        sinks: vec![sink, watcher, watcher],
        reset_cycles: 1,
        patience: *patience,
        linger: 256,
    }
}

fn harness_body(module: &str, interface: &Interface, rig: &Rig) -> String {
    let (mut valid, mut watched) = ("2'b0".to_string(), vec!["1'b0".to_string()]);
    if let Some(Probe { stream, slot, .. }) = &interface.probe {
        valid = format!(
            "{{dut.{slot}, !dut.{slot}}} & {{2{{dut.{}}}}}",
            stream.valid.unwrap_or_default()
        );
        watched = stream
            .ports()
            .map(|(field, _, width)| format!("{width}'(dut.{})", field.port))
            .collect();
        watched.reverse();
    }
    let offsets = rig.output_offsets();
    format!(
        "  logic taken, given;\n  logic [{}:0] response;\n{}  assign in_ready = 32'(taken);\n  \
         assign out_valid = 32'({{{valid}, given}});\n  assign out_data = {{{{2{{{}'({{{}}})}}}}, {}'(response)}};\n",
        interface.output.width() - 1,
        interface.instance(
            module,
            ["in_valid[0]", "taken", "in_data"],
            ["given", "out_ready[0]", "response"]
        ),
        offsets[2] - offsets[1],
        watched.join(", "),
        offsets[1],
    )
}
