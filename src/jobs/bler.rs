//! Decoders' block error rates on the same noise.

use std::num::NonZeroU64;

use anyhow::{Context, Error, Result};
use bittrue_golden::{BlockSize, Crc, Design, Iterations, StopRule};
use bittrue_sim::{
    BlerExperiment, BlerResult, BlerTally, BlockDecoder, Budget, Ledger, Monitor, Shard,
};
use clap::Args;
use itertools::Itertools;
use serde_json::{Map, Value, json};

use crate::decoders::Decoder;
use crate::words::{
    Levels, parse_iterations, parse_levels, parse_rate, parse_size, parse_target_bler,
};
use crate::{Job, document};

#[derive(Args)]
#[group(skip)]
pub struct Options {
    /// The code block size K
    #[arg(short = 'k', value_name = "K", value_parser = parse_size)]
    pub size: BlockSize,
    /// Eb/N0 in dB: a sweep, a value, or several with commas
    #[arg(long, value_name = "A:STEP:B", value_parser = parse_levels, allow_hyphen_values = true)]
    pub ebn0: Levels,
    /// Send K / R bits through rate matching; R is like 0.75 or 3/4 [default: all 3K + 12 bits]
    #[arg(long, value_name = "R", value_parser = parse_rate)]
    pub rate: Option<f64>,
    /// The decoders to compare. Losses are against `float`, or without it against the last one
    #[arg(
        long,
        value_name = "D,D..",
        value_enum,
        ignore_case = true,
        value_delimiter = ',',
        default_value = "fixed,float"
    )]
    pub decoder: Vec<Decoder>,
    /// The iteration limit [default: the design's]
    #[arg(long, value_name = "N", value_parser = parse_iterations)]
    pub iterations: Option<Iterations>,
    /// Run every iteration, even after the CRC passes
    #[arg(long)]
    pub no_early_stop: bool,
    /// Run exactly this many blocks at each point
    #[arg(long, value_name = "N", conflicts_with_all = ["errors", "max_blocks"])]
    pub blocks: Option<NonZeroU64>,
    /// End an Eb/N0 point when every decoder has this many block errors
    #[arg(long, value_name = "N", default_value = "100")]
    pub errors: NonZeroU64,
    /// End an Eb/N0 point after this many blocks at the latest
    #[arg(long, value_name = "N", default_value = "100000")]
    pub max_blocks: NonZeroU64,
    /// The BLER at which decoders are compared
    #[arg(long, value_name = "P", default_value = "0.01", value_parser = parse_target_bler)]
    pub target_bler: f64,
    /// Random seed of the data and the noise
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

/// A sweep that is ready to run.
pub struct Sweep {
    pub experiment: BlerExperiment,
    levels_db: Vec<f64>,
    design: Design,
    decoders: Vec<(String, Box<dyn BlockDecoder + Send>)>,
    reference: usize,
}

impl Sweep {
    /// `on_build` is called if RTL must be compiled.
    pub fn new(options: &Options, design: &Design, on_build: &dyn Fn()) -> Result<Self> {
        design.check_size(options.size)?;
        let limit = options.iterations.unwrap_or(design.iterations());
        let mut stop = StopRule::on_crc(limit, Crc::Crc24B);
        stop.early = !options.no_early_stop;
        let budget = match options.blocks {
            Some(blocks) => Budget::exactly(blocks.get()),
            None => Budget::until_errors(options.errors.get(), options.max_blocks.get()),
        };
        let mut experiment = BlerExperiment::new(options.size, stop, budget).at_rate(options.rate);
        (experiment.target_bler, experiment.seed) = (options.target_bler, options.seed);

        let kinds: Vec<_> = options.decoder.iter().copied().unique().collect();
        let last = kinds.len().checked_sub(1).context("name a decoder")?;
        let build =
            |kind: &Decoder| Ok((kind.name(), kind.build(design, design.quantiser(), on_build)?));
        Ok(Self {
            experiment,
            levels_db: options.ebn0.0.clone(),
            design: design.clone(),
            decoders: kinds.iter().map(build).collect::<Result<_>>()?,
            reference: kinds.iter().position(|&kind| kind == Decoder::Float).unwrap_or(last),
        })
    }

    fn decoders(&self) -> Vec<(&str, &dyn BlockDecoder)> {
        self.decoders.iter().map(|(name, decoder)| (&**name, &**decoder as _)).collect()
    }

    pub fn document(&self, result: &BlerResult) -> Value {
        let experiment = &self.experiment;
        let settings = json!({
            "k": experiment.size.bits(),
            "rate": experiment.rate(),
            "iterations": experiment.stop.limit.count(),
            "early_stop": experiment.stop.early,
            "seed": experiment.seed,
            "target_bler": experiment.target_bler,
            "design": self.design.fields(),
        });
        document([settings, json!(result)])
    }
}

impl Job for Sweep {
    type Part = Ledger<BlerTally>;
    type Result = BlerResult;
    const UNITS: [&'static str; 2] = ["blocks", "batches of 32 blocks"];

    fn steps(&self) -> Vec<String> {
        self.levels_db.iter().map(|level| format!("Eb/N0 {level} dB")).collect()
    }

    fn identity(&self) -> Map<String, Value> {
        let BlerExperiment { size, sent_bits, stop, budget, seed, .. } = &self.experiment;
        let members = [
            ("command", json!("bler")),
            ("design", json!(self.design.fields())),
            ("block size", json!(size.bits())),
            ("number of bits sent", json!(sent_bits)),
            ("sweep", json!(self.levels_db)),
            ("list of decoders", self.decoders.iter().map(|it| &*it.0).collect()),
            ("iteration limit", json!(stop.limit.count())),
            ("choice of early stop", json!(stop.early)),
            ("number of blocks or errors", json!(format!("{budget:?}"))),
            ("seed", json!(seed)),
        ];
        members.into_iter().map(|(key, value)| (key.into(), value)).collect()
    }

    fn run_shard(
        &self,
        shard: Shard,
        part: &mut Self::Part,
        monitor: &dyn Monitor,
        advanced: &(dyn Fn(&Self::Part) + Sync),
    ) -> Result<()> {
        let decoders = (&*self.decoders(), self.reference);
        let ran =
            self.experiment.run_shard(&self.levels_db, decoders, (shard, part), advanced, monitor);
        ran.map_err(Error::from_boxed)
    }

    fn join(all: &mut Self::Part, more: Self::Part) {
        all.join(more);
    }

    fn finish(&self, shards: Self::Part, monitor: &dyn Monitor) -> Result<BlerResult> {
        let decoders = (&*self.decoders(), self.reference);
        self.experiment
            .run_from(&self.levels_db, decoders, &shards, monitor)
            .map_err(Error::from_boxed)
    }
}
