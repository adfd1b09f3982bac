//! The user's module, behind a port map.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bittrue_golden::Design;
use bittrue_input::port_map::{read_port_map, usual_port_map};
use bittrue_jobs::decoders::Decoder;
use bittrue_rtlgen::Folder;
use bittrue_rtlgen::catalogue::TURBO_DECODER;
use bittrue_scoreboard::{MOSTLY_SATURATED, PortMap, Signal, Vectors, template};
use bittrue_testbench::{Toolchain, UserReport, UserRtl};
use clap::Args;
use serde_json::json;

use super::{Arguments, loss};
use crate::commands::Outcome;
use crate::output::junit::Checks;
use crate::output::progress::Progress;
use crate::output::verdicts::{Extent, pass_line};
use crate::output::{note, print, print_json, warn};
use crate::stimulus::{Stimulus, Subject, parse_subject, values_of};

/// A stimulus that saturates an output is played again, with its SNR lowered in such steps.
const SNR_STEP_DB: f64 = 5.0;
const MOST_SNR_STEPS: u32 = 12;
/// The steps end when no more of the output than this is at full scale.
const TELLING_SATURATION: f64 = 0.8;

#[derive(Args)]
#[group(skip)]
pub struct Options {
    /// The port map: a TOML file that connects the block's signals to your module's ports
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Your top module [default: the map's]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// A Verilog or SystemVerilog file, or a list of them in a .f file [default: the map's]
    #[arg(long = "source", value_name = "FILE")]
    sources: Vec<PathBuf>,
    /// The error allowed in a signed value, in LSBs [default: the map's, or 0]
    #[arg(long, value_name = "LSB", requires = "user_rtl")]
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
    let takes_all_cases = written.as_ref().is_some_and(|map| map.takes_all_cases);
    let stimulus = stimulus(arguments, subject, design.clone(), takes_all_cases)?;
    let folder = stimulus.folder()?;
    let vectors = with_design(&folder, &design)?;
    if options.print_map {
        print(template(&vectors).trim_end())?;
        return Ok(Outcome::Success);
    }
    let map = options.applied(written.map_or_else(|| usual_port_map(&vectors), Ok)?)?;
    let (tools, vcd) = (Toolchain::find()?, arguments.out.join(format!("{}.vcd", vectors.block)));
    if arguments.loss.bler {
        ensure!(vectors.block == TURBO_DECODER.name, "--bler is for the block turbo_decoder");
        for (option, _) in arguments.scenario.each_undone() {
            warn(format_args!("{option} changes nothing with --bler"));
        }
        arguments.design.warn_of_unread_by(&[Decoder::Rtl], false);
        return loss::run(
            arguments,
            &tools,
            (&map, options.directory()),
            &design,
            &vcd,
            (json, checks),
        );
    }
    stimulus.warn_of_unused(&arguments.design, |folder, design| {
        Ok(json!([values_of(folder), map.settings(&with_design(folder, design)?)]))
    });
    let has_numbers = |it: &Signal| !it.is_input && it.fields.iter().any(|field| field.signed);
    if map.tolerance > 0 && !vectors.signals.iter().any(has_numbers) {
        warn(format_args!(
            "a tolerance changes nothing, as {} gives no signed value",
            vectors.block
        ));
    }

    let play = |vectors: &Vectors| {
        let progress = Progress::new();
        let on_build = || progress.show(0.0, "compiling");
        let rtl = UserRtl::new(&tools, &map, options.directory(), vectors, &on_build);
        let show =
            |done, runs, conditions: &str| progress.show(done as f64 / runs as f64, conditions);
        rtl.with_context(|| options.place())?.verify(arguments.seed, &vcd, &show)
    };
    let (report, extent) = verify(&stimulus, (&folder, &vectors), &map, play)?;
    record_runs(&report, checks);
    extent.record(checks, report.passed);
    if json {
        let context = json!({
            "block": vectors.block,
            "top": map.top,
            "tolerance": map.tolerance,
            "design": design.fields(),
            "seed": arguments.seed,
            "simulator": tools.verilator_info().1,
        });
        print_json([serde_json::to_value(&report)?, json!(extent), context])?;
    } else {
        let top = map.top.unwrap_or_default();
        let limits = extent.text(report.passed);
        print(format_args!(
            "{}\n\n{limits}{}",
            runs_text(&report),
            pass_line(report.passed, &top, &vectors.block, map.tolerance)
        ))?;
    }
    Ok(Outcome::of_check(report.passed))
}

/// Where an output would be at full scale nearly throughout, a module that gets only its signs right
/// would pass. A weaker signal then goes first.
fn verify(
    stimulus: &Stimulus,
    (folder, vectors): (&Folder, &Vectors),
    map: &PortMap,
    play: impl Fn(&Vectors) -> Result<UserReport>,
) -> Result<(UserReport, Extent)> {
    let mut extent = stimulus.extent(folder);
    let Some((snr, weaker)) = unsaturated(stimulus, vectors, map)? else {
        let report = play(vectors)?;
        let extent = extent.with_runs(&report);
        return Ok((report, extent));
    };
    note(format_args!(
        "note: at an SNR of {} dB the output is nearly all at full scale, so --snr {snr} is played first",
        stimulus.scenario.snr
    ));
    let first = play(&weaker)?;
    let mut report = if first.passed { play(vectors)? } else { first.clone() };
    report.constant.retain(|it| first.constant.contains(it));
    report.mostly_saturated = first.mostly_saturated;
    extent.played.insert(1, format!("the same at {snr} dB, where fewer values are at full scale"));
    let extent = extent.with_runs(&report);
    Ok((report, extent))
}

/// A lower SNR and its vectors, if a mapped output of `vectors` is mostly saturated and that helps.
fn unsaturated(
    stimulus: &Stimulus,
    vectors: &Vectors,
    map: &PortMap,
) -> Result<Option<(f64, Vectors)>> {
    let saturation = |vectors: &Vectors| {
        let mapped = map.signals().filter_map(|name| vectors.signal(name).ok());
        mapped.filter(|signal| !signal.is_input).map(Signal::saturation).fold(0.0, f64::max)
    };
    if !vectors.is_chain || saturation(vectors) < MOSTLY_SATURATED {
        return Ok(None);
    }
    let mut weaker = stimulus.clone();
    // From 40 dB on, the word lengths set the noise.
    weaker.scenario.snr = weaker.scenario.snr.min(40.0);
    for _ in 0..MOST_SNR_STEPS {
        weaker.scenario.snr -= SNR_STEP_DB;
        let Ok(folder) = weaker.folder() else { break };
        let vectors = with_design(&folder, &weaker.design)?;
        if saturation(&vectors) <= TELLING_SATURATION {
            return Ok(Some((weaker.scenario.snr, vectors)));
        }
    }
    Ok(None)
}

fn stimulus(
    arguments: &Arguments,
    subject: Subject,
    design: Design,
    takes_all_cases: bool,
) -> Result<Stimulus> {
    ensure!(subject.block().is_some(), "name one block of the chain; --help lists them");
    let usual_sizes = subject.rtl().map_or(Vec::new(), |rtl| rtl.verified_sizes(None));
    Ok(Stimulus {
        subject,
        design,
        seed: arguments.seed,
        sizes: arguments.sizes.clone(),
        usual_sizes,
        is_plain: !takes_all_cases,
        scenario: arguments.scenario.clone(),
    })
}

/// A map may name the design's keys too.
fn with_design(folder: &Folder, design: &Design) -> Result<Vectors> {
    let mut vectors = Vectors::of(folder)?;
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
