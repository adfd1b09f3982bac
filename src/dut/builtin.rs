//! Our own RTL, or an edited copy of it.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use bittrue_fixtures::read_design;
use bittrue_rtlgen::Part;
use bittrue_rtlgen::{DESIGN_FILE, Entry, catalogue};
use bittrue_testbench::{Regression, Rtl};

use super::DutOptions;
use crate::options::Sizes;
use crate::output::note;

impl DutOptions {
    pub fn builtin(&self, waveform_directory: PathBuf) -> Result<(Regression, Rtl)> {
        let block = |name: &String| {
            catalogue::find_rtl(name).with_context(|| format!("invalid value '{name}'"))
        };
        let blocks: Vec<_> = self.blocks.iter().map(block).collect::<Result<_>>()?;
        let (design, rtl) = match &self.rtl {
            None => {
                let design = self.design.load()?;
                let rtl = Rtl::of(&design)?;
                (design, rtl)
            }
            Some(folder) => {
                let rtl = Rtl::in_folder(folder)
                    .context("--rtl takes a folder written by `bittrue rtl`")?;
                let own_design = || read_design(&folder.join(DESIGN_FILE));
                let design = self.design.load_or(own_design)?;
                if own_design().is_ok_and(|own| own != design) {
                    note(format_args!(
                        "note: {} was written for another design than the one asked for",
                        folder.display()
                    ));
                }
                (design, rtl)
            }
        };
        self.design.warn_of_unused_in_rtl(&design);
        let mut regression = Regression::new(design, waveform_directory);
        regression.seed = self.seed;
        (regression.limits, regression.effort) = (self.pins.limits(), self.pins.effort());
        let sizes = self.sizes.as_ref().map(|it| it.within(&regression.design)).transpose()?;
        regression.sizes = sizes.as_ref().map(Sizes::bits);
        for block in &blocks {
            if let Some(obstacle) = block.part().obstacle(&regression.design) {
                bail!("{} cannot be built: {obstacle}", block.name);
            }
            ensure!(
                rtl.has(block),
                "the folder of --rtl has no {}; `bittrue rtl` writes it now",
                block.name
            );
        }
        if !blocks.is_empty() {
            let is_asked = |block: &&Entry| blocks.iter().any(|asked| asked.name == block.name);
            regression.blocks = catalogue::with_rtl().filter(is_asked).collect();
        } else if !regression.blocks.iter().all(|block| rtl.has(block)) {
            match Part::Transport.obstacle(&regression.design) {
                Some(obstacle) => {
                    note(format_args!("note: only the decoder is checked: {obstacle}"))
                }
                None => note("note: the folder of --rtl has only the decoder's blocks"),
            }
            regression.blocks.retain(|block| rtl.has(block));
        }

        Ok((regression, rtl))
    }
}
