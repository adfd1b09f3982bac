//! The description of each RTL block: its ports, its stimulus, and what the model makes of it.

mod addresses;
mod extract;
mod interleaver;
mod lane;
mod modulo;
mod packets;
mod plain;
mod trace;
mod transport;
pub mod turbo_decoder;

use bittrue_golden::{BlockSize, Design};

use crate::case::Case;
use crate::core::Part;
use crate::dice::Dice;
use crate::interface::Interface;
pub(crate) use plain::plain_cases;
pub use transport::receiver;
use transport::{assembler, combiner, demapper, scaler, transmit};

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
        &transmit::CRC,
        &transmit::ENCODER,
        &transmit::MATCHER,
        &demapper::DEMAPPER,
        &demapper::DESCRAMBLER,
        &combiner::BLOCK,
        &scaler::BLOCK,
        &assembler::BLOCK,
        &receiver::BLOCK,
    ];

    /// The block that has the RTL of a block of the model. Those keep their own names for their
    /// plain signals, which suit any RTL, while these have the packets of ours.
    pub fn for_stage(stage: &str) -> Option<&'static Self> {
        Some(match stage {
            "crc" => &transmit::CRC,
            "turbo_encoder" => &transmit::ENCODER,
            "rate_match" => &transmit::MATCHER,
            "demapper" => &demapper::DEMAPPER,
            "descrambler" => &demapper::DESCRAMBLER,
            "harq" | "rate_dematch" => &combiner::BLOCK,
            "scaler" => &scaler::BLOCK,
            _ => return None,
        })
    }

    /// The sources that it needs.
    pub fn part(&self) -> Part {
        let file = format!("{}.sv", self.module());
        match bittrue_hdl::SOURCES.iter().any(|&(name, _)| name == file) {
            true => Part::Decoder,
            false => Part::Transport,
        }
    }

    /// The block of this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::ALL.iter().copied().find(|block| block.name == name)
    }

    /// The name of its module.
    pub fn module(&self) -> String {
        format!("bt_{}", self.name)
    }
}

/// A code as an input port reads it: the low `bits` of its field, made symmetric.
fn as_read(field: i64, bits: u32) -> i64 {
    (field << (64 - bits) >> (64 - bits)).max(1 - (1 << (bits - 1)))
}
