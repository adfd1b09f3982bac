//! The calibration of large arrays: for a beam, and for the reciprocity of uplink and downlink.
//!
//! Luo, "System capacity enhancement for 5G network and beyond", chapter 4. A trial is one draw of
//! the chains, their calibration, and its use.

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

/// Of all antennas' grids of pilots together.
const MOST_ELEMENTS: usize = 1 << 25;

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
        "as many lie to each side of the carrier; give an even number",
    )?;
    within("array.pilot_snr_db", array.pilot_snr_db.unwrap_or(0.0), -60.0..=300.0)?;
    within("array.average_subcarriers", array.average_subcarriers, 0..=200)?;
    within("array.age_s", array.age_s, 0.0..=1e9)?;
    let most = MOST_ELEMENTS / (antennas * array.subcarriers);
    let why = format_args!(
        "array.pilot_symbols is {}, but the combs of {antennas} antennas need as many to cover the band, and at most {most} fit",
        array.pilot_symbols
    );
    let has_pilots = !matches!(calibration, Calibration::None | Calibration::Ideal);
    ensure(
        !has_pilots || (antennas..=most).contains(&array.pilot_symbols),
        "array.pilot_symbols array.antennas array.subcarriers",
        why,
    )
}
