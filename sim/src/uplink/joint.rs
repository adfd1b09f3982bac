//! Uplink CoMP: several eNodeBs jointly estimate and detect UEs that share their subcarriers.
//!
//! The simulation is per subcarrier and in floating point, with block fading over a subframe.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::Matrix;
use bittrue_golden::downlink::{Complex64, Signal};
use bittrue_golden::steps::{DemapPusch, ModulatePusch, SoftSymbols, Spread};
use bittrue_golden::uplink::Pusch;
use rustfft::{Fft, FftPlanner};

use super::detectors::{DetectorGain, filter, unbiased};
use super::estimators::Mse;
use super::pilot_filters::{PILOT_SYMBOLS, PilotFilters, PilotSetup};
use super::settings::{BoostRule, JointDetector, PilotDesign, PilotFilter};
use crate::awgn::add_noise;
use crate::channel::{Channel, Fading, Model, Response};
use crate::drop_seed::Purpose;
use crate::link::LinkSettings;
use crate::link::check::{Refusal, ensure, refusal, within};
use crate::measurements::Trial;
use crate::rounds::{DropContext, SubframeContext, SubframeLoad};
use crate::runner::TrialRng;
use crate::transport::Counts;

/// Limits the memory: an estimation filter has subcarriers² entries.
const MAX_PRBS: usize = 50;

#[derive(Debug)]
pub(crate) struct JointDetection {
    pusch: Pusch,
    load: SubframeLoad,
    channel: Channel,
    setup: PilotSetup,
    /// Expensive to compute, so it is built on the first trial.
    pilot_filters: OnceLock<PilotFilters>,
}

/// One matrix per UE, with a row per subcarrier and a column per antenna of all eNodeBs.
type Channels = Vec<Matrix>;

impl JointDetection {
    pub(crate) fn new(settings: &LinkSettings) -> Result<Self, Refusal> {
        let LinkSettings { uplink, receiver, channel, .. } = settings;
        let (users, stations) = (
            within("uplink.users", uplink.users, 1..=12)?,
            within("uplink.stations", uplink.stations, 1..=12)?,
        );
        let (pusch, load, size) = super::grant(settings, users)?;
        let width = 12 * within("pusch.prbs", pusch.band().len() / 12, 1..=MAX_PRBS)?;
        within("uplink.position", uplink.position, 0.05..=1.0)?;
        within("uplink.path_loss_exponent", uplink.path_loss_exponent, 0.0..=6.0)?;
        uplink
            .gains_db
            .iter()
            .try_for_each(|&gain| within("uplink.gains_db", gain, -100.0..=60.0).map(drop))?;
        let why = format_args!(
            "there must be {} gains: one for each UE at each eNodeB",
            users * stations
        );
        ensure([0, users * stations].contains(&uplink.gains_db.len()), "uplink.gains_db", why)?;
        if uplink.pilots == PilotDesign::Combs {
            let why = format_args!(
                "each UE needs a comb with at least two pilots: the spacing must be {users} to {}",
                width / 2
            );
            ensure(
                (users..=width / 2).contains(&uplink.comb_spacing.unwrap_or(users)),
                "uplink.comb_spacing uplink.users",
                why,
            )?;
        }
        within("uplink.shift", uplink.shift.unwrap_or(0), 0..=size.points() - 1)?;
        within("uplink.taps", uplink.taps, 1..=size.points() / 4)?;
        within("uplink.pilot_boost", uplink.pilot_boost, 0.01..=100.0)?;
        within("uplink.watched_subcarrier", uplink.watched_subcarrier.unwrap_or(0), 0..=width - 1)?;
        within("receiver.design_snr_db", receiver.design_snr_db, -20.0..=60.0)?;
        ensure(
            receiver.pilot_filter != PilotFilter::Linear || uplink.pilots == PilotDesign::Combs,
            "receiver.pilot_filter",
            "linear interpolation cannot separate cyclic shifts; set uplink.pilots = \"combs\"",
        )?;
        ensure(
            receiver.pilot_filter != PilotFilter::Ideal || uplink.boost_rule == BoostRule::Given,
            "uplink.boost_rule",
            "the ideal estimator uses no pilots, so no boost is optimal; remove uplink.boost_rule",
        )?;
        ensure(
            receiver.joint_detector != JointDetector::Zf || users <= stations * receiver.antennas,
            "receiver.joint_detector",
            "zf needs a receive antenna for each UE; add stations or antennas, or choose error-aware",
        )?;
        ensure(
            !matches!(channel.model, Model::Awgn | Model::Hst | Model::Scm),
            "channel.model",
            "the estimators assume Rayleigh taps; choose a model such as veh-a or equal-taps",
        )?;
        let channel = Channel::new(channel, 1, receiver.antennas);
        let base =
            uplink.sequence.values(pusch.pilots(0).map_err(|error| refusal("pusch.prbs", error))?);
        let setup = PilotSetup {
            taps: channel.taps(),
            base,
            fft_size: size.points(),
            data_symbols: pusch.data_symbols().len(),
        };
        Ok(Self { pusch, load, channel, setup, pilot_filters: OnceLock::new() })
    }

