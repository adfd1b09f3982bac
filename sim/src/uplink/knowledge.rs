//! What the eNodeBs precompute: the pilots, the channel estimation filters and their MSE.

use std::f64::consts::TAU;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;

use super::estimators::{Errors, Hearing};
use super::pilots::{Pilots, best_shift, combs, shifts};
use super::settings::{BoostRule, JointDetector, PilotDesign, PilotFilter, UplinkSettings};
use crate::link::LinkSettings;
use crate::units::linear;

/// The DMRS symbols per subframe. An eNodeB averages them.
pub(super) const PILOT_SYMBOLS: f64 = 2.0;

/// The inputs to the filter design.
#[derive(Debug)]
pub(super) struct Network {
    /// The true power delay profile: each tap's delay in seconds, and its power.
    pub(super) taps: Vec<(f64, f64)>,
    pub(super) base: Vec<Complex64>,
    pub(super) points: usize,
    pub(super) data_symbols: usize,
}

/// The channel estimator of one UE at one eNodeB.
#[derive(Debug)]
pub(super) struct Estimator {
    /// `None` with genie (perfect) CSI.
    pub(super) filter: Option<Matrix>,
    pub(super) errors: Errors,
    /// The MSE per subcarrier that the detector assumes.
    pub(super) assumed: Vec<f64>,
}

#[derive(Debug)]
pub(super) struct Knowledge {
    /// Mean power gains, indexed by eNodeB and UE.
    pub(super) gains: Vec<Vec<f64>>,
    /// The transmitted pilots, including the boost.
    pub(super) pilots: Pilots,
    pub(super) shift: Option<usize>,
    pub(super) boost: f64,
    /// The energy of a data symbol. The mean over data and pilot symbols is 1.
    pub(super) data_energy: f64,
    pub(super) noise: f64,
    /// Indexed by eNodeB and UE.
    pub(super) estimators: Vec<Vec<Estimator>>,
}

