//! Which block test vectors are for.

use std::path::Path;

use anyhow::{Result, anyhow};
use bittrue_fixtures::suggestion;
use bittrue_rtlgen::entry::{Link, Parameter, Rtl, Tapped};
use bittrue_rtlgen::{Entry, catalogue};
use bittrue_testbench::read_block;

use crate::options::block_list;

/// The names for all blocks of a chain together.
const CHAINS: [(&str, Link); 2] = [("chain", Link::Downlink), ("pusch", Link::Uplink)];

#[derive(Clone, Copy)]
pub enum Subject {
    Block(&'static Entry),
    Chain(&'static str, Link),
}

impl Subject {
    pub fn name(self) -> &'static str {
        match self {
            Self::Block(block) => block.name,
            Self::Chain(name, _) => name,
        }
    }

    pub fn block(self) -> Option<&'static Entry> {
        if let Self::Block(block) = self { Some(block) } else { None }
    }

    pub fn rtl(self) -> Option<&'static Rtl> {
        self.block()?.rtl()
    }

    pub fn is_standalone(self) -> bool {
        self.block().is_some_and(|block| block.standalone_block().is_some())
    }

    pub fn tapped(self) -> Option<&'static Tapped> {
        self.block()?.tapped()
    }

    /// The chain whose subframe gives its vectors, if one does.
    pub fn link(self) -> Option<Link> {
        if let Self::Chain(_, link) = self { Some(link) } else { Some(self.tapped()?.link) }
    }

    /// Whether it is a block without an input, whose signals would only repeat from frame to frame.
    pub fn is_table(self) -> bool {
        self.tapped().is_some_and(|it| !it.follows_frames())
    }
}

/// A block of the catalogue, or the one that a block file describes.
pub fn parse_block(text: &str) -> Result<&'static Entry> {
    own_block(text, Path::new(".")).unwrap_or_else(|| catalogue::find(text))
}

fn own_block(text: &str, directory: &Path) -> Option<Result<&'static Entry>> {
    let path = if directory == Path::new(".") { text.into() } else { directory.join(text) };
    text.contains('.').then(|| read_block(&path).map_err(|error| anyhow!("{error:#}")))
}

pub fn parse_subject(text: &str) -> Result<Subject> {
    subject_in(text, Path::new("."))
}

/// A block file's path starts at `directory`.
pub fn subject_in(text: &str, directory: &Path) -> Result<Subject> {
    if let Some(block) = own_block(text, directory) {
        return block.map(Subject::Block);
    }
    let chain = CHAINS.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    let subject = catalogue::lookup(text)
        .map(Subject::Block)
        .or(chain.map(|(name, link)| Subject::Chain(name, link)));
    subject
        .ok_or_else(|| anyhow!("no such block; {}", suggestion(text, "blocks", &subject_names())))
}

pub fn subject_names() -> Vec<&'static str> {
    catalogue::all().map(|block| block.name).chain(CHAINS.map(|(name, _)| name)).collect()
}

/// For `--help`.
pub fn all_blocks() -> String {
    let line = |block: &Entry, link: Link| {
        let tapped = block.tapped().filter(|it| it.link == link)?;
        let [inputs, outputs] = [tapped.inputs, tapped.outputs].map(Parameter::list);
        // A line is wrapped at 100 columns, and would lose its indent.
        let gap =
            if inputs.len() + outputs.len() > 72 { format!("\n{:23}", "") } else { " ".into() };
        Some(format!("\n  {:21}{}", block.name, format!("{inputs}{gap}-> {outputs}").trim()))
    };
    let [downlink, uplink] = CHAINS
        .map(|(_, link)| String::from_iter(catalogue::all().filter_map(|block| line(block, link))));
    let bare = catalogue::all().filter(|block| block.standalone_block().is_some());
    let bare =
        String::from_iter(bare.map(|block| format!("\n  {:21}{}", block.name, block.summary)));
    format!(
        "{}\n\nThe chain's blocks, and their signals:{downlink}\n\nThe PUSCH's:{uplink}\n\nBare blocks:{bare}",
        block_list()
    )
}
