//! `bittrue bler`.

use std::num::NonZeroU64;
use std::path::PathBuf;

use anyhow::{Result, bail};
use bittrue_golden::{BlockSize, Crc, Iterations, StopRule};
use bittrue_sim::{BlerExperiment, BlerResult, Budget, Crossing, Estimate};
use bittrue_studies::parse_range;
use clap::Args;
use serde_json::json;

use super::Outcome;
use crate::decoders::Decoder;
use crate::options::{DesignOptions, parse_iterations, parse_rate, parse_size, parse_target_bler};
use crate::output::plot::{Plot, Series};
use crate::output::table::table;
use crate::output::{note, print, print_json, save};
use crate::supervision::{Threads, Work};

#[derive(Args)]
pub struct Arguments {
    /// The block size
    #[arg(short = 'k', value_name = "K", value_parser = parse_size)]
    size: BlockSize,
    /// Eb/N0 in dB: a sweep, a value, or several with commas
    #[arg(long, value_name = "A:STEP:B", value_parser = parse_sweep, allow_hyphen_values = true)]
    ebn0: Sweep,
    /// Send K / R bits through rate matching; R is like 0.75 or 3/4 [default: all 3K + 12 bits]
    #[arg(long, value_name = "R", value_parser = parse_rate)]
    rate: Option<f64>,
    /// The decoders. Losses are against float, or else the last
    #[arg(
        long,
        value_name = "D,D..",
        value_enum,
        ignore_case = true,
        value_delimiter = ',',
        default_value = "fixed,float"
    )]
    decoder: Vec<Decoder>,
    /// The iteration limit [default: the design's]
    #[arg(long, value_name = "N", value_parser = parse_iterations)]
    iterations: Option<Iterations>,
    /// Run every iteration, even after a good CRC
    #[arg(long)]
    no_early_stop: bool,
    /// Run exactly this many blocks at each point
    #[arg(long, value_name = "N", conflicts_with_all = ["errors", "max_blocks"])]
    blocks: Option<NonZeroU64>,
    /// End a point when every decoder has this many block errors
    #[arg(long, value_name = "N", default_value = "100")]
    errors: NonZeroU64,
    /// Or when it has had this many blocks
    #[arg(long, value_name = "N", default_value = "100000")]
    max_blocks: NonZeroU64,
    /// The BLER at which decoders are compared
    #[arg(long, value_name = "P", default_value = "0.01", value_parser = parse_target_bler)]
    target_bler: f64,
    /// Fixes the bits and the noise
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Write the points as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write the curves as SVG
    #[arg(long, visible_alias = "svg", value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    design: DesignOptions,
}

/// Values in dB, rising, each once.
#[derive(Clone)]
struct Sweep(Vec<f64>);

