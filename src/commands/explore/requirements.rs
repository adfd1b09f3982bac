//! The options that state the requirements and the search space.

use std::num::NonZeroU8;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bittrue_explore::{AreaLimits, Condition, Requirements, Space};
use bittrue_golden::Design;
use bittrue_jobs::scenario::Source;
use bittrue_jobs::words::{parse_rate, parse_target_bler};
use bittrue_studies::Scenario;
use clap::Args;

use crate::options::{DesignOptions, Family, Sizes, parse_sizes};
use crate::output::note;

const MAX_CONDITIONS: usize = 64;
/// The limit on code blocks in one measurement of a loss.
const MAX_BLOCKS: f64 = 1e8;

#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "Requirements")]
pub struct Options {
    /// Code block sizes K, simulated with BPSK on AWGN
    #[arg(short = 'k', value_name = "K,K..", value_parser = parse_sizes, required_unless_present = "scenario")]
    sizes: Option<Sizes>,
    /// Code rates, such as 1/3,0.9 [default: all 3K + 12 bits are sent]
    #[arg(long, value_name = "R,R..", value_parser = parse_rate, value_delimiter = ',')]
    rate: Vec<f64>,
    /// A link scenario instead of -k. The word lengths of the stages before the decoder are then searched too
    #[arg(long, value_name = "NAME|FILE", conflicts_with_all = ["sizes", "rate"])]
    scenario: Option<PathBuf>,
    /// The implementation loss allowed against floating point, in dB
    #[arg(long, value_name = "DB", value_parser = within(-10.0, 10.0), allow_hyphen_values = true)]
    max_loss: f64,
    /// The BLER at which the loss is measured [default: 0.01, or the scenario's]
    #[arg(long, value_name = "P", value_parser = parse_target_bler)]
    target_bler: Option<f64>,
    /// The minimum decoder throughput without early stop; 0 for no limit [default: that of --design, unless --latency is given]
    #[arg(long, value_name = "MBIT/S", value_parser = within(0.0, 1e9))]
    throughput: Option<f64>,
    /// The maximum latency from a code block's first input to its last output, in microseconds
    #[arg(long, value_name = "US", value_parser = within(1e-6, 1e9))]
    latency: Option<f64>,
    /// The clock frequency that --throughput and --latency assume
    #[arg(long, value_name = "MHZ", default_value = "150", value_parser = within(1e-3, 1e5))]
    clock: f64,
    /// The FPGA family whose LUT count is minimised
    #[arg(long, value_enum, ignore_case = true, default_value = "xc7")]
    target: Family,
    /// An FPGA that the decoder must fit, such as xc7z010 or lfe5u-45. It sets --target, and the next two by default
    #[arg(long, value_name = "PART", value_parser = AreaLimits::of_device, conflicts_with = "target")]
    device: Option<(AreaLimits, bittrue_explore::Family)>,
    /// The most LUTs that the decoder may take
    #[arg(long, value_name = "N")]
    max_luts: Option<usize>,
    /// The most block RAMs of 18 kbit that the decoder may take
    #[arg(long, value_name = "N")]
    max_rams: Option<usize>,
    #[command(
        flatten,
        next_help_heading = "The search space. It starts from --design, and --set fixes a key"
    )]
    design: DesignOptions,
    /// Search these values of a design key instead of the usual ones, such as llr_bits=4,5 or iterations=4:2:12
    #[arg(long, value_name = "KEY=VALUES")]
    vary: Vec<String>,
    /// Block errors collected for the closest comparisons and for the final confirmation
    #[arg(long, value_name = "N", default_value_t = 400, value_parser = clap::value_parser!(u32).range(20..))]
    errors: u32,
    /// The maximum number of candidates that are synthesised to find the smallest
    #[arg(long, value_name = "N", default_value = "4")]
    contenders: NonZeroU8,
    /// The fraction of --max-loss that is reserved for the stages before the decoder
    #[arg(long, value_name = "SHARE", default_value = "0.33", value_parser = within(0.0, 1.0))]
    front_end_share: f64,
    /// Random seed of the channels, the noise and the data [default: 1, or the scenario's]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

