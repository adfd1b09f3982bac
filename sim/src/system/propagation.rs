//! Large-scale propagation: path loss, shadowing and antenna pattern.

use std::f64::consts::TAU;

use rand::RngExt;

use super::layout::{Antenna, Layout, Position};
use super::settings::{NetworkSettings, Pattern};
use crate::channel::pattern_loss_db;
use crate::drop_seed::{DropSeed, Purpose};
use crate::figure::Map;
use crate::link::LinkSettings;
use crate::runner::TrialRng;
use crate::units::{BLOCK_HZ, decibels, linear};

const THERMAL_DBM_PER_HZ: f64 = -174.0;
const UE_HEIGHT_M: f64 = 1.5;
/// A pico cell's path loss at 1 km and per decade of distance, and its shadowing σ relative to a
/// macro cell's (TR 36.814 Table A.2.1.1.2-3).
const PICO_PATH_LOSS_DB: [f64; 2] = [140.7, 36.7];
const PICO_SHADOWING: f64 = 10.0 / 8.0;
/// The path loss models do not apply below this distance.
const NEAREST_M: f64 = 10.0;

/// A unit-variance random field with an exponential spatial autocorrelation, as a sum of plane
/// waves.
struct ShadowingField {
    /// The wave vector and phase of each wave.
    waves: [(Position, f64); Self::WAVES],
}

impl ShadowingField {
    const WAVES: usize = 48;

    fn new(distance_m: f64, rng: &mut TrialRng) -> Self {
        let wave = |number: usize| {
            // The fraction of that autocorrelation's spectrum beyond wave number k is 1 / √(1 +
            // (k·distance)²).
            let beyond = 1.0 - (number as f64 + rng.random::<f64>()) / Self::WAVES as f64;
            let size = (beyond.max(1e-9).powi(-2) - 1.0).sqrt() / distance_m;
            (Position::from_polar(size, TAU * rng.random::<f64>()), TAU * rng.random::<f64>())
        };
        Self { waves: std::array::from_fn(wave) }
    }

    fn at(&self, place: Position) -> f64 {
        let sum: f64 =
            self.waves.iter().map(|(k, phase)| ((k.conj() * place).re + phase).cos()).sum();
        sum * (2.0 / Self::WAVES as f64).sqrt()
    }
}

/// The layout and the shadowing fields of one drop.
pub(super) struct LargeScaleFading<'a> {
    settings: &'a LinkSettings,
    pub(super) layout: Layout,
    common: ShadowingField,
    by_mast: Vec<ShadowingField>,
}

/// The link budget at one position.
pub(super) struct LinkBudget {
    /// The mean received power from each cell, relative to the noise power.
    pub(super) powers: Vec<f64>,
    pub(super) serving: usize,
    /// Between the antenna connectors of the serving cell and the UE.
    pub(super) coupling_loss_db: f64,
}

impl LinkBudget {
    /// The wideband SINR when every cell transmits.
    pub(super) fn geometry_db(&self) -> f64 {
        let others =
            self.powers.iter().enumerate().filter(|it| it.0 != self.serving).map(|it| it.1);
        decibels(self.powers[self.serving] / (1.0 + others.sum::<f64>()))
    }
}

impl Antenna {
    fn loss_db(self, network: &NetworkSettings, offset: Position) -> f64 {
        let across = |most| {
            self.boresight_deg
                .map_or(0.0, |it| pattern_loss_db(offset.arg().to_degrees() - it, 70.0, most))
        };
        let dip_deg = (self.height_m - UE_HEIGHT_M).atan2(offset.norm()).to_degrees();
        match network.pattern {
            Pattern::Flat => across(20.0),
            Pattern::Tilted => {
                (across(25.0) + pattern_loss_db(dip_deg - self.downtilt_deg, 10.0, 20.0)).min(25.0)
            }
        }
    }
}

impl<'a> LargeScaleFading<'a> {
    pub(super) fn new(settings: &'a LinkSettings, layout: &Layout, drop_seed: DropSeed) -> Self {
        let layout =
            layout.clone().with_picos(&settings.picos, &mut drop_seed.rng(Purpose::Layout, 0));
        let rng = &mut drop_seed.rng(Purpose::Layout, 1);
        let mut field = || ShadowingField::new(settings.network.shadowing_distance_m, rng);
        Self {
            settings,
            common: field(),
            by_mast: layout.masts.iter().map(|_| field()).collect(),
            layout,
        }
    }

    /// The shadowing of each mast at `place`, in units of σ.
    fn shadowing(&self, place: Position) -> Vec<f64> {
        let share = self.settings.network.shadowing_correlation;
        let common = share.sqrt() * self.common.at(place);
        self.by_mast.iter().map(|own| common + (1.0 - share).sqrt() * own.at(place)).collect()
    }

