//! The settings that a transmission mode stands for, TS 36.213 §7.1.

use super::check::{Refusal, ensure};
use super::schedule::subband_prbs;
use super::settings::{LinkSettings, PrecoderName, SchemeName};

/// `given`, with what its mode implies filled in.
pub(super) fn resolved(given: &LinkSettings) -> Result<LinkSettings, Refusal> {
    let mut settings = given.clone();
    let LinkSettings { cell, pdsch, feedback, .. } = &mut settings;
    let Some(mode) = pdsch.mode else { return Ok(settings) };
    let why = format_args!(
        "pdsch.mode is {mode}, but must be 6, 8, 9 or 10; pdsch.scheme gives the others"
    );
    ensure(matches!(mode, 6 | 8..=10), "pdsch.mode", why)?;
    ensure(
        matches!(cell.antennas, 2 | 4),
        "cell.antennas pdsch.mode",
        "a transmission mode needs cell.antennas = 2 or 4",
    )?;
    let scheme = if mode == 6 { SchemeName::Codebook } else { SchemeName::Dmrs };
    let is_open = pdsch.scheme.is_none_or(|it| it == scheme)
        && pdsch.layers.is_none_or(|it| it == 1)
        && pdsch.precoder == PrecoderName::Fixed
        && !(feedback.cqi || feedback.pmi || feedback.ri);
    ensure(
        is_open,
        "pdsch.mode",
        "a transmission mode sets the scheme, one layer and the precoders, and has no other reports; remove pdsch.mode or those settings",
    )?;
    pdsch.scheme = Some(scheme);
    pdsch.subband_prbs.get_or_insert(subband_prbs(cell.prbs));
    let (key, ports) = match mode {
        9.. => {
            cell.crs_ports.get_or_insert(1);
            cell.csi_rs.get_or_insert(0);
            ("cell.csi_rs_ports", cell.csi_rs_ports.unwrap_or(cell.antennas))
        }
        _ => ("cell.crs_ports", *cell.crs_ports.get_or_insert(cell.antennas)),
    };
    ensure(
        ports == cell.antennas,
        key,
        "the UE needs a port for each antenna to choose a PMI; remove this setting",
    )?;
    Ok(settings)
}
