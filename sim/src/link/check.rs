//! Validation of the settings, and construction of a link from them.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::sync::Arc;

use bittrue_golden::Design;
use bittrue_golden::downlink::CyclicPrefix;
use bittrue_golden::downlink::blocks::{Framing, Wiener};

use super::Link;
use super::check_interference::{check_comp, check_crs_interference, check_rejection};
use super::check_streaming::check_architecture;
use super::format::Format;
use super::interferer::Interferer;
use super::mode::resolved;
use super::precoders::Codebooks;
use super::schedule::Schedule;
use super::settings::*;
use crate::channel::{Channel, Correlation, Domain, Model};

/// The channel may be applied per subcarrier if ISI and ICI stay below this fraction of the noise.
const NEGLIGIBLE: f64 = 0.01;
/// The fraction of the HST Doppler shift that the Wiener filter assumes to remain after CFO
/// tracking.
const TRACKING_ERROR: f64 = 0.2;

/// Why the settings are invalid.
#[derive(Clone, Debug)]
pub struct Refusal {
    /// The settings at fault, the likeliest first.
    pub keys: Vec<String>,
    /// What is wrong, and what would be right.
    pub why: String,
}

/// An error about the space-separated `keys`.
pub(crate) fn refusal(keys: &str, why: impl Display) -> Refusal {
    Refusal { keys: keys.split(' ').map(String::from).collect(), why: why.to_string() }
}

pub(crate) fn ensure(holds: bool, keys: &str, why: impl Display) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(refusal(keys, why)) }
}

