//! Values as users write them, on the command line or in Python.

use anyhow::{Result, anyhow, bail, ensure};
use bittrue_files::suggestion;
use bittrue_golden::downlink::Stage;
use bittrue_golden::{BlockSize, Iterations};
use bittrue_rtlgen::catalogue;
use bittrue_studies::parse_range;

const MAX_LEVELS: usize = 10_000;

/// A block's name in the one spelling that is listed.
pub fn block_name(text: &str) -> String {
    let plain = || text.to_lowercase().replace('-', "_").trim_start_matches("bt_").into();
    catalogue::lookup(text).map_or_else(plain, |entry| entry.name.into())
}

pub fn parse_size(text: &str) -> Result<BlockSize> {
    let bits =
        text.trim().parse().map_err(|_| anyhow!("{text:?} is no block size, such as 6144"))?;
    Ok(BlockSize::new(bits)?)
}

pub fn parse_stage(text: &str) -> Result<Stage> {
    let names: Vec<_> = Stage::ALL.iter().map(|&(_, name)| name).collect();
    let stage =
        Stage::ALL.iter().find(|(_, name)| *name == block_name(text)).map(|&(stage, _)| stage);
    stage.ok_or_else(|| anyhow!("no such stage; {}", suggestion(text, "stages", &names)))
}

pub fn parse_iterations(text: &str) -> Result<Iterations> {
    Ok(Iterations::new(text.parse()?)?)
}

/// A code rate, such as 0.75 or 3/4.
pub fn parse_rate(text: &str) -> Result<f64> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let rate = above.trim().parse::<f64>()? / below.trim().parse::<f64>()?;
    ensure!((0.01..=1.0).contains(&rate), "a code rate lies from 0.01 to 1");
    Ok(rate)
}

pub fn parse_target_bler(text: &str) -> Result<f64> {
    let target = text.parse()?;
    ensure!(0.0 < target && target < 1.0, "it must lie between 0 and 1");
    Ok(target)
}

/// Values in dB, rising, each once.
#[derive(Clone)]
pub struct Levels(pub Vec<f64>);

/// Ranges and single values, with commas between them.
pub fn parse_levels(text: &str) -> Result<Levels> {
    let mut values = Vec::new();
    for range in text.split(',') {
        values.extend(parse_range(range)?);
        ensure!(values.len() <= MAX_LEVELS, "a sweep has at most {MAX_LEVELS} points");
    }
    if let Some(value) = values.iter().find(|value| value.abs() > 100.0) {
        bail!("\"{value}\" is no number from -100 to 100");
    }
    values.sort_by(f64::total_cmp);
    values.dedup();
    Ok(Levels(values))
}
