//! What the eNodeBs precompute: the pilots, the channel estimation filters and their MSE.

use std::f64::consts::TAU;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;

use super::estimators::{Mse, PilotModel};
use super::pilots::{Pilots, best_shift, combs, shifts};
use super::settings::{BoostRule, JointDetector, PilotDesign, PilotFilter, UplinkSettings};
use crate::link::LinkSettings;
use crate::units::linear;

/// The DMRS symbols per subframe. An eNodeB averages them.
pub(super) const PILOT_SYMBOLS: f64 = 2.0;

/// The inputs to the filter design.
#[derive(Debug)]
pub(super) struct PilotSetup {
    /// The true power delay profile: each tap's delay in seconds, and its power.
    pub(super) taps: Vec<(f64, f64)>,
    pub(super) base: Vec<Complex64>,
    pub(super) fft_size: usize,
    pub(super) data_symbols: usize,
}

/// The channel estimator of one UE at one eNodeB.
#[derive(Debug)]
pub(super) struct Estimator {
    /// `None` with genie (perfect) CSI.
    pub(super) filter: Option<Matrix>,
    pub(super) mse: Mse,
    /// The MSE per subcarrier that the detector assumes.
    pub(super) assumed_mse: Vec<f64>,
}

#[derive(Debug)]
pub(super) struct PilotFilters {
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
        let place = |enodeb: usize| Complex64::cis(TAU * enodeb as f64 / self.stations as f64);
        let gain = |enodeb: usize, ue: usize| match self.gains_db.get(enodeb * self.users + ue) {
            Some(&decibels) => linear(decibels),
            None => (place(enodeb) - place(ue) * (1.0 - self.position))
                .norm()
                .powf(-self.path_loss_exponent),
        };
        (0..self.stations)
            .map(|enodeb| (0..self.users).map(|ue| gain(enodeb, ue)).collect())
            .collect()
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

impl PilotSetup {
    pub(super) fn pilot_filters(&self, settings: &LinkSettings) -> PilotFilters {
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

    fn with_boost(&self, settings: &LinkSettings, boost: f64) -> PilotFilters {
        let LinkSettings { uplink, receiver, .. } = settings;
        let (width, data) = (self.base.len(), self.data_symbols as f64);
        let data_energy = (data + PILOT_SYMBOLS) / (data + PILOT_SYMBOLS * boost);
        let base: Vec<_> =
            self.base.iter().map(|value| value * (boost * data_energy).sqrt()).collect();
        let shift = (uplink.pilots == PilotDesign::Shifts).then(|| {
            uplink
                .shift
                .unwrap_or_else(|| best_shift(width, uplink.users, uplink.taps, self.fft_size))
        });
        let pilots = match shift {
            Some(shift) => shifts(&base, uplink.users, shift, self.fft_size),
            None => combs(&base, uplink.users, uplink.comb_spacing.unwrap_or(uplink.users)),
        };
        let equal_tap = |n: usize| {
            (
                self.taps[0].0 + n as f64 / (15e3 * self.fft_size as f64),
                (uplink.taps as f64).recip(),
            )
        };
        let (equal, gains, noise) = (
            Vec::from_iter((0..uplink.taps).map(equal_tap)),
            uplink.gains(),
            linear(-settings.snr_db),
        );

        let of_enodeb = |gains: &Vec<f64>| {
            let true_model = PilotModel {
                taps: &self.taps,
                pilots: &pilots,
                gains,
                noise: noise / PILOT_SYMBOLS,
            };
            let uniform_model = PilotModel { taps: &equal, ..true_model };
            let design_model = PilotModel {
                noise: linear(-receiver.design_snr_db) / PILOT_SYMBOLS,
                ..uniform_model
            };
            let users = 0..uplink.users;
            let filters = match receiver.pilot_filter {
                PilotFilter::Ideal => Vec::new(),
                PilotFilter::Linear => {
                    users.clone().map(|ue| true_model.linear_filter(ue)).collect()
                }
                PilotFilter::Optimal => true_model.filters(),
                PilotFilter::Mismatched => design_model.filters(),
                PilotFilter::Simplified => {
                    users.clone().map(|ue| design_model.single_user_filter(ue)).collect()
                }
            };
            let estimator = |ue: usize| {
                let (filter, none) = (
                    filters.get(ue),
                    Mse { interpolation: vec![0.0; width], noise: vec![0.0; width] },
                );
                let mse = filter.map_or_else(|| none.clone(), |it| true_model.mse(ue, it));
                let assumed_mse = match (receiver.joint_detector, filter) {
                    (JointDetector::Naive, _) => none,
                    (JointDetector::WorstCase, Some(filter)) => uniform_model.mse(ue, filter),
                    _ => mse.clone(),
                };
                Estimator {
                    filter: filter.cloned(),
                    mse,
                    assumed_mse: (0..width).map(|k| assumed_mse.total(k)).collect(),
                }
            };
            users.map(estimator).collect()
        };
        let estimators = gains.iter().map(of_enodeb).collect();
        PilotFilters { gains, pilots, shift, boost, data_energy, noise, estimators }
    }
}

impl PilotFilters {
    /// One part of the MSE, averaged over the links, on one subcarrier or over all.
    pub(super) fn mean_mse(
        &self,
        subcarrier: Option<usize>,
        part: impl Fn(&Mse, usize) -> f64 + Copy,
    ) -> f64 {
        let subcarriers = subcarrier.map_or(0..self.pilots[0].len(), |k| k..k + 1);
        mean(
            self.estimators
                .iter()
                .flatten()
                .flat_map(|it| subcarriers.clone().map(move |k| part(&it.mse, k))),
        )
    }

    /// The filter gain G: the noise variance of an LS estimate over that of the filtered estimate.
    fn filter_gain(&self) -> f64 {
        self.noise / (self.boost * self.data_energy) / self.mean_mse(None, |mse, k| mse.noise[k])
    }

    /// The SNR degradation D / N0: the mean factor by which estimation errors raise the noise.
    pub(super) fn degradation(&self) -> f64 {
        1.0 + self.data_energy * self.pilots.len() as f64 * self.mean_mse(None, Mse::total)
            / self.noise
    }

    /// The SNR degradation, together with the energy that the pilot boost takes from the data.
    pub(super) fn snr_loss(&self) -> f64 {
        self.degradation() / self.data_energy
    }
}
