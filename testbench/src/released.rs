//! The interface from before the catalogue, for the programs that use it. It never grows.

use std::path::PathBuf;

use bittrue_golden::{BlockSize, Design};
use bittrue_rtlgen::Block;
use bittrue_rtlgen::catalogue::TURBO_DECODER;

use crate::builtin_rtl::Rtl;
use crate::error::Error;
use crate::synthesis::{Synthesis, SynthesisTools, Target};
use crate::tools::Toolchain;
use crate::verify::{Regression, Report};

/// What to verify. A [`Regression`] supersedes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verification {
    /// The design whose model is the reference.
    pub design: Design,
    /// The blocks to check.
    pub blocks: Vec<&'static Block>,
    /// The block sizes of the stimulus.
    pub sizes: Vec<BlockSize>,
    /// Fixes the stimulus, the stalls, the resets and the initial memory.
    pub seed: u64,
    /// Where a mismatch leaves its waveform.
    pub waveform_directory: PathBuf,
}

impl Verification {
    /// Every block, on sizes that cover every lane count and both ends of the range, with seed 1.
    pub fn new(design: Design, waveform_directory: PathBuf) -> Self {
        let sizes = TURBO_DECODER.rtl().into_iter().flat_map(|rtl| rtl.verified_sizes(&design));
        let sizes = sizes.flat_map(BlockSize::new).collect();
        Self { design, blocks: Block::ALL.into(), sizes, seed: 1, waveform_directory }
    }

    /// See [`Regression::run`].
    pub fn run(
        &self,
        tools: &Toolchain,
        rtl: &Rtl,
        progress: &(dyn Fn(usize, usize, &str) + Sync),
    ) -> Result<Report, Error> {
        let Self { design, blocks, sizes, seed, waveform_directory } = self.clone();
        let blocks = blocks.into_iter().map(|block| &**block).collect();
        let sizes = Some(sizes.into_iter().map(BlockSize::bits).collect());
        Regression { blocks, sizes, seed, ..Regression::new(design, waveform_directory) }
            .run(tools, rtl, progress)
    }
}

impl SynthesisTools {
    /// See [`run`](Self::run).
    pub fn synthesise(
        &self,
        (design, block): (&Design, &Block),
        target: Target,
        seed: Option<u32>,
        say: &dyn Fn(&str),
    ) -> Result<Synthesis, Error> {
        self.run(design, block, target, seed, say)
    }
}
