//! The user's turbo decoder, judged by its block error rate.

use std::num::NonZeroU64;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use bittrue_golden::{BlockSize, Design, StopRule};
use bittrue_jobs::decoders::Decoder;
use bittrue_jobs::words::{parse_rate, parse_target_bler};
use bittrue_scoreboard::PortMap;
use bittrue_sim::{BlerExperiment, BlerResult, BlockDecoder, Budget, Monitor};
use bittrue_testbench::{Toolchain, UserDecoder};
use clap::Args;
use serde::Serialize;
use serde_json::json;

use super::Arguments;
use super::user_rtl::{record_runs, runs_text};
use crate::commands::Outcome;
use crate::commands::bler::points_table;
use crate::output::junit::Checks;
use crate::output::table::table;
use crate::output::verdicts::Extent;
use crate::output::{note, print, print_json};
use crate::supervision::Work;

const USUAL_SIZE: usize = 512;
/// The models run so much faster than RTL that their confidence intervals can be made much narrower.
const MODEL_EFFORT: u64 = 10;
/// A point ends after this many times the blocks that its errors would take at the target.
const PATIENCE: f64 = 2.0;

#[derive(Args)]
#[group(skip)]
pub struct Options {
    /// Judge your decoder by its loss in dB against floating point, instead of bit for bit
    #[arg(long, requires = "user_rtl", conflicts_with_all = ["tolerance", "min_sqnr", "pins", "signoff"])]
    pub bler: bool,
    /// The largest loss that passes. The whole 95 % confidence interval must lie below it
    #[arg(long, value_name = "DB", default_value_t = 0.3, requires = "bler")]
    max_loss: f64,
    /// The BLER at which the loss is measured
    #[arg(long, value_name = "P", default_value = "0.01", value_parser = parse_target_bler, requires = "bler")]
    target_bler: f64,
    /// Block errors collected at each Eb/N0
    #[arg(long, value_name = "N", default_value = "50", requires = "bler")]
    errors: NonZeroU64,
    /// Send K / R bits through rate matching [default: all 3K + 12 bits]
    #[arg(long, value_name = "R", value_parser = parse_rate, requires = "bler")]
    rate: Option<f64>,
}

/// A value in dB, and half its 95 % confidence interval.
#[derive(Clone, Copy, Serialize)]
struct Level {
    db: f64,
    margin_db: f64,
}

/// The three curves at one block size.
#[derive(Serialize)]
struct Loss {
    k: usize,
    /// Of the user's decoder, against float.
    loss: Option<Level>,
    /// Of the design's model, against float.
    model_loss: Option<Level>,
    /// Float, the model, and the user's.
    curves: Vec<BlerResult>,
}

/// Shows each curve as one step of the work.
struct Step<'a>(&'a dyn Monitor, usize);

impl Monitor for Step<'_> {
    fn progress(&self, point: usize, spent: f64, trials: u64) {
        // The number of points is not known beforehand.
        self.0.progress(self.1, 1.0 - 0.6f64.powf(point as f64 + spent), trials);
    }

    fn interrupted(&self) -> bool {
        self.0.interrupted()
    }
}

pub fn run(
    arguments: &Arguments,
    tools: &Toolchain,
    (map, hints): ((&PortMap, &Path), &str),
    design: &Design,
    vcd: &Path,
    (json, checks): (bool, &mut Checks),
) -> Result<Outcome> {
    let options = &arguments.loss;
    ensure!(options.max_loss.is_finite(), "--max-loss must be a number");
    let sizes = match &arguments.dut.sizes {
        Some(sizes) => sizes.within(design)?.0,
        None => vec![BlockSize::new(USUAL_SIZE)?.min(design.max_block_size())],
    };
    let user_decoder = UserDecoder::new(tools, map, design, &sizes, &|| note("compiling"));
    let user_decoder = user_decoder.with_context(|| arguments.dut.module.place())?;
    let clean = user_decoder.verify(arguments.dut.seed, vcd, &|_, _, _| {})?;

    let [float, fixed] =
        [Decoder::Float, Decoder::Fixed].map(|kind| kind.build(design, design.quantiser(), &|| ()));
    let (float, fixed) = (float?, fixed?);
    let decoders: [(_, &dyn BlockDecoder); 3] =
        [("float", &*float), ("fixed", &*fixed), ("yours", &user_decoder)];
    let steps = sizes
        .iter()
        .flat_map(|size| decoders.map(|(name, _)| format!("K = {size}, {name}")))
        .collect();
    let measured = sizes.iter().enumerate().filter(|_| clean.passed);
    let losses: Vec<_> = arguments.dut.threads.supervise(
        Work { steps, unit: "blocks", time_limit: None },
        |monitor| {
            let of_size = |(number, &size)| {
                measure(arguments, design, size, decoders, Step(monitor, 3 * number))
            };
            measured.map(of_size).collect::<Result<_>>()
        },
    )??;

    let interrupted = losses.iter().flat_map(|it| &it.curves).any(|curve| curve.interrupted);
    let is_small =
        |it: &Loss| it.loss.is_some_and(|loss| loss.db + loss.margin_db <= options.max_loss);
    let passed = clean.passed && !interrupted && losses.iter().all(is_small);
    let bits = Vec::from_iter(sizes.iter().map(|size| size.bits()));
    let extent = Extent::of_sizes(&bits, design.block_sizes().count()).with_runs(&clean);
    // On noisy blocks the decisions vary, whatever they do on clean ones.
    let extent = Extent { constant: Vec::new(), bins: None, ..extent };
    record_runs(&clean, None, checks);
    extent.record(checks, passed);
    for it in &losses {
        let details =
            format!("the loss in dB is {}, and may be {}", cell(it.loss), options.max_loss);
        checks.add(&format!("loss at K = {}", it.k), is_small(it), &details);
    }
    if json {
        print_json([
            json!({
                "passed": passed,
                "without_noise": clean,
                "losses": losses,
                "max_loss_db": options.max_loss,
                "target_bler": options.target_bler,
                "design": design.fields(),
                "seed": arguments.dut.seed,
            }),
            json!(extent),
        ])?;
    } else if clean.passed {
        print(format_args!(
            "Without noise:\n{}\n\n{}",
            runs_text(&clean),
            text(&losses, options, &extent, passed)
        ))?;
    } else {
        print(format_args!(
            "{}{}\n\nFAIL: it does not decode blocks without noise",
            runs_text(&clean),
            hints
        ))?;
    }
    Ok(if interrupted { Outcome::Interrupted } else { Outcome::of_check(passed) })
}

