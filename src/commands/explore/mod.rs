//! `bittrue explore`.

mod backend;
mod report;
mod requirements;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bittrue_explore::{
    Checkpoint, Exploration, Requirements, Role, SynthesisBackend as _, explore_within,
};
use bittrue_fixtures::design_to_toml;
use bittrue_golden::Design;
use bittrue_jobs::document;
use bittrue_rtlgen::DESIGN_FILE;
use bittrue_rtlgen::catalogue::{DLSCH_RECEIVER, TURBO_DECODER};
use bittrue_testbench::{Regression, Rtl, SynthesisTools, Toolchain};
use clap::Args;

use super::Outcome;
use crate::checkpoints::Store;
use crate::options::FolderOptions;
use crate::output::destination::{ResultFolder, Run};
use crate::output::{note, print, print_json};
use crate::signals::is_interrupted;
use crate::supervision::Threads;
use backend::Backend;
use report::Report;

const REPORTS: [&str; 3] = ["result.json", "front.svg", "report.html"];

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    requirements: requirements::Options,
    #[command(flatten, next_help_heading = "The run")]
    folder: FolderOptions,
    /// Save progress to this file, and resume from it [default: a file in the cache, until the search ends]
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let (need, space) = arguments.requirements.resolve()?;
    let limits = arguments.requirements.limits();
    let FolderOptions { out, overwrite } = &arguments.folder;
    let folder = overwrite.reserve_folder(Some(out), "explore", &REPORTS)?;
    let (tools, simulator) = (SynthesisTools::find()?, Toolchain::find()?);
    let work = need.conditions.iter().map(|condition| condition.identity()).collect::<String>();
    let store = Store::new(arguments.checkpoint.as_deref(), format!("explore {work}"));
    let mut checkpoint: Checkpoint = store.load()?;
    if let blocks @ 1.. = checkpoint.blocks() {
        note(format_args!("resuming, with {blocks} blocks decoded"));
    }

    let backend = Backend::new(tools, arguments.requirements.target().into(), &store);
    let found = arguments.threads.run(|| {
        let found = explore_within(&need, &limits, &space, &mut checkpoint, &backend)?;
        if found.answer().role == Role::Chosen {
            backend.announce("verifying its RTL");
            verify(&simulator, &need, &found.answer().design, arguments)?;
        }
        Ok(found)
    });
    drop(backend);
    let written = found?.and_then(|found: Exploration| {
        write(&Report { need: &need, limits, space: &space, found: &found }, (&folder, out), json)?;
        Ok(found.answer().role == Role::Chosen)
    });
    store.finish(&checkpoint, written.is_ok())?;
    match written {
        Err(_) if is_interrupted() => Ok(Outcome::Interrupted),
        written => written.map(Outcome::of_check),
    }
}

/// The RTL must match the model, and take no more cycles than the search reckoned with.
fn verify(
    tools: &Toolchain,
    need: &Requirements,
    design: &Design,
    arguments: &Arguments,
) -> Result<()> {
    let mut regression = Regression::new(design.clone(), arguments.folder.out.clone());
    regression.sizes = Some(need.sizes().iter().map(|size| size.bits()).collect());
    regression.blocks = vec![TURBO_DECODER];
    regression.blocks.extend(need.conditions[0].is_link().then_some(DLSCH_RECEIVER));
    let report = regression.run(tools, &Rtl::of(design)?, &|_, _, _| ())?;
    let is_on_time = report
        .latency
        .iter()
        .all(|it| it.streaming_cycles as usize <= it.predicted_streaming_cycles);
    ensure!(
        report.passed && is_on_time,
        "the RTL of the design that was found differs from its model, which is a fault in bittrue:\n{}",
        design_to_toml(design)
    );
    Ok(())
}

/// The result is printed even if the folder is refused.
fn write(report: &Report, (folder, out): (&ResultFolder, &Path), json: bool) -> Result<()> {
    let answer = report.found.answer();
    let name = if answer.role == Role::Chosen { DESIGN_FILE } else { "nearest.toml" };
    let texts = [format!("{:#}\n", document(report.json()?)), report.plot()?, report.html()?];
    let mut files = Vec::from_iter(REPORTS.map(String::from).into_iter().zip(texts));
    files.push((name.into(), design_to_toml(&answer.design)));
    let written = folder.save(Run::Finished, || Ok(files)).context("the result was not saved");
    let saved = if written.is_ok() {
        format!("\nwrote {name}, report.html, front.svg and result.json to {}", out.display())
    } else {
        String::new()
    };
    let printed = if json { print_json(report.json()?) } else { print(report.text() + &saved) };
    written.and(printed)
}
