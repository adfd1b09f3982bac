//! `bittrue verify`.

mod builtin_rtl;
mod loss;
mod user_rtl;

use std::path::PathBuf;

use anyhow::Result;
use clap::{ArgGroup, Args};

use super::Outcome;
use crate::options::{DesignOptions, Sizes, parse_sizes};
use crate::output::junit::Junit;
use crate::stimulus::{ScenarioOptions, all_blocks};
use crate::supervision::Threads;

#[derive(Args)]
#[command(
    after_help = all_blocks(),
    group = ArgGroup::new("user_rtl").args(["map", "top", "sources", "print_map"]).multiple(true).conflicts_with_all(["rtl", "coverage"]),
    mut_group("ScenarioOptions", |group| group.requires("user_rtl"))
)]
pub struct Arguments {
    /// The built-in RTL blocks to check [default: all], or the block that your module implements [default: the map's]
    #[arg(value_name = "BLOCK")]
    blocks: Vec<String>,
    /// Code block sizes K [default: seven sizes from 40 to 6144; with --bler, 512]
    #[arg(short = 'k', value_name = "K,K..|all", value_parser = parse_sizes)]
    sizes: Option<Sizes>,
    /// Check the sources in this folder from `bittrue rtl`, edited or not. Its design.toml is the default design
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// The folder for the VCD waveform of a mismatch
    #[arg(long, value_name = "DIR", default_value = "bittrue-failures")]
    out: PathBuf,
    /// Random seed of the stimulus, the stalls, the resets and the power-up state
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Also report the RTL's line coverage
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    junit: Junit,
    #[command(flatten)]
    design: DesignOptions,
    #[command(flatten, next_help_heading = "Your own RTL")]
    module: user_rtl::Options,
    #[command(
        flatten,
        next_help_heading = "Your turbo decoder, if it is not bit-exact with the model"
    )]
    loss: loss::Options,
    #[command(flatten, next_help_heading = "The subframe, for the blocks of the chain")]
    scenario: ScenarioOptions,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let verify = if arguments.module.is_given() { user_rtl::run } else { builtin_rtl::run };
    arguments.junit.around("verify", |checks| verify(arguments, json, checks))
}