fn measure(
    arguments: &Arguments,
    design: &Design,
    size: BlockSize,
    decoders: [(&str, &dyn BlockDecoder); 3],
    Step(monitor, first_step): Step,
) -> Result<Loss> {
    let Options { target_bler, errors, rate, .. } = arguments.loss;
    let (mut curves, mut start_db) = (Vec::new(), 1.0);
    for (step, (decoder, effort)) in
        decoders.into_iter().zip([MODEL_EFFORT, MODEL_EFFORT, 1]).enumerate()
    {
        let errors = errors.get().saturating_mul(effort);
        let budget = Budget::until_errors(errors, (PATIENCE * errors as f64 / target_bler) as u64);
        let mut experiment =
            BlerExperiment::new(size, StopRule::after(design.iterations()), budget).at_rate(rate);
        (experiment.target_bler, experiment.seed) = (target_bler, arguments.dut.seed);
        let curve = experiment.find_crossing(start_db, decoder, &Step(monitor, first_step + step));
        curves.push(curve.map_err(anyhow::Error::from_boxed)?);
        start_db =
            crossing(&curves[step]).map_or(start_db, |level| (100.0 * level.db).round() / 100.0);
    }
    // Each curve has independent noise, because its Eb/N0 points differ.
    let loss = |curve| {
        let (own, float) = crossing(curve).zip(crossing(&curves[0]))?;
        Some(Level { db: own.db - float.db, margin_db: own.margin_db.hypot(float.margin_db) })
    };
    Ok(Loss { k: size.bits(), loss: loss(&curves[2]), model_loss: loss(&curves[1]), curves })
}

fn crossing(curve: &BlerResult) -> Option<Level> {
    let crossing = curve.crossings.first()?;
    Some(Level { db: crossing.ebn0_db?, margin_db: crossing.ebn0_margin_db? })
}

fn cell(level: Option<Level>) -> String {
    level.map_or("not known".into(), |it| format!("{:.3} ± {:.3}", it.db, it.margin_db))
}

fn text(
    losses: &[Loss],
    Options { max_loss, target_bler, .. }: &Options,
    extent: &Extent,
    passed: bool,
) -> String {
    let rows = losses.iter().map(|it| {
        [it.k.to_string(), cell(crossing(&it.curves[0])), cell(it.model_loss), cell(it.loss)]
    });
    let points: String = losses
        .iter()
        .map(|it| format!("K = {}:\n{}\n\n", it.k, points_table(&it.curves[2])))
        .collect();
    let may_pass = |it: &Loss| it.loss.is_some_and(|loss| loss.db - loss.margin_db <= *max_loss);
    let verdict = if passed {
        format!("PASS: your decoder loses at most {max_loss} dB against float")
    } else if losses.iter().any(|it| it.loss.is_none()) {
        "FAIL: a curve did not reach that BLER".into()
    } else if losses.iter().all(may_pass) {
        format!("FAIL: the loss may be over {max_loss} dB; more --errors would tell")
    } else {
        format!("FAIL: your decoder loses more than {max_loss} dB against float")
    };
    let table = table(["K", "float needs Eb/N0", "the model's loss", "your loss"], rows);
    format!(
        "{points}At BLER {target_bler:e}, in dB, with 95 % intervals:\n{table}\n\n{}{verdict}",
        extent.text(passed)
    )
}
