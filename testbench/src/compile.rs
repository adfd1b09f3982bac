//! From RTL to a cached simulator program.
//!
//! The compiler is called directly. Verilator's makefiles would rebuild its runtime for every
//! block, and refuse a path with a space.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex};

use bittrue_rtlgen::sha256;

use crate::cache::{cached, made_once, scratch_directory};
use crate::coverage::Counters;
use crate::error::{At, Error, run};
use crate::tools::Toolchain;
use crate::used_sources::used_sources;
use crate::vhdl::Edit;

const HARNESS: &str = include_str!("harness.cpp");

const VERILATOR_FLAGS: &[&str] = &[
    "--prefix",
    "Vharness",
    "--cc",
    "--assert",
    "--no-timing",
    "-Wno-fatal",
    "--x-assign",
    "unique",
    "--x-initial",
    "unique",
    "--output-split",
    "0",
    // Without this, 5.048 folds `(a >> b) >> c` into a shift by b + c, in the width of b.
    "-fno-dfg-peephole",
];
/// A run starts in reset, and a register on a gated clock sees that only through the reset's edge.
pub(crate) const INITIAL_EDGE: &str = "--x-initial-edge";
/// Reads `.v` files as Verilog-2005.
pub(crate) const VERILOG_2005: &str = "+1364-2005ext+v";
const COMPILER_FLAGS: &[&str] =
    &["-std=c++17", "-w", "-DVM_SC=0", "-DVM_TRACE=1", "-DVM_TRACE_VCD=1"];
const RUNTIME_SOURCES: [&str; 4] =
    ["verilated.cpp", "verilated_cov.cpp", "verilated_vcd_c.cpp", "verilated_threads.cpp"];

/// A module's RTL, as Verilator is given it.
#[derive(Clone, Debug)]
pub(crate) struct Sources {
    pub(crate) top: String,
    /// Where Verilator and the simulation run.
    pub(crate) directory: PathBuf,
    /// Verilator's options, and then its files and lists of files.
    pub(crate) flags: Vec<OsString>,
    pub(crate) files: Vec<OsString>,
    /// Whether the program can write a waveform.
    pub(crate) traces: bool,
    /// The sum of any files that Verilator finds by itself.
    pub(crate) found_files: String,
    /// Whether the sources have other blocks too, whose edits need no new build of this one.
    pub(crate) has_other_blocks: bool,
    /// Set if its lines are counted.
    pub(crate) counters: Option<Arc<Mutex<Counters>>>,
    /// Whether the files and the flags are GHDL's instead.
    pub(crate) is_vhdl: bool,
    /// The faults of a campaign on VHDL, each of which is analysed apart.
    pub(crate) vhdl_mutants: Arc<[Edit]>,
}

pub(crate) struct Elaboration {
    /// That of the top module's C++ class, which lists its ports.
    pub(crate) header: String,
    /// Every file that was read.
    pub(crate) files: Vec<PathBuf>,
    /// The size of its C++, as a measure of how long that takes to compile.
    pub(crate) cpp_bytes: u64,
}

impl Sources {
    pub(crate) fn new(
        top: &str,
        directory: &Path,
        flags: Vec<OsString>,
        files: Vec<OsString>,
    ) -> Self {
        Self {
            top: top.into(),
            directory: directory.into(),
            flags,
            files,
            traces: true,
            found_files: String::new(),
            has_other_blocks: false,
            counters: None,
            is_vhdl: false,
            vhdl_mutants: Arc::default(),
        }
    }

    fn arguments(&self) -> Vec<OsString> {
        [&self.flags[..], &self.files].concat()
    }

    fn task(&self) -> String {
        format!("compiling {}", self.top)
    }

    fn verilator(&self, tools: &Toolchain, output: &Path) -> Command {
        let mut command = tools.verilator();
        command.current_dir(&self.directory).args(self.arguments()).arg("--Mdir").arg(output);
        command
    }

