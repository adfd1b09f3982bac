//! `bittrue rtl`.

use anyhow::Result;
use bittrue_rtlgen::{FILE_LIST, Packaging, Part, packaged_core};
use clap::Args;

use super::Outcome;
use crate::options::{DesignOptions, FolderOptions};
use crate::output::{print, print_json, warn};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    folder: FolderOptions,
    /// Start every module, package and file name with this instead of bt, so that several cores can be in one design
    #[arg(long, value_name = "NAME")]
    prefix: Option<String>,
    /// Put this timescale directive, such as 1ns/1ps, into every source [default: none]
    #[arg(long, value_name = "UNIT/PRECISION")]
    timescale: Option<String>,
    #[command(flatten)]
    design: DesignOptions,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let FolderOptions { out, overwrite } = &arguments.folder;
    let design = arguments.design.load()?;
    arguments.design.warn_of_unused_in_rtl(&design);
    let packaging = Packaging::default();
    let packaging = arguments.prefix.iter().try_fold(packaging, |own, it| own.with_prefix(it))?;
    let packaging =
        arguments.timescale.iter().try_fold(packaging, |own, it| own.with_timescale(it))?;
    let core = packaged_core(&design, &packaging);
    overwrite.write(&core, out)?;
    let obstacle = Part::Transport.obstacle(&design);
    if let Some(obstacle) = &obstacle {
        warn(format_args!("only the turbo decoder is written: {obstacle}"));
    }
    if json {
        print_json([core.manifest()])?;
    } else {
        let (design, out) = (arguments.design.label(), out.display());
        let [decoder, receiver] =
            ["bt_turbo_decoder", "bt_dlsch_receiver"].map(|it| packaging.renamed(it));
        print(format_args!(
            "wrote design {design} to {out}: {FILE_LIST} lists the sources, and the top is {decoder}"
        ))?;
        if obstacle.is_none() {
            let list = Part::Transport.file_list();
            print(format_args!("{list} adds {receiver} around it, and the transmit side"))?;
        }
    }
    Ok(Outcome::Success)
}
