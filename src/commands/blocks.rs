//! `bittrue blocks`.

use anyhow::Result;
use bittrue_rtlgen::{Entry, catalogue};
use clap::Args;
use serde_json::{Value, json};

use super::Outcome;
use crate::options::DesignOptions;
use crate::output::{print, print_json};
use crate::stimulus::parse_block;

#[derive(Args)]
pub struct Arguments {
    /// The block to show in full [default: a list of all]
    #[arg(value_parser = parse_block)]
    block: Option<&'static Entry>,
    /// Print an example input line for `bittrue model BLOCK`
    #[arg(long, requires = "block", conflicts_with = "json")]
    example: bool,
    #[command(flatten)]
    design: DesignOptions,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let design = &arguments.design.load()?;
    let blocks = arguments.block.map_or_else(|| catalogue::all().collect(), |block| vec![block]);
    arguments.design.warn_of_unread(|key| blocks.iter().any(|block| block.depends_on(key)));
    match arguments.block {
        _ if json => print_json([
            json!({ "blocks": Value::from_iter(blocks.iter().map(|it| it.describe(design))) }),
        ])?,
        Some(block) if arguments.example => {
            let mut record = block.example(design);
            record.expand_repeats();
            print(Value::from(record.0))?;
        }
        Some(block) => print(block.page(design).text())?,
        None => print(list())?,
    }
    Ok(Outcome::Success)
}

fn list() -> String {
    let line = |block: &Entry| {
        let rtl = if block.rtl().is_some() { "RTL" } else { "" };
        format!("  {:21}{rtl:5}{}\n", block.name, block.summary)
    };
    let families = catalogue::families()
        .map(|(title, blocks)| format!("{title}\n{}\n", String::from_iter(blocks.map(line))));
    String::from_iter(families)
        + "`bittrue blocks BLOCK` shows one block's settings, streams and Q formats."
}
