//! `bittrue model`.

mod fields;
mod interference;
mod receiver;
mod transmitter;
mod turbo;

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context as _, Result, anyhow, bail, ensure};
use bittrue_fixtures::suggestion;
use bittrue_golden::Design;
use bittrue_golden::downlink::{Chain, Stages};
use clap::Args;
use serde_json::{Value, json};

use super::Outcome;
use crate::input::record::Record;
use crate::input::text::read_lines;
use crate::options::{ArithmeticOptions, DesignOptions, block_name};
use crate::output::{note, print, print_json};

#[derive(Args)]
#[command(after_help = model_list())]
pub struct Arguments {
    /// The block
    #[arg(value_parser = parse_model)]
    block: &'static Model,
    /// One JSON object a line. Each is printed again, with the results added
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    arithmetic: ArithmeticOptions,
    #[command(flatten)]
    design: DesignOptions,
}

struct Context {
    design: Design,
    chain: Chain,
}

type Run = fn(&Record, &mut Context) -> Result<Value>;

struct Model {
    name: &'static str,
    /// Fields, with optional ones in brackets.
    inputs: &'static str,
    outputs: &'static str,
    run: Run,
}

const fn model(name: &'static str, inputs: &'static str, outputs: &'static str, run: Run) -> Model {
    Model { name, inputs, outputs, run }
}

fn models() -> impl Iterator<Item = &'static Model> {
    [turbo::MODELS, transmitter::MODELS, receiver::MODELS, interference::MODELS]
        .into_iter()
        .flatten()
}

fn parse_model(text: &str) -> Result<&'static Model> {
    let names: Vec<_> = models().map(|model| model.name).collect();
    let model = models().find(|model| model.name == block_name(text));
    model.ok_or_else(|| {
        anyhow!("the model has no such block; {}", suggestion(text, "blocks", &names))
    })
}

fn model_list() -> String {
    let lines =
        models().map(|model| format!("\n  {:18}{} -> {}", model.name, model.inputs, model.outputs));
    format!("Blocks, and their fields:{}", lines.collect::<String>())
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let (model, design) = (arguments.block, arguments.design.load()?);
    let chain = Chain::new(&design, arguments.arithmetic.fixed_stages(Stages::NONE)).with_taps();
    let mut context = Context { design, chain };
    let names = model
        .inputs
        .split(' ')
        .chain(model.outputs.split(' '))
        .map(|name| name.trim_matches(['[', ']']));
    let names: Vec<_> = names.collect();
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
                    model.name
                ));
            }
        }
        let is_missing =
            |name: &&str| !name.starts_with('[') && record.keys().all(|key| key != *name);
        if let Some(missing) = model.inputs.split(' ').find(is_missing) {
            bail!("{}: the field {missing} is missing", place());
        }
        let results = (model.run)(&record, &mut context).with_context(place)?;
        context.chain.take_taps();
        if json { records.push(record.with(results)) } else { print(record.with(results))? }
    }
    ensure!(has_records, "{} has no records", arguments.file.display());
    if json {
        print_json([json!({ "records": records })])?;
    }
    Ok(Outcome::Success)
}
