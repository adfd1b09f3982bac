//! The description of each RTL block: its ports, its stimulus, and what the model makes of it.

mod addresses;
mod extract;
mod interleaver;
mod lane;
mod modulo;
mod packets;
mod trace;
pub mod turbo_decoder;

use bittrue_golden::{BlockSize, Design};

use crate::case::Case;
use crate::dice::Dice;
use crate::interface::Interface;

/// One RTL block.
#[derive(Debug)]
pub struct Block {
    /// Its name on the command line and in the docs. Its module is `bt_<name>`.
    pub name: &'static str,
    /// What it does, in a line.
    pub summary: &'static str,
    /// Whether `verify` gives it all sizes, whichever are asked for. That is for quick blocks
    /// with faults that only a few sizes show.
    pub takes_every_size: bool,
    /// Its ports in a design.
    pub interface: fn(&Design) -> Interface,
    /// Its cases for some block sizes, of which there is at least one: extremes, then random ones.
    pub cases: fn(&Design, &[BlockSize], &mut Dice) -> Vec<Case>,
}

impl Block {
    /// Every block, parts before wholes.
    pub const ALL: &[&Block] = &[
        &modulo::BLOCK,
        &addresses::SETUP,
        &addresses::FORWARD,
        &addresses::REVERSE,
        &interleaver::INTERLEAVER,
        &interleaver::DEINTERLEAVER,
        &extract::BLOCK,
        &lane::ALPHA,
        &lane::BETA,
        &lane::LLR,
        &turbo_decoder::BLOCK,
    ];

    /// The block of this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::ALL.iter().copied().find(|block| block.name == name)
    }

    /// The name of its module.
    pub fn module(&self) -> String {
        format!("bt_{}", self.name)
    }
}
