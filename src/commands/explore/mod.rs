//! `bittrue explore`.

mod need;
mod report;
mod workshop;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bittrue_explore::{Checkpoint, Exploration, Need, Role, Workshop as _, explore};
use bittrue_fixtures::design_to_toml;
use bittrue_golden::Design;
use bittrue_jobs::document;
use bittrue_rtlgen::blocks::{receiver, turbo_decoder};
use bittrue_rtlgen::{DESIGN_FILE, Folder};
use bittrue_testbench::{Rtl, SynthesisTools, Toolchain, Verification};
use clap::Args;
use serde_json::json;

use super::Outcome;
use crate::checkpoints::Store;
use crate::options::FolderOptions;
use crate::output::kind::Kind;
use crate::output::{note, print, print_json};
use crate::supervision::{Threads, is_interrupted};
use report::Report;
use workshop::Workshop;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    need: need::Options,
    #[command(flatten, next_help_heading = "The run")]
    folder: FolderOptions,
    /// Keep the trials here, and go on from those that it has [default: in the cache, until the search is over]
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let (need, space) = arguments.need.resolve()?;
    let (tools, simulator) = (SynthesisTools::find()?, Toolchain::find()?);
    let work = need.conditions.iter().map(|condition| condition.identity()).collect::<String>();
    let store = Store::new(arguments.checkpoint.as_deref(), format!("explore {work}"));
    let mut checkpoint: Checkpoint = store.load()?;
    if let blocks @ 1.. = checkpoint.blocks() {
        note(format_args!("resuming, with {blocks} blocks decoded"));
    }

    let workshop = Workshop::new(tools, arguments.need.target.into(), &store);
    let found = arguments.threads.run(|| {
        let found = explore(&need, &space, &mut checkpoint, &workshop)?;
        if found.answer().role == Role::Chosen {
            workshop.announce("verifying its RTL");
            verify(&simulator, &need, &found.answer().design, arguments)?;
        }
        Ok(found)
    });
    drop(workshop);
    let written = found?.and_then(|found: Exploration| {
        write(&Report { need: &need, space: &space, found: &found }, &arguments.folder, json)?;
        Ok(found.answer().role == Role::Chosen)
    });
    store.finish(&checkpoint, written.is_ok())?;
    match written {
        Err(_) if is_interrupted() => Ok(Outcome::Interrupted),
        written => written.map(Outcome::of_check),
    }
}

/// The RTL must match the model, and take no more cycles than the search reckoned with.
fn verify(tools: &Toolchain, need: &Need, design: &Design, arguments: &Arguments) -> Result<()> {
    let mut verification = Verification::new(design.clone(), arguments.folder.out.clone());
    (verification.blocks, verification.sizes) = (vec![&turbo_decoder::BLOCK], need.sizes());
    verification.blocks.extend(need.conditions[0].is_link().then_some(&receiver::BLOCK));
    let report = verification.run(tools, &Rtl::of(design)?, &|_, _, _| ())?;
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
fn write(
    report: &Report,
    FolderOptions { out, overwrite }: &FolderOptions,
    json: bool,
) -> Result<()> {
    let answer = report.found.answer();
    let name = if answer.role == Role::Chosen { DESIGN_FILE } else { "nearest.toml" };
    let mut folder = Folder::new(json!({ "command": "bittrue explore" }));
    folder.add(name, design_to_toml(&answer.design));
    folder.add("result.json", format!("{:#}\n", document(report.json()?)));
    folder.add("front.svg", Kind::Svg.stamped(report.plot()?));
    folder.add("report.html", Kind::Html.stamped(report.html()?));
    let written = folder.write(out, overwrite.force).context("the result was not saved");
    let saved = if written.is_ok() {
        format!("\nwrote {name}, report.html, front.svg and result.json to {}", out.display())
    } else {
        String::new()
    };
    let printed = if json { print_json(report.json()?) } else { print(report.text() + &saved) };
    written.and(printed)
}