    /// The approximate run time of a subframe, in microseconds.
    pub(crate) fn cost(&self, LinkSettings { uplink, receiver, .. }: &LinkSettings) -> f64 {
        let (links, width) = (
            (uplink.users * uplink.stations * receiver.antennas) as f64,
            self.setup.base.len() as f64,
        );
        self.load.cost() + links * width * (1.0 + width / 500.0)
    }

    pub(crate) fn trial(&self, start: DropContext) -> Result<Trial, Error> {
        let DropContext { settings, drop_seed, .. } = start;
        let (uplink, width) = (&settings.uplink, self.setup.base.len());
        let pilot_filters = self.pilot_filters.get_or_init(|| self.setup.pilot_filters(settings));
        let inverse: Option<Arc<dyn Fft<f64>>> =
            uplink.spreads.then(|| FftPlanner::new().plan_fft_inverse(width));
        let (mut fadings, mut response) = (Vec::<Fading>::new(), Response::default());
        self.load.run(start, |SubframeContext { ms, is_fresh, coded, receiver, counts }| {
            if is_fresh {
                let rng = &mut drop_seed.rng(Purpose::Channel, ms);
                fadings =
                    (0..uplink.users * uplink.stations).map(|_| self.channel.draw(rng)).collect();
            }
            let of_user = |(ue, fadings): (usize, &[Fading])| {
                let mut gains = Vec::new();
                for (fading, mean) in fadings.iter().zip(&pilot_filters.gains) {
                    gains.extend(
                        response
                            .of_uplink(fading, width, 1e-3 * ms as f64)
                            .into_iter()
                            .map(|it| it * mean[ue].sqrt()),
                    );
                }
                Matrix::from_vec(width, gains.len() / width, gains)
            };
            let channels: Channels =
                fadings.chunks(uplink.stations).enumerate().map(of_user).collect();
            let rng = &mut drop_seed.rng(Purpose::Noise, ms);
            let estimates = pilot_filters.estimate(&channels, rng);
            pilot_filters.count(&channels, &estimates, uplink.watched_subcarrier, counts);

            // The receiver's chain is floating point, so it can also model the UEs' transmitters.
            let (mut grants, mut symbols, mut sent) = (Vec::new(), Vec::new(), Vec::new());
            for (ue, coded) in (0..).zip(coded) {
                let pusch =
                    self.pusch.clone().in_subframe((ms % 10) as usize)?.of_user(61 + ue, 0)?;
                let own = receiver.run(ModulatePusch { pusch: &pusch, coded })?;
                sent.push(if uplink.spreads {
                    receiver.run(Spread { pusch: &pusch, symbols: &own })?
                } else {
                    own.clone()
                });
                symbols.push(own);
                grants.push(pusch);
            }
            let detected = pilot_filters.detect(settings, [&channels, &estimates], &sent, rng);
            let demap = |(((mut values, detector_gains), pusch), symbols): (
                ((Vec<_>, Vec<_>), &Pusch),
                &Signal,
            )| {
                let weights = unbiased(&mut values, &detector_gains, inverse.as_deref());
                counts.add_symbols(&values, symbols.as_complex());
                receiver.run(DemapPusch {
                    pusch,
                    equalised: &SoftSymbols {
                        symbols: Signal::from_complex(values),
                        weights: Signal::from_reals(weights),
                    },
                })
            };
            detected.into_iter().zip(&grants).zip(&symbols).map(demap).collect()
        })
    }
}

impl PilotFilters {
    /// The columns of an eNodeB's antennas, among `all` antennas.
    fn antennas_of(&self, enodeb: usize, all: usize) -> Range<usize> {
        let each = all / self.gains.len();
        enodeb * each..(enodeb + 1) * each
    }

    fn estimate(&self, channels: &Channels, rng: &mut TrialRng) -> Channels {
        let (width, antennas) = channels[0].shape();
        let mut received = Matrix::from_fn(width, antennas, |k, antenna| {
            channels
                .iter()
                .zip(&self.pilots)
                .map(|(channel, pilots)| channel[(k, antenna)] * pilots[k])
                .sum()
        });
        add_noise(received.as_mut_slice(), self.noise / PILOT_SYMBOLS, rng);
        let mut estimates = channels.clone();
        for (enodeb, estimators) in self.estimators.iter().enumerate() {
            let own = self.antennas_of(enodeb, antennas);
            for (estimate, filter) in
                estimates.iter_mut().zip(estimators.iter().flat_map(|it| &it.filter))
            {
                filter.mul_to(
                    &received.columns_range(own.clone()),
                    &mut estimate.columns_range_mut(own.clone()),
                );
            }
        }
        estimates
    }

