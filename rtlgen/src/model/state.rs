//! What the blocks' models share.

use anyhow::{Result, ensure};
use bittrue_golden::Design;
use bittrue_golden::downlink::{Chain, SoftBuffer, Stages};

/// A design, with each stage in one arithmetic.
pub struct Model {
    pub(crate) design: Design,
    pub(crate) chain: Chain,
    /// One for each HARQ process. They last from record to record.
    pub(crate) buffers: Vec<SoftBuffer>,
}

impl Model {
    pub fn new(design: &Design, fixed: Stages) -> Self {
        let buffers = vec![SoftBuffer::default(); design.fields().soft_buffers];
        Self { design: design.clone(), chain: Chain::new(design, fixed), buffers }
    }

    pub fn design(&self) -> &Design {
        &self.design
    }

    /// Empties the soft buffer of a HARQ process.
    pub fn flush(&mut self, process: usize) -> Result<()> {
        self.check_process(process).map(|()| self.buffers[process] = SoftBuffer::default())
    }

    pub(crate) fn check_process(&self, process: usize) -> Result<()> {
        let count = self.buffers.len();
        ensure!(process < count, "process is {process}, but the design has {count} soft buffers");
        Ok(())
    }
}
