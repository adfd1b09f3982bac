//! `bittrue sim`.

use std::cell::LazyCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use bittrue_fixtures::NAMED_SCENARIOS;
use bittrue_jobs::scenario::{Findings, Source, plan};
use bittrue_sim::Replacement;
use bittrue_studies::{BlockLoss, Checkpoint, Plan, Row, Scenario, ScenarioResult, json_schema};
use bittrue_testbench::{BlockInTheLoop, Offline};
use clap::Args;
use serde_json::json;

use super::Outcome;
use crate::checkpoints::Store;
use crate::dut::LoopOptions;
use crate::farm::Farm;
use crate::options::DesignOptions;
use crate::output::destination::{Destination, Overwrite, ResultFolder, Run};
use crate::output::kind::Kind;
use crate::output::table::csv_of;
use crate::output::{note, print, print_json, report, sheets, warn};
use crate::signals::is_interrupted;
use crate::supervision::{Threads, Work};

/// A quick run is planned to take far less. On a slow machine it ends here, with what it has.
const QUICK_LIMIT: Duration = Duration::from_secs(52);

#[derive(Args)]
pub struct Arguments {
    /// A named scenario or a file
    #[arg(required_unless_present_any = ["list", "schema"])]
    scenario: Option<PathBuf>,
    /// List the named scenarios
    #[arg(long, conflicts_with_all = ["scenario", "schema"])]
    list: bool,
    /// Print the scenario's file, to start your own from
    #[arg(long, visible_alias = "show")]
    print: bool,
    /// Print the JSON Schema of scenario files
    #[arg(long, conflicts_with = "scenario")]
    schema: bool,
    /// Run fewer trials, so as to finish within a minute
    #[arg(long)]
    quick: bool,
    /// Random seed of the channels, the noise and the data [default: the scenario's]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Write report.html, points.csv, result.json and each plot as SVG
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write the report, as one HTML file
    #[arg(long, visible_alias = "html", value_name = "FILE")]
    report: Option<PathBuf>,
    /// Write the points as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Save progress to this file, and resume from it [default: a file in the cache, until the run ends]
    #[arg(long, value_name = "FILE", conflicts_with = "farm")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    design: DesignOptions,
    #[command(flatten, next_help_heading = "Your block in the loop")]
    in_the_loop: LoopOptions,
    /// For RTL that only your simulator can run: write its stimulus and a testbench, and report nothing
    #[arg(long, value_name = "DIR", requires = "dut", conflicts_with_all = ["dump", "farm", "checkpoint", "quick"])]
    write_stimulus: Option<PathBuf>,
    /// Take your block's outputs from that folder, after its testbench has run
    #[arg(long, value_name = "DIR", requires = "dut", conflicts_with = "quick")]
    dump: Option<PathBuf>,
    #[command(flatten, next_help_heading = "On several machines")]
    farm: Farm,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let Arguments { threads, farm, quick, .. } = arguments;
    let Some(path) = &arguments.scenario else {
        let printed =
            if arguments.list { list(json) } else { print(format_args!("{:#}", json_schema())) };
        return printed.map(|()| Outcome::Success);
    };
    let source = Source::find(path)?;
    source.warning.iter().for_each(note);
    if arguments.print {
        let printed = if json {
            print_json([json!({ "scenario": source.name, "source": source.text })])
        } else {
            print(source.text.trim_end())
        };
        return printed.map(|()| Outcome::Success);
    }
    let overrides = arguments.design.overrides(arguments.seed)?;
    let mut scenario = source.parse(&overrides)?;
    let offline = arguments
        .dump
        .as_deref()
        .map(Offline::Replay)
        .or(arguments.write_stimulus.as_ref().map(|_| Offline::Record));
    let block = arguments.in_the_loop.block(offline)?;
    if let Some(block) = &block {
        scenario = if offline.is_some() { scenario.without_early_stops() } else { scenario };
        scenario = scenario.with_block_in_the_loop(&(block.clone() as Arc<dyn Replacement>))?;
        block.end_calibration();
    }
    scenario.warnings().iter().for_each(warn);
    let read = LazyCell::new(|| scenario.keys_read());
    arguments.design.warn_of_unread_in_file(|key| read.contains(key));
    let plan = plan(&scenario, *quick)?;
    if let (Some(block), Some(folder)) = (&block, &arguments.write_stimulus) {
        return write_stimulus(arguments, &plan, block, folder, json);
    }
    if let Some(outcome) = farm.run_shard(&plan, threads, json)? {
        return Ok(outcome);
    }

    let outputs = Outputs::reserve(arguments)?;
    let write = |result: ScenarioResult| {
        let is_stopped = result.interrupted && is_interrupted();
        let (source, overrides, scenario) = (&source, &overrides, &scenario);
        let findings = Findings { source, overrides, scenario, is_quick: *quick, result };
        outputs.write(&findings, block.as_deref(), Run::of(is_stopped), json)?;
        Ok(if is_stopped { Outcome::Interrupted } else { Outcome::Success })
    };
    if farm.merges() {
        return farm.merge(&plan, threads)?.map_or(Ok(Outcome::Interrupted), write);
    }
    run_here(arguments, &plan, write)
}

/// Runs the scenario with our stage in the block's place, and writes what that was given.
fn write_stimulus(
    arguments: &Arguments,
    plan: &Plan,
    block: &BlockInTheLoop,
    out: &Path,
    json: bool,
) -> Result<Outcome> {
    if arguments
        .threads
        .supervise(Work::of(plan), |monitor| {
            plan.run(&mut Checkpoint::default(), monitor, &|_| ())
        })??
        .interrupted
    {
        return Ok(Outcome::Interrupted);
    }
    let folder = block.recorded("bittrue sim --write-stimulus")?;
    arguments.overwrite.write(&folder, out)?;
    let out = out.display();
    match json {
        true => print_json([folder.manifest()])?,
        false => print(format_args!(
            "wrote a testbench to {out}. Run it there as its header says, and then this command with --dump {out}"
        ))?,
    }
    Ok(Outcome::Success)
}

