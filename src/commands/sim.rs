//! `bittrue sim`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use bittrue_fixtures::{NAMED_SCENARIOS, design_to_toml};
use bittrue_studies::{Overrides, Plan, Row, Scenario, json_schema};
use clap::Args;
use serde_json::{Value, json};

use super::Outcome;
use crate::checkpoints::Store;
use crate::input::scenario::read_scenario;
use crate::options::DesignOptions;
use crate::output::report::{Report, files};
use crate::output::table::csv_of;
use crate::output::{json_document, note, print, print_json, save, sheets};
use crate::supervision::{Threads, Work, is_interrupted};

/// A quick run is planned to take far less. On a slow machine it ends here, with what it has.
const QUICK_LIMIT: Duration = Duration::from_secs(52);

#[derive(Args)]
pub struct Arguments {
    /// A named scenario or a TOML file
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
    /// Take under a minute, with fewer trials
    #[arg(long)]
    quick: bool,
    /// Fixes the channels, the noise and the bits [default: the scenario's]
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
    /// Keep the sums here, and go on from those that it has [default: in the cache, until the run is over]
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    design: DesignOptions,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let Some(path) = &arguments.scenario else {
        let printed =
            if arguments.list { list(json) } else { print(format_args!("{:#}", json_schema())) };
        return printed.map(|()| Outcome::Success);
    };
    let (name, source) = (path.display().to_string(), read_scenario(path)?);
    if arguments.print {
        let printed = if json {
            print_json([json!({ "scenario": name, "source": source })])
        } else {
            print(source.trim_end())
        };
        return printed.map(|()| Outcome::Success);
    }
    let mut overrides = arguments.design.overrides()?;
    overrides.settings.extend(arguments.seed.map(|seed| format!("seed={seed}")));
    let scenario = Scenario::parse_in(path.parent().unwrap_or(path), &source, &overrides)
        .with_context(|| name.clone())?;
    let plan = if arguments.quick { Plan::new(&scenario).quick()? } else { Plan::new(&scenario) };

    let store = Store::new(arguments.checkpoint.as_deref(), plan.identity());
    let mut checkpoint = store.load()?;
    if let drops @ 1.. = plan.drops_in(&checkpoint) {
        note(format_args!("resuming, with {drops} drops done"));
    }
    let work = Work {
        steps: plan.steps(),
        unit: "drops",
        time_limit: arguments.quick.then_some(QUICK_LIMIT),
    };
    let result = arguments.threads.supervise(work, |monitor| {
        plan.run(&mut checkpoint, monitor, &|it| store.save_now_and_then(it))
    })??;

    let is_drawn = arguments.out.is_some() || arguments.report.is_some();
    let files = if is_drawn { files(&result)? } else { Vec::new() };
    let report = Report {
        title: Some(scenario.title()).filter(|title| !title.is_empty()).unwrap_or(&name),
        description: scenario.description(),
        source: &source,
        changes: &changes(&overrides),
        is_quick: arguments.quick,
        result: &result,
        files: &files,
    };
    let written = write(arguments, &report, &name, json);
    let kept = store.finish(&checkpoint, written.is_ok() && !result.interrupted);
    written.and(kept).map(|()| {
        if result.interrupted && is_interrupted() { Outcome::Interrupted } else { Outcome::Success }
    })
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

fn changes(overrides: &Overrides) -> Vec<String> {
    let design =
        overrides.design.iter().map(|design| format!("--design with\n{}", design_to_toml(design)));
    overrides.settings.iter().map(|setting| format!("--set {setting}")).chain(design).collect()
}

/// Each output is tried whatever becomes of the others, so that a long run is not lost.
fn write(arguments: &Arguments, report: &Report, name: &str, json: bool) -> Result<()> {
    let result = report.result;
    let about = json!({ "scenario": name, "title": report.title, "quick": report.is_quick });
    let origin = json!({ "source": report.source, "changes": report.changes, "cautions": sheets::cautions(result, report.is_quick) });
    let document: [Value; 3] = [about, result.to_json(), origin];
    let csv = || csv_of(&result.rows.iter().map(Row::record).collect::<Vec<_>>());
    let inside = |name: &str| arguments.out.as_ref().map(|folder| folder.join(name));
    let mut outcomes = vec![
        save(arguments.report.as_deref(), || Ok(report.html())),
        save(arguments.csv.as_deref(), csv),
        save(inside("report.html").as_deref(), || Ok(report.html())),
        save(inside("points.csv").as_deref(), csv),
        save(inside("result.json").as_deref(), || Ok(json_document(document.clone()) + "\n")),
        if json { print_json(document) } else { print(text(report)) },
    ];
    outcomes.extend(
        report.files.iter().map(|(name, text)| save(inside(name).as_deref(), || Ok(text.clone()))),
    );
    outcomes.into_iter().collect()
}

fn text(report: &Report) -> String {
    let result = report.result;
    let tables =
        [Some(sheets::points(result)), sheets::crossings(result), sheets::claims(result, false)];
    let parts = [format!("{}. Intervals are 95 %.", report.title)]
        .into_iter()
        .chain(tables.into_iter().flatten().map(|it| it.to_string()));
    let parts = parts.chain([sheets::cautions(result, report.is_quick).join("\n")]);
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}
