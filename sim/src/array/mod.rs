//! Calibration of large antenna arrays, for beamforming and for TDD reciprocity.
//!
//! Luo, "System capacity enhancement for 5G network and beyond", chapter 4. A trial draws the RF
//! chains' gains, calibrates the array, and transmits with it.

mod beamforming;
mod ofdm;
mod pattern;
mod reciprocity;
mod settings;

pub(crate) use beamforming::Beamforming;
pub(crate) use reciprocity::Reciprocity;
pub use settings::*;

use crate::link::LinkSettings;
use crate::link::check::{Refusal, check_ranges, ensure, within};
use crate::units::linear;

/// The limit on the REs in all antennas' pilot grids together.
const MAX_ELEMENTS: usize = 1 << 25;

fn pilot_noise(settings: &LinkSettings) -> f64 {
    linear(-settings.array.pilot_snr_db.unwrap_or(settings.snr_db))
}

fn check(
    settings: &LinkSettings,
    antennas: usize,
    calibration: Calibration,
) -> Result<(), Refusal> {
    let array = &settings.array;
    check_ranges(settings)?;
    let why = format_args!("there are {antennas} antennas, but an array has 2 to 256");
    ensure((2..=256).contains(&antennas), "array.antennas array.gains_file array.gains_db", why)?;
    within("array.subcarriers", array.subcarriers, 2..=4096)?;
    ensure(
        array.subcarriers.is_multiple_of(2),
        "array.subcarriers",
        "the subcarriers are symmetric about the carrier; give an even number",
    )?;
    within("array.pilot_snr_db", array.pilot_snr_db.unwrap_or(0.0), -60.0..=300.0)?;
    within("array.average_subcarriers", array.average_subcarriers, 0..=200)?;
    within("array.age_s", array.age_s, 0.0..=1e9)?;
    let most = MAX_ELEMENTS / (antennas * array.subcarriers);
    let why = format_args!(
        "array.pilot_symbols is {}, but the pilot combs of {antennas} antennas need at least {antennas} symbols to cover the band, and at most {most} fit in memory",
        array.pilot_symbols
    );
    let has_pilots = !matches!(calibration, Calibration::None | Calibration::Ideal);
    ensure(
        !has_pilots || (antennas..=most).contains(&array.pilot_symbols),
        "array.pilot_symbols array.antennas array.subcarriers",
        why,
    )
}