fn parse_sweep(text: &str) -> Result<Sweep> {
    let mut values = text.split(',').map(parse_range).collect::<Result<Vec<_>, _>>()?.concat();
    if let Some(value) = values.iter().find(|value| value.abs() > 100.0) {
        bail!("\"{value}\" is no number from -100 to 100");
    }
    values.sort_by(f64::total_cmp);
    values.dedup();
    Ok(Sweep(values))
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let design = arguments.design.load()?;
    let experiment = experiment(arguments, design.iterations());
    let mut kinds = Vec::new();
    for &kind in &arguments.decoder {
        if !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    let build = |kind: &Decoder| Ok((kind.name(), kind.build(&design, design.quantiser())?));
    let built: Vec<_> = kinds.iter().map(build).collect::<Result<_>>()?;
    let decoders: Vec<_> =
        built.iter().map(|(name, decoder)| (name.as_str(), decoder.as_ref())).collect();
    let reference =
        kinds.iter().position(|&kind| kind == Decoder::Float).unwrap_or(kinds.len() - 1);

    let ebn0_db = &arguments.ebn0.0;
    let steps = ebn0_db.iter().map(|level| format!("Eb/N0 {level} dB")).collect();
    let work = Work { steps, unit: "blocks", time_limit: None };
    let result = arguments
        .threads
        .supervise(work, |monitor| experiment.run(ebn0_db, &decoders, reference, monitor))?;
    let result = result.map_err(anyhow::Error::from_boxed)?;

    let title = format!(
        "K = {}, rate {:.3}, {} iterations, design {}",
        experiment.size,
        experiment.rate(),
        experiment.stop.limit,
        arguments.design.label()
    );
    // Each is tried whatever becomes of the others, so that a long run is not lost.
    let printed = if json {
        let settings = json!({
            "k": experiment.size.bits(),
            "rate": experiment.rate(),
            "iterations": experiment.stop.limit.count(),
            "early_stop": experiment.stop.early,
            "seed": experiment.seed,
            "target_bler": experiment.target_bler,
            "design": design.fields(),
        });
        print_json([settings, serde_json::to_value(&result)?])
    } else {
        print(format_args!(
            "{title}\n\n{}\n\n{}",
            points_table(&result),
            crossings_text(&result, experiment.target_bler)
        ))
    };
    let saved = [
        save(arguments.csv.as_deref(), || csv(&result)),
        save(arguments.plot.as_deref(), || plot(&title, &result)),
    ];
    saved.into_iter().chain([printed]).collect::<Result<()>>()?;
    if result.interrupted {
        note("interrupted: the result holds the blocks that were finished");
        return Ok(Outcome::Interrupted);
    }
    Ok(Outcome::Success)
}

fn experiment(arguments: &Arguments, default_limit: Iterations) -> BlerExperiment {
    let mut stop = StopRule::on_crc(arguments.iterations.unwrap_or(default_limit), Crc::Crc24B);
    stop.early = !arguments.no_early_stop;
    let budget = match arguments.blocks {
        Some(blocks) => Budget::exactly(blocks.get()),
        None => Budget::until_errors(arguments.errors.get(), arguments.max_blocks.get()),
    };
    let mut experiment = BlerExperiment::new(arguments.size, stop, budget).at_rate(arguments.rate);
    experiment.target_bler = arguments.target_bler;
    experiment.seed = arguments.seed;
    experiment
}

pub fn points_table(result: &BlerResult) -> String {
    let rows = result.points.iter().map(|point| {
        [
            point.decoder.clone(),
            format!("{:.3}", point.ebn0_db),
            point.blocks.to_string(),
            point.errors.to_string(),
            format!("{:.2e}", point.bler),
            format!("{:.2e} to {:.2e}", point.bler_low, point.bler_high),
            format!("{:.2e}", point.ber),
            format!("{:.2}", point.mean_iterations),
        ]
    });
    table(
        ["decoder", "Eb/N0 dB", "blocks", "errors", "BLER", "95 % interval", "BER", "iterations"],
        rows,
    )
}

fn crossings_text(result: &BlerResult, target: f64) -> String {
    let line = |crossing: &Crossing| {
        let Some((ebn0_db, margin)) = crossing.ebn0_db.zip(crossing.ebn0_margin_db) else {
            return format!(
                "\n  {:8} not known: it needs a point with errors on each side",
                crossing.decoder
            );
        };
        let loss = crossing
            .loss_db
            .zip(crossing.loss_margin_db)
            .filter(|_| crossing.decoder != result.reference);
        let loss = loss.map(|(loss, margin)| {
            format!(", a loss of {loss:.3} ± {margin:.3} dB to {}", result.reference)
        });
        format!(
            "\n  {:8} {ebn0_db:.3} ± {margin:.3} dB{}",
            crossing.decoder,
            loss.unwrap_or_default()
        )
    };
    format!("Eb/N0 for BLER {target:e}:{}", result.crossings.iter().map(line).collect::<String>())
}

fn csv(result: &BlerResult) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    result.points.iter().try_for_each(|point| writer.serialize(point))?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}

fn plot(title: &str, result: &BlerResult) -> Result<String> {
    let curves = result.points.chunk_by(|a, b| a.decoder == b.decoder).map(|points| Series {
        label: points[0].decoder.clone(),
        points: points
            .iter()
            .map(|it| {
                (it.ebn0_db, Estimate { value: it.bler, low: it.bler_low, high: it.bler_high })
            })
            .collect(),
        theory: Vec::new(),
    });
    Plot {
        title,
        axes: ["Eb/N0 (dB)", "BLER, with 95 % intervals"],
        is_rate: true,
        series: curves.collect(),
    }
    .svg()
}
