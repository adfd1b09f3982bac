//! Each block of the model, from a record of named inputs to named outputs.

#![allow(missing_docs)]

#[macro_use]
mod output;

mod bit_string;
pub mod downlink_names;
mod fields;
mod interference;
mod receiver;
mod record;
mod transmitter;
mod turbo;

use anyhow::{Context, Result, bail};
use bittrue_files::suggestion;
use bittrue_golden::Design;
use bittrue_golden::downlink::{Chain, Stages};
pub use output::{Output, Outputs};
pub use record::Record;

/// A block's name in the one spelling that is listed.
pub fn block_name(text: &str) -> String {
    match text.to_lowercase().replace('-', "_").trim_start_matches("bt_") {
        "decoder" => "turbo_decoder".into(),
        name => name.into(),
    }
}

/// A design, with each stage in one arithmetic.
pub struct Model {
    design: Design,
    chain: Chain,
}

impl Model {
    pub fn new(design: &Design, fixed: Stages) -> Self {
        Self { design: design.clone(), chain: Chain::new(design, fixed).with_taps() }
    }

    pub fn run(&mut self, block: &Block, record: &Record) -> Result<Outputs> {
        let is_missing =
            |name: &&str| !name.starts_with('[') && record.keys().all(|key| key != *name);
        if let Some(missing) = block.inputs.split(' ').find(is_missing) {
            bail!("the field {missing} is missing");
        }
        let outputs = (block.run)(record, self);
        self.chain.take_taps();
        outputs
    }
}

type Run = fn(&Record, &mut Model) -> Result<Outputs>;

pub struct Block {
    pub name: &'static str,
    /// Fields, with optional ones in brackets.
    pub inputs: &'static str,
    pub outputs: &'static str,
    run: Run,
}

const fn block(name: &'static str, inputs: &'static str, outputs: &'static str, run: Run) -> Block {
    Block { name, inputs, outputs, run }
}

impl Block {
    pub fn all() -> impl Iterator<Item = &'static Self> {
        [turbo::BLOCKS, transmitter::BLOCKS, receiver::BLOCKS, interference::BLOCKS]
            .into_iter()
            .flatten()
    }

    pub fn named(text: &str) -> Result<&'static Self> {
        Self::all().find(|block| block.name == block_name(text)).with_context(|| {
            let names: Vec<_> = Self::all().map(|block| block.name).collect();
            format!("the model has no such block; {}", suggestion(text, "blocks", &names))
        })
    }

    /// Those of its inputs, and then of its outputs.
    pub fn field_names(&self) -> Vec<&'static str> {
        let names = self.inputs.split(' ').chain(self.outputs.split(' '));
        names.map(|name| name.trim_matches(['[', ']'])).collect()
    }
}
