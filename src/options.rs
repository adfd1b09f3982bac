//! Options that several commands share.

use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::Result;
use bittrue_fixtures::{find_design, with_settings};
use bittrue_golden::downlink::{Stage, Stages};
use bittrue_golden::{BlockSize, Design};
use bittrue_jobs::words::{parse_size, parse_stage};
use bittrue_rtlgen::catalogue;
use bittrue_studies::Overrides;
use bittrue_testbench::Target;
use clap::{Args, ValueEnum};

use crate::output::destination::Overwrite;

#[derive(Args)]
pub struct DesignOptions {
    /// The word lengths and architecture: a named design (default, thesis, small, narrow, fast, lte20, rx20, compact, tiny) or a file [default: default]
    #[arg(long, value_name = "NAME|FILE")]
    pub design: Option<PathBuf>,
    /// Override one key of the design, such as llr_bits=5; in sim and conform, also a key of the scenario
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,
    /// A file is read once, as it may be a pipe.
    #[arg(skip)]
    read: OnceLock<Design>,
}

impl DesignOptions {
    pub fn load(&self) -> Result<Design> {
        self.load_or(|| Ok(Design::default()))
    }

    /// The design, which starts from `fallback` if `--design` is not given.
    pub fn load_or(&self, fallback: impl FnOnce() -> Result<Design>) -> Result<Design> {
        Ok(with_settings(&self.named()?.map_or_else(fallback, Ok)?, &self.settings)?)
    }

    /// The design's keys that `--set` gives.
    pub fn set_keys(&self) -> Vec<String> {
        let keys = self.settings.iter().filter_map(|setting| setting.split_once('='));
        keys.map(|(key, _)| key.trim().to_lowercase().trim_start_matches("design.").into())
            .collect()
    }

    /// The same options, as they apply to a scenario.
    pub fn overrides(&self, seed: Option<u64>) -> Result<Overrides> {
        let settings = self.settings.iter().cloned().chain(seed.map(|seed| format!("seed={seed}")));
        Ok(Overrides { settings: settings.collect(), design: self.named()? })
    }

    /// The design of `--design`, if that is given.
    pub fn named(&self) -> Result<Option<Design>> {
        if let (Some(name), None) = (&self.design, self.read.get()) {
            let _ = self.read.set(find_design(name)?);
        }
        Ok(self.read.get().cloned())
    }

    /// What to call the design in a heading.
    pub fn label(&self) -> String {
        let name = self
            .design
            .as_ref()
            .and_then(|path| path.file_name())
            .map(|name| name.to_string_lossy());
        [name.unwrap_or("default".into()).into()]
            .iter()
            .chain(&self.settings)
            .cloned()
            .collect::<Vec<String>>()
            .join(", ")
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Arithmetic {
    Fixed,
    Float,
}

#[derive(Args)]
pub struct ArithmeticOptions {
    /// The arithmetic of the chain's stages [default: fixed in receive, float in model]
    #[arg(long, value_enum, ignore_case = true)]
    arithmetic: Option<Arithmetic>,
    /// Run these stages in fixed point, whatever --arithmetic says
    #[arg(long, value_name = "STAGE,..", value_delimiter = ',', value_parser = parse_stage)]
    fixed: Vec<Stage>,
    /// Run these stages in floating point, whatever --arithmetic says
    #[arg(long, value_name = "STAGE,..", value_delimiter = ',', value_parser = parse_stage)]
    float: Vec<Stage>,
}

impl ArithmeticOptions {
    /// The stages to run in fixed point, starting from `usual` if `--arithmetic` is not given.
    pub fn fixed_stages(&self, usual: Stages) -> Stages {
        let all = self
            .arithmetic
            .map_or(usual, |it| if it == Arithmetic::Fixed { Stages::ALL } else { Stages::NONE });
        let changes = self
            .fixed
            .iter()
            .map(|&stage| (stage, true))
            .chain(self.float.iter().map(|&stage| (stage, false)));
        changes.fold(all, |stages, (stage, is_fixed)| stages.with(stage, is_fixed))
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Family {
    /// Xilinx 7-series
    Xc7,
    /// Lattice ECP5, which `synth` also routes
    Ecp5,
}

impl From<Family> for Target {
    fn from(family: Family) -> Self {
        match family {
            Family::Xc7 => Self::Xc7,
            Family::Ecp5 => Self::Ecp5,
        }
    }
}

#[derive(Args)]
pub struct FolderOptions {
    /// The folder to write
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    #[command(flatten)]
    pub overwrite: Overwrite,
}

/// The RTL blocks, for `--help`.
pub fn block_list() -> String {
    let lines =
        catalogue::with_rtl().map(|block| format!("\n  {:20}{}", block.name, block.summary));
    format!("Blocks:{}", lines.collect::<String>())
}

/// Block sizes, rising, each once.
#[derive(Clone)]
pub struct Sizes(pub Vec<BlockSize>);

impl Sizes {
    pub fn bits(&self) -> Vec<usize> {
        self.0.iter().map(|size| size.bits()).collect()
    }

    /// For the RTL of `design`, where "all" means all that it takes.
    pub fn within(&self, design: &Design) -> Result<Self> {
        if self.0.len() == BlockSize::all().count() {
            return Ok(Self(design.block_sizes().collect()));
        }
        self.0.iter().try_for_each(|&size| design.check_size(size))?;
        Ok(self.clone())
    }
}

pub fn parse_sizes(text: &str) -> Result<Sizes> {
    let mut sizes: Vec<_> = match text.eq_ignore_ascii_case("all") {
        true => BlockSize::all().collect(),
        false => text.split(',').map(parse_size).collect::<Result<_>>()?,
    };
    sizes.sort();
    sizes.dedup();
    Ok(Sizes(sizes))
}
