//! Which block test vectors are for.

use anyhow::{Result, anyhow};
use bittrue_fixtures::suggestion;
use bittrue_rtlgen::entry::{Link, Parameter, Rtl, Tapped};
use bittrue_rtlgen::{Entry, catalogue};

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

pub fn parse_subject(text: &str) -> Result<Subject> {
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
    format!(
        "{}\n\nThe chain's blocks, and their signals:{downlink}\n\nThe PUSCH's:{uplink}",
        block_list()
    )
}
