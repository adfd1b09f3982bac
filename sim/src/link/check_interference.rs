//! Validation of the settings for CoMP, interference rejection and CRS cancellation.

use bittrue_golden::downlink::blocks::dmrs;

use super::Link;
use super::check::{Refusal, ensure, within};
use super::settings::*;
use super::ue::slope_estimator;

const MAX_COMBINATIONS: f64 = 1e5;

pub(super) fn check_comp(link: &Link) -> Result<(), Refusal> {
    let LinkSettings { pdsch, comp, receiver, .. } = &link.settings;
    let cell = link.schedule.cell();
    within("comp.radio_heads", comp.radio_heads, 0..=8)?;
    within("comp.offset_us", comp.offset_us, -30.0..=30.0)?;
    ensure(
        pdsch.mode == Some(10) || comp.radio_heads == 0 && comp.cooperation == Cooperation::Alone,
        "comp.radio_heads comp.cooperation",
        "radio heads and cooperation need pdsch.mode = 10",
    )?;
    ensure(
        comp.macro_serves || comp.radio_heads > 0,
        "comp.macro_serves",
        "no point would serve; set comp.radio_heads",
    )?;
    for &pmi in &comp.watched_pmis {
        ensure(
            pdsch.mode.is_some(),
            "comp.watched_pmis",
            "PMIs are counted only in a transmission mode; set pdsch.mode",
        )?;
        within("comp.watched_pmis", pmi, 0..=link.codebooks.entries() - 1)?;
    }
    ensure(
        pdsch.mode.is_none()
            || link.interferers.iter().all(|it| it.cell.bandwidth == cell.bandwidth),
        "pdsch.mode",
        "with pdsch.mode, the interferers must have the serving cell's bandwidth; remove their prbs",
    )?;
    ensure(
        comp.cooperation == Cooperation::Alone
            || link.loaded_interferers().all(|(_, it)| it.is_rank_one_dmrs(cell)),
        "comp.cooperation",
        "a cooperating interferer sends one layer with dmrs, at the serving cell's timing and frequency",
    )?;
    ensure(
        comp.cooperation != Cooperation::Exhaustive
            || link.problem().candidates(Cooperation::Exhaustive) <= MAX_COMBINATIONS,
        "comp.cooperation",
        format_args!(
            "exhaustive would try over {MAX_COMBINATIONS} combinations in each subband; choose greedy"
        ),
    )?;

    let corrections = [receiver.channel_correction, receiver.pmi_correction];
    ensure(
        corrections == [Correction::Off; 2] || link.is_single_layer_dmrs(),
        "receiver.channel_correction receiver.pmi_correction",
        "a timing offset is corrected with the DMRS of one layer; set pdsch.scheme = \"dmrs\"",
    )?;
    ensure(
        receiver.pmi_correction == Correction::Off || pdsch.mode >= Some(9),
        "receiver.pmi_correction",
        "PMI correction works on the CSI-RS; set pdsch.mode to 9 or 10",
    )?;
    ensure(
        receiver.channel_correction == Correction::Off
            || receiver.estimator != EstimatorName::Ideal,
        "receiver.channel_correction receiver.estimator",
        "the ideal estimator already includes the timing offset; remove one of the two",
    )?;
    within("receiver.offset_spacing", receiver.offset_spacing, 1..=1200)?;
    let has_pairs = |prbs: &[usize]| {
        !slope_estimator(receiver).pairs(&dmrs(cell, 1, 0, false, prbs)).is_empty()
    };
    ensure(
        !corrections.contains(&Correction::Estimated)
            || link
                .schedule
                .subframes
                .iter()
                .flatten()
                .all(|scheduled| has_pairs(scheduled.allocation.slot(0))),
        "receiver.offset_spacing",
        "no two DMRS of a symbol lie so far apart; try 5 or 10, or raise receiver.bundle_prbs",
    )
}

pub(super) fn check_rejection(link: &Link) -> Result<(), Refusal> {
    let receiver = &link.settings.receiver;
    let (is_joint, needs_interferer_csi) =
        (receiver.estimator == EstimatorName::Joint, receiver.detector.needs_interferer_csi());
    within("receiver.loading_bits", receiver.loading_bits, 0..=12)?;
    ensure(
        receiver.covariance != CovarianceName::Dmrs || link.is_single_layer_dmrs(),
        "receiver.covariance",
        "this needs the DMRS of one layer; choose pilots",
    )?;
    ensure(
        receiver.estimator != EstimatorName::Linear
            || link.scheme != SchemeName::Dmrs
            || link.is_single_layer_dmrs(),
        "receiver.estimator",
        "linear cannot tell the DMRS of several layers apart; choose least-squares",
    )?;
    ensure(
        !needs_interferer_csi || is_joint || receiver.estimator == EstimatorName::Ideal,
        "receiver.detector",
        "e-irc and slic need each interferer's channel; set receiver.estimator to joint or ideal",
    )?;
    ensure(
        !(is_joint || needs_interferer_csi)
            || link.is_single_layer_dmrs()
                && link
                    .loaded_interferers()
                    .all(|(_, it)| it.is_rank_one_dmrs(link.schedule.cell())),
        "receiver.estimator receiver.detector",
        "joint, e-irc and slic need every cell to send one layer with dmrs, at the same timing and frequency",
    )?;
    ensure(
        receiver.arithmetic == ArithmeticName::Float
            || !(is_joint || needs_interferer_csi || receiver.detector == DetectorName::BiasedMmse),
        "receiver.arithmetic",
        "joint, e-irc, slic and biased-mmse have no fixed-point form; give them a case in float",
    )
}

pub(super) fn check_crs_interference(link: &Link) -> Result<(), Refusal> {
    let LinkSettings { cell, receiver, harq, interferers, .. } = &link.settings;
    within("receiver.average_subframes", receiver.average_subframes, 1..=40)?;
    within("receiver.average_pilots", receiver.average_pilots, 0..=24)?;
    let (key, blank) = ("receiver.crs_interference", || interferers.iter().filter(|it| it.blank));
    ensure(
        receiver.crs_interference == CrsInterference::Ignore || blank().count() > 0,
        key,
        "this setting applies to cells that send almost blank subframes; give an interferer blank = true",
    )?;
    if receiver.crs_interference != CrsInterference::Cancel {
        return Ok(());
    }
    ensure(
        blank().all(|it| it.sends_sync),
        key,
        "a cell is found by its PSS and SSS; give each blank one sends_sync = true",
    )?;
    ensure(
        !cell.postfix,
        key,
        "the canceller rebuilds symbols with a cyclic prefix; remove cell.postfix",
    )?;
    ensure(
        link.schedule.subframes.iter().all(Option::is_some) && harq.processes == 8,
        "pdsch.subframes harq.processes receiver.crs_interference",
        "the canceller follows every subframe, and only those with data are simulated; let all carry data",
    )
}

impl Link {
    fn is_single_layer_dmrs(&self) -> bool {
        self.scheme == SchemeName::Dmrs && self.layers == 1 && !self.settings.pdsch.co_scheduled
    }
}
