//! The options that limit the stimulus, and the one that extends it.

use anyhow::{Context, Result};
use bittrue_rtlgen::coverage::{Constants, Limits};
use bittrue_rtlgen::suite::Effort;
use clap::Args;

use crate::given::Given;

/// Each option of the subframe, and the settings that it pins.
const PINNED_BY: [(&str, &[&str]); 12] = [
    ("n_prb", &["n_prb"]),
    ("cell_id", &["cell_id"]),
    ("ports", &["ports"]),
    ("scheme", &["ports"]),
    ("cp", &["extended_cp"]),
    ("subframe", &["subframe"]),
    ("cfi", &["cfi"]),
    ("mcs", &["qm", "tbs"]),
    ("snr", &["snr_db", "fading", "agc_error_db", "tone", "halves"]),
    ("frequency_offset", &["frequency_offset"]),
    ("pusch_prbs", &["subcarriers", "first_subcarrier"]),
    ("antennas", &["antennas"]),
];

#[derive(Args, Clone)]
#[group(skip)]
pub struct PinOptions {
    /// Keep a setting to these values, such as rv=0 or k=40:512,6144. `blocks BLOCK` lists the settings
    #[arg(long = "pin", value_name = "NAME=VALUES", value_parser = parse_pin)]
    pins: Vec<Limits>,
    /// Set one setting of a bare block or a block file, such as points=1024. `blocks BLOCK` lists them
    #[arg(long = "setting", value_name = "NAME=VALUE", value_parser = parse_setting)]
    pub(super) block_settings: Vec<(String, String)>,
    /// Add cases until every coverage bin is hit, however long that takes
    #[arg(long)]
    pub signoff: bool,
}

fn parse_setting(text: &str) -> Result<(String, String)> {
    let (name, value) =
        text.split_once('=').context("give a setting and its value, such as points=1024")?;
    Ok((name.trim().to_lowercase(), value.trim().into()))
}

fn parse_pin(text: &str) -> Result<Limits> {
    let (name, list) =
        text.split_once('=').context("give a setting and its values, such as rv=0,2")?;
    let mut limits = Limits::default();
    limits.pin_list(name, list).map(|()| limits)
}

impl PinOptions {
    pub fn effort(&self) -> Effort {
        if self.signoff { Effort::Signoff } else { Effort::Regression }
    }

    pub fn limits(&self) -> Limits {
        let mut all = Limits::default();
        self.pins.iter().for_each(|pin| all.extend(pin));
        all
    }
}

/// Pins each setting whose option is `given` to its value in `settings`.
pub(super) fn pinned_by_options(given: &Given, settings: &Constants) -> Limits {
    let mut limits = Limits::default();
    for name in
        PINNED_BY.iter().filter(|(option, _)| given.has(option)).flat_map(|(_, names)| *names)
    {
        settings.get(*name).into_iter().for_each(|&value| limits.pin(name, [value]));
    }
    limits
}
