//! `bittrue model`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bittrue_files::read_lines;
use bittrue_golden::downlink::Stages;
use bittrue_jobs::model::{Block, Model, Output, Record};
use bittrue_sim::warnings::Part;
use clap::Args;
use serde_json::{Value, json};

use super::Outcome;
use crate::options::{ArithmeticOptions, DesignOptions};
use crate::output::{note, print, print_json};

#[derive(Args)]
#[command(after_help = model_list())]
pub struct Arguments {
    /// The block
    #[arg(value_parser = Block::named)]
    block: &'static Block,
    /// One JSON object a line. Each is printed again, with the results added
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    arithmetic: ArithmeticOptions,
    #[command(flatten)]
    design: DesignOptions,
}

fn model_list() -> String {
    let lines = Block::all()
        .map(|block| format!("\n  {:18}{} -> {}", block.name, block.inputs, block.outputs));
    format!("Blocks, and their fields:{}", lines.collect::<String>())
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let (block, names) = (arguments.block, arguments.block.field_names());
    let fixed = arguments.arithmetic.fixed_stages(Stages::NONE);
    let mut model = Model::new(&arguments.design.load()?, fixed);
    arguments.design.warn_of_unread(|key| match Part::of(key) {
        Some(Part::Iterations | Part::Decoder) => true,
        Some(Part::Hardware) => key == "soft_bits",
        _ => fixed != Stages::NONE,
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
