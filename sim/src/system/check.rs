//! Validation of the system-level settings.

use super::layout::Layout;
use super::memory::MAX_BYTES;
use super::settings::Policy;
use crate::channel::Model;
use crate::link::check::{Refusal, check_decoder, check_ranges, ensure, within};
use crate::link::{Cooperation, CrsInterference, DetectorName, LinkSettings, SchemeName};
use crate::selection::Scheme;

/// 2000 sites of three sectors.
const MAX_CELLS: usize = 6000;

pub(super) fn check_network(settings: &LinkSettings) -> Result<(), Refusal> {
    let LinkSettings { network, picos, traffic, scheduler, .. } = settings;
    ensure(
        matches!(network.sites, 1 | 7 | 19),
        "network.sites",
        "the grid must have 1, 7 or 19 sites; or give network.sites_file",
    )?;
    ensure(
        matches!(network.sectors, 1 | 3),
        "network.sectors",
        "a site must have 1 or 3 sectors; or give azimuths in network.sites_file",
    )?;
    within("network.users", network.users, 1..=1000)?;
    within("network.faded_cells", network.faded_cells, 1..=MAX_CELLS)?;
    within("picos.per_sector", picos.per_sector, 0..=10)?;
    within("picos.blank_subframes", picos.blank_subframes, 0..=7)?;
    let radius_m = network.radius_m.unwrap_or(network.spacing_m / 3f64.sqrt());
    let is_grid = network.sites > 1 && network.sites_file.is_none();
    let (widest_m, nearest_m) = if is_grid {
        (network.spacing_m, radius_m.min(network.spacing_m / 2.0))
    } else {
        (1e5, radius_m)
    };
    for (key, value, range) in [
        ("network.spacing_m", network.spacing_m, 20.0..=1e5),
        ("network.radius_m", radius_m, 1.0..=widest_m),
        ("network.min_distance_m", network.min_distance_m, 0.0..=nearest_m),
        ("network.power_dbm", network.power_dbm, -30.0..=80.0),
        ("network.gain_dbi", network.gain_dbi, -30.0..=40.0),
        ("network.downtilt_deg", network.downtilt_deg, -90.0..=90.0),
        ("network.height_m", network.height_m, 0.0..=1000.0),
        ("network.path_loss_db", network.path_loss_db, 60.0..=200.0),
        ("network.path_loss_slope_db", network.path_loss_slope_db, 0.0..=60.0),
        ("network.penetration_db", network.penetration_db, 0.0..=60.0),
        ("network.shadowing_db", network.shadowing_db, 0.0..=20.0),
        ("network.shadowing_correlation", network.shadowing_correlation, 0.0..=1.0),
        ("network.shadowing_distance_m", network.shadowing_distance_m, 0.1..=1e4),
        ("network.noise_figure_db", network.noise_figure_db, 0.0..=40.0),
        ("picos.power_dbm", picos.power_dbm, -30.0..=80.0),
        ("picos.gain_dbi", picos.gain_dbi, -30.0..=40.0),
        ("picos.bias_db", picos.bias_db, 0.0..=30.0),
        ("picos.hotspot_share", picos.hotspot_share, 0.0..=1.0),
        ("traffic.files_per_second", traffic.files_per_second.unwrap_or(1.0), 0.001..=1000.0),
        ("traffic.file_mbytes", traffic.file_mbytes, 0.0001..=1000.0),
        ("scheduler.window_ms", scheduler.window_ms, 2.0..=1e5),
        ("scheduler.target_bler", scheduler.target_bler, 0.001..=0.5),
        ("scheduler.step_db", scheduler.step_db, 0.0..=3.0),
        ("scheduler.joint_within_db", scheduler.joint_within_db.unwrap_or(0.0), 0.0..=30.0),
    ] {
        within(key, value, range)?;
    }
    let why = "almost blank subframes need pico cells; set picos.per_sector";
    ensure(picos.per_sector > 0 || picos.blank_subframes == 0, "picos.blank_subframes", why)
}