    fn count(
        &self,
        channels: &Channels,
        estimates: &Channels,
        subcarrier: Option<usize>,
        counts: &mut Counts,
    ) {
        if self.estimators[0][0].filter.is_none() {
            return;
        }
        let rows = subcarrier.map_or(0..channels[0].nrows(), |k| k..k + 1);
        let squared_errors = channels
            .iter()
            .zip(estimates)
            .map(|(a, b)| (a - b).rows_range(rows.clone()).norm_squared());
        let error = squared_errors.sum::<f64>()
            / (channels.len() * rows.len() * channels[0].ncols()) as f64;
        let theory = self.mean_mse(subcarrier, Mse::total);
        for (metric, value) in [
            ("mse_db", error),
            ("mse_over_theory", error / theory),
            ("interpolation_mse_db", self.mean_mse(subcarrier, |mse, k| mse.interpolation[k])),
            ("noise_mse_db", self.mean_mse(subcarrier, |mse, k| mse.noise[k])),
            ("degradation_db", self.degradation()),
            ("snr_loss_db", self.snr_loss()),
            ("pilot_boost", self.boost),
        ] {
            counts.add(metric, value, 1.0);
        }
        self.shift.into_iter().for_each(|shift| counts.add("shift", shift as f64, 1.0));
    }

    /// Passes the `sent` symbols through the true channels and detects them with the estimated
    /// ones. Returns each UE's detector output, in the order sent, and its gain and power per
    /// subcarrier.
    fn detect(
        &self,
        LinkSettings { receiver, uplink, .. }: &LinkSettings,
        [channels, estimates]: [&Channels; 2],
        sent: &[Signal],
        rng: &mut TrialRng,
    ) -> Vec<(Vec<Complex64>, Vec<DetectorGain>)> {
        let ((width, antennas), users) = (channels[0].shape(), 0..uplink.users);
        let clusters: Vec<(Vec<usize>, Range<usize>)> = match receiver.joint_detector {
            JointDetector::Separate => (0..uplink.stations.min(uplink.users))
                .map(|enodeb| {
                    (
                        users.clone().skip(enodeb).step_by(uplink.stations).collect(),
                        self.antennas_of(enodeb, antennas),
                    )
                })
                .collect(),
            _ => vec![(users.clone().collect(), 0..antennas)],
        };
        let (amplitude, symbols) = (self.data_energy.sqrt(), sent[0].len() / width);
        let mut noise = Matrix::zeros(antennas, symbols * width);
        add_noise(noise.as_mut_slice(), self.noise, rng);
        let mut detected = vec![(vec![Complex64::ZERO; sent[0].len()], Vec::new()); uplink.users];
        for k in 0..width {
            let channel = Matrix::from_fn(antennas, uplink.users, |antenna, ue| {
                channels[ue][(k, antenna)] * amplitude
            });
            let values = Matrix::from_fn(uplink.users, symbols, |ue, symbol| {
                sent[ue].as_complex()[symbol * width + k]
            });
            let received = channel * values + noise.columns(k * symbols, symbols);
            for (cluster, own) in &clusters {
                let known = Matrix::from_fn(own.len(), cluster.len(), |row, column| {
                    estimates[cluster[column]][(k, own.start + row)] * amplitude
                });
                let noise_and_interference = |antenna: usize| {
                    let enodeb = antenna / receiver.antennas;
                    let of_user = |ue| {
                        if cluster.contains(&ue) {
                            self.estimators[enodeb][ue].assumed_mse[k]
                        } else {
                            self.gains[enodeb][ue]
                        }
                    };
                    self.noise + self.data_energy * users.clone().map(of_user).sum::<f64>()
                };
                let is_mmse = receiver.joint_detector != JointDetector::Zf;
                let (filter, detector_gains) = filter(
                    &known,
                    &Vec::from_iter(own.clone().map(noise_and_interference)),
                    is_mmse,
                );
                let filtered = filter * received.rows_range(own.clone());
                for ((&ue, detector_gain), row) in
                    cluster.iter().zip(detector_gains).zip(filtered.row_iter())
                {
                    let (values, detector_gains) = &mut detected[ue];
                    values[k..]
                        .iter_mut()
                        .step_by(width)
                        .zip(&row)
                        .for_each(|(value, own)| *value = *own);
                    detector_gains.push(detector_gain);
                }
            }
        }
        detected
    }
}
