//! What the cells send in one subframe, and what a terminal hears of it.

use itertools::Itertools;

use super::System;
use super::layout::Layout;
use super::propagation::Reception;
use crate::abstraction::{Beam, Scene, Senders};
use crate::channel::{BlockFading, BlockSpectra};
use crate::link::CrsInterference;
use crate::runner::TrialRng;
use crate::units::linear;

/// The cells whose CRS a terminal's canceller follows.
const CANCELLED_CELLS: usize = 2;

/// A terminal may ask so many interferers for a precoder, if each is within so many dB of its own cell.
const RIVALS: (usize, f64) = (2, 10.0);

/// By subband and cell, the beam on which it sends data.
pub(super) type Air = Vec<Vec<Option<Beam>>>;

/// One terminal's links.
pub(super) struct Radio {
    /// The cells whose signals fade: its own, its partner, and then by falling power.
    pub(super) ways: Vec<usize>,
    /// Whether its second way is a sector that may serve it too.
    pub(super) has_partner: bool,
    /// The ways after its first that are worth asking for a precoder.
    pub(super) rivals: usize,
    fadings: Vec<BlockFading>,
    /// By cell, what it adds to the white noise when it is idle, and when it sends.
    white: Vec<[f32; 2]>,
}

impl Radio {
    pub(super) fn new(
        system: &System,
        layout: &Layout,
        reception: &Reception,
        (spectra, rng): (&mut BlockSpectra, &mut TrialRng),
    ) -> Self {
        let (settings, &Reception { ref powers, serving, .. }) = (&system.settings, reception);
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
        let ways = [serving].into_iter().chain(partner).chain(others.iter().copied()).unique();
        let ways = ways.take(settings.network.faded_cells).collect_vec();

        let crs_left = |cell: usize| match settings.receiver.crs_interference {
            _ if cell == serving => 0.0,
            CrsInterference::Perfect => 0.0,
            CrsInterference::Cancel if others.iter().take(CANCELLED_CELLS).contains(&cell) => {
                system.tables.crs_left(powers[cell] / powers[serving])
            }
            _ => 1.0,
        };
        let white = powers.iter().enumerate().map(|(cell, &power)| {
            [system.carrier.crs_share * crs_left(cell), f64::from(!ways.contains(&cell))]
                .map(|share| (share * power) as f32)
        });
        Self {
            has_partner: partner.is_some(),
            rivals: ways[1..]
                .iter()
                .take(RIVALS.0)
                .take_while(|&&cell| powers[cell] * linear(RIVALS.1) >= powers[serving])
                .count(),
            fadings: ways
                .iter()
                .map(|&cell| spectra.follow(system.channel.draw(rng), powers[cell]))
                .collect(),
            white: white.collect(),
            ways,
        }
    }

    /// Sets `scene` to the subframe that starts at `ms`.
    pub(super) fn listen(&mut self, ms: u64, scene: &mut Scene) {
        scene
            .ways(self.ways.len())
            .zip(&mut self.fadings)
            .for_each(|(gains, fading)| fading.sample(ms, gains));
    }

    /// On a subband with these `beams`: the ways that interfere, beyond the first so many that are
    /// `its_own`, and the white noise.
    pub(super) fn interference(&self, beams: &[Option<Beam>], its_own: usize) -> Interference {
        let white = self.white.iter().zip(beams).map(|(white, beam)| match beam {
            Some(beam) => f64::from(white[1]) * beam.power,
            None => f64::from(white[0]),
        });
        let senders = self
            .ways
            .iter()
            .enumerate()
            .skip(its_own)
            .filter_map(|(way, &cell)| Some((way, beams[cell]?)));
        Interference { senders: senders.collect(), white: 1.0 + white.sum::<f64>() }
    }
}

pub(super) struct Interference {
    pub(super) senders: Vec<(usize, Beam)>,
    /// Over the thermal noise.
    pub(super) white: f64,
}

impl Interference {
    pub(super) fn parts(&self) -> (&Senders, f64) {
        (&self.senders, self.white)
    }
}
