//! The paths' gains over time.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;
use rand::{Rng, RngExt};

use super::profile::{Tap, correlation_root, taps};
use super::settings::{ChannelSettings, Correlation, Model, Timing};
use super::spatial::{Sector, urban_macro};
use crate::awgn::complex_normal;

/// The rays of a Rayleigh tap. Their amplitudes are Gaussian and their directions uniform, so over
/// many draws the gain is exactly Gaussian and its autocorrelation exactly J0, however few they are.
const RAYS: usize = 16;

/// TS 36.101 Table B.3-1: Ds and Dmin in metres, and the speed v in m/s.
const HST_SITE_DISTANCE: f64 = 300.0;
const HST_TRACK_DISTANCE: f64 = 2.0;
const HST_SPEED: f64 = 300.0 / 3.6;

/// A channel model between two arrays.
#[derive(Clone, Debug)]
pub struct Channel {
    settings: ChannelSettings,
    transmit: usize,
    receive: usize,
    taps: Vec<Tap>,
    /// The Cholesky factor of the spatial correlation matrix, or `None` without correlation.
    root: Option<Matrix>,
}

impl Channel {
    /// From `transmit` antennas to `receive`, each 1 to 8.
    pub fn new(settings: &ChannelSettings, transmit: usize, receive: usize) -> Self {
        let is_correlated = settings.correlation != Correlation::Low;
        let root = is_correlated.then(|| correlation_root(settings, transmit, receive));
        Self { settings: settings.clone(), transmit, receive, taps: taps(settings.model), root }
    }

    /// The maximum Doppler shift in Hz.
    pub fn doppler_hz(&self) -> f64 {
        match self.settings.model {
            Model::Awgn => 0.0,
            Model::Hst => self.settings.doppler_hz.unwrap_or(750.0),
            _ => self.settings.doppler_hz.unwrap_or(5.0),
        }
    }

    /// From the first path to the last, in seconds from the receiver's timing.
    pub fn delays(&self) -> Range<f64> {
        let lead = self.lead(self.taps[0].delay);
        self.taps[0].delay + lead..self.taps[self.taps.len() - 1].delay + lead
    }

    /// How much earlier than at the mean delay the receiver's timing is, for this `first` path.
    fn lead(&self, first: f64) -> f64 {
        if self.settings.timing == Timing::FirstPath { -first } else { 0.0 }
    }

    /// The approximate fraction of the power that becomes ISI and ICI, where delays within
    /// `isi_free` (in seconds) cause no ISI. The per-subcarrier model omits it.
    pub fn self_interference(&self, isi_free: Range<f64>) -> f64 {
        let lead = self.lead(self.taps[0].delay);
        let beyond = |delay: f64| (delay - delay.clamp(isi_free.start, isi_free.end)).abs();
        let leaked = self.taps.iter().map(|tap| 2.0 * tap.power * beyond(tap.delay + lead) * 15e3);
        leaked.sum::<f64>() + (PI * self.doppler_hz() / 15e3).powi(2) / 3.0
    }

    /// One realisation.
    pub fn draw(&self, rng: &mut impl Rng) -> Fading {
        self.draw_towards(None, rng, |_| Complex64::ONE)
    }

    /// One realisation from a `sector`, including its antenna pattern. In the SCM, sectors that
    /// draw from copies of one `site` generator share delays and angles, and draw only their phases
    /// from `own`.
    pub(crate) fn draw_for(
        &self,
        sector: Sector,
        site: &mut impl Rng,
        own: &mut impl Rng,
    ) -> Fading {
        if self.settings.model == Model::Scm {
            let weight = |degrees| {
                Complex64::from_polar(sector.amplitude(degrees), TAU * own.random::<f64>())
            };
            return self.draw_towards(Some(sector.angle_deg), site, weight);
        }
        let (mut fading, amplitude) = (self.draw(own), sector.amplitude(sector.angle_deg));
        fading
            .paths
            .iter_mut()
            .flat_map(|path| &mut path.amplitudes)
            .for_each(|it| *it *= amplitude);
        fading
    }

    /// Each tap's delay in seconds from the receiver's timing, and its share of the power.
    pub(crate) fn taps(&self) -> Vec<(f64, f64)> {
        self.taps.iter().map(|tap| (tap.delay + self.lead(self.taps[0].delay), tap.power)).collect()
    }

    /// `bearing` and `weight` are those of `urban_macro`.
    fn draw_towards(
        &self,
        bearing: Option<f64>,
        rng: &mut impl Rng,
        weight: impl FnMut(f64) -> Complex64,
    ) -> Fading {
        let (links, doppler_hz) = (self.transmit * self.receive, self.doppler_hz());
        let paths = match self.settings.model {
            Model::Awgn | Model::Hst => vec![self.line_of_sight()],
            Model::Scm => urban_macro(
                [self.transmit, self.receive],
                self.settings.antenna_spacing,
                (bearing, weight),
                rng,
            ),
            _ => self.taps.iter().map(|&tap| self.rayleigh(tap, rng)).collect(),
        };
        let is_hst = self.settings.model == Model::Hst;
        let hst_start = is_hst.then(|| rng.random::<f64>() * 2.0 * HST_SITE_DISTANCE / HST_SPEED);
        let lead = self.lead(paths[0].delay);
        Fading { paths, links, receive: self.receive, doppler_hz, hst_start }.delayed(lead)
    }

