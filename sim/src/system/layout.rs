//! The network layout: the positions of the cells and the UEs, with wrap-around.

use std::f64::consts::TAU;

use bittrue_golden::downlink::Complex64;
use itertools::Itertools;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::settings::{NetworkSettings, PicoSettings, Site};
use crate::runner::TrialRng;

/// A position in metres: the real part is east, and the imaginary part north.
pub(super) type Position = Complex64;

/// The minimum distances in metres from a pico cell to a macro site, to another pico cell and to a
/// UE (TR 36.814 Table A.2.1.1.2-3).
const PICO_CLEARANCES: [f64; 3] = [75.0, 40.0, 10.0];
const HOTSPOT_M: f64 = 40.0;
/// A minimum distance that cannot be met is abandoned after this many attempts.
const TRIES: usize = 100;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub(super) mast: usize,
    pub(super) power_dbm: f64,
    /// `None` for a pico cell, which is omnidirectional.
    pub(super) antenna: Option<Antenna>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Antenna {
    /// Anticlockwise from east. `None` for an omnidirectional antenna.
    pub(super) boresight_deg: Option<f64>,
    pub(super) height_m: f64,
    pub(super) downtilt_deg: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    /// The positions of the macro sites, followed by those of the pico cells.
    pub(super) masts: Vec<Position>,
    pub(super) cells: Vec<Cell>,
    pub(super) sites: usize,
    pub(super) sectors: usize,
    /// The offsets of the wrap-around copies of the network. The first is zero.
    copies: Vec<Position>,
    /// The minimum and maximum distance in metres from a UE to its nearest site.
    pub(super) reach: [f64; 2],
}

fn hexagon_rotations(place: Position) -> impl Iterator<Item = Position> {
    (0..6).map(move |turn| place * Position::cis(f64::from(turn) * TAU / 6.0))
}

/// A uniformly distributed point in an annulus.
fn within_ring([inner, outer]: [f64; 2], rng: &mut TrialRng) -> Position {
    let square = inner.powi(2) + rng.random::<f64>() * (outer.powi(2) - inner.powi(2));
    Position::from_polar(square.sqrt(), TAU * rng.random::<f64>())
}

impl Layout {
    pub(super) fn new(network: &NetworkSettings, own: Option<&[Site]>) -> Self {
        let node = |along: f64, across: f64| {
            network.spacing_m * (along + across * Position::cis(TAU / 6.0))
        };
        let rings = [node(1.0, 0.0), node(1.0, 1.0), node(2.0, 0.0)]
            .into_iter()
            .flat_map(hexagon_rotations);
        let grid = [Position::ZERO].into_iter().chain(rings).take(network.sites);
        let grid = Vec::from_iter(grid.map(|it| Site { place: [it.re, it.im], ..Site::default() }));
        let (mut masts, mut cells) = (Vec::new(), Vec::new());
        for site in own.unwrap_or(&grid) {
            let place = Position::new(site.place[0], site.place[1]);
            let mast = masts.iter().position(|&it| it == place).unwrap_or_else(|| {
                masts.push(place);
                masts.len() - 1
            });
            let boresights = match site.azimuth_deg {
                Some(azimuth) => vec![Some(90.0 - azimuth)],
                None if network.sectors == 1 => vec![None],
                None => [0.0, 120.0, 240.0].map(Some).into(),
            };
            cells.extend(boresights.into_iter().map(|boresight_deg| Cell {
                mast,
                power_dbm: site.power_dbm.unwrap_or(network.power_dbm),
                antenna: Some(Antenna {
                    boresight_deg,
                    height_m: site.height_m.unwrap_or(network.height_m),
                    downtilt_deg: site.downtilt_deg.unwrap_or(network.downtilt_deg),
                }),
            }));
        }
        let period = if network.sites == 7 { node(2.0, 1.0) } else { node(3.0, 2.0) };
        let wraps = network.wrap_around && own.is_none() && network.sites > 1;
        Self {
            sites: masts.len(),
            sectors: cells.len(),
            copies: [Position::ZERO]
                .into_iter()
                .chain(hexagon_rotations(period).filter(|_| wraps))
                .collect(),
            reach: [
                network.min_distance_m,
                network.radius_m.unwrap_or(network.spacing_m / 3f64.sqrt()),
            ],
            masts,
            cells,
        }
    }

    /// Adds the randomly placed pico cells of one drop.
    pub(super) fn with_picos(mut self, picos: &PicoSettings, rng: &mut TrialRng) -> Self {
        for _ in 0..picos.per_sector * self.sectors {
            let place = self.place_clear_of([PICO_CLEARANCES[0], PICO_CLEARANCES[1]], rng);
            self.cells.push(Cell {
                mast: self.masts.len(),
                power_dbm: picos.power_dbm,
                antenna: None,
            });
            self.masts.push(place);
        }
        self
    }

    /// The vector to `place` from the nearest wrap-around copy of a mast.
    pub(super) fn offset_from(&self, mast: usize, place: Position) -> Position {
        let offsets = self.copies.iter().map(|shift| place - self.masts[mast] - shift);
        offsets.min_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr())).unwrap_or_default()
    }

    /// A uniformly distributed point in the coverage area.
    fn any_place(&self, rng: &mut TrialRng) -> Position {
        loop {
            let site = rng.random_range(0..self.sites);
            let place = self.masts[site] + within_ring(self.reach, rng);
            let distance = |site| self.offset_from(site, place).norm_sqr();
            // Accept the point only if this site, and not another or a copy, is the nearest. That
            // keeps the density uniform where the sites' areas overlap.
            if (0..self.sites).all(|other| distance(other) >= (place - self.masts[site]).norm_sqr())
            {
                return place;
            }
        }
    }

    /// A random point that keeps these minimum distances from the macro sites and from the pico
    /// cells.
    fn place_clear_of(&self, clearances: [f64; 2], rng: &mut TrialRng) -> Position {
        let is_clear = |&place: &Position| {
            (0..self.masts.len()).all(|mast| {
                self.offset_from(mast, place).norm() >= clearances[usize::from(mast >= self.sites)]
            })
        };
        (0..TRIES).map(|_| self.any_place(rng)).find_or_last(is_clear).unwrap_or_default()
    }

    pub(super) fn ue_position(&self, picos: &PicoSettings, rng: &mut TrialRng) -> Position {
        let is_in_hotspot = rng.random_bool(picos.hotspot_share);
        match self.masts[self.sites..].choose(rng).filter(|_| is_in_hotspot) {
            Some(pico) => pico + within_ring([PICO_CLEARANCES[2], HOTSPOT_M], rng),
            None => self.place_clear_of([0.0, PICO_CLEARANCES[2]], rng),
        }
    }
}
