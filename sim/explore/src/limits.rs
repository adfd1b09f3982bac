//! Limits on the decoder's area, and the devices that they can be taken from.

use anyhow::{Context, Result};
use bittrue_fixtures::suggestion;
use serde::Serialize;

use crate::area::{Area, Family};

/// Each device's LUTs and block RAMs of 18 kbit, from its data sheet.
const DEVICES: &[(&str, usize, usize)] = &[
    ("xc7s25", 14_600, 90),
    ("xc7s50", 32_600, 150),
    ("xc7a15t", 10_400, 50),
    ("xc7a35t", 20_800, 100),
    ("xc7a50t", 32_600, 150),
    ("xc7a75t", 47_200, 210),
    ("xc7a100t", 63_400, 270),
    ("xc7a200t", 134_600, 730),
    ("xc7k70t", 41_000, 270),
    ("xc7k160t", 101_400, 650),
    ("xc7k325t", 203_800, 890),
    ("xc7z010", 17_600, 120),
    ("xc7z020", 53_200, 280),
    ("xc7z030", 78_600, 530),
    ("xc7z045", 218_600, 1090),
    ("lfe5u-25", 24_288, 56),
    ("lfe5u-45", 43_848, 108),
    ("lfe5u-85", 83_640, 208),
];

/// The most that the decoder may take. `None` is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct AreaLimits {
    /// LUTs.
    pub luts: Option<usize>,
    /// Block RAMs of 18 kbit.
    pub block_rams: Option<usize>,
}

impl AreaLimits {
    /// All that a device has, and its family. The name may go on with a package and a speed grade.
    pub fn of_device(name: &str) -> Result<(Self, Family)> {
        // The ECP5's variants with transceivers have the same fabric.
        let name = name.trim().to_lowercase().replace("um5g-", "u-").replace("um-", "u-");
        let &(_, luts, block_rams) =
            DEVICES.iter().find(|it| name.starts_with(it.0)).with_context(|| {
                let known =
                    suggestion(&name, "devices", &Vec::from_iter(DEVICES.iter().map(|it| it.0)));
                format!("no such device; {known}")
            })?;
        let family = if name.starts_with("xc7") { Family::Xc7 } else { Family::Ecp5 };
        Ok((Self { luts: Some(luts), block_rams: Some(block_rams) }, family))
    }

    /// Whether `area` keeps to them.
    pub fn allow(&self, area: &Area) -> bool {
        self.luts.is_none_or(|most| area.luts <= most)
            && self.block_rams.is_none_or(|most| area.block_rams <= most)
    }
}