    /// Unit gains with orthogonal columns, or rows. For two antennas at each end it is
    /// [1, j; 1, -j], as in TS 36.101 §B.1.
    fn line_of_sight(&self) -> Path {
        let size = self.transmit.max(self.receive) as f64;
        let gain = |link: usize| {
            let (from, to) = ((link / self.receive) as f64, (link % self.receive) as f64);
            Complex64::cis(TAU * from * (to / size + 0.25))
        };
        let amplitudes = (0..self.transmit * self.receive).map(gain).collect();
        Path { delay: 0.0, shifts: vec![1.0], amplitudes }
    }

    fn rayleigh(&self, tap: Tap, rng: &mut impl Rng) -> Path {
        let shifts = (0..RAYS)
            .map(|ray| (PI * (ray as f64 + rng.random::<f64>()) / RAYS as f64).cos())
            .collect();
        let sigma = (tap.power / RAYS as f64).sqrt();
        let independent =
            Matrix::from_fn(self.transmit * self.receive, RAYS, |_, _| complex_normal(rng) * sigma);
        let amplitudes = match &self.root {
            Some(root) => root * independent,
            None => independent,
        };
        Path { delay: tap.delay, shifts, amplitudes: amplitudes.as_slice().into() }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Path {
    /// Seconds from the receiver's timing.
    pub(super) delay: f64,
    /// Each ray's Doppler shift, as a fraction of the maximum.
    pub(super) shifts: Vec<f64>,
    /// By ray, then by link.
    pub(super) amplitudes: Vec<Complex64>,
}

/// A realisation of a channel, for all time. Its links run by transmit antenna, then by receive antenna.
#[derive(Clone, Debug)]
pub struct Fading {
    paths: Vec<Path>,
    pub(super) links: usize,
    pub(super) receive: usize,
    pub(super) doppler_hz: f64,
    /// For HST: the time along the trajectory at simulation time 0.
    hst_start: Option<f64>,
}

impl Fading {
    /// Adds `seconds` to every path delay.
    pub fn delayed(mut self, seconds: f64) -> Self {
        self.paths.iter_mut().for_each(|path| path.delay += seconds);
        self
    }

    /// Whether linear interpolation over `seconds` has an error below -70 dB.
    pub(super) fn is_slow(&self, seconds: f64) -> bool {
        TAU * self.doppler_hz * seconds < 0.04
    }

    /// Roughly the memory that it takes, with its gains at two instants.
    pub(crate) fn bytes(&self) -> usize {
        let of_path = |path: &Path| {
            let gains = 2 * self.links * size_of::<Complex64>();
            size_of::<Path>() + size_of_val(&*path.shifts) + size_of_val(&*path.amplitudes) + gains
        };
        self.paths.iter().map(of_path).sum()
    }

    /// Each path's delay, in seconds from the receiver's timing.
    pub fn delays(&self) -> Vec<f64> {
        self.paths.iter().map(|path| path.delay).collect()
    }

    /// The gains at a time in seconds, by path and then by link.
    pub fn gains(&self, time: f64) -> Vec<Complex64> {
        let time = self.hst_start.map_or(time, |start| hst_doppler_integral(start + time));
        let mut gains = vec![Complex64::ZERO; self.paths.len() * self.links];
        for (path, gains) in self.paths.iter().zip(gains.chunks_mut(self.links)) {
            for (shift, amplitudes) in path.shifts.iter().zip(path.amplitudes.chunks(self.links)) {
                let turn = Complex64::cis(TAU * self.doppler_hz * shift * time);
                gains
                    .iter_mut()
                    .zip(amplitudes)
                    .for_each(|(gain, amplitude)| *gain += amplitude * turn);
            }
        }
        gains
    }
}

/// The integral of cos θ(t) of TS 36.101 §B.3, to which the HST Doppler phase is proportional.
fn hst_doppler_integral(time: f64) -> f64 {
    let travelled = (HST_SPEED * time).rem_euclid(2.0 * HST_SITE_DISTANCE);
    let distance = |along: f64| along.hypot(HST_TRACK_DISTANCE);
    let nearer = if travelled <= HST_SITE_DISTANCE {
        distance(HST_SITE_DISTANCE / 2.0) - distance(HST_SITE_DISTANCE / 2.0 - travelled)
    } else {
        distance(travelled - 1.5 * HST_SITE_DISTANCE) - distance(HST_SITE_DISTANCE / 2.0)
    };
    nearer / HST_SPEED
}
