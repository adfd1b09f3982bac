//! From a design to its SystemVerilog package, its core and its test vectors.
//!
//! Each RTL block is described once, in [`blocks`]. `vectors` and `verify` work from that.

mod bit_string;
pub mod blocks;
mod case;
mod core;
mod dice;
mod interface;
pub mod model;
mod package;
mod vectors;

pub use bit_string::to_hex;
pub use bittrue_files::{Folder, FolderError, sha256};
pub use blocks::Block;
pub use case::{ANY, Beats, Case, Place};
pub use core::{DESIGN_FILE, FILE_LIST, Part, core};
pub use dice::Dice;
pub use interface::{Field, Interface, Probe, Stream};
pub use vectors::{
    ChainBlock, Scenario, UplinkScenario, chain_vectors, complex_memory, plain_vectors,
    stage_meters, vectors,
};
