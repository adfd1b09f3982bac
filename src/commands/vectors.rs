//! `bittrue vectors`.

use anyhow::Result;
use bittrue_rtlgen::{Block, vectors};
use clap::Args;

use super::Outcome;
use crate::options::{DesignOptions, FolderOptions, Sizes, block_list, parse_block, parse_sizes};
use crate::output::{print, print_json};

#[derive(Args)]
#[command(after_help = block_list())]
pub struct Arguments {
    /// The block
    #[arg(value_parser = parse_block)]
    block: &'static Block,
    #[command(flatten)]
    folder: FolderOptions,
    /// Block sizes
    #[arg(short = 'k', value_name = "K,K..|all", value_parser = parse_sizes, default_value = "40,1056")]
    sizes: Sizes,
    /// Fixes the stimulus
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    design: DesignOptions,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let FolderOptions { out, force } = &arguments.folder;
    let folder =
        vectors(arguments.block, &arguments.design.load()?, &arguments.sizes.0, arguments.seed);
    folder.write(out, *force)?;
    let manifest = folder.manifest();
    if json {
        print_json([manifest])?;
    } else {
        let beats = |stream: &str| &manifest["streams"][stream]["beats"];
        let cases = manifest["cases"].as_array().map_or(0, Vec::len);
        print(format_args!(
            "wrote {cases} cases for {} to {}: {} beats in, {} beats out. The head of tb.sv says how to run them",
            arguments.block.name,
            out.display(),
            beats("stimulus"),
            beats("expected")
        ))?;
    }
    Ok(Outcome::Success)
}
