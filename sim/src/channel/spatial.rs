//! The spatial channel model's urban macro cell, TR 25.996 §5.3.1, with a mean angle spread of 15°.
//!
//! The antennas are isotropic unless a sector weights them, and lie in linear arrays. Path loss and shadowing are left to the SNR.

use std::f64::consts::TAU;

use bittrue_golden::downlink::Complex64;
use rand::seq::SliceRandom;
use rand::{Rng, RngExt};
use rand_distr::{Exp1, StandardNormal};

use super::fading::Path;
use super::profile::{Tap, normalised};
use crate::units::{amplitude, decibels, linear};

const PATHS: usize = 6;
/// Table 5.1: the mean and σ of log10 of the delay spread in seconds and of the angle spread in
/// degrees, their correlation, and the ratios r_DS and r_AS.
const DELAY_SPREAD: (f64, f64) = (-6.18, 0.18);
const ANGLE_SPREAD: (f64, f64) = (1.18, 0.21);
const SPREAD_CORRELATION: f64 = 0.5;
const DELAY_RATIO: f64 = 1.7;
const ANGLE_RATIO: f64 = 1.3;
const PATH_SHADOWING_DB: f64 = 3.0;
/// Table 5.2: the subpath offsets in degrees for a 2° spread at the eNodeB, each used with both
/// signs. The UE's spread is 35°.
const OFFSETS: [f64; 10] =
    [0.0894, 0.2826, 0.4984, 0.7431, 1.0257, 1.3594, 1.7688, 2.2961, 3.0389, 4.3101];
const UE_SPREAD_RATIO: f64 = 35.0 / 2.0;
/// The UE lies within this many degrees of the eNodeB's broadside.
const HALF_SECTOR: f64 = 60.0;
const UE_SPACING: f64 = 0.5;

/// A sector's antenna pattern (§4.5.1), and the UE's angle in it.
#[derive(Clone, Copy)]
pub(crate) struct Sector {
    pub(crate) angle_deg: f64,
    pub(crate) beamwidth_deg: f64,
    pub(crate) backlobe_db: f64,
}

impl Sector {
    /// The amplitude gain at `degrees` from boresight.
    pub(super) fn amplitude(self, degrees: f64) -> f64 {
        amplitude(-pattern_loss_db(degrees, self.beamwidth_deg, self.backlobe_db))
    }
}

/// The attenuation of 3GPP's parabolic antenna pattern at `degrees` from boresight.
pub(crate) fn pattern_loss_db(degrees: f64, beamwidth_deg: f64, max_loss_db: f64) -> f64 {
    let off = (degrees + 180.0).rem_euclid(360.0) - 180.0;
    (12.0 * (off / beamwidth_deg).powi(2)).min(max_loss_db)
}

/// One realisation, with `antennas` at the eNodeB and the UE. The eNodeB's are `spacing`
/// wavelengths apart. The UE lies at `bearing` degrees or at random, and `weight` gives a subpath's
/// gain from its angle of departure.
pub(super) fn urban_macro(
    antennas: [usize; 2],
    spacing: f64,
    (bearing, mut weight): (Option<f64>, impl FnMut(f64) -> Complex64),
    rng: &mut impl Rng,
) -> Vec<Path> {
    let [x, other]: [f64; 2] = [(); 2].map(|()| rng.sample(StandardNormal));
    let y = SPREAD_CORRELATION * x + (1.0 - SPREAD_CORRELATION.powi(2)).sqrt() * other;
    let taps = draw_taps(10f64.powf(DELAY_SPREAD.0 + DELAY_SPREAD.1 * x), rng);
    let width = ANGLE_RATIO * 10f64.powf(ANGLE_SPREAD.0 + ANGLE_SPREAD.1 * y);
    // Later paths leave further from the line of sight.
    let mut departures = [(); PATHS].map(|()| width * rng.sample::<f64, _>(StandardNormal));
    departures.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    let bearing = bearing.unwrap_or_else(|| rng.random_range(-HALF_SECTOR..HALF_SECTOR));
    let [facing, heading] = [(); 2].map(|()| rng.random_range(0.0..360.0));

    let offsets: Vec<_> = OFFSETS.iter().flat_map(|&offset| [offset, -offset]).collect();
    let path = |(tap, departure): (Tap, f64)| {
        let width = 104.12 * (1.0 - (-0.2175 * decibels(tap.power).abs()).exp());
        let arrival = facing + width * rng.sample::<f64, _>(StandardNormal);
        let mut partners = offsets.clone();
        partners.shuffle(rng);
        let (mut shifts, mut amplitudes) = (Vec::new(), Vec::new());
        for (offset, partner) in offsets.iter().zip(partners) {
            let (aod, aoa) = (bearing + departure + offset, arrival + UE_SPREAD_RATIO * partner);
            let (size, phase) = ((tap.power / offsets.len() as f64).sqrt(), rng.random::<f64>());
            let steps = [spacing * aod.to_radians().sin(), UE_SPACING * aoa.to_radians().sin()];
            let weight = weight(aod);
            shifts.push((aoa - heading).to_radians().cos());
            amplitudes.extend((0..antennas[0] * antennas[1]).map(|link| {
                let turns =
                    (link / antennas[1]) as f64 * steps[0] + (link % antennas[1]) as f64 * steps[1];
                weight * Complex64::from_polar(size, TAU * (phase + turns))
            }));
        }
        Path { delay: tap.delay, shifts, amplitudes }
    };
    taps.into_iter().zip(departures).map(path).collect()
}

fn draw_taps(spread: f64, rng: &mut impl Rng) -> Vec<Tap> {
    let mut delays = [(); PATHS].map(|()| DELAY_RATIO * spread * rng.sample::<f64, _>(Exp1));
    delays.sort_by(f64::total_cmp);
    let tap = |delay: &f64| {
        let (delay, shadowing) =
            (delay - delays[0], PATH_SHADOWING_DB * rng.sample::<f64, _>(StandardNormal));
        let power = (-delay * (DELAY_RATIO - 1.0) / (DELAY_RATIO * spread)).exp();
        Tap { delay, power: power * linear(shadowing) }
    };
    normalised(delays.iter().map(tap).collect())
}
