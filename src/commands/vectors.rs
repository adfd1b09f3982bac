//! `bittrue vectors`.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail};
use bittrue_rtlgen::suite::{CaseSuite, Exposure, StandaloneSuite, SubframeSuite, Suite};
use bittrue_rtlgen::{DESIGN_FILE, catalogue, signoff_vectors};
use bittrue_testbench::Toolchain;
use clap::{ArgGroup, Args};
use serde_json::json;

use super::Outcome;
use crate::dut::{ModuleOptions, UserDut};
use crate::given::Given;
use crate::options::{DesignOptions, FolderOptions, Sizes, parse_sizes};
use crate::output::progress::Progress;
use crate::output::table::stage_table;
use crate::output::verdicts::Extent;
use crate::output::{print, print_json, warn};
use crate::stimulus::{
    PinOptions, ScenarioOptions, Stimulus, Subject, all_blocks, parse_subject, values_of,
};

#[derive(Args)]
#[command(after_help = all_blocks(), group = ArgGroup::new("user_rtl").args(["map", "top", "sources"]).multiple(true).conflicts_with("plain"))]
pub struct Arguments {
    #[command(flatten)]
    given: Given,
    /// A block or a block file; or `chain` for every downlink stage of one subframe and a SigMF waveform; or `pusch` for every uplink stage
    #[arg(value_name = "BLOCK", value_parser = parse_subject, required_unless_present = "map")]
    subject: Option<Subject>,
    #[command(flatten)]
    folder: FolderOptions,
    /// Code block sizes K [default: 40,1056 for a block that has RTL; with --signoff, all]
    #[arg(short = 'k', value_name = "K,K..|all", value_parser = parse_sizes)]
    sizes: Option<Sizes>,
    /// Write legal stimulus only: no malformed packets, and no input codes outside the model's range
    #[arg(long)]
    plain: bool,
    /// Random seed of the stimulus
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    pins: PinOptions,
    #[command(flatten)]
    design: DesignOptions,
    #[command(flatten, next_help_heading = "The subframe, for the blocks of the chain")]
    scenario: ScenarioOptions,
    #[command(flatten, next_help_heading = "A testbench for your own ports")]
    module: ModuleOptions,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let Arguments { sizes, scenario, pins, given, .. } = arguments;
    let stimulus = |subject| {
        Stimulus::new(
            subject,
            (arguments.design.load()?, arguments.seed),
            (sizes, scenario, pins),
            given,
        )
    };
    let (Some(subject), false) = (arguments.subject, arguments.module.is_given()) else {
        return write_for_module(
            arguments,
            UserDut::new(arguments.subject, &arguments.module, stimulus)?,
            json,
        );
    };
    if let Some(block) = catalogue::find(subject.name()).ok().filter(|_| subject.rtl().is_some())
        && let Some(obstacle) = block.part().obstacle(&arguments.design.load()?)
    {
        bail!("the testbench of {} cannot be built: {obstacle}", block.name);
    }
    let stimulus =
        Stimulus { is_plain: arguments.plain, has_floats: !pins.signoff, ..stimulus(subject)? };
    if arguments.pins.signoff {
        return write_signoff(arguments, &stimulus, json);
    }
    let (name, folder) = (subject.name(), stimulus.folder()?);
    if arguments.given.has("pins") && subject.rtl().is_some() {
        warn(format_args!("without --signoff, --pin changes nothing in the vectors of {name}"));
    }
    stimulus.warn_of_unused(&arguments.design, |folder, _| Ok(values_of(folder)));
    let reseeded = || Stimulus { seed: 1, ..stimulus.clone() }.folder();
    if subject.is_table()
        && arguments.seed != 1
        && reseeded().is_ok_and(|it| values_of(&it) == values_of(&folder))
    {
        warn(format_args!("--seed changes nothing in the vectors of {name}"));
    }
    if arguments.plain && subject.rtl().is_none() {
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
    print(match (subject, manifest["stages"].as_array()) {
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

fn write_for_module(arguments: &Arguments, mut dut: UserDut, json: bool) -> Result<Outcome> {
    let Arguments { module, design, given, folder: FolderOptions { out, overwrite }, .. } =
        arguments;
    let (regression, suite) = dut.bench(module, design, &Toolchain::find()?)?;
    let named = given.value("subject").map_or(String::new(), |it| format!(" {it}"));
    let command =
        format!("bittrue vectors{named}{}", given.options_of::<Arguments>(&["out", "force"]));
    let (folder, bins) = regression.testbench(&*suite, &command).with_context(|| module.place())?;
    overwrite.write(&folder, out)?;
    let (manifest, is_enough) = (folder.manifest(), bins.is_closed() || !arguments.pins.signoff);
    let not_played = vec![
        "resets in mid-stream, and other parameters than the usual ones, which `verify` plays"
            .into(),
    ];
    let extent = Extent { bins: Some(bins), not_played, ..Extent::of_suite(&*suite) };
    if json {
        print_json([manifest, json!(extent), json!({ "assumed": dut.assumed })])?;
    } else {
        let file = if folder.file("tb.sv").is_some() { "tb.sv" } else { "tb.vhd" };
        print(format_args!(
            "wrote {} runs for {} to {}. The header of {file} says how to run them\n{}{}",
            manifest["runs"].as_array().map_or(0, Vec::len),
            manifest["top"].as_str().unwrap_or_default(),
            out.display(),
            dut.assumption(),
            extent.text(true).trim_end()
        ))?;
    }
    Ok(Outcome::of_check(is_enough))
}

/// A block of the chain gets a port for each setting that it depends on.
fn write_signoff(arguments: &Arguments, stimulus: &Stimulus, json: bool) -> Result<Outcome> {
    let block =
        stimulus.subject.block().context("--signoff is for one block, not for a whole chain")?;
    let (request, sizes) = (stimulus.request()?, stimulus.sizes.as_ref().map(Sizes::bits));
    let (suite, design, ports): (Box<dyn Suite>, _, _) =
        match (block.tapped(), block.standalone_block()) {
            (_, Some(own)) => {
                let exposure = Exposure::of_standalone(own);
                (
                    Box::new(StandaloneSuite::new(block, request, &exposure)?),
                    stimulus.design.clone(),
                    exposure.constants,
                )
            }
            (Some(tapped), _) => {
                let exposure = Exposure::of_all(tapped);
                let ports = exposure.constants.clone();
                (
                    Box::new(SubframeSuite::new(block, request, stimulus.setup()?, exposure)?),
                    stimulus.design.clone(),
                    ports,
                )
            }
            _ => {
                let suite = CaseSuite::with(block, request, sizes.as_deref(), stimulus.is_plain)?;
                let design = suite.design().clone();
                (Box::new(suite), design, BTreeSet::new())
            }
        };
    stimulus.warn_of_unused(&arguments.design, |folder, _| Ok(values_of(folder)));
    let options = arguments.given.options_of::<Arguments>(&["out", "force", "design", "settings"]);
    let named =
        arguments.given.value("subject").filter(|it| it.contains('.')).unwrap_or(block.name.into());
    let command = format!("bittrue vectors {named} --design {DESIGN_FILE}{options}");
    let progress = Progress::new();
    let show = |done, all| progress.show(done as f64 / all as f64, "running the model");
    let (set, bins) = signoff_vectors(&*suite, &ports, (&command, stimulus.seed), &show)?;
    drop(progress);
    let (folder, FolderOptions { out, overwrite }) = (set.folder(&design), &arguments.folder);
    overwrite.write(&folder, out)?;
    let (manifest, is_closed) = (folder.manifest(), bins.is_closed());
    if json {
        print_json([manifest])?;
    } else {
        let extent = Extent { bins: Some(bins), ..Extent::of_suite(&*suite) };
        print(format_args!(
            "wrote {} cases for {} to {}. The header of tb.sv says how to run them\n{}",
            manifest["cases"].as_array().map_or(0, Vec::len),
            block.name,
            out.display(),
            extent.text(true).trim_end()
        ))?;
    }
    Ok(Outcome::of_check(is_closed))
}
