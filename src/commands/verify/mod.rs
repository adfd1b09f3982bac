//! `bittrue verify`.

mod builtin_rtl;
mod loss;
mod user_rtl;

use std::path::PathBuf;

use anyhow::Result;
use bittrue_testbench::CaseId;
use clap::Args;

use super::Outcome;
use crate::dut::DutOptions;
use crate::output::junit::Junit;
use crate::stimulus::all_blocks;

#[derive(Args)]
#[command(after_help = all_blocks())]
pub struct Arguments {
    #[command(flatten)]
    dut: DutOptions,
    /// Print a port map for BLOCK to start from. With --source, it is proposed from your module's ports
    #[arg(long, group = "user_rtl", conflicts_with_all = ["json", "junit"], help_heading = "Your own RTL")]
    print_map: bool,
    /// Play only this case. A failure prints the whole command
    #[arg(long, value_name = "ID", help_heading = None::<&str>, conflicts_with = "bler")]
    case: Option<CaseId>,
    /// The folder for the VCD waveform of a mismatch
    #[arg(long, value_name = "DIR", default_value = "bittrue-failures", help_heading = None::<&str>)]
    out: PathBuf,
    /// Also report the built-in RTL's line coverage
    #[arg(long, conflicts_with = "user_rtl", help_heading = None::<&str>)]
    coverage: bool,
    #[command(flatten, next_help_heading = None::<&str>)]
    junit: Junit,
    #[command(
        flatten,
        next_help_heading = "Your turbo decoder, if it is not bit-exact with the model"
    )]
    loss: loss::Options,
}

impl Arguments {
    /// The command that plays `case` again, on `block` if that is to be named.
    fn replay_command(&self, block: Option<&str>, case: CaseId) -> String {
        let options = self.dut.given.options_of::<DutOptions>(&["threads"]);
        let block = block.map_or(String::new(), |name| format!(" {name}"));
        format!("bittrue verify{block}{options} --case {case}")
    }
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let is_users = arguments.dut.module.is_given() || arguments.print_map;
    let verify = if is_users { user_rtl::run } else { builtin_rtl::run };
    arguments.junit.around("verify", |checks| verify(arguments, json, checks))
}
