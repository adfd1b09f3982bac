//! The downlink link-level simulator: an eNodeB, one UE, the channel and interfering cells.
//!
//! A trial is a drop: one realisation of the channel, followed for some subframes. Its channel,
//! noise and bits depend only on the seed and its number, so all points of a sweep share them.

pub(crate) mod check;
mod check_interference;
pub(crate) mod check_streaming;
mod choices;
pub mod cooperation;
pub(crate) mod cqi;
mod drop;
mod feedback;
pub(crate) mod format;
mod harq;
mod interferer;
mod mode;
mod point_selection;
mod precoders;
mod prediction;
mod propagation;
pub(crate) mod schedule;
mod settings;
mod ue;
mod warnings;

use std::sync::Arc;

use bittrue_golden::downlink::Stages;
use bittrue_golden::downlink::blocks::{Framing, Wiener};
use bittrue_golden::{Design, Error};
pub use check::Refusal;
pub use settings::*;

use crate::channel::{Channel, Domain, Timing};
use crate::measurements::Trial;
use crate::runner::Monitor;
use crate::transport::ROUND_TRIP;
use crate::units::linear;
use format::Format;
use interferer::Interferer;
use precoders::Codebooks;
use schedule::Schedule;

/// A link with validated settings.
#[derive(Clone, Debug)]
pub struct Link {
    settings: LinkSettings,
    design: Design,
    /// The UE's stages that run in fixed point.
    fixed: Stages,
    scheme: SchemeName,
    layers: usize,
    schedule: Schedule,
    format: Format,
    codebooks: Codebooks,
    channel: Channel,
    wiener: Arc<Wiener>,
    interferers: Vec<Interferer>,
    /// Per resource element, relative to a serving-cell CRS power of 1.
    noise_power: f64,
    is_time_domain: bool,
}

impl Link {
    /// Selects the time domain, unless the settings chose a domain.
    pub(crate) fn prefer_time(&mut self) {
        self.is_time_domain |= self.settings.channel.domain == Domain::Auto;
    }

    pub(crate) fn trial(&self, drop: u64, monitor: &dyn Monitor) -> Result<Trial, Error> {
        match self.settings.abstraction() {
            Some(mapping) => self.predict(mapping, drop),
            None => drop::run(self, drop, monitor),
        }
    }

    /// The same link at another SNR, if it has no interferers.
    pub(crate) fn at_snr(&self, snr_db: f64) -> Self {
        Self { noise_power: linear(-snr_db), ..self.clone() }
    }

    /// The same link, noise included, with another design of which only these stages are fixed.
    pub fn with_receiver(&self, design: &Design, fixed: Stages) -> Self {
        Self { design: design.clone(), fixed, ..self.clone() }
    }

    /// The block errors and the block count of one drop's first transmissions.
    pub fn block_errors(&self, drop: u64, monitor: &dyn Monitor) -> Result<[u32; 2], Error> {
        let share = self.trial(drop, monitor)?.shares.get("bler").copied().unwrap_or_default();
        Ok([share.part as u32, share.whole as u32])
    }

    /// Its settings.
    pub fn settings(&self) -> &LinkSettings {
        &self.settings
    }

    /// The scheme and the number of layers, with defaults resolved.
    pub fn scheme(&self) -> (SchemeName, usize) {
        (self.scheme, self.layers)
    }

    /// The bits per symbol, if the link is uncoded.
    pub fn uncoded_bits(&self) -> Option<usize> {
        self.format.is_uncoded().then(|| self.format.max_bits_per_symbol())
    }

    /// Where its channel is applied.
    pub fn domain(&self) -> Domain {
        if self.is_time_domain { Domain::Time } else { Domain::Frequency }
    }

    /// Whether nothing carries over from one subframe to the next. Each then has a channel of its own.
    fn is_memoryless(&self) -> bool {
        !self.has_loop() && !self.sends_sync()
    }

    /// Whether a feedback loop (HARQ, CSI reports, or the receiver's tracking) affects later subframes.
    fn has_loop(&self) -> bool {
        self.settings.harq.transmissions > 1
            || self.has_feedback()
            || self.settings.receiver.tracks_frequency
            || self.design.is_streaming()
    }

