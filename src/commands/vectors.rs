//! `bittrue vectors`.

use anyhow::Result;
use clap::Args;

use super::Outcome;
use crate::options::{DesignOptions, FolderOptions, Sizes, parse_sizes};
use crate::output::table::stage_table;
use crate::output::{print, print_json, warn};
use crate::stimulus::{ScenarioOptions, Stimulus, Subject, all_blocks, parse_subject, values_of};

#[derive(Args)]
#[command(after_help = all_blocks())]
pub struct Arguments {
    /// A block; or `chain` for every downlink stage of one subframe and a SigMF waveform; or `pusch` for every uplink stage
    #[arg(value_name = "BLOCK", value_parser = parse_subject)]
    subject: Subject,
    #[command(flatten)]
    folder: FolderOptions,
    /// Code block sizes K, for a block that has RTL [default: 40,1056]
    #[arg(short = 'k', value_name = "K,K..|all", value_parser = parse_sizes)]
    sizes: Option<Sizes>,
    /// Write legal stimulus only: no malformed packets, and no input codes outside the model's range
    #[arg(long)]
    plain: bool,
    /// Random seed of the stimulus
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    design: DesignOptions,
    #[command(flatten, next_help_heading = "The subframe, for the blocks of the chain")]
    scenario: ScenarioOptions,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let stimulus = Stimulus {
        subject: arguments.subject,
        design: arguments.design.load()?,
        seed: arguments.seed,
        sizes: arguments.sizes.clone(),
        usual_sizes: arguments
            .subject
            .rtl()
            .and_then(|rtl| rtl.sizes)
            .map_or(Vec::new(), |it| it.written.into()),
        is_plain: arguments.plain,
        scenario: arguments.scenario.clone(),
    };
    let (name, folder) = (arguments.subject.name(), stimulus.folder()?);
    stimulus.warn_of_unused(&arguments.design, |folder, _| Ok(values_of(folder)));
    let reseeded = || Stimulus { seed: 1, ..stimulus.clone() }.folder();
    if arguments.subject.is_table()
        && arguments.seed != 1
        && reseeded().is_ok_and(|it| values_of(&it) == values_of(&folder))
    {
        warn(format_args!("--seed changes nothing in the vectors of {name}"));
    }
    if arguments.plain && arguments.subject.rtl().is_none() {
        warn(format_args!("--plain changes nothing in the vectors of {name}"));
    }
    let FolderOptions { out, overwrite } = &arguments.folder;
    overwrite.write(&folder, out)?;
    let manifest = folder.manifest();
    if let Some(why) = stimulus.why_undecoded(&manifest) {
        warn(format_args!("the subframe's data does not decode: {why}"));
    }
    if json {
        print_json([manifest])?;
        return Ok(Outcome::Success);
    }
    let streams = manifest["streams"].as_object().into_iter().flatten();
    let streams: Vec<_> =
        streams.map(|(name, stream)| format!("{name} ({} beats)", stream["beats"])).collect();
    print(match (arguments.subject, manifest["stages"].as_array()) {
        (Subject::Chain(..), Some(stages)) => format!(
            "wrote {} signals{} to {}. The subframe's data {}\n\n{}",
            streams.len(),
            if name == "chain" { " and waveform.sigmf-meta" } else { "" },
            out.display(),
            if manifest["crc_ok"] == true { "decodes" } else { "does NOT decode" },
            stage_table(stages)
        ),
        _ => format!(
            "wrote {} for {name} to {}. The header of tb.sv says how to run them",
            streams.join(", "),
            out.display()
        ),
    })?;
    Ok(Outcome::Success)
}
