//! `bittrue rtl`.

use anyhow::Result;
use bittrue_rtlgen::{FILE_LIST, Part, core};
use clap::Args;

use super::Outcome;
use crate::options::{DesignOptions, FolderOptions};
use crate::output::{print, print_json, warn};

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
    let obstacle = Part::Transport.obstacle(&design);
    if let Some(obstacle) = &obstacle {
        warn(format_args!("only the turbo decoder is written: {obstacle}"));
    }
    if json {
        print_json([core.manifest()])?;
    } else {
        let (design, out) = (arguments.design.label(), out.display());
        print(format_args!(
            "wrote design {design} to {out}: {FILE_LIST} lists the sources, and the top is bt_turbo_decoder"
        ))?;
        if obstacle.is_none() {
            let list = Part::Transport.file_list();
            print(format_args!("{list} adds bt_dlsch_receiver around it, and the transmit side"))?;
        }
    }
    Ok(Outcome::Success)
}
