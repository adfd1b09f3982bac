//! `bittrue model`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bittrue_files::read_lines;
use bittrue_golden::downlink::Stages;
use bittrue_rtlgen::entry::{Parameter, Signature};
use bittrue_rtlgen::model::{Model, Output, Record};
use bittrue_rtlgen::{Entry, catalogue};
use bittrue_sim::warnings::Part;
use clap::Args;
use serde_json::{Value, json};

use super::Outcome;
use crate::options::{ArithmeticOptions, DesignOptions};
use crate::output::{note, print, print_json};
use crate::stimulus::parse_block;

#[derive(Args)]
#[command(after_help = model_list())]
pub struct Arguments {
    /// The block; `bittrue blocks` lists them
    #[arg(value_parser = parse_block)]
    block: &'static Entry,
    /// JSON Lines input. Each line is printed again with the block's outputs added
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    arithmetic: ArithmeticOptions,
    #[command(flatten)]
    design: DesignOptions,
}

fn model_list() -> String {
    let lines = catalogue::all().flat_map(|block| {
        let line = |Signature { inputs, outputs, .. }| {
            format!(
                "\n  {:21}{} -> {}",
                block.name,
                Parameter::list(&inputs),
                Parameter::list(&outputs)
            )
        };
        block.signatures().into_iter().map(line)
    });
    format!(
        "Blocks, and their fields. `bittrue blocks BLOCK` explains them:{}",
        String::from_iter(lines)
    )
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let (block, names) = (arguments.block, arguments.block.field_names());
    let fixed = arguments.arithmetic.fixed_stages(Stages::NONE);
    let mut model = Model::new(&arguments.design.load()?, fixed);
    arguments.design.warn_of_unread(|key| {
        // Float stages have no word lengths. RTL and the turbo decoder's blocks are always fixed.
        let is_always_read = matches!(Part::of(key), Some(Part::Iterations | Part::Decoder));
        block.depends_on(key) && (is_always_read || block.rtl().is_some() || fixed != Stages::NONE)
    });
    let (mut records, mut unknown, mut has_records) = (Vec::new(), BTreeSet::new(), false);
    for (number, line) in (1..).zip(read_lines(&arguments.file)?) {
        let place = || format!("{}: line {number}", arguments.file.display());
        let line = line.with_context(place)?;
        if line.trim().is_empty() {
            continue;
        }
        has_records = true;
        let record = Record::parse(&line, &names).with_context(place)?;
        for key in record.keys().filter(|key| !names.contains(key)) {
            if unknown.insert(key.to_string()) {
                note(format_args!(
                    "note: {}: {} does not read {key:?}, and passes it on",
                    place(),
                    block.name
                ));
            }
        }
        let outputs = model.run(block, &record).with_context(place)?;
        let answered = Value::from(Output::Record(record.with(outputs)));
        if json { records.push(answered) } else { print(answered)? }
    }
    ensure!(has_records, "{} has no records", arguments.file.display());
    if json {
        print_json([json!({ "records": records })])?;
    }
    Ok(Outcome::Success)
}
