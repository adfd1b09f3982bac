//! `bittrue vectors`.

use anyhow::Result;
use bittrue_rtlgen::{plain_vectors, vectors};
use clap::Args;

use super::Outcome;
use crate::options::{DesignOptions, FolderOptions, Sizes, parse_sizes};
use crate::output::table::stage_table;
use crate::output::{print, print_json};
use crate::stimulus::{ScenarioOptions, Subject, all_blocks, parse_subject};

#[derive(Args)]
#[command(after_help = all_blocks())]
pub struct Arguments {
    /// A block, or `chain` for all stages of one subframe and a SigMF waveform, or `pusch` for the uplink's
    #[arg(value_name = "BLOCK", value_parser = parse_subject)]
    subject: Subject,
    #[command(flatten)]
    folder: FolderOptions,
    /// Block sizes, for an RTL block [default: 40,1056]
    #[arg(short = 'k', value_name = "K,K..|all", value_parser = parse_sizes)]
    sizes: Option<Sizes>,
    /// Leave out what only our RTL must cope with: bad packets, and codes outside the model's range
    #[arg(long)]
    plain: bool,
    /// Fixes the stimulus
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    design: DesignOptions,
    #[command(flatten, next_help_heading = "The subframe, for the chain's blocks")]
    scenario: ScenarioOptions,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let (design, seed) = (arguments.design.load()?, arguments.seed);
    let (name, folder) = match arguments.subject {
        Subject::Rtl(block) => {
            let Sizes(sizes) =
                arguments.sizes.clone().map_or_else(|| parse_sizes("40,1056"), Ok)?;
            let write = if arguments.plain { plain_vectors } else { vectors };
            (block.name, write(block, &design, &sizes, seed))
        }
        Subject::Chain(block) => (
            block.map_or("chain", |block| block.name),
            arguments.scenario.vectors(block, &design, seed, arguments.sizes.as_ref())?,
        ),
        Subject::Uplink(block) => (
            block.map_or("pusch", |block| block.name),
            arguments.scenario.uplink_vectors(block, &design, seed, arguments.sizes.as_ref())?,
        ),
    };
    let FolderOptions { out, overwrite } = &arguments.folder;
    folder.write(out, overwrite.force)?;
    let manifest = folder.manifest();
    if json {
        print_json([manifest])?;
        return Ok(Outcome::Success);
    }
    let streams = manifest["streams"].as_object().into_iter().flatten();
    let streams: Vec<_> =
        streams.map(|(name, stream)| format!("{name} ({} beats)", stream["beats"])).collect();
    print(match (arguments.subject, manifest["stages"].as_array()) {
        (Subject::Chain(None) | Subject::Uplink(None), Some(stages)) => format!(
            "wrote {} signals{} to {}. The subframe's data {}\n\n{}",
            streams.len(),
            if name == "chain" { " and waveform.sigmf-meta" } else { "" },
            out.display(),
            if manifest["crc_ok"] == true { "decodes" } else { "does NOT decode" },
            stage_table(stages)
        ),
        _ => format!(
            "wrote {} for {name} to {}. The head of tb.sv says how to run them",
            streams.join(", "),
            out.display()
        ),
    })?;
    Ok(Outcome::Success)
}