    /// Whether the UE's estimators need the warm-up subframes even without a feedback loop.
    fn needs_warm_up(&self) -> bool {
        let receiver = &self.settings.receiver;
        receiver.crs_interference == CrsInterference::Cancel
            || receiver.pmi_correction == Correction::Estimated
    }

    fn sends_sync(&self) -> bool {
        self.settings.interferers.iter().any(|it| it.sends_sync)
    }

    /// The interferers that send data, each with its index.
    fn loaded_interferers(&self) -> impl Iterator<Item = (usize, &Interferer)> {
        self.interferers.iter().enumerate().filter(|(_, it)| !it.settings.blank)
    }

    fn framing(&self) -> Framing {
        match self.settings.channel.timing {
            _ if self.settings.cell.postfix => Framing::Postfix,
            _ if self.design.is_streaming() => Framing::Early,
            Timing::MeanDelay => Framing::Early,
            Timing::FirstPath => Framing::Flush,
        }
    }

    fn has_feedback(&self) -> bool {
        let FeedbackSettings { cqi, pmi, ri, .. } = self.settings.feedback;
        cqi || pmi || ri
    }

    /// The subframes in one HARQ round, which is the number of processes that the schedule keeps
    /// busy.
    fn round(&self) -> u64 {
        let has_data = |ms: &u64| self.schedule.subframes[(ms % 10) as usize].is_some();
        let busy = (0..10).map(|start| (start..start + ROUND_TRIP).filter(has_data).count());
        busy.fold(1, usize::max).min(self.settings.harq.processes) as u64
    }

    /// The uncounted subframes at the start of a drop.
    fn warm_up(&self) -> u64 {
        if self.is_memoryless() {
            self.settings.pdsch.mode.is_some().into()
        } else {
            2 * if self.design.is_streaming() {
                ROUND_TRIP.next_multiple_of(self.round())
            } else {
                self.round()
            }
        }
    }

    /// The subframes that count in a drop. Twelve rounds of HARQ hold a whole number of blocks,
    /// whether each takes one, two, three or four transmissions.
    pub fn drop_subframes(&self) -> u64 {
        let usual = if self.is_memoryless() { 16 } else { 12 * self.round() };
        self.settings.run.drop_subframes.unwrap_or(usual)
    }

    /// The estimated CPU seconds per drop. Quick runs are planned with it, so it must not depend on
    /// a clock.
    pub fn drop_cost(&self) -> f64 {
        let LinkSettings { cell, receiver, .. } = &self.settings;
        let (band, used) = (cell.prbs as f64, self.schedule.max_prbs() as f64);
        let (links, layers) = ((cell.antennas * receiver.antennas) as f64, self.layers as f64);
        let cells = 1.0 + self.interferers.len() as f64;
        let channel = cells
            * if self.is_time_domain {
                band.max(25.0) * (8.0 + 3.0 * links)
            } else {
                band * (3.0 + links)
            };
        let is_fixed = receiver.arithmetic == ArithmeticName::Fixed;
        let exact = if is_fixed && self.layers > 2 { 60.0 } else { 1.0 };
        let searched = match receiver.detector {
            DetectorName::Ml => {
                2f64.powi((self.format.max_bits_per_symbol() * (self.layers - 1)) as i32) / 2.0
            }
            _ => 1.0,
        };
        let decoding = match receiver.decoder {
            _ if self.format.is_uncoded() => 0.0,
            DecoderName::MaxLogMap => 3.0,
            DecoderName::Map => 60.0,
            DecoderName::LogMap => 400.0,
        };
        let detection = exact * searched * layers * (layers + receiver.antennas as f64) / 2.0;
        let data = used
            * (detection + layers * self.format.max_bits_per_symbol() as f64 * (0.5 + decoding));
        let reports = if self.has_feedback() {
            used * self.codebooks.entries() as f64 * layers / 2.0
        } else {
            0.0
        };
        let points = self.settings.pdsch.mode.map_or(0, |_| 1 + self.settings.comp.radio_heads);
        let cancellers =
            if receiver.crs_interference == CrsInterference::Cancel { cells - 1.0 } else { 0.0 };
        let listening = channel / cells * (points as f64 + 2.0 * cancellers);
        let warm_up = if self.has_loop() || self.needs_warm_up() { self.warm_up() } else { 0 };
        1e-6 * (40.0 + channel + band * links + data + reports + listening)
            * (self.drop_subframes() + warm_up) as f64
    }
}