    /// All that a build depends on. That is the text that Verilator compiles, so an edit to an
    /// included file counts too.
    fn key(&self, tools: &Toolchain, scratch: &Path) -> Result<String, Error> {
        let mut verilator = self.verilator(tools, scratch);
        // Counters know their lines by number, so those are then part of the text.
        verilator.arg("-E").args(self.counters.is_none().then_some("-P"));
        let mut text = run(&self.task(), &mut verilator)?;
        let arguments = self.arguments();
        let lists = arguments.windows(2).filter(|pair| pair[0].eq_ignore_ascii_case("-f"));
        let lists = lists.flat_map(|pair| fs::read(self.directory.join(&pair[1])));
        let mut lists =
            Vec::from_iter(lists.map(|list| String::from_utf8_lossy(&list).into_owned()));
        if self.has_other_blocks {
            text = used_sources(&text, &self.top);
            let is_option = |word: &&str| word.starts_with(['-', '+']) || !word.ends_with(".sv");
            for list in &mut lists {
                *list = Vec::from_iter(list.split_whitespace().filter(is_option)).join(" ");
            }
        }
        Ok(sha256(format!(
            "{} {:?} {} {lists:?} {text}",
            tool_key(tools),
            arguments,
            self.found_files
        )))
    }

    /// Its text after preprocessing, with `` `line`` directives.
    pub(crate) fn preprocessed(&self, tools: &Toolchain) -> Result<String, Error> {
        run(&self.task(), self.verilator(tools, scratch_directory()?.path()).arg("-E"))
    }

    /// Writes the C++ of `harness` and of the RTL in it into `directory`.
    pub(crate) fn verilate(
        &self,
        tools: &Toolchain,
        harness: &str,
        directory: &Path,
    ) -> Result<(), Error> {
        let wrapper = directory.join("bt_harness.sv");
        fs::write(&wrapper, harness).at(&wrapper)?;
        let mut verilator = self.verilator(tools, directory);
        verilator.arg(&wrapper).args(["--top-module", "bt_harness"]).args(VERILATOR_FLAGS);
        verilator.args(self.traces.then_some("--trace"));
        verilator.args(self.counters.as_ref().map(|_| "--coverage-line"));
        run(&self.task(), &mut verilator).map(drop)
    }

    /// What Verilator makes of the top module alone.
    pub(crate) fn elaborate(
        &self,
        tools: &Toolchain,
        parameters: &[String],
    ) -> Result<Elaboration, Error> {
        let scratch = scratch_directory()?;
        let mut verilator = self.verilator(tools, scratch.path());
        run(
            &self.task(),
            verilator.args(["--top-module", &self.top]).args(VERILATOR_FLAGS).args(parameters),
        )?;
        let read = |name: &str| {
            fs::read(scratch.path().join(name))
                .map(|it| String::from_utf8_lossy(&it).into_owned())
                .at(name)
        };
        let inputs = read("Vharness__verFiles.dat")?;
        let inputs = inputs
            .lines()
            .filter(|line| line.starts_with("S "))
            .filter_map(|line| line.rsplit('"').nth(1));
        Ok(Elaboration {
            header: read("Vharness.h")?,
            files: inputs.map(|path| self.directory.join(path)).collect(),
            cpp_bytes: model_files(scratch.path())?
                .iter()
                .flat_map(fs::metadata)
                .map(|it| it.len())
                .sum(),
        })
    }

    /// The names of the top module's inputs, from the syntax tree of Verilator 5.022 or later.
    pub(crate) fn input_names(
        &self,
        tools: &Toolchain,
        parameters: &[String],
    ) -> Result<Vec<String>, Error> {
        let scratch = scratch_directory()?;
        let mut verilator = self.verilator(tools, scratch.path());
        verilator.args([
            "--top-module",
            &self.top,
            "--prefix",
            "Vharness",
            "--no-timing",
            "-Wno-fatal",
            "--json-only",
        ]);
        run(&self.task(), verilator.args(parameters))?;
        let path = scratch.path().join("Vharness.tree.json");
        let tree: serde_json::Value =
            serde_json::from_slice(&fs::read(&path).at(path)?).unwrap_or_default();
        let ports = tree["modulesp"][0]["stmtsp"].as_array().into_iter().flatten();
        Ok(ports
            .filter(|it| it["direction"] == "INPUT")
            .filter_map(|it| Some(it["name"].as_str()?.into()))
            .collect())
    }

