//! The user's module, behind a port map.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use bittrue_golden::Design;
use bittrue_input::port_map::{read_port_map, usual_port_map};
use bittrue_rtlgen::{plain_vectors, vectors};
use bittrue_scoreboard::{PortMap, Vectors, template};
use bittrue_testbench::{Toolchain, UserReport, UserRtl, Verification};
use clap::Args;
use serde_json::json;

use super::{Arguments, loss};
use crate::commands::Outcome;
use crate::output::junit::Checks;
use crate::output::progress::Progress;
use crate::output::verdicts::{limits, pass_line};
use crate::output::{print, print_json};
use crate::stimulus::{Subject, parse_subject};

#[derive(Args)]
#[group(skip)]
pub struct Options {
    /// A TOML file that says where the block's signals are on your module's ports
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Your top module [default: the map's]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// A Verilog or SystemVerilog file, or a list of them in a .f file [default: the map's]
    #[arg(long = "source", value_name = "FILE")]
    sources: Vec<PathBuf>,
    /// The error allowed in a signed value [default: the map's, or 0]
    #[arg(long, value_name = "LSB", requires = "theirs")]
    tolerance: Option<u32>,
    /// Print a port map for BLOCK to start from
    #[arg(long, conflicts_with_all = ["map", "top", "sources", "json", "junit"])]
    print_map: bool,
}

impl Options {
    pub fn is_given(&self) -> bool {
        self.map.is_some() || self.top.is_some() || !self.sources.is_empty() || self.print_map
    }

    /// The map with what these options change.
    fn applied(&self, mut map: PortMap) -> Result<PortMap> {
        map.top = self.top.clone().or(map.top);
        map.tolerance = self.tolerance.unwrap_or(map.tolerance);
        if !self.sources.is_empty() {
            let whole = |path| Ok(std::path::absolute(path)?.to_string_lossy().into());
            map.sources = self.sources.iter().map(whole).collect::<Result<_>>()?;
        }
        Ok(map)
    }

    /// Where the map's paths start.
    fn directory(&self) -> &Path {
        let parent = self.map.as_deref().and_then(Path::parent);
        parent.filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    /// For an error in the map or the module.
    pub fn place(&self) -> String {
        let usual = "without --map, the ports are those of --print-map";
        self.map.as_ref().map_or(usual.into(), |path| path.display().to_string())
    }
}

pub fn run(arguments: &Arguments, json: bool, checks: &mut Checks) -> Result<Outcome> {
    let options = &arguments.module;
    let (design, written) =
        (arguments.design.load()?, options.map.as_deref().map(read_port_map).transpose()?);
    ensure!(
        arguments.blocks.len() <= 1,
        "your module is one block, but {} are named",
        arguments.blocks.len()
    );
    let block = arguments.blocks.first().or(written.as_ref().and_then(|map| map.block.as_ref()));
    let block = block.context(
        "name the block that your module is, here or as `block` in the map; --help lists them",
    )?;
    let subject = parse_subject(block).with_context(|| format!("invalid value '{block}'"))?;
    let vectors = stimulus(
        arguments,
        subject,
        &design,
        written.as_ref().is_some_and(|map| map.takes_all_cases),
    )?;
    if options.print_map {
        print(template(&vectors).trim_end())?;
        return Ok(Outcome::Success);
    }
    let map = options.applied(written.map_or_else(|| usual_port_map(&vectors), Ok)?)?;
    let (tools, vcd) = (Toolchain::find()?, arguments.out.join(format!("{}.vcd", vectors.block)));
    if arguments.loss.bler {
        ensure!(vectors.block == "turbo_decoder", "--bler is for the block turbo_decoder");
        return loss::run(
            arguments,
            &tools,
            (&map, options.directory()),
            &design,
            &vcd,
            (json, checks),
        );
    }

    let progress = Progress::new();
    let rtl = UserRtl::new(&tools, &map, options.directory(), &vectors, &|| {
        progress.show(0.0, "compiling")
    });
    let report = rtl.with_context(|| options.place())?.verify(
        arguments.seed,
        &vcd,
        &|done, runs, conditions| progress.show(done as f64 / runs as f64, conditions),
    )?;
    drop(progress);
    record_runs(&report, checks);
    checks.skip(&report.unchecked);
    if json {
        let context = json!({
            "block": vectors.block,
            "top": map.top,
            "tolerance": map.tolerance,
            "design": design.fields(),
            "seed": arguments.seed,
            "simulator": tools.verilator_info().1,
        });
        print_json([serde_json::to_value(&report)?, context])?;
    } else {
        let top = map.top.unwrap_or_default();
        let limits = limits(&report.unchecked, &report.never_saturated, report.passed);
        print(format_args!(
            "{}\n\n{limits}{}",
            runs_text(&report),
            pass_line(report.passed, &top, &vectors.block, map.tolerance)
        ))?;
    }
    Ok(Outcome::of_check(report.passed))
}

fn stimulus(
    arguments: &Arguments,
    subject: Subject,
    design: &Design,
    all_cases: bool,
) -> Result<Vectors> {
    let (sizes, seed) = (arguments.sizes.as_ref(), arguments.seed);
    let folder = match subject {
        Subject::Rtl(block) => {
            let usual = Verification::new(design.clone(), PathBuf::new()).sizes;
            let write = if all_cases { vectors } else { plain_vectors };
            write(block, design, sizes.map_or(&usual, |sizes| &sizes.0), seed)
        }
        Subject::Chain(None) | Subject::Uplink(None) => {
            bail!("name one block of the chain; --help lists them")
        }
        Subject::Uplink(block) => arguments.scenario.uplink_vectors(block, design, seed, sizes)?,
        Subject::Chain(block) => arguments.scenario.vectors(block, design, seed, sizes)?,
    };
    let mut vectors = Vectors::of(&folder)?;
    vectors.add_constants(&serde_json::to_value(design.fields())?);
    Ok(vectors)
}

pub fn record_runs(report: &UserReport, checks: &mut Checks) {
    for run in &report.runs {
        for output in &run.outputs {
            checks.add(
                &format!("{}, {}", output.signal, run.conditions),
                output.passed,
                &output.to_string(),
            );
        }
    }
}

pub fn runs_text(report: &UserReport) -> String {
    let lines = report
        .runs
        .iter()
        .flat_map(|run| run.outputs.iter().map(|output| format!("{}, {output}", run.conditions)));
    lines
        .chain(report.vcd.iter().map(|path| format!("waveform: {}", path.display())))
        .collect::<Vec<_>>()
        .join("\n")
}
