//! Which block test vectors are for.

use anyhow::{Result, anyhow};
use bittrue_fixtures::suggestion;
use bittrue_jobs::words::block_name;
use bittrue_rtlgen::{Block, ChainBlock};

use crate::options::block_list;

#[derive(Clone, Copy)]
pub enum Subject {
    Rtl(&'static Block),
    /// One block of the chain, or all.
    Chain(Option<&'static ChainBlock>),
    /// The same for the PUSCH.
    Uplink(Option<&'static ChainBlock>),
}

impl Subject {
    pub fn name(self) -> &'static str {
        match self {
            Self::Rtl(block) => block.name,
            Self::Chain(block) => block.map_or("chain", |block| block.name),
            Self::Uplink(block) => block.map_or("pusch", |block| block.name),
        }
    }
}

pub fn parse_subject(text: &str) -> Result<Subject> {
    let name = block_name(text);
    let in_chain = ChainBlock::ALL.iter().find(|block| block.name == name);
    let in_uplink = ChainBlock::UPLINK.iter().find(|block| block.name == name);
    let subject = Block::named(&name)
        .map(Subject::Rtl)
        .or((in_chain.is_some() || name == "chain").then_some(Subject::Chain(in_chain)))
        .or((in_uplink.is_some() || name == "pusch").then_some(Subject::Uplink(in_uplink)));
    subject
        .ok_or_else(|| anyhow!("no such block; {}", suggestion(text, "blocks", &subject_names())))
}

pub fn subject_names() -> Vec<&'static str> {
    let of_chains = ChainBlock::ALL.iter().chain(ChainBlock::UPLINK).map(|block| block.name);
    Block::ALL.iter().map(|block| block.name).chain(of_chains).chain(["chain", "pusch"]).collect()
}

/// For `--help`.
pub fn all_blocks() -> String {
    let line = |block: &ChainBlock| {
        // A line is wrapped at 100 columns, and would lose its indent.
        let gap = if block.inputs.len() + block.outputs.len() > 72 {
            format!("\n{:23}", "")
        } else {
            " ".into()
        };
        format!(
            "\n  {:21}{}",
            block.name,
            format!("{}{gap}-> {}", block.inputs, block.outputs).trim()
        )
    };
    let [downlink, uplink] = [ChainBlock::ALL, ChainBlock::UPLINK]
        .map(|blocks| blocks.iter().map(line).collect::<String>());
    format!(
        "{}\n\nThe chain's blocks, and their signals:{downlink}\n\nThe PUSCH's:{uplink}",
        block_list()
    )
}
