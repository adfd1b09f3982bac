//! The RTL that `verify` and `qualify` work on, and its stimulus.

mod builtin;
mod in_the_loop;
mod module;
mod user;

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use crate::given::Given;
use crate::options::{DesignOptions, Sizes, parse_sizes};
use crate::stimulus::{PinOptions, ScenarioOptions};
use crate::supervision::Threads;
pub use in_the_loop::LoopOptions;
pub use module::{ModuleOptions, judge_by};
pub use user::UserDut;

#[derive(Args)]
#[group(skip)]
#[command(
    group = ArgGroup::new("user_rtl").args(["map", "top", "sources"]).multiple(true).conflicts_with("rtl"),
    mut_group("ScenarioOptions", |group| group.requires("user_rtl"))
)]
pub struct DutOptions {
    #[command(flatten)]
    pub given: Given,
    /// The built-in RTL blocks [default: all], or the block or block file that your module implements [default: the map's]
    #[arg(value_name = "BLOCK")]
    pub blocks: Vec<String>,
    /// Code block sizes K [default: all; with --bler, 512]
    #[arg(short = 'k', value_name = "K,K..|all", value_parser = parse_sizes)]
    pub sizes: Option<Sizes>,
    /// Take the sources from this folder of `bittrue rtl`, edited or not. Its design.toml is the default design
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// Random seed of the stimulus, the stalls, the resets, the power-up state and any planted faults
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    #[command(flatten)]
    pub pins: PinOptions,
    #[command(flatten)]
    pub threads: Threads,
    #[command(flatten)]
    pub design: DesignOptions,
    #[command(
        flatten,
        next_help_heading = "The subframe, for the blocks of the chain. An option pins its setting"
    )]
    pub scenario: ScenarioOptions,
    #[command(flatten, next_help_heading = "Your own RTL")]
    pub module: ModuleOptions,
}
