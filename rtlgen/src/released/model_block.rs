//! The model's blocks, with their fields as text.

use std::ops::Deref;
use std::sync::LazyLock;

use anyhow::Result;

use crate::catalogue;
use crate::entry::{Entry, Parameter};

/// The first signature of an [`Entry`], which supersedes it and to which it dereferences.
pub struct Block {
    /// Its name.
    pub name: &'static str,
    /// Fields, with optional ones in brackets.
    pub inputs: &'static str,
    /// Its results.
    pub outputs: &'static str,
    entry: &'static Entry,
}

static BLOCKS: LazyLock<Vec<Block>> = LazyLock::new(|| {
    let list = |fields: &[Parameter]| -> &'static str { Parameter::list(fields).leak() };
    let block = |entry: &'static Entry| {
        let first = &entry.signatures()[0];
        Block {
            name: entry.name,
            inputs: list(&first.inputs),
            outputs: list(&first.outputs),
            entry,
        }
    };
    catalogue::all().map(block).collect()
});

impl Block {
    /// Every block.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        BLOCKS.iter()
    }

    /// See [`catalogue::find`].
    pub fn named(text: &str) -> Result<&'static Self> {
        let name = catalogue::find(text)?.name;
        Ok(Self::all().find(|block| block.name == name).expect("each entry has one"))
    }

    /// Those of its inputs, and then of its outputs.
    pub fn field_names(&self) -> Vec<&'static str> {
        self.entry.field_names()
    }
}

impl Deref for Block {
    type Target = Entry;

    fn deref(&self) -> &Entry {
        self.entry
    }
}
