//! `bittrue verify`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use bittrue_rtlgen::{Block, DESIGN_FILE};
use bittrue_testbench::{Coverage, Report, Rtl, Toolchain, Verification};
use clap::Args;
use serde_json::json;

use super::Outcome;
use crate::options::{DesignOptions, Sizes, block_list, parse_block, parse_sizes, read_design};
use crate::output::progress::Progress;
use crate::output::table::table;
use crate::output::{note, print, print_json};

#[derive(Args)]
#[command(after_help = block_list())]
pub struct Arguments {
    /// The blocks to check [default: all]
    #[arg(value_name = "BLOCK", value_parser = parse_block)]
    blocks: Vec<&'static Block>,
    /// Block sizes [default: seven, from 40 to 6144]
    #[arg(short = 'k', value_name = "K,K..|all", value_parser = parse_sizes)]
    sizes: Option<Sizes>,
    /// A folder written by `rtl`, perhaps edited. Its design.toml is the default design
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// Where a mismatch leaves its waveform
    #[arg(long, value_name = "DIR", default_value = "bittrue-failures")]
    out: PathBuf,
    /// Fixes the stimulus, the stalls, the resets and the initial memory
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Also report the lines of RTL that did not run
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    design: DesignOptions,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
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
    let mut verification = Verification::new(design, arguments.out.clone());
    verification.seed = arguments.seed;
    if let Some(Sizes(sizes)) = &arguments.sizes {
        verification.sizes.clone_from(sizes);
    }
    if !arguments.blocks.is_empty() {
        verification
            .blocks
            .retain(|block| arguments.blocks.iter().any(|asked| asked.name == block.name));
    }

    let tools = Toolchain::find()?;
    let progress = Progress::new();
    let report = verification.run(&tools, &rtl, &|done, steps, activity| {
        progress.show(done as f64 / steps as f64, activity)
    })?;
    drop(progress);
    if json {
        let sizes: Vec<_> = verification.sizes.iter().map(|size| size.bits()).collect();
        let context = json!({
            "design": verification.design.fields(),
            "sizes": sizes,
            "seed": verification.seed,
            "simulator": tools.verilator_info().1,
        });
        print_json([serde_json::to_value(&report)?, context])?;
    } else {
        print(text(&report, verification.sizes.len()))?;
    }
    Ok(if report.passed { Outcome::Success } else { Outcome::CheckFailed })
}

fn text(report: &Report, sizes: usize) -> String {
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
        sections.push(match report.latency.iter().find(|it| !it.is_as_predicted()) {
            None => "A block alone takes exactly the cycles that the model predicts.".into(),
            Some(it) => format!(
                "The model predicts other cycle counts: at K = {}, {} to decode and {} in all.",
                it.k, it.predicted.decode, it.predicted.total
            ),
        });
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
        true => format!("PASS: these blocks match the model; -k chose {sizes} of the 188 sizes"),
        false => "FAIL: the RTL differs from the model".into(),
    });
    sections.join("\n\n")
}
