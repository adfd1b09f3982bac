//! `bittrue completions`.

use anyhow::Result;
use bittrue_rtlgen::catalogue;
use clap::builder::PossibleValuesParser;
use clap::{Args, Command};
use clap_complete::Shell;
use serde_json::json;

use super::Outcome;
use crate::output::{print, print_json};
use crate::stimulus::subject_names;

#[derive(Args)]
#[command(
    after_help = "For example: bittrue completions bash > ~/.local/share/bash-completion/completions/bittrue"
)]
pub struct Arguments {
    /// The shell
    #[arg(value_enum, ignore_case = true)]
    shell: Shell,
}

pub fn run(&Arguments { shell }: &Arguments, mut command: Command, json: bool) -> Result<Outcome> {
    // Their parsers take more spellings than are worth offering.
    let blocks = [
        ("vectors", "subject", subject_names()),
        ("verify", "blocks", subject_names()),
        ("qualify", "blocks", subject_names()),
        ("synth", "block", catalogue::with_rtl().map(|block| block.name).collect()),
        ("model", "block", catalogue::all().map(|block| block.name).collect()),
        ("blocks", "block", catalogue::all().map(|block| block.name).collect()),
    ];
    for (name, id, values) in blocks {
        let offer = |argument: clap::Arg| match argument.get_id() == id {
            true => argument.value_parser(PossibleValuesParser::new(&values)),
            false => argument,
        };
        command = command.mut_subcommand(name, |it| it.mut_args(offer));
    }
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "bittrue", &mut script);
    let script = String::from_utf8(script)?;
    if json {
        print_json([json!({ "shell": shell.to_string(), "script": script })])?;
    } else {
        print(script.trim_end())?;
    }
    Ok(Outcome::Success)
}
