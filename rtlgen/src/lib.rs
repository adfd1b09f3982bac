//! The block catalogue, and the generators of a design's SystemVerilog package, core and test vectors.
//!
//! Each block is described once, by an [`Entry`] of the [`catalogue`].

#[macro_use]
pub mod model;

mod bit_string;
pub mod blocks;
mod case;
pub mod catalogue;
mod core;
pub mod coverage;
mod describe;
pub mod entry;
mod interface;
mod package;
mod page;
mod released;
mod rng;
pub mod suite;
mod tuser;
mod vectors;

pub use bit_string::to_hex;
pub use bittrue_files::{Folder, FolderError, sha256};
pub use case::{ANY, Beats, Place, TestCase};
pub use core::{DESIGN_FILE, FILE_LIST, Packaging, Part, core, packaged_core};
pub use entry::Entry;
pub use interface::{BlockPorts, Field, Port, Probe, Stream};
pub use page::Page;
pub use released::block::{Block, Case, Interface, plain_vectors, vectors};
pub use released::chain_block::{ChainBlock, chain_vectors};
pub use rng::StimulusRng;
pub use vectors::{
    Scenario, Setup, UplinkScenario, VectorSet, case_vectors, coding_constants, complex_memory,
    signoff_vectors, stage_sqnrs,
};

// The names of release 0.1.0.
#[doc(hidden)]
pub use {StimulusRng as Dice, stage_sqnrs as stage_meters};
