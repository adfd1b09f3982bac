//! The adapter: the logic between the harness's plain streams and the user's ports.
//!
//! Every style of interface is made here, so the harnesses and the testbenches need to know only
//! valid, ready and data. The adapter is a small netlist, which is written as SystemVerilog or VHDL.

mod netlist;
mod ports;
mod sequencer;
mod streams;
mod verilog;
mod vhdl;

use anyhow::Result;
use bittrue_scoreboard::{Controls, Wiring};

use crate::harness::HarnessConfig;
use crate::user_module::Module;
pub(crate) use streams::has_global_stall;
pub(crate) use verilog::literal as verilog_literal;
pub(crate) use vhdl::literal as vhdl_literal;

/// The body of the adapter, in the module's language.
pub(crate) fn adapter(
    module: &Module,
    wiring: &Wiring,
    controls: &Controls,
    config: &HarnessConfig,
) -> Result<String> {
    let netlist = streams::netlist(module, wiring, controls, config)?;
    Ok(if module.sources.is_vhdl {
        vhdl::body(module, &netlist)
    } else {
        verilog::body(module, &netlist)
    })
}
