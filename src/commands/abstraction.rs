//! `bittrue abstraction`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use bittrue_sim::abstraction::{Calibration, McsTables};
use bittrue_sim::gaussian_point;
use bittrue_sim::link::{ArithmeticName, DecoderName};
use bittrue_sim::warnings::Part;
use bittrue_studies::TablesFile;
use clap::{Args, ValueEnum};
use serde_json::json;

use super::Outcome;
use crate::options::{Arithmetic, DesignOptions};
use crate::output::destination::{Overwrite, Run};
use crate::output::kind::Kind;
use crate::output::{note, print, print_json, sheets};
use crate::supervision::{Threads, Work};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Decoder {
    MaxLogMap,
    LogMap,
    Map,
}

#[derive(Args)]
pub struct Arguments {
    /// Write the tables to this file, which a scenario names as receiver.tables_file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The receiver's arithmetic
    #[arg(long, value_enum, ignore_case = true, default_value = "fixed")]
    arithmetic: Arithmetic,
    /// The turbo decoder of a floating-point receiver
    #[arg(long, value_enum, ignore_case = true, default_value = "max-log-map")]
    decoder: Decoder,
    /// Code blocks simulated for each AWGN reference curve
    #[arg(long, value_name = "N", default_value_t = 300, value_parser = clap::value_parser!(u64).range(16..=100_000))]
    blocks: u64,
    /// Random seed of the channels, the noise and the data
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    overwrite: Overwrite,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    design: DesignOptions,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let is_fixed = arguments.arithmetic == Arithmetic::Fixed;
    ensure!(
        !is_fixed || arguments.decoder == Decoder::MaxLogMap,
        "the fixed-point decoder is max-log-map; add --arithmetic float"
    );
    let calibration = Calibration {
        design: arguments.design.load()?,
        arithmetic: if is_fixed { ArithmeticName::Fixed } else { ArithmeticName::Float },
        decoder: match arguments.decoder {
            Decoder::MaxLogMap => DecoderName::MaxLogMap,
            Decoder::LogMap => DecoderName::LogMap,
            Decoder::Map => DecoderName::Map,
        },
        blocks: arguments.blocks,
        seed: arguments.seed,
    };
    arguments.design.warn_of_unread(|key| match Part::of(key) {
        Some(Part::Hardware | Part::Transmitter) => false,
        part => is_fixed || part == Some(Part::Iterations),
    });
    let out = arguments.overwrite.reserve(arguments.out.as_deref(), Kind::Json)?;
    let work = Work { steps: vec![String::new()], unit: "tables", time_limit: None };
    let Some(tables) = arguments.threads.supervise(work, |monitor| calibration.run(monitor))??
    else {
        note("interrupted: no tables were written");
        return Ok(Outcome::Interrupted);
    };
    let file = TablesFile::new(&calibration, tables);
    let saved = out.save(Run::Finished, || Ok(file.to_text()));
    let printed = if json { print_json([json!(file)]) } else { print(summary(&file.tables.mcs)) };
    saved.and(printed).map(|()| Outcome::Success)
}

fn summary(all: &[McsTables]) -> String {
    let sizes = all[0].awgn.iter().map(|it| format!("{} elements", it.elements));
    let header: Vec<_> = ["MCS".into()]
        .into_iter()
        .chain(sizes)
        .chain(["EESM β".into(), "MIESM β".into()])
        .collect();
    let row = |(mcs, it): (usize, &McsTables)| {
        let snrs = it.awgn.iter().map(|it| it.snr_db + gaussian_point(0.1) * it.spread_db);
        let figures = snrs.chain([it.eesm_beta, it.miesm_beta]).map(|it| format!("{it:.2}"));
        [mcs.to_string()].into_iter().chain(figures).collect()
    };
    let table = sheets::sheet(
        &Vec::from_iter(header.iter().map(String::as_str)),
        0,
        all.iter().enumerate().map(row).collect(),
    );
    format!("The SNR in dB for 10 % BLER on AWGN, and the fitted β.\n\n{table}")
}
