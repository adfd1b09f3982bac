//! The option that puts the user's block into a simulated receiver.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use bittrue_input::port_map::read_port_map;
use bittrue_testbench::{BlockInTheLoop, Offline, Toolchain};
use clap::Args;

use crate::output::note;

#[derive(Args)]
#[group(skip)]
pub struct LoopOptions {
    /// Also run a receiver with your block in it, and report its loss: a port map, or BLOCK=FILE[:FUNCTION] for Python or C
    #[arg(long, value_name = "MAP|BLOCK=FILE")]
    dut: Option<String>,
}

impl LoopOptions {
    pub fn block(&self, offline: Option<Offline>) -> Result<Option<Arc<BlockInTheLoop>>> {
        let Some(text) = &self.dut else { return Ok(None) };
        let path = Path::new(text);
        let block = match text.split_once('=').filter(|_| !path.exists()) {
            Some((block, function)) => {
                ensure!(
                    offline.is_none(),
                    "--write-stimulus and --dump are for RTL with a port map"
                );
                BlockInTheLoop::of_function(block.trim(), function.trim())?
            }
            None => {
                let directory = path.parent().filter(|it| it.exists()).unwrap_or(Path::new("."));
                let module = (&read_port_map(path)?, directory);
                BlockInTheLoop::of_rtl(&Toolchain::find()?, module, offline)
                    .context(text.clone())?
            }
        };
        note("trying out your block");
        Ok(Some(block.into()))
    }
}
