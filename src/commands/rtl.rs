//! `bittrue rtl`.

use anyhow::Result;
use bittrue_rtlgen::{FILE_LIST, Part, core};
use clap::Args;

use super::Outcome;
use crate::options::{DesignOptions, FolderOptions};
use crate::output::{print, print_json};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    folder: FolderOptions,
    #[command(flatten)]
    design: DesignOptions,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let FolderOptions { out, overwrite } = &arguments.folder;
    let design = arguments.design.load()?;
    arguments.design.warn_of_unused_in_rtl(&design);
    let core = core(&design);
    overwrite.write(&core, out)?;
    if json {
        print_json([core.manifest()])?;
    } else {
        let (design, out) = (arguments.design.label(), out.display());
        print(format_args!(
            "wrote design {design} to {out}: {FILE_LIST} lists the sources, and the top is bt_turbo_decoder\n\
             {} adds bt_dlsch_receiver around it, and the transmit side",
            Part::Transport.file_list()
        ))?;
    }
    Ok(Outcome::Success)
}
