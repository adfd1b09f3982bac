//! The cells' transmissions in one subframe, and a UE's serving and interfering links.

use itertools::Itertools;

use super::System;
use super::layout::Layout;
use super::propagation::LinkBudget;
use crate::abstraction::{Beam, TxLinks, UeChannels};
use crate::channel::{BlockFading, BlockSpectra};
use crate::link::CrsInterference;
use crate::runner::TrialRng;
use crate::units::linear;

/// The number of cells whose CRS a UE can cancel.
const CANCELLED_CELLS: usize = 2;

/// A UE may request a PMI from this many interferers, if they are within this many dB of its
/// serving cell.
const COMP_NEIGHBOURS: (usize, f64) = (2, 10.0);

/// The precoder with which each cell transmits data, indexed by subband and cell. `None` if it is
/// idle.
pub(super) type Transmissions = Vec<Vec<Option<Beam>>>;

/// The links from all cells to one UE.
pub(super) struct UeLinks {
    /// The cell of each link with fast fading: the serving cell, the joint-transmission partner,
    /// and then the others by decreasing power.
    pub(super) cells: Vec<usize>,
    /// Whether link 1 is a co-sited sector that may transmit jointly with the serving one.
    pub(super) has_partner: bool,
    /// The number of links after the first whose cells the UE may ask for a PMI.
    pub(super) comp_neighbours: usize,
    fadings: Vec<BlockFading>,
    /// Each cell's contribution to the white noise when it is idle (CRS only), and when it
    /// transmits.
    white: Vec<[f32; 2]>,
}

impl UeLinks {
    pub(super) fn new(
        system: &System,
        layout: &Layout,
        link_budget: &LinkBudget,
        (spectra, rng): (&mut BlockSpectra, &mut TrialRng),
    ) -> Self {
        let (settings, &LinkBudget { ref powers, serving, .. }) = (&system.settings, link_budget);
        let others = (0..powers.len())
            .filter(|&cell| cell != serving)
            .sorted_by(|&a, &b| powers[b].total_cmp(&powers[a]));
        let others = others.collect_vec();
        let sibling = others
            .iter()
            .copied()
            .find(|&cell| layout.cells[cell].mast == layout.cells[serving].mast);
        let partner = sibling.filter(|&cell| {
            settings
                .scheduler
                .joint_within_db
                .is_some_and(|db| powers[cell] * linear(db) >= powers[serving])
        });
        let cells = [serving].into_iter().chain(partner).chain(others.iter().copied()).unique();
        let cells = cells.take(settings.network.faded_cells).collect_vec();

        let crs_left = |cell: usize| match settings.receiver.crs_interference {
            _ if cell == serving => 0.0,
            CrsInterference::Perfect => 0.0,
            CrsInterference::Cancel if others.iter().take(CANCELLED_CELLS).contains(&cell) => {
                system.tables.crs_left(powers[cell] / powers[serving])
            }
            _ => 1.0,
        };
        let white = powers.iter().enumerate().map(|(cell, &power)| {
            [system.carrier.crs_power * crs_left(cell), f64::from(!cells.contains(&cell))]
                .map(|share| (share * power) as f32)
        });
        Self {
            has_partner: partner.is_some(),
            comp_neighbours: cells[1..]
                .iter()
                .take(COMP_NEIGHBOURS.0)
                .take_while(|&&cell| powers[cell] * linear(COMP_NEIGHBOURS.1) >= powers[serving])
                .count(),
            fadings: cells
                .iter()
                .map(|&cell| spectra.follow(system.channel.draw(rng), powers[cell]))
                .collect(),
            white: white.collect(),
            cells,
        }
    }

    /// Writes the fading channels of the subframe that starts at `ms` into `ue_channels`.
    pub(super) fn sample_fading(&mut self, ms: u64, ue_channels: &mut UeChannels) {
        ue_channels
            .links_mut(self.cells.len())
            .zip(&mut self.fadings)
            .for_each(|(gains, fading)| fading.sample(ms, gains));
    }

    /// The interference on a subband on which the cells use `beams`. The first `serving_links` links
    /// serve the UE.
    pub(super) fn interference(
        &self,
        beams: &[Option<Beam>],
        serving_links: usize,
    ) -> Interference {
        let white = self.white.iter().zip(beams).map(|(white, beam)| match beam {
            Some(beam) => f64::from(white[1]) * beam.power,
            None => f64::from(white[0]),
        });
        let tx_links = self
            .cells
            .iter()
            .enumerate()
            .skip(serving_links)
            .filter_map(|(link, &cell)| Some((link, beams[cell]?)));
        Interference { tx_links: tx_links.collect(), white: 1.0 + white.sum::<f64>() }
    }
}

pub(super) struct Interference {
    pub(super) tx_links: Vec<(usize, Beam)>,
    /// Noise plus unfaded interference, relative to the thermal noise.
    pub(super) white: f64,
}

impl Interference {
    pub(super) fn parts(&self) -> (&TxLinks, f64) {
        (&self.tx_links, self.white)
    }
}
