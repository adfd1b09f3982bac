//! The uplink studies: a single-user PUSCH through the bit-exact chain, and CoMP joint detection.

mod detectors;
pub mod estimators;
mod joint;
mod pilot_filters;
pub mod pilots;
mod settings;
mod single;

use bittrue_golden::RedundancyVersion;
use bittrue_golden::downlink::FftSize;
use bittrue_golden::uplink::Pusch;
pub(crate) use joint::JointDetection;
pub use settings::*;
pub(crate) use single::SingleUser;

use crate::link::LinkSettings;
use crate::link::check::{Refusal, check_ranges, refusal, within};
use crate::link::format::Format;
use crate::link::schedule::{cell, fft_size};
use crate::rounds::SubframeLoad;
use crate::warnings::code_rate_warning;

/// The uplink grant of each UE in subframe 0, the transport format of all `users`, and the FFT
/// size.
fn grant(settings: &LinkSettings, users: usize) -> Result<(Pusch, SubframeLoad, FftSize), Refusal> {
    check_ranges(settings)?;
    let (cell, given) = (cell(settings, false)?, &settings.pusch);
    let prbs =
        within("pusch.prbs", given.prbs.unwrap_or(settings.cell.prbs), 1..=settings.cell.prbs)?;
    let spare = settings.cell.prbs - prbs;
    let first = within("pusch.first_prb", given.first_prb.unwrap_or(spare / 2), 0..=spare)?;
    let (modulation, of_mcs) =
        Pusch::mcs(given.mcs, prbs).map_err(|error| refusal("pusch.mcs", error))?;
    let format = given
        .format
        .as_ref()
        .map(|text| Format::of_text("pusch.format", text, settings))
        .transpose()?;
    let modulation = format.as_ref().map_or(modulation, |it| it.modulation(0, 0));
    let pusch = Pusch::new(cell, first..first + prbs, modulation)
        .map_err(|error| refusal("pusch.prbs", error))?;
    let tbs =
        format.map_or(Ok(of_mcs), |it| it.size_for("pusch.format", prbs, pusch.elements()))?;
    let format = pusch.format(tbs, RedundancyVersion::new(0).expect("0 is a redundancy version"));
    let load = SubframeLoad { format, codewords: users, elements: pusch.elements() };
    Ok((pusch, load, fft_size(settings, &cell)?))
}

/// A warning if the code rate is too high for a first transmission to decode at any SNR.
pub(crate) fn warning(settings: &LinkSettings) -> Option<String> {
    let format = grant(settings, 1).ok()?.1.format;
    let why = code_rate_warning(format.tbs, format.coded_bits)?;
    Some(format!(
        "first transmissions may fail at any SNR: {why}; lower pusch.mcs, or the rate in pusch.format"
    ))
}
