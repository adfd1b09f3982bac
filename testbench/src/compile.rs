//! From RTL to a cached simulator program.
//!
//! The compiler is called directly. Verilator's makefiles would rebuild its runtime for every
//! block, and refuse a path with a space.

use std::fmt::Write;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex};

use bittrue_golden::Design;
use bittrue_rtlgen::{FILE_LIST, Interface, core, sha256};
use tempfile::TempDir;

use crate::cache::{cached, scratch_directory};
use crate::coverage::Counters;
use crate::error::{At, Error, run};
use crate::tools::Toolchain;

const HARNESS: &str = include_str!("harness.cpp");

const VERILATOR_FLAGS: &[&str] = &[
    "--top-module",
    "bt_harness",
    "--prefix",
    "Vharness",
    "--cc",
    "--trace",
    "--assert",
    "--no-timing",
    "-Wno-fatal",
    "--x-assign",
    "unique",
    "--x-initial",
    "unique",
    "--output-split",
    "0",
];
const COMPILER_FLAGS: &[&str] =
    &["-std=c++17", "-w", "-DVM_SC=0", "-DVM_TRACE=1", "-DVM_TRACE_VCD=1"];
const RUNTIME_SOURCES: [&str; 4] =
    ["verilated.cpp", "verilated_cov.cpp", "verilated_vcd_c.cpp", "verilated_threads.cpp"];

/// A folder of RTL, with the list of its sources.
#[derive(Debug)]
pub struct Rtl {
    directory: PathBuf,
    /// Set if its lines are counted.
    pub(crate) counters: Option<Arc<Mutex<Counters>>>,
    scratch: Option<TempDir>,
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

    pub(crate) fn directory(&self) -> &Path {
        &self.directory
    }
}

/// The program that simulates `module` of `rtl`. `on_build` is called if the cache lacks it.
pub(crate) fn simulator_program(
    tools: &Toolchain,
    rtl: &Rtl,
    module: &str,
    interface: &Interface,
    on_build: &dyn Fn(),
) -> Result<PathBuf, Error> {
    let scratch = scratch_directory()?;
    let wrapper = scratch.path().join("bt_harness.sv");
    fs::write(&wrapper, harness_module(module, interface)).at(&wrapper)?;
    let verilator = || {
        let mut command = tools.verilator();
        command
            .current_dir(&rtl.directory)
            .args(["-f", FILE_LIST])
            .arg(&wrapper)
            .arg("--Mdir")
            .arg(scratch.path());
        command
    };
    // The key is the text that Verilator compiles, so an edit to an included file counts too.
    let task = format!("compiling {module}");
    let text = run(&task, verilator().args(["-E", "-P"]))?;
    let list = rtl.directory.join(FILE_LIST);
    let list = fs::read(&list).at(list)?;
    let tool_key = format!(
        "{:?} {:?} {VERILATOR_FLAGS:?} {COMPILER_FLAGS:?} {RUNTIME_SOURCES:?}",
        tools.verilator_info(),
        tools.compiler_info()
    );
    let coverage = rtl.counters.as_ref().map(|_| "--coverage-line");
    let key =
        [tool_key.as_bytes(), HARNESS.as_bytes(), &list, text.as_bytes()].map(sha256).concat()
            + coverage.unwrap_or_default();

    cached(module, &key, |program| {
        on_build();
        let runtime = cached("runtime", &tool_key, |object| {
            let unit: String = RUNTIME_SOURCES.iter().map(|name| include_line(name)).collect();
            compile(tools, scratch.path(), "runtime", &unit, "-O1")
                .and_then(|built| fs::copy(built, object).at(object))
                .map(drop)
        })?;
        run(&task, verilator().args(VERILATOR_FLAGS).args(coverage))?;
        let objects = compile_model(tools, scratch.path(), coverage.is_some())?;
        let mut link = Command::new(tools.compiler_info().0);
        run(&task, link.args(objects).arg(runtime).args(["-pthread", "-o"]).arg(program)).map(drop)
    })
}

/// Compiles Verilator's output in two units: what runs every cycle, optimised, and the rest, not.
fn compile_model(
    tools: &Toolchain,
    directory: &Path,
    counts_lines: bool,
) -> Result<Vec<PathBuf>, Error> {
    let mut cold = format!("#define VM_COVERAGE {}\n", u8::from(counts_lines));
    let mut hot = cold.clone() + HARNESS;
    for entry in fs::read_dir(directory).at(directory)? {
        let name = entry.at(directory)?.file_name().to_string_lossy().into_owned();
        if name.starts_with("Vharness") && name.ends_with(".cpp") {
            let is_cold = ["__Slow", "__Trace", "__Syms"].iter().any(|part| name.contains(part));
            *(if is_cold { &mut cold } else { &mut hot }) += &include_line(&name);
        }
    }
    std::thread::scope(|scope| {
        let cold = scope.spawn(|| compile(tools, directory, "cold", &cold, "-O0"));
        let hot = compile(tools, directory, "hot", &hot, "-O1");
        [hot, cold.join().expect("compiling does not panic")].into_iter().collect()
    })
}

fn include_line(name: &str) -> String {
    format!("#include \"{name}\"\n")
}

fn compile(
    tools: &Toolchain,
    directory: &Path,
    name: &str,
    unit: &str,
    optimisation: &str,
) -> Result<PathBuf, Error> {
    let (source, object) =
        (directory.join(format!("{name}.cpp")), directory.join(format!("{name}.o")));
    fs::write(&source, unit).at(&source)?;
    let mut compiler = Command::new(tools.compiler_info().0);
    compiler
        .args(COMPILER_FLAGS)
        .arg(optimisation)
        .arg("-I")
        .arg(tools.include())
        .arg("-I")
        .arg(tools.include().join("vltstd"));
    run("compiling Verilator's output", compiler.arg("-c").arg(source).arg("-o").arg(&object))?;
    Ok(object)
}

/// The 32-bit words of a data port of the harness. Over 64 bits, Verilator makes any port an array.
pub(crate) fn port_words(bits: usize) -> usize {
    bits.div_ceil(32).max(3)
}

/// The block behind ports that are the same for every block.
fn harness_module(module: &str, interface: &Interface) -> String {
    let probe = interface.probe.as_ref();
    let top_bit = |bits| 32 * port_words(bits) - 1;
    let (input, output) = (top_bit(interface.input.width()), top_bit(interface.output.width()));
    let watched = top_bit(probe.map_or(0, |probe| probe.stream.width()));
    let mut text = format!(
        "module bt_harness (\n  input logic clk, rst_n, in_valid, out_ready,\n  input logic [{input}:0] in_data,\n  \
         output logic in_ready, out_valid, probe_valid, probe_slot,\n  output logic [{output}:0] out_data,\n  \
         output logic [{watched}:0] probe_data\n);\n{}",
        interface.instance(module)
    );
    let mut assign =
        |signal: &str, value: String| writeln!(text, "  assign {signal} = {value};").unwrap_or(());
    if interface.output.width() <= output {
        assign(&format!("out_data[{output}:{}]", interface.output.width()), "'0".into());
    }
    match probe {
        None => assign("{probe_valid, probe_slot, probe_data}", "'0".into()),
        Some(probe) => {
            assign("probe_valid", format!("dut.{}", probe.stream.valid.unwrap_or_default()));
            assign("probe_slot", format!("dut.{}", probe.slot));
            for (field, lowest, width) in probe.stream.ports() {
                assign(&format!("probe_data[{lowest}+:{width}]"), format!("dut.{}", field.port));
            }
        }
    }
    text + "endmodule\n"
}