    /// The program that simulates `harness`, the module around the top. `on_build` is called if the
    /// cache lacks it.
    pub(crate) fn simulator_program(
        &self,
        tools: &Toolchain,
        harness: &str,
        on_build: &dyn Fn(),
    ) -> Result<PathBuf, Error> {
        let scratch = scratch_directory()?;
        let options = [self.counters.is_some(), self.traces];
        let key = format!("{} {HARNESS} {harness} {options:?}", self.key(tools, scratch.path())?);
        cached(&self.top, &key, |program| {
            on_build();
            let runtime = cached("runtime", &tool_key(tools), |object| {
                let unit: String = RUNTIME_SOURCES.iter().map(|name| include_line(name)).collect();
                compile(tools, scratch.path(), "runtime", &unit, &["-O1".into()])
                    .and_then(|built| fs::copy(built, object).at(object))
                    .map(drop)
            })?;
            self.verilate(tools, harness, scratch.path())?;
            let objects = compile_model(tools, scratch.path(), options)?;
            let mut link = Command::new(tools.compiler_info().0);
            run(&self.task(), link.args(objects).arg(runtime).args(["-pthread", "-o"]).arg(program))
                .map(drop)
        })
    }
}

fn tool_key(tools: &Toolchain) -> String {
    let (verilator, compiler) = (tools.verilator_info(), tools.compiler_info());
    format!("{verilator:?} {compiler:?} {VERILATOR_FLAGS:?} {COMPILER_FLAGS:?} {RUNTIME_SOURCES:?}")
}

/// The C++ files that Verilator wrote into `directory`.
pub(crate) fn model_files(directory: &Path) -> Result<Vec<PathBuf>, Error> {
    let entries =
        fs::read_dir(directory).at(directory)?.map(|entry| Ok(entry.at(directory)?.path()));
    let mut files: Vec<_> = entries.collect::<Result<_, Error>>()?;
    files.retain(|path| {
        file_name(path).starts_with("Vharness") && file_name(path).ends_with(".cpp")
    });
    Ok(files)
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// Compiles Verilator's output in two units: what runs every cycle, optimised, and the rest, not.
fn compile_model(
    tools: &Toolchain,
    directory: &Path,
    [counts_lines, traces]: [bool; 2],
) -> Result<Vec<PathBuf>, Error> {
    let mut cold = format!(
        "#define VM_COVERAGE {}\n#define BT_TRACES {}\n",
        u8::from(counts_lines),
        u8::from(traces)
    );
    let mut hot = cold.clone() + HARNESS;
    for name in model_files(directory)?.iter().map(|path| file_name(path)) {
        let is_cold = ["__Slow", "__Trace", "__Syms"].iter().any(|part| name.contains(part));
        *(if is_cold { &mut cold } else { &mut hot }) += &include_line(&name);
    }
    let build = |name: &str, unit: &str, optimisation: &str| {
        let mut flags = vec![optimisation.into()];
        if !counts_lines {
            flags.extend(["-include".into(), precompiled_header(tools, optimisation)?.into()]);
        }
        compile(tools, directory, name, unit, &flags)
    };
    std::thread::scope(|scope| {
        let cold = scope.spawn(|| build("cold", &cold, "-O0"));
        let hot = build("hot", &hot, "-O1");
        [hot, cold.join().expect("compiling does not panic")].into_iter().collect()
    })
}

/// Verilator's headers are most of the work for a small block.
fn precompiled_header(tools: &Toolchain, optimisation: &str) -> Result<PathBuf, Error> {
    let key = tool_key(tools) + optimisation;
    let header = cached("headers", &key, |header| {
        fs::write(header, ["verilated.h", "verilated_vcd_c.h"].map(include_line).concat())
            .at(header)
    })?;
    made_once(&header.with_extension("gch"), |compiled| {
        let mut compiler = compiler(tools);
        compiler.args([optimisation, "-x", "c++-header"]).arg(&header).arg("-o").arg(compiled);
        run("compiling Verilator's headers", &mut compiler).map(drop)
    })?;
    Ok(header)
}

fn compiler(tools: &Toolchain) -> Command {
    let mut compiler = Command::new(tools.compiler_info().0);
    compiler.args(COMPILER_FLAGS).arg("-I").arg(tools.include());
    compiler.arg("-I").arg(tools.include().join("vltstd"));
    compiler
}

fn include_line(name: &str) -> String {
    format!("#include \"{name}\"\n")
}

fn compile(
    tools: &Toolchain,
    directory: &Path,
    name: &str,
    unit: &str,
    flags: &[OsString],
) -> Result<PathBuf, Error> {
    let (source, object) =
        (directory.join(format!("{name}.cpp")), directory.join(format!("{name}.o")));
    fs::write(&source, unit).at(&source)?;
    let mut compiler = compiler(tools);
    compiler.args(flags).arg("-c").arg(source).arg("-o").arg(&object);
    run("compiling Verilator's output", &mut compiler)?;
    Ok(object)
}
