//! `bittrue bler`.

use std::path::PathBuf;

use anyhow::Result;
use bittrue_jobs::Job;
use bittrue_jobs::bler::{Options, Sweep};
use bittrue_sim::{BlerResult, Crossing, Estimate};
use clap::Args;

use super::Outcome;
use crate::farm::Farm;
use crate::options::DesignOptions;
use crate::output::destination::{Overwrite, Run};
use crate::output::kind::Kind;
use crate::output::plot::{Plot, Series};
use crate::output::table::{csv_of, table};
use crate::output::{note, note_build, print, print_json};
use crate::supervision::{Threads, Work};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    threads: Threads,
    /// Write points.csv, bler.svg and result.json
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write the points as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write the curves as SVG
    #[arg(long, visible_alias = "svg", value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
    #[command(flatten)]
    design: DesignOptions,
    #[command(flatten, next_help_heading = "On several machines")]
    farm: Farm,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let Arguments { threads, overwrite, farm, .. } = arguments;
    let sweep = Sweep::new(&arguments.options, &arguments.design.load()?, &note_build)?;
    let Options { decoder, iterations, .. } = &arguments.options;
    arguments.design.warn_of_unread_by(decoder, iterations.is_some());
    if let Some(outcome) = farm.run_shard(&sweep, threads, json)? {
        return Ok(outcome);
    }
    let csv_file = overwrite.reserve(arguments.csv.as_deref(), Kind::Csv)?;
    let plot_file = overwrite.reserve(arguments.plot.as_deref(), Kind::Svg)?;
    let names = ["points.csv", "bler.svg", "result.json"];
    let folder = overwrite.reserve_folder(arguments.out.as_deref(), "bler", &names)?;
    let result = if farm.merges() {
        let Some(result) = farm.merge(&sweep, threads)? else { return Ok(Outcome::Interrupted) };
        result
    } else {
        threads
            .supervise(Work::of(&sweep), |monitor| sweep.finish(Default::default(), monitor))??
    };

    let experiment = &sweep.experiment;
    let title = format!(
        "K = {}, rate {:.3}, {} iterations, design {}",
        experiment.size,
        experiment.rate(),
        experiment.stop.limit,
        arguments.design.label()
    );
    // Each is tried whatever becomes of the others, so that a long run is not lost.
    let printed = if json {
        print_json([sweep.document(&result)])
    } else {
        let crossings = crossings_text(&result, experiment.target_bler);
        print(format_args!("{title}\n\n{}\n\n{crossings}", points_table(&result)))
    };
    let run = Run::of(result.interrupted);
    let files = || {
        let document = format!("{:#}\n", sweep.document(&result));
        let texts = [csv_of(&result.points)?, plot(&title, &result)?, document];
        Ok(names.map(String::from).into_iter().zip(texts).collect())
    };
    let outcomes = [
        folder.save(run, files),
        csv_file.save(run, || csv_of(&result.points)),
        plot_file.save(run, || plot(&title, &result)),
        printed,
    ];
    outcomes.into_iter().collect::<Result<()>>()?;
    if result.interrupted {
        note("interrupted: the result holds the blocks that were finished");
        return Ok(Outcome::Interrupted);
    }
    Ok(Outcome::Success)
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
            let own = || result.points.iter().filter(|it| it.decoder == crossing.decoder);
            let advice = match own().filter(|it| it.bler > target).count() {
                0 => "the BLER is below the target at every point; add a lower Eb/N0",
                above if above == own().count() => {
                    "the BLER is above the target at every point; add a higher Eb/N0"
                }
                _ => {
                    "interpolation needs a point with errors on each side of the target; take smaller steps, or more blocks"
                }
            };
            return format!("\n  {:8} not known: {advice}", crossing.decoder);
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