impl UplinkSettings {
    fn gains(&self) -> Vec<Vec<f64>> {
        let place = |station: usize| Complex64::cis(TAU * station as f64 / self.stations as f64);
        let gain =
            |station: usize, user: usize| match self.gains_db.get(station * self.users + user) {
                Some(&decibels) => linear(decibels),
                None => (place(station) - place(user) * (1.0 - self.position))
                    .norm()
                    .powf(-self.path_loss_exponent),
            };
        (0..self.stations)
            .map(|station| (0..self.users).map(|user| gain(station, user)).collect())
            .collect()
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

impl Network {
    pub(super) fn knowledge(&self, settings: &LinkSettings) -> Knowledge {
        let (uplink, with) = (&settings.uplink, |boost| self.with_boost(settings, boost));
        with(match uplink.boost_rule {
            BoostRule::Given => uplink.pilot_boost,
            BoostRule::ClosedForm => (uplink.users as f64 * self.data_symbols as f64
                / (with(1.0).filter_gain() * PILOT_SYMBOLS))
                .sqrt(),
            // A golden-section search from 1/8 to 16, to 0.3 %.
            BoostRule::Numerical => {
                let loss = |octaves: f64| (octaves, with(octaves.exp2()).snr_loss());
                let (mut near, mut far) = (-3.0, 4.0);
                let mut best = loss(near + 0.382 * (far - near));
                for _ in 0..15 {
                    match loss(best.0 + 0.382 * (far - best.0)) {
                        better if better.1 < best.1 => (near, best) = (best.0, better),
                        (worse, _) => (near, far) = (worse, near),
                    }
                }
                best.0.exp2()
            }
        })
    }

    fn with_boost(&self, settings: &LinkSettings, boost: f64) -> Knowledge {
        let LinkSettings { uplink, receiver, .. } = settings;
        let (width, data) = (self.base.len(), self.data_symbols as f64);
        let data_energy = (data + PILOT_SYMBOLS) / (data + PILOT_SYMBOLS * boost);
        let base: Vec<_> =
            self.base.iter().map(|value| value * (boost * data_energy).sqrt()).collect();
        let shift = (uplink.pilots == PilotDesign::Shifts).then(|| {
            uplink
                .shift
                .unwrap_or_else(|| best_shift(width, uplink.users, uplink.taps, self.points))
        });
        let pilots = match shift {
            Some(shift) => shifts(&base, uplink.users, shift, self.points),
            None => combs(&base, uplink.users, uplink.comb_spacing.unwrap_or(uplink.users)),
        };
        let equal_tap = |n: usize| {
            (self.taps[0].0 + n as f64 / (15e3 * self.points as f64), (uplink.taps as f64).recip())
        };
        let (equal, gains, noise) = (
            Vec::from_iter((0..uplink.taps).map(equal_tap)),
            uplink.gains(),
            linear(-settings.snr_db),
        );

        let of_station = |gains: &Vec<f64>| {
            let truth =
                Hearing { taps: &self.taps, pilots: &pilots, gains, noise: noise / PILOT_SYMBOLS };
            let worst = Hearing { taps: &equal, ..truth };
            let designed =
                Hearing { noise: linear(-receiver.design_snr_db) / PILOT_SYMBOLS, ..worst };
            let users = 0..uplink.users;
            let filters = match receiver.pilot_filter {
                PilotFilter::Ideal => Vec::new(),
                PilotFilter::Linear => {
                    users.clone().map(|user| truth.linear_filter(user)).collect()
                }
                PilotFilter::Optimal => truth.filters(),
                PilotFilter::Mismatched => designed.filters(),
                PilotFilter::Simplified => {
                    users.clone().map(|user| designed.lone_filter(user)).collect()
                }
            };
            let estimator = |user: usize| {
                let (filter, none) = (
                    filters.get(user),
                    Errors { interpolation: vec![0.0; width], noise: vec![0.0; width] },
                );
                let errors = filter.map_or_else(|| none.clone(), |it| truth.errors(user, it));
                let assumed = match (receiver.joint_detector, filter) {
                    (JointDetector::Naive, _) => none,
                    (JointDetector::WorstCase, Some(filter)) => worst.errors(user, filter),
                    _ => errors.clone(),
                };
                Estimator {
                    filter: filter.cloned(),
                    errors,
                    assumed: (0..width).map(|k| assumed.total(k)).collect(),
                }
            };
            users.map(estimator).collect()
        };
        let estimators = gains.iter().map(of_station).collect();
        Knowledge { gains, pilots, shift, boost, data_energy, noise, estimators }
    }
}

impl Knowledge {
    /// One part of the MSE, averaged over the links, on one subcarrier or over all.
    pub(super) fn mean_error(
        &self,
        subcarrier: Option<usize>,
        part: impl Fn(&Errors, usize) -> f64 + Copy,
    ) -> f64 {
        let subcarriers = subcarrier.map_or(0..self.pilots[0].len(), |k| k..k + 1);
        mean(
            self.estimators
                .iter()
                .flatten()
                .flat_map(|it| subcarriers.clone().map(move |k| part(&it.errors, k))),
        )
    }

    /// The filter gain G: the noise variance of an LS estimate over that of the filtered estimate.
    fn filter_gain(&self) -> f64 {
        self.noise
            / (self.boost * self.data_energy)
            / self.mean_error(None, |errors, k| errors.noise[k])
    }

    /// The SNR degradation D / N0: the mean factor by which estimation errors raise the noise.
    pub(super) fn degradation(&self) -> f64 {
        1.0 + self.data_energy * self.pilots.len() as f64 * self.mean_error(None, Errors::total)
            / self.noise
    }

    /// The SNR degradation, together with the energy that the pilot boost takes from the data.
    pub(super) fn snr_loss(&self) -> f64 {
        self.degradation() / self.data_energy
    }
}
