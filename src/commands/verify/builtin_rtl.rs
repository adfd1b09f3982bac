//! Our own RTL, or an edited copy of it.

use anyhow::{Context, Result, ensure};
use bittrue_fixtures::read_design;
use bittrue_rtlgen::{DESIGN_FILE, catalogue};
use bittrue_testbench::{Coverage, Regression, Report, Rtl, Throughput, Toolchain};
use serde_json::json;

use super::Arguments;
use crate::commands::Outcome;
use crate::options::Sizes;
use crate::output::junit::Checks;
use crate::output::progress::Progress;
use crate::output::table::table;
use crate::output::verdicts::Extent;
use crate::output::{note, print, print_json};

pub fn run(arguments: &Arguments, json: bool, checks: &mut Checks) -> Result<Outcome> {
    let block = |name: &String| {
        catalogue::find_rtl(name).with_context(|| format!("invalid value '{name}'"))
    };
    let blocks: Vec<_> = arguments.blocks.iter().map(block).collect::<Result<_>>()?;
    let (design, rtl) = match &arguments.rtl {
        None => {
            let design = arguments.design.load()?;
            let rtl = Rtl::of(&design)?;
            (design, rtl)
        }
        Some(folder) => {
            let rtl =
                Rtl::in_folder(folder).context("--rtl takes a folder written by `bittrue rtl`")?;
            let own_design = || read_design(&folder.join(DESIGN_FILE));
            let design = arguments.design.load_or(own_design)?;
            if own_design().is_ok_and(|own| own != design) {
                note(format_args!(
                    "note: {} was written for another design than the one asked for",
                    folder.display()
                ));
            }
            (design, rtl)
        }
    };
    let rtl = if arguments.coverage { rtl.with_coverage() } else { rtl };
    arguments.design.warn_of_unused_in_rtl(&design);
    let mut regression = Regression::new(design, arguments.out.clone());
    regression.seed = arguments.seed;
    regression.sizes = arguments.sizes.as_ref().map(Sizes::bits);
    for block in &blocks {
        ensure!(
            rtl.has(block),
            "the folder of --rtl has no {}; `bittrue rtl` writes it now",
            block.name
        );
    }
    if !blocks.is_empty() {
        regression.blocks.retain(|block| blocks.iter().any(|asked| asked.name == block.name));
    } else if !regression.blocks.iter().all(|block| rtl.has(block)) {
        note("note: the folder of --rtl has only the decoder's blocks");
        regression.blocks.retain(|block| rtl.has(block));
    }

    let tools = Toolchain::find()?;
    let progress = Progress::new();
    let show = |done, steps, activity: &str| progress.show(done as f64 / steps as f64, activity);
    let report = arguments.threads.install(|| regression.run(&tools, &rtl, &show))??;
    drop(progress);
    record(&report, checks);
    let extent = extent(&regression);
    extent.record(checks, report.passed);
    if json {
        let usual = regression.blocks.iter().find_map(|block| Some(block.rtl()?.sizes?.verified));
        let sizes = regression.sizes.as_deref().or(usual).unwrap_or_default();
        let context = json!({
            "design": regression.design.fields(),
            "sizes": sizes,
            "seed": regression.seed,
            "simulator": tools.verilator_info().1,
            "played": extent.played,
            "not_played": extent.not_played,
        });
        print_json([serde_json::to_value(&report)?, context])?;
    } else {
        print(text(&report, &extent))?;
    }
    Ok(Outcome::of_check(report.passed))
}