    pub(super) fn link_budget(&self, place: Position) -> LinkBudget {
        let LinkSettings { network, picos, cell, .. } = self.settings;
        let noise_dbm =
            THERMAL_DBM_PER_HZ + decibels(BLOCK_HZ * cell.prbs as f64) + network.noise_figure_db;
        let (shadowing, cells) = (self.shadowing(place), &self.layout.cells);
        let losses_db = Vec::from_iter(cells.iter().map(|cell| {
            let offset = self.layout.offset_from(cell.mast, place);
            let (decades, shadow_db) = (
                (offset.norm().max(NEAREST_M) / 1e3).log10(),
                network.shadowing_db * shadowing[cell.mast],
            );
            network.penetration_db
                + match cell.antenna {
                    Some(antenna) => {
                        network.path_loss_db
                            + network.path_loss_slope_db * decades
                            + shadow_db
                            + antenna.loss_db(network, offset)
                            - network.gain_dbi
                    }
                    None => {
                        PICO_PATH_LOSS_DB[0]
                            + PICO_PATH_LOSS_DB[1] * decades
                            + PICO_SHADOWING * shadow_db
                            - picos.gain_dbi
                    }
                }
        }));
        let level_db = |cell: usize| cells[cell].power_dbm - losses_db[cell] - noise_dbm;
        let biased_level_db =
            |cell: usize| level_db(cell) + cells[cell].antenna.map_or(picos.bias_db, |_| 0.0);
        // Under a mast, all sector patterns are at their floor and tie. The sector that faces the
        // UE wins.
        let facing = |cell: usize| {
            let boresight = cells[cell].antenna.and_then(|it| it.boresight_deg).unwrap_or_default();
            (self.layout.offset_from(cells[cell].mast, place).arg() - boresight.to_radians()).cos()
        };
        let serving = (0..cells.len()).max_by(|&a, &b| {
            biased_level_db(a)
                .total_cmp(&biased_level_db(b))
                .then_with(|| facing(a).total_cmp(&facing(b)))
        });
        let serving = serving.expect("a layout has a cell");
        LinkBudget {
            powers: (0..cells.len()).map(level_db).map(linear).collect(),
            serving,
            coupling_loss_db: losses_db[serving],
        }
    }

    pub(super) fn coverage(&self) -> Map {
        let marks = Vec::from_iter(self.layout.masts.iter().map(|it| [it.re, it.im]));
        let ends = [0, 1].map(|axis| {
            let along = marks[..self.layout.sites].iter().map(|it| it[axis]);
            along.fold([f64::MAX, f64::MIN], |[low, high], it| [low.min(it), high.max(it)])
        });
        let side = ends.iter().map(|[low, high]| high - low).fold(0.0, f64::max)
            + 2.0 * self.layout.reach[1];
        let area = [ends.map(|[low, high]| (low + high) / 2.0), [side; 2]];
        Map::new("Geometry (dB)", area, marks, |[x, y]| {
            self.link_budget(Position::new(x, y)).geometry_db()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn large_scale(settings: &LinkSettings, drop: u64) -> LargeScaleFading<'_> {
        LargeScaleFading::new(
            settings,
            &Layout::new(&settings.network, None),
            DropSeed { seed: 1, drop },
        )
    }

    #[test]
    fn the_link_budget_is_that_of_case_1() {
        let mut settings = LinkSettings::default();
        (settings.network.sites, settings.network.shadowing_db, settings.cell.prbs) = (1, 0.0, 50);
        // At 200 m and 35°: 101.82 + 20 - 14 dB, plus 3 dB in azimuth and 12 · ((8.671 - 15) / 10)²
        // = 4.81 dB in elevation.
        let link_budget =
            large_scale(&settings, 0).link_budget(Position::from_polar(200.0, 35f64.to_radians()));
        assert!((link_budget.coupling_loss_db - 115.63).abs() < 0.01);
        // The noise in 9 MHz is -95.46 dBm.
        assert!((decibels(link_budget.powers[0]) - (46.0 - 115.63 + 95.46)).abs() < 0.01);
    }

    #[test]
    fn shadowing_has_its_correlations() {
        let mut settings = LinkSettings::default();
        settings.network.sites = 7;
        let mut sums = [0.0; 4];
        for drop in 0..4000 {
            let large_scale = large_scale(&settings, drop);
            let [here, near, far] =
                [0.0, 50.0, 150.0].map(|x| large_scale.shadowing(Position::new(x, 9.0)));
            sums.iter_mut()
                .zip([here[0], here[1], near[0], far[0]])
                .for_each(|(sum, other)| *sum += here[0] * other / 4000.0);
        }
        for (sum, wanted) in sums.into_iter().zip([1.0, 0.5, (-1f64).exp(), (-3f64).exp()]) {
            assert!((sum - wanted).abs() < 0.06, "{sums:?}");
        }
    }

    /// The largest difference between two sectors in their UEs' mean geometry, and in their share
    /// of the UEs.
    fn spreads(sites: usize, wrap_around: bool) -> [f64; 2] {
        let mut settings = LinkSettings::default();
        (settings.network.sites, settings.network.wrap_around) = (sites, wrap_around);
        let mut sums = vec![[0.0; 2]; 3 * sites];
        for drop in 0..100 {
            let (large_scale, rng) = (
                large_scale(&settings, drop),
                &mut DropSeed { seed: 2, drop }.rng(Purpose::Traffic, 0),
            );
            for _ in 0..20 * sums.len() {
                let link_budget =
                    large_scale.link_budget(large_scale.layout.ue_position(&settings.picos, rng));
                let [geometry, users] = &mut sums[link_budget.serving];
                (*geometry, *users) = (*geometry + link_budget.geometry_db(), *users + 1.0);
            }
        }
        let spread = |of: fn(&[f64; 2]) -> f64| {
            sums.iter().map(of).fold(f64::MIN, f64::max)
                - sums.iter().map(of).fold(f64::MAX, f64::min)
        };
        [spread(|it| it[0] / it[1]), spread(|it| it[1] / 2000.0)]
    }

    #[test]
    #[ignore = "slow"]
    fn wrap_around_gives_every_cell_the_same_statistics() {
        for sites in [7, 19] {
            let [geometry_db, users] = spreads(sites, true);
            assert!(geometry_db < 1.0 && users < 0.2, "{geometry_db} {users}");
        }
        assert!(spreads(7, false)[0] > 2.0);
    }
}
