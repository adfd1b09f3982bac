//! `bittrue synth`.

use anyhow::Result;
use bittrue_rtlgen::{Entry, catalogue};
use bittrue_testbench::{Synthesis, SynthesisTools};
use clap::Args;
use serde_json::json;

use super::Outcome;
use crate::options::{DesignOptions, Family, block_list};
use crate::output::progress::Progress;
use crate::output::table::table;
use crate::output::{print, print_json};

#[derive(Args)]
#[command(after_help = block_list())]
pub struct Arguments {
    /// The block to synthesise
    #[arg(value_name = "BLOCK", value_parser = catalogue::find_rtl, default_value = "turbo_decoder")]
    block: &'static Entry,
    /// The FPGA family
    #[arg(long, value_enum, ignore_case = true, default_value = "xc7")]
    target: Family,
    /// Count resources only, and skip place and route, which is much quicker
    #[arg(long)]
    no_route: bool,
    /// Map one lane and count it for all, for a design with too many lanes to map whole. Nothing is routed
    #[arg(long)]
    lane_once: bool,
    /// Random seed of the placer
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u16,
    #[command(flatten)]
    design: DesignOptions,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let (design, tools) = (arguments.design.load()?, SynthesisTools::find()?);
    arguments.design.warn_of_unused_in_rtl(&design);
    let target = arguments.target.into();
    let seed = (!arguments.no_route && !arguments.lane_once).then_some(arguments.seed.into());
    let progress = Progress::new();
    let say = &|step: &str| progress.step(step);
    let result = match arguments.lane_once {
        true => tools.run_with_one_lane(&design, arguments.block, target, say)?,
        false => tools.run(&design, arguments.block, target, seed, say)?,
    };
    drop(progress);
    if json {
        let versions = tools.info().map(|(_, _, version)| version);
        let context = json!({ "design": design.fields(), "seed": seed, "tools": versions });
        print_json([serde_json::to_value(&result)?, context])?;
    } else {
        print(text(&result))?;
    }
    Ok(Outcome::Success)
}

fn text(result: &Synthesis) -> String {
    let it = &result.resources;
    let [luts, memory, flip_flops, rams, dsps] =
        [it.luts, it.memory_luts, it.flip_flops, it.block_rams, it.dsps]
            .map(|count| count.to_string());
    let resources = table(
        ["block", "LUTs", "of them memory", "flip-flops", "18-kbit RAMs", "DSPs"],
        [[result.block.into(), luts, memory, flip_flops, rams, dsps]],
    );
    let clock = match (&result.critical_path, result.fmax_mhz, result.device) {
        (Some(path), Some(fmax), Some(device)) => format!(
            "{fmax:.1} MHz on {device}. The critical path has {:.2} ns of logic and {:.2} ns of routing:\n  \
             from {}\n  to   {}",
            path.logic_ns, path.routing_ns, path.from, path.to
        ),
        _ => format!("No clock rate: {}.", result.no_clock_rate.as_deref().unwrap_or_default()),
    };
    format!("{resources}\n\n{clock}")
}