/// Blocks that simulate quickly get every code block size, whatever `-k` says.
fn extent(Regression { blocks, sizes, design, .. }: &Regression) -> Extent {
    let blocks = blocks.iter().filter_map(|block| Some((block.name, block.rtl()?)));
    let (quick, others): (Vec<_>, Vec<_>) = blocks.partition(|(_, rtl)| rtl.takes_every_size);
    let mut extent = match others.iter().find(|(_, rtl)| rtl.depends_on_sizes(design)) {
        Some((_, rtl)) => {
            Extent::of_sizes(&rtl.verified_sizes(sizes.as_deref()), rtl.all_sizes().len())
        }
        None => Extent::default(),
    };
    if let Some((_, rtl)) = quick.first() {
        let names = Vec::from_iter(quick.iter().map(|(name, _)| *name)).join(", ");
        extent.played.push(format!("all {} block sizes in {names}", rtl.all_sizes().len()));
    }
    extent
}

fn record(report: &Report, checks: &mut Checks) {
    for block in &report.blocks {
        let counts = format!(
            "{} of {} cases differ, in {} beats",
            block.mismatches, block.cases, block.beats
        );
        let first = block.first_mismatch.iter().map(|mismatch| format!("\n{mismatch}"));
        let passed = block.beats > 0 && block.mismatches == 0;
        checks.add(block.name, passed, &(counts + &first.collect::<String>()));
    }
    // Edited RTL need not take the cycles that the model predicts.
    if let Some(late) = mistimed(report).filter(|_| !report.passed) {
        checks.add("clock cycles", false, &late);
    }
}

fn mistimed(report: &Report) -> Option<String> {
    let it = report.latency.iter().find(|it| !it.is_as_predicted())?;
    Some(format!(
        "The model predicts other cycle counts: at K = {}, {} to decode and {} in all.",
        it.k, it.predicted.decode, it.predicted.total
    ))
}

fn text(report: &Report, extent: &Extent) -> String {
    let blocks = report.blocks.iter().map(|block| {
        let [cases, beats, mismatches] =
            [block.cases, block.beats, block.mismatches].map(|count| count.to_string());
        [
            block.name.into(),
            cases,
            beats,
            mismatches,
            block.latency_cycles.map_or(String::new(), |cycles| cycles.to_string()),
        ]
    });
    let mut sections = vec![table(["block", "cases", "beats", "mismatches", "latency"], blocks)];
    if !report.latency.is_empty() {
        let rows = report.latency.iter().map(|it| {
            let cycles = [
                it.iterations,
                it.half_iteration_cycles,
                it.decode_cycles,
                it.total_cycles,
                it.streaming_cycles,
            ];
            let [iterations, half, decode, total, streaming] =
                cycles.map(|count| count.to_string());
            [it.k.to_string(), it.lanes.to_string(), iterations, half, decode, total, streaming]
        });
        let header = [
            "K",
            "lanes",
            "iterations",
            "half-iteration",
            "decode",
            "first in to last out",
            "block to block",
        ];
        sections.push(format!("Clock cycles:\n{}", table(header, rows)));
        let exact = "A block alone takes exactly the cycles that the model predicts.";
        sections.push(mistimed(report).unwrap_or(exact.into()));
    }
    if let Some(Throughput {
        tbs, coded_bits, iterations, total_cycles, streaming_cycles, ..
    }) = report.throughput
    {
        sections.push(format!(
            "The receiver takes {streaming_cycles} cycles for each transport block of {tbs} bits in a stream \
             of them,\nfrom {coded_bits} coded bits and with all {iterations} iterations. One alone takes {total_cycles}."
        ));
    }
    if let Some(Coverage { lines, missed, .. }) = &report.coverage {
        let ran = lines - missed.len();
        let share = (1e3 * ran as f64 / *lines.max(&1) as f64).floor() / 10.0;
        let list: String = missed.iter().map(|line| format!("\n  missed {line}")).collect();
        sections.push(format!("Line coverage: {ran} of {lines}, {share:.1} %{list}"));
    }
    for block in &report.blocks {
        sections.extend(
            block.first_mismatch.iter().map(|mismatch| format!("{}: {mismatch}", block.name)),
        );
    }
    sections.push(match report.passed {
        true => extent.text(true) + "PASS: these blocks match the model",
        false => "FAIL: the RTL differs from the model".into(),
    });
    sections.join("\n\n")
}
