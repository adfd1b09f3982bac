//! The system-level simulator: the downlink of many cells and UEs, with link abstraction.
//!
//! A trial is one drop: UEs are placed at random and simulated for a number of subframes.

mod carrier;
mod check;
mod drop;
mod layout;
mod links;
mod memory;
mod propagation;
mod reports;
mod scheduler;
mod settings;
mod ue;

pub use settings::*;

use std::sync::Arc;

use crate::abstraction::Tables;
use crate::channel::Channel;
use crate::drop_seed::DropSeed;
use crate::figure::{Content, Figure};
use crate::link::check::Refusal;
use crate::link::{Cooperation, LinkSettings};
use crate::selection::Selector;
use crate::transport::ROUND_TRIP;
use carrier::Carrier;
use layout::Layout;
use propagation::LargeScaleFading;

const DEFAULT_SUBFRAMES: u64 = 400;

/// A network whose settings have been validated.
#[derive(Debug)]
pub(crate) struct System {
    settings: LinkSettings,
    tables: Arc<Tables>,
    /// The macro layout. Each drop adds its own pico cells.
    layout: Layout,
    carrier: Carrier,
    channel: Channel,
    /// For joint transmission.
    selector: Option<Selector>,
}

impl System {
    pub(crate) fn new(settings: &LinkSettings) -> Result<Self, Refusal> {
        check::check_network(settings)?;
        check::check_links(settings)?;
        let system = Self {
            settings: settings.clone(),
            tables: settings.tables()?.clone(),
            layout: Layout::new(&settings.network, settings.inputs.sites.as_deref()),
            carrier: Carrier::new(settings)?,
            channel: Channel::new(
                &settings.channel,
                settings.cell.antennas,
                settings.receiver.antennas,
            ),
            selector: settings
                .scheduler
                .joint_within_db
                .map(|_| Selector::new(settings, 2))
                .transpose()?,
        };
        check::check_size(settings, &system.layout, system.drop_bytes()).map(|()| system)
    }

    /// The mean number of UEs, if a download lasts this many `seconds`.
    fn mean_ues(&self, seconds: f64) -> f64 {
        let LinkSettings { traffic, network, .. } = &self.settings;
        self.layout.sectors as f64
            * traffic.files_per_second.map_or(network.users as f64, |rate| rate * seconds)
    }

    /// The number of warm-up subframes, in which CSI, OLLA and queues settle, and of measured
    /// subframes.
    pub(crate) fn subframes(&self) -> [u64; 2] {
        let (counted, feedback) = (
            self.settings.run.drop_subframes.unwrap_or(DEFAULT_SUBFRAMES),
            &self.settings.feedback,
        );
        [counted / 4 + feedback.period_ms + feedback.delay_ms + ROUND_TRIP, counted]
    }

    fn is_blank(&self, ms: u64) -> bool {
        ms % ROUND_TRIP < self.settings.picos.blank_subframes
    }

    fn sends(&self, cell: usize, ms: u64) -> bool {
        cell >= self.layout.sectors || !self.is_blank(ms)
    }

    /// The approximate run time of a drop on one core, in seconds.
    pub(crate) fn drop_cost(&self) -> f64 {
        let LinkSettings { cell, receiver, network, feedback, picos, comp, .. } = &self.settings;
        let (users, cells) =
            (self.mean_ues(1.0), (self.layout.sectors * (1 + picos.per_sector)) as f64);
        let links =
            (network.faded_cells as f64).min(cells) * (cell.antennas * receiver.antennas) as f64;
        let precoders = self.carrier.beams.iter().map(Vec::len).sum::<usize>() as f64;
        let choices = match comp.cooperation {
            Cooperation::Alone => {
                precoders + self.selector.as_ref().map_or(0.0, Selector::max_candidates) / 2.0
            }
            Cooperation::Exhaustive => 8.0 * precoders + precoders.powi(3) / 8.0,
            _ => 8.0 * precoders,
        };
        let per_subframe = users / feedback.period_ms as f64 * (links + 3.0 * choices)
            + users.min(3.0 * cells) * links;
        let subframes = self.subframes().iter().sum::<u64>() as f64;
        3e-8 * cell.prbs as f64 * per_subframe * subframes + 1e-5 * users * links
    }

    /// A map of the geometry (the wideband SINR at full load).
    pub(crate) fn coverage(&self, drop_seed: DropSeed) -> Figure {
        Figure {
            name: "coverage",
            content: Content::Map(
                LargeScaleFading::new(&self.settings, &self.layout, drop_seed).coverage(),
            ),
        }
    }
}