fn within(least: f64, most: f64) -> impl Fn(&str) -> Result<f64> + Clone {
    move |text| {
        let value = text.trim().parse()?;
        ensure!((least..=most).contains(&value), "it must lie from {least} to {most}");
        Ok(value)
    }
}

/// The test conditions that `-k` or `--scenario` give.
struct Channels {
    conditions: Vec<Condition>,
    start: Design,
    target_bler: f64,
    seed: u64,
}

impl Options {
    pub fn target(&self) -> Family {
        match self.device {
            Some((_, bittrue_explore::Family::Xc7)) => Family::Xc7,
            Some((_, bittrue_explore::Family::Ecp5)) => Family::Ecp5,
            None => self.target,
        }
    }

    pub fn limits(&self) -> AreaLimits {
        let mut limits = self.device.map_or_else(AreaLimits::default, |it| it.0);
        limits.luts = self.max_luts.or(limits.luts);
        limits.block_rams = self.max_rams.or(limits.block_rams);
        limits
    }

    pub fn resolve(&self) -> Result<(Requirements, Space)> {
        let Channels { conditions, start, target_bler, seed } = match &self.scenario {
            Some(path) => {
                let source = Source::find(path)?;
                source.warning.iter().for_each(note);
                links(&source.parse(&self.design.overrides(None)?)?).context(source.name)?
            }
            None => self.blocks()?,
        };
        ensure!(
            conditions.len() <= MAX_CONDITIONS,
            "there are {} conditions; keep the {MAX_CONDITIONS} hardest at most",
            conditions.len()
        );
        let target_bler = self.target_bler.unwrap_or(target_bler);
        ensure!(
            target_bler < 1.0
                && (1.0..=MAX_BLOCKS).contains(&(f64::from(self.errors) / target_bler)),
            "{} errors at a BLER of {target_bler} cannot be had in {MAX_BLOCKS:e} blocks; change --errors or --target-bler",
            self.errors
        );
        let need = Requirements {
            conditions,
            target_bler,
            max_loss_db: self.max_loss,
            front_end_share: self.front_end_share,
            clock_mhz: self.clock,
            throughput_mbps: self.throughput,
            latency_us: self.latency,
            family: match self.target() {
                Family::Xc7 => bittrue_explore::Family::Xc7,
                Family::Ecp5 => bittrue_explore::Family::Ecp5,
            },
            errors: self.errors,
            contenders: self.contenders.get().into(),
            seed: self.seed.unwrap_or(seed),
        };
        Ok((need, Space::new(start, self.scenario.is_some(), &self.design.set_keys(), &self.vary)?))
    }

    fn blocks(&self) -> Result<Channels> {
        let rates: Vec<_> = if self.rate.is_empty() {
            vec![None]
        } else {
            self.rate.iter().copied().map(Some).collect()
        };
        let start = self.design.load()?;
        let sizes = self.sizes.as_ref().map(|it| it.within(&start)).transpose()?;
        let sizes = sizes.iter().flat_map(|sizes| &sizes.0);
        let conditions = sizes
            .flat_map(|&size| rates.iter().map(move |&rate| Condition::blocks(size, rate)))
            .collect();
        Ok(Channels { conditions, start, target_bler: 0.01, seed: 1 })
    }
}

fn links(scenario: &Scenario) -> Result<Channels> {
    let (links, (start, target_bler)) = (scenario.links(), scenario.design_and_target_bler());
    let seed = links[0].1.seed;
    let condition = |(label, settings): (String, _)| {
        Condition::link(if label.is_empty() { "the link".into() } else { label }, settings)
    };
    let conditions = links.into_iter().map(condition).collect::<Result<_>>()?;
    Ok(Channels { conditions, start: start.clone(), target_bler: target_bler.unwrap_or(0.1), seed })
}
