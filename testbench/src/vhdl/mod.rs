//! VHDL, which GHDL simulates in a harness of its own. That reads and writes the files of harness.cpp.

mod ghdl;
mod ports;
mod program;

pub use ghdl::Ghdl;
pub(crate) use ports::elaborate;
pub(crate) use program::{Edit, Program, adapter_entity, used_files};