pub(super) fn check_links(settings: &LinkSettings) -> Result<(), Refusal> {
    let LinkSettings {
        cell,
        pdsch,
        receiver,
        feedback,
        channel,
        scheduler,
        comp,
        selection,
        network,
        ..
    } = settings;
    check_ranges(settings)?;
    check_decoder(receiver)?;
    let layers = within(
        "pdsch.layers",
        pdsch.layers.unwrap_or(1),
        1..=cell.antennas.min(receiver.antennas).min(2),
    )?;
    let (is_joint, cooperates) =
        (scheduler.joint_within_db.is_some(), comp.cooperation != Cooperation::Alone);
    let schemes: &[_] = if cell.antennas == 1 {
        &[SchemeName::Single]
    } else {
        &[SchemeName::Codebook, SchemeName::Dmrs]
    };
    let needs = [
        (
            settings.abstraction().is_some(),
            "receiver.abstraction",
            "the system level needs eesm or miesm",
        ),
        (
            cell.antennas <= 4,
            "cell.antennas",
            "the system level supports cells with 1, 2 or 4 antennas",
        ),
        (
            matches!(receiver.antennas, 1 | 2 | 4),
            "receiver.antennas",
            "the system level supports UEs with 1, 2 or 4 antennas",
        ),
        (
            pdsch.scheme.is_none_or(|it| schemes.contains(&it)),
            "pdsch.scheme",
            "the system level supports single with one antenna, and codebook or dmrs with more",
        ),
        (
            matches!(receiver.detector, DetectorName::Mrc | DetectorName::Mmse | DetectorName::Irc),
            "receiver.detector",
            "the system level supports the detectors mrc, mmse and irc",
        ),
        (
            receiver.detector != DetectorName::Mrc || layers == 1 && !is_joint,
            "receiver.detector",
            "mrc supports only one layer; choose mmse",
        ),
        (
            receiver.crs_interference != CrsInterference::Erase,
            "receiver.crs_interference",
            "the system level supports ignore, cancel and perfect",
        ),
        (
            !feedback.ri || layers == 2,
            "feedback.ri",
            "rank adaptation needs more than one possible rank; set pdsch.layers to 2",
        ),
        (
            channel.model != Model::Hst,
            "channel.model",
            "the HST model has its own geometry; choose another model",
        ),
        (
            !is_joint || pdsch.scheme == Some(SchemeName::Dmrs),
            "scheduler.joint_within_db",
            "joint transmission needs pdsch.scheme = \"dmrs\", on 2 or 4 antennas",
        ),
        (
            !is_joint || !matches!(selection.scheme, Scheme::NoComp | Scheme::CsCb),
            "selection.scheme",
            "in joint transmission both sectors transmit; choose a cjp or njp scheme",
        ),
        (
            !cooperates || cell.antennas > 1 && layers == 1 && !is_joint,
            "comp.cooperation",
            "cooperative precoding needs 2 or 4 antennas, one layer and no joint transmission",
        ),
        (
            !(is_joint || cooperates) || scheduler.policy != Policy::RoundRobin,
            "scheduler.policy comp.cooperation scheduler.joint_within_db",
            "CoMP decisions compare the UEs' rates; set scheduler.policy to proportional-fair or best-cqi",
        ),
        (
            !(is_joint || cooperates) || network.faded_cells > 1,
            "network.faded_cells",
            "the cooperating cells need fast fading; raise network.faded_cells",
        ),
    ];
    needs.into_iter().try_for_each(|(holds, keys, why)| ensure(holds, keys, why))
}

/// Checks the number of cells, and the `bytes` of memory that one drop needs.
pub(super) fn check_size(
    settings: &LinkSettings,
    layout: &Layout,
    bytes: f64,
) -> Result<(), Refusal> {
    let cells = layout.sectors * (1 + settings.picos.per_sector);
    let why = format_args!("there are {cells} cells, but a network has 1 to {MAX_CELLS}");
    ensure((1..=MAX_CELLS).contains(&cells), "picos.per_sector network.sites_file", why)?;
    let [needed, most] = [bytes, MAX_BYTES].map(|it| it / 1e9);
    let why = format_args!(
        "a drop's UEs and their fading links would take {needed:.1} GB, but at most {most} GB are \
         allowed; take fewer users, or fewer network.faded_cells"
    );
    ensure(
        bytes <= MAX_BYTES,
        "traffic.files_per_second network.users network.faded_cells network.sites_file",
        why,
    )
}