/// Keeps a checkpoint until the whole result is written.
fn run_here(
    arguments: &Arguments,
    plan: &Plan,
    write: impl Fn(ScenarioResult) -> Result<Outcome>,
) -> Result<Outcome> {
    let store = Store::new(arguments.checkpoint.as_deref(), plan.identity());
    let mut checkpoint: Checkpoint = store.load()?;
    if let drops @ 1.. = plan.drops_in(&checkpoint) {
        note(format_args!("resuming, with {drops} drops done"));
    }
    let work = Work { time_limit: arguments.quick.then_some(QUICK_LIMIT), ..Work::of(plan) };
    let result = arguments.threads.supervise(work, |monitor| {
        plan.run(&mut checkpoint, monitor, &|it| store.save_if_due(it))
    })??;
    let (is_complete, written) = (!result.interrupted, write(result));
    let kept = store.finish(&checkpoint, written.is_ok() && is_complete);
    written.and_then(|outcome| kept.map(|()| outcome))
}

fn list(json: bool) -> Result<()> {
    let read = |&(name, text): &(&str, &str)| Ok([name.into(), Scenario::title_of(text)?]);
    let rows: Vec<_> = NAMED_SCENARIOS.iter().map(read).collect::<Result<_>>()?;
    if json {
        let scenarios: Vec<_> =
            rows.iter().map(|[name, title]| json!({ "name": name, "title": title })).collect();
        return print_json([json!({ "scenarios": scenarios })]);
    }
    print(sheets::sheet(&["scenario", "about"], 2, rows.into_iter().map(Vec::from).collect()))?;
    print("\n`bittrue sim NAME --print` prints one to start from.")
}

/// The files that are asked for: by their own options, and in the folder.
struct Outputs {
    report: Destination,
    points: Destination,
    folder: ResultFolder,
}

impl Outputs {
    const NAMES: [&str; 3] = ["report.html", "points.csv", "result.json"];

    fn reserve(Arguments { overwrite, report, csv, out, .. }: &Arguments) -> Result<Self> {
        Ok(Self {
            report: overwrite.reserve(report.as_deref(), Kind::Html)?,
            points: overwrite.reserve(csv.as_deref(), Kind::Csv)?,
            folder: overwrite.reserve_folder(out.as_deref(), "sim", &Self::NAMES)?,
        })
    }

    /// Each is tried whatever becomes of the others, so that a long run is not lost.
    fn write(
        &self,
        findings: &Findings,
        block: Option<&BlockInTheLoop>,
        run: Run,
        json: bool,
    ) -> Result<()> {
        let mut document = findings.document();
        if let Some(block) = block {
            document["dut"] = json!({ "block": block.block(), "fits": block.fits(), "losses": findings.result.block_losses() });
        }
        let records: Vec<_> = findings.result.rows.iter().map(Row::record).collect();
        let draw = || {
            let figures = report::files(&findings.result)?;
            let page = report::html(findings, &figures);
            let texts = [page.clone(), csv_of(&records)?, format!("{document:#}\n")];
            let files = Self::NAMES.map(String::from).into_iter().zip(texts).chain(figures);
            let outcomes =
                [self.folder.save(run, || Ok(files.collect())), self.report.save(run, || Ok(page))];
            outcomes.into_iter().collect()
        };
        let outcomes = [
            if self.report.is_wanted() || self.folder.is_wanted() { draw() } else { Ok(()) },
            self.points.save(run, || csv_of(&records)),
            if json {
                print_json([document.clone()])
            } else {
                print(text(findings) + &block.map_or(String::new(), |it| loss_text(it, findings)))
            },
        ];
        outcomes.into_iter().collect()
    }
}

fn loss_text(block: &BlockInTheLoop, findings: &Findings) -> String {
    let fits = block
        .fits()
        .into_iter()
        .map(|fit| format!("\nFitted on one subframe, and undone: {} has {fit}", fit.signal));
    let loss = |it: &BlockLoss| {
        let [fixed, float] = [
            (it.against_fixed_db, it.against_fixed_margin_db),
            (it.against_float_db, it.against_float_margin_db),
        ];
        let [fixed, float] = [fixed, float].map(|(loss, margin)| sheets::decibels(loss, margin));
        let case =
            it.curve.strip_suffix(", yours").map_or(String::new(), |case| format!(" ({case})"));
        format!(
            "\nYour {}{case} loses {fixed} dB against ours, and {float} dB against float",
            block.block()
        )
    };
    let losses = Some(String::from_iter(findings.result.block_losses().iter().map(loss)))
        .filter(|it| !it.is_empty());
    let none = "\nNo loss can be given: each curve needs a point with errors on each side of the target. If yours decodes at all, change snr_db or raise run.subframes";
    format!("\n{}{}", String::from_iter(fits), losses.unwrap_or(none.into()))
}

fn text(findings: &Findings) -> String {
    let result = &findings.result;
    let tables =
        [Some(sheets::points(result)), sheets::crossings(result), sheets::claims(result, false)];
    let parts = [format!("{}. Intervals are 95 %.", findings.title())]
        .into_iter()
        .chain(tables.into_iter().flatten().map(|it| it.to_string()));
    let parts = parts.chain([findings.all_cautions().join("\n")]);
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}
