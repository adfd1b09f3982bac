//! Our own RTL, or an edited copy of it.

use anyhow::Result;
use bittrue_rtlgen::catalogue;
use bittrue_testbench::{BlockReport, Coverage, Regression, Report, Throughput, Toolchain};
use serde_json::json;

use super::Arguments;
use crate::commands::Outcome;
use crate::output::junit::Checks;
use crate::output::progress::Progress;
use crate::output::table::table;
use crate::output::verdicts::{Extent, NOT_CLOSED, record_bins};
use crate::output::{print, print_json};

pub fn run(arguments: &Arguments, json: bool, checks: &mut Checks) -> Result<Outcome> {
    let (mut regression, rtl) = arguments.dut.builtin(arguments.out.clone())?;
    regression.replay = arguments.case;
    let rtl = if arguments.coverage { rtl.with_coverage() } else { rtl };
    let tools = Toolchain::find()?;
    let progress = Progress::new();
    let show = |done, steps, activity: &str| progress.show(done as f64 / steps as f64, activity);
    let report = arguments.dut.threads.install(|| regression.run(&tools, &rtl, &show))??;
    drop(progress);
    record(arguments, &report, checks);
    let mut extent = extent(&regression, &report);
    if arguments.dut.blocks.is_empty() && arguments.case.is_none() {
        let (optional, _) = catalogue::optional_and_usual();
        let names =
            Vec::from_iter(optional.iter().filter(|it| rtl.has(it)).map(|it| it.name)).join(", ");
        extent
            .not_played
            .extend((!names.is_empty()).then(|| format!("{names}; name them to check them")));
    }
    extent.record(checks, report.passed);
    if json {
        let all = regression
            .blocks
            .iter()
            .find_map(|block| Some(block.rtl()?.all_sizes(&regression.design)));
        let mut document = serde_json::to_value(&report)?;
        for (number, block) in report.blocks.iter().enumerate() {
            document["blocks"][number]["replay_command"] = replay_command(arguments, block).into();
        }
        let context = json!({
            "design": regression.design.fields(),
            "sizes": regression.sizes.clone().or(all).unwrap_or_default(),
            "seed": regression.seed,
            "simulator": tools.verilator_info().1,
            "played": extent.played,
            "not_played": extent.not_played,
        });
        print_json([document, context])?;
    } else {
        print(text(arguments, &report, &extent))?;
    }
    Ok(Outcome::of_check(report.passed))
}

fn replay_command(arguments: &Arguments, block: &BlockReport) -> Option<String> {
    Some(arguments.replay_command(Some(block.name), block.first_mismatch.as_ref()?.replay?))
}

/// A block's first mismatch, and how to play it again.
fn failure(arguments: &Arguments, block: &BlockReport) -> Option<String> {
    Some(format!(
        "{}\n  replay: {}",
        block.first_mismatch.as_ref()?,
        replay_command(arguments, block)?
    ))
}

/// Blocks that simulate quickly get every code block size, whatever `-k` says.
fn extent(
    Regression { blocks, sizes, design, limits, replay, .. }: &Regression,
    report: &Report,
) -> Extent {
    if replay.is_some() {
        return Extent { not_played: vec!["all other tests".into()], ..Extent::default() };
    }
    let blocks = blocks
        .iter()
        .filter_map(|block| Some((block.name, block.rtl()?)))
        .filter(|_| !limits.has("k"));
    let (quick, others): (Vec<_>, Vec<_>) = blocks.partition(|(_, rtl)| rtl.takes_every_size);
    let mut extent = match others.iter().find(|(_, rtl)| rtl.depends_on_sizes(design)) {
        Some((_, rtl)) => Extent::of_sizes(
            &sizes.clone().unwrap_or_else(|| rtl.all_sizes(design)),
            rtl.all_sizes(design).len(),
        ),
        None => Extent::default(),
    };
    if let Some((_, rtl)) = quick.first() {
        let names = Vec::from_iter(quick.iter().map(|(name, _)| *name)).join(", ");
        extent.played.push(format!("all {} block sizes in {names}", rtl.all_sizes(design).len()));
    }
    let is_pinned =
        |setting: &&String| limits.names().any(|name| setting.starts_with(&format!("{name} = ")));
    extent.not_varied = report
        .blocks
        .iter()
        .take(1)
        .flat_map(|block| &block.not_varied)
        .filter(is_pinned)
        .cloned()
        .collect();
    extent
}

fn record(arguments: &Arguments, report: &Report, checks: &mut Checks) {
    for block in &report.blocks {
        let counts = format!(
            "{} of {} cases differ, in {} beats",
            block.mismatches, block.cases, block.beats
        );
        let first = failure(arguments, block).map_or(String::new(), |it| format!("\n{it}"));
        let passed = block.beats > 0 && block.mismatches == 0;
        checks.add(block.name, passed, &(counts + &first));
        if passed && arguments.case.is_none() {
            record_bins(checks, &format!("{}: ", block.name), &block.bins);
        }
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

fn text(arguments: &Arguments, report: &Report, extent: &Extent) -> String {
    let blocks = report.blocks.iter().map(|block| {
        let [cases, beats, mismatches] =
            [block.cases, block.beats, block.mismatches].map(|count| count.to_string());
        [
            block.name.into(),
            cases,
            beats,
            mismatches,
            block.latency_cycles.map_or(String::new(), |cycles| cycles.to_string()),
            block.bins.to_string(),
        ]
    });
    let mut sections =
        vec![table(["block", "cases", "beats", "mismatches", "latency", "coverage"], blocks)];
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
    let matching =
        report.blocks.iter().filter(|block| block.mismatches == 0 && arguments.case.is_none());
    let missed = matching.flat_map(|block| {
        block.bins.missed_by_point().into_iter().map(|it| format!("Missed in {}: {it}", block.name))
    });
    sections.extend(Some(Vec::from_iter(missed).join("\n")).filter(|lines| !lines.is_empty()));
    let failures = report
        .blocks
        .iter()
        .filter_map(|block| Some(format!("{}: {}", block.name, failure(arguments, block)?)));
    sections.extend(failures);
    let all_match = report.blocks.iter().all(|block| block.beats > 0 && block.mismatches == 0);
    sections.push(match report.passed {
        true => extent.text(true) + "PASS: these blocks match the model",
        false if all_match && mistimed(report).is_none() => NOT_CLOSED.into(),
        false => "FAIL: the RTL differs from the model".into(),
    });
    sections.join("\n\n")
}