pub(crate) fn within<T: PartialOrd + Display>(
    key: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T, Refusal> {
    let why = format_args!("{key} is {value}, but must be {} to {}", range.start(), range.end());
    ensure(range.contains(&value), key, why).map(|()| value)
}

impl Link {
    /// Checks `settings`. The design gives the iteration limit, and a fixed receiver's word lengths.
    pub fn new(settings: &LinkSettings, design: &Design) -> Result<Self, Refusal> {
        ensure(
            settings.study == Study::Downlink,
            "study",
            "this needs a scenario whose study is downlink",
        )?;
        check_ranges(settings)?;
        check_architecture(settings, design)?;
        let settings = &resolved(settings)?;
        let LinkSettings { cell, pdsch, receiver, .. } = settings;
        let scheme = pdsch.scheme.unwrap_or(match cell.antennas {
            1 => SchemeName::Single,
            8 => SchemeName::Dmrs,
            _ => SchemeName::Diversity,
        });
        let layers = pdsch.layers.unwrap_or(if scheme == SchemeName::Cdd { 2 } else { 1 });
        check_antennas(settings, scheme, layers)?;
        check_precoding(settings, scheme, layers)?;
        let (schedule, format) = (Schedule::new(settings, scheme)?, Format::new(settings)?);
        check_receiver(settings, scheme, layers, &format)?;

        let (noise_power, interferers) = Interferer::all(settings, scheme, schedule.cell())?;
        let channel = Channel::new(&settings.channel, cell.antennas, receiver.antennas);
        let is_offset = receiver.tracks_frequency && settings.channel.model == Model::Hst;
        let doppler_hz = channel.doppler_hz() * if is_offset { TRACKING_ERROR } else { 1.0 };
        let mut link = Self {
            is_time_domain: false,
            wiener: Arc::new(Wiener::new(
                channel.delays(),
                doppler_hz,
                schedule.cell().prefix.symbols(),
            )),
            codebooks: Codebooks::new(settings, scheme, layers)?,
            settings: settings.clone(),
            design: design.clone(),
            fixed: receiver.fixed_stages(),
            scheme,
            layers,
            schedule,
            format,
            channel,
            interferers,
            noise_power,
        };
        check_comp(&link)?;
        check_rejection(&link)?;
        check_crs_interference(&link)?;
        link.check_prediction()?;
        link.is_time_domain = link.needs_time_domain()?;
        link.dry_run().map(|()| link)
    }
}

pub(crate) fn check_ranges(settings: &LinkSettings) -> Result<(), Refusal> {
    let LinkSettings { cell, pdsch, channel, receiver, harq, feedback, run, .. } = settings;
    within("snr_db", settings.snr_db, -60.0..=100.0)?;
    let why = format_args!("cell.antennas is {}, but must be 1, 2, 4 or 8", cell.antennas);
    ensure(matches!(cell.antennas, 1 | 2 | 4 | 8), "cell.antennas", why)?;
    settings.impairments.check()?;
    ensure(
        !settings.impairments.has_any() || receiver.estimator != EstimatorName::Ideal,
        "receiver.estimator impairments",
        "the ideal estimator knows the propagation channel but not the RF impairments; choose wiener",
    )?;
    within("cell.evm_pct", cell.evm_pct, 0.0..=100.0)?;
    within("receiver.antennas", receiver.antennas, 1..=8)?;
    let widest = if receiver.estimator == EstimatorName::Wiener { 4 } else { 100 };
    within("receiver.bundle_prbs", receiver.bundle_prbs, 1..=widest)?;
    within("channel.bearing_deg", channel.bearing_deg, -90.0..=90.0)?;
    within("pdsch.layers", pdsch.layers.unwrap_or(1), 1..=8)?;
    within("pdsch.subband_prbs", pdsch.subband_prbs.unwrap_or(1), 1..=100)?;
    within("pdsch.power_db", pdsch.power_db, -10.0..=10.0)?;
    within("channel.doppler_hz", channel.doppler_hz.unwrap_or(0.0), 0.0..=2000.0)?;
    within("channel.antenna_spacing", channel.antenna_spacing, 0.0..=100.0)?;
    within("harq.transmissions", harq.transmissions, 1..=4)?;
    within("harq.processes", harq.processes, 1..=8)?;
    harq.redundancy_versions
        .iter()
        .try_for_each(|&rv| within("harq.redundancy_versions", rv, 0..=3).map(drop))?;
    ensure(
        harq.redundancy_versions.len() >= harq.transmissions,
        "harq.redundancy_versions",
        "each transmission needs a redundancy version; try [0, 2, 3, 1]",
    )?;
    within("feedback.delay_ms", feedback.delay_ms, 1..=1000)?;
    within("feedback.period_ms", feedback.period_ms, 1..=1000)?;
    within("feedback.margin_db", feedback.margin_db, -10.0..=20.0)?;
    within("run.subframes", run.subframes, 1..=1 << 40)?;
    within("run.errors", run.errors.unwrap_or(1), 1..=1 << 40)?;
    within("run.drop_subframes", run.drop_subframes.unwrap_or(1), 1..=1 << 20)?;
    ensure(
        channel.correlation == Correlation::Low
            || !matches!(channel.model, Model::Awgn | Model::Hst | Model::Scm),
        "channel.correlation channel.model",
        "antenna correlation applies only to models with Rayleigh taps; choose a model such as eva, or correlation = \"low\"",
    )
}

/// Checks that a cell with `antennas` antennas can send `scheme`, which the setting `key` chose.
pub(super) fn check_scheme(key: &str, scheme: SchemeName, antennas: usize) -> Result<(), Refusal> {
    let (fits, why) = match scheme {
        SchemeName::Single => {
            (antennas == 1, "single needs cell.antennas = 1; with more, choose diversity")
        }
        SchemeName::Dmrs => (true, ""),
        _ if antennas == 8 => (false, "CRS has four ports at most; with 8 antennas, choose dmrs"),
        _ => (antennas > 1, "diversity, cdd and codebook need cell.antennas = 2 or 4"),
    };
    ensure(fits, &format!("{key} cell.antennas"), why)
}

fn check_antennas(
    settings: &LinkSettings,
    scheme: SchemeName,
    layers: usize,
) -> Result<(), Refusal> {
    let (transmit, receive) = (settings.cell.antennas, settings.receiver.antennas);
    check_scheme("pdsch.scheme", scheme, transmit)?;
    let keys = "pdsch.layers pdsch.co_scheduled pdsch.scheme";
    ensure(
        layers == 1 || !matches!(scheme, SchemeName::Single | SchemeName::Diversity),
        keys,
        "single and diversity carry one layer; for more, set pdsch.scheme to cdd, codebook or dmrs",
    )?;
    ensure(
        layers > 1 || scheme != SchemeName::Cdd,
        keys,
        "cdd needs two layers or more; for one, choose diversity",
    )?;
    let sent = layers + usize::from(settings.pdsch.co_scheduled);
    let why = |key: &str, has: usize| {
        format!("{sent} layers need as many antennas, but {key} is {has}; raise it, or send fewer")
    };
    ensure(sent <= transmit, keys, why("cell.antennas", transmit))?;
    ensure(sent <= receive, keys, why("receiver.antennas", receive))
}

fn check_precoding(
    settings: &LinkSettings,
    scheme: SchemeName,
    layers: usize,
) -> Result<(), Refusal> {
    let LinkSettings { pdsch, feedback, .. } = settings;
    let is_precoded = matches!(scheme, SchemeName::Codebook | SchemeName::Dmrs);
    let why = "this needs a precoder; set pdsch.scheme to codebook or dmrs";
    ensure(is_precoded || !feedback.pmi, "feedback.pmi", why)?;
    ensure(is_precoded || pdsch.precoder == PrecoderName::Fixed, "pdsch.precoder", why)?;
    ensure(
        !feedback.pmi || pdsch.precoder == PrecoderName::Fixed,
        "pdsch.precoder feedback.pmi",
        "with feedback.pmi the UE chooses the precoder; remove one of the two",
    )?;
    ensure(
        !feedback.ri || layers > 1,
        "feedback.ri",
        "RI reports need more than one possible rank; set pdsch.layers to 2 or more",
    )?;
    let is_dmrs = scheme == SchemeName::Dmrs;
    ensure(
        is_dmrs || pdsch.power_db == 0.0,
        "pdsch.power_db",
        "a power offset needs pdsch.scheme = \"dmrs\"",
    )?;
    let can_share =
        is_dmrs && layers == 1 && pdsch.precoder == PrecoderName::Random && !feedback.cqi;
    ensure(
        can_share || !pdsch.co_scheduled,
        "pdsch.co_scheduled",
        "a co-scheduled UE needs pdsch.scheme = \"dmrs\", precoder = \"random\", one layer and no feedback",
    )?;
    let changes = feedback.pmi
        || pdsch.mode.is_some()
        || matches!(pdsch.precoder, PrecoderName::Random | PrecoderName::Svd);
    let subband = pdsch.subband_prbs.or((pdsch.precoder == PrecoderName::Svd).then_some(1));
    let splits = |prbs: usize| {
        prbs < settings.cell.prbs && !prbs.is_multiple_of(settings.receiver.bundle_prbs)
    };
    ensure(
        !(is_dmrs && changes && subband.is_some_and(splits)),
        "receiver.bundle_prbs",
        "the precoder would change inside a PRB bundle; make pdsch.subband_prbs a multiple of it",
    )
}

fn check_receiver(
    settings: &LinkSettings,
    scheme: SchemeName,
    layers: usize,
    format: &Format,
) -> Result<(), Refusal> {
    let (receiver, is_diversity) = (&settings.receiver, scheme == SchemeName::Diversity);
    let sent = layers + usize::from(settings.pdsch.co_scheduled);
    let (fits, why) = match receiver.detector {
        DetectorName::Mrc => {
            (sent == 1 && !is_diversity, "mrc takes one layer without diversity; choose mmse")
        }
        DetectorName::BiasedMmse => (
            sent == 1 && !is_diversity,
            "biased-mmse takes one layer without diversity; choose mmse",
        ),
        DetectorName::Alamouti => {
            (is_diversity, "alamouti needs pdsch.scheme = \"diversity\"; or choose mmse")
        }
        DetectorName::Ml => (
            format.max_bits_per_symbol() * (sent - 1) <= 12,
            "ml would search over 4096 vectors for each resource element; send fewer layers or bits, or choose mmse",
        ),
        _ => (true, ""),
    };
    ensure(fits, "receiver.detector", why)?;
    ensure(
        !receiver.tracks_frequency
            || receiver.estimator != EstimatorName::Ideal && scheme != SchemeName::Dmrs,
        "receiver.tracks_frequency",
        "CFO tracking needs a channel estimate from the CRS; remove receiver.tracks_frequency",
    )?;
    check_decoder(receiver)
}

pub(crate) fn check_decoder(receiver: &ReceiverSettings) -> Result<(), Refusal> {
    ensure(
        receiver.arithmetic == ArithmeticName::Float || receiver.decoder == DecoderName::MaxLogMap,
        "receiver.decoder receiver.arithmetic",
        "the fixed-point decoder is max-log-map; give the float receiver a case of its own",
    )
}

impl Link {
    fn needs_time_domain(&self) -> Result<bool, Refusal> {
        let LinkSettings { cell, receiver, channel, comp, .. } = &self.settings;
        let needs_samples = receiver.tracks_frequency
            || self.design.is_streaming()
            || receiver.crs_interference == CrsInterference::Cancel
            || cell.postfix
            || self.settings.impairments.has_any()
            || self.interferers.iter().any(|it| !it.is_aligned(self.schedule.cell()));
        match channel.domain {
            Domain::Time => Ok(true),
            Domain::Frequency => {
                let why = "an unaligned interferer, CFO tracking, CRS cancellation, RF impairments and a postfix need samples; \
                           set channel.domain = \"time\"";
                ensure(!needs_samples, "channel.domain", why).map(|()| false)
            }
            Domain::Auto => Ok(needs_samples
                || receiver.arithmetic == ArithmeticName::Fixed
                || comp.offset_us != 0.0
                || self.has_isi_or_ici(0.0)),
        }
    }

    /// Whether a signal that is `offset` seconds late suffers ISI or ICI that is not negligible.
    pub(super) fn has_isi_or_ici(&self, offset: f64) -> bool {
        let guard =
            if self.schedule.cell().prefix == CyclicPrefix::Normal { 4.69e-6 } else { 16.64e-6 };
        let earliest = match self.framing() {
            Framing::Early => -1.04e-6,
            Framing::Flush => 0.0,
            Framing::Postfix => -guard,
        } - offset;
        self.channel.self_interference(earliest..earliest + guard) > NEGLIGIBLE * self.noise_power
    }
}
