//! Power-delay profiles and correlation matrices.

use std::f64::consts::PI;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;
use itertools::Itertools;

use super::settings::{ChannelSettings, Correlation, Model};
use crate::units::linear;

/// Each tap's delay in ns and power in dB. The spatial model draws its own; this is a typical draw.
#[rustfmt::skip]
fn table(model: Model) -> &'static [(u32, f64)] {
    match model {
        Model::Awgn | Model::Rayleigh | Model::Hst | Model::EqualTaps => &[(0, 0.0)],
        Model::Epa => &[(0, 0.0), (30, -1.0), (70, -2.0), (90, -3.0), (110, -8.0), (190, -17.2), (410, -20.8)],
        Model::Eva => &[
            (0, 0.0), (30, -1.5), (150, -1.4), (310, -3.6), (370, -0.6),
            (710, -9.1), (1090, -7.0), (1730, -12.0), (2510, -16.9),
        ],
        Model::Etu => &[
            (0, -1.0), (50, -1.0), (120, -1.0), (200, 0.0), (230, 0.0),
            (500, 0.0), (1600, -3.0), (2300, -5.0), (5000, -7.0),
        ],
        Model::PedA => &[(0, 0.0), (110, -9.7), (190, -19.2), (410, -22.8)],
        Model::PedB => &[(0, 0.0), (200, -0.9), (800, -4.9), (1200, -8.0), (2300, -7.8), (3700, -23.9)],
        Model::VehA => &[(0, 0.0), (310, -1.0), (710, -9.0), (1090, -10.0), (1730, -15.0), (2510, -20.0)],
        Model::VehB => &[(0, -2.5), (300, 0.0), (8900, -12.8), (12900, -10.0), (17100, -25.2), (20000, -16.0)],
        Model::UrbanMacro => &[(0, 0.0), (250, -1.08), (362, -1.86), (1037, -9.08), (2725, -15.14), (4600, -20.64)],
        Model::Scm => &[(0, 0.0), (500, -1.0), (1000, -3.0), (2000, -5.0), (3500, -10.0), (6000, -16.0)],
    }
}

/// The receiver's timing lies at the paths' mean delay, as its tracking loop would have it, but no
/// later than this after the first. Its FFT window opens 1.04 µs early, so no path is too early.
const LATEST_TIMING: f64 = 0.6e-6;

/// A delay in seconds from the receiver's timing, and a share of the power.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tap {
    pub(super) delay: f64,
    pub(super) power: f64,
}

pub(super) fn taps(model: Model) -> Vec<Tap> {
    let tap = |&(ns, db): &(u32, f64)| Tap { delay: f64::from(ns) * 1e-9, power: linear(db) };
    let cluster: &[_] = match model {
        Model::EqualTaps => &std::array::from_fn::<_, 20, _>(|n| (n as f64 / 7.68e6, 0.0)),
        Model::UrbanMacro => &[(0.0, 0.0), (12.5e-9, -2.22), (25e-9, -3.98)],
        _ => &[(0.0, 0.0)],
    };
    let split = |Tap { delay, power }| {
        cluster
            .iter()
            .map(move |(later, db)| Tap { delay: delay + later, power: power * linear(*db) })
    };
    normalised(table(model).iter().map(tap).flat_map(split).collect())
}

/// Normalises the total power to 1, and refers the delays to the receiver's timing. The first tap
/// must have delay 0.
pub(super) fn normalised(taps: Vec<Tap>) -> Vec<Tap> {
    let total: f64 = taps.iter().map(|tap| tap.power).sum();
    let timing =
        (taps.iter().map(|tap| tap.delay * tap.power).sum::<f64>() / total).min(LATEST_TIMING);
    taps.iter().map(|tap| Tap { delay: tap.delay - timing, power: tap.power / total }).collect()
}

/// A matrix that gives independent gains the correlation of TS 36.101 §B.2.3. The links run by
/// transmit antenna, then by receive antenna.
pub(super) fn correlation_root(
    settings: &ChannelSettings,
    transmit: usize,
    receive: usize,
) -> Matrix {
    let level = settings.correlation;
    let (enodeb, ue) = match level {
        Correlation::Low => (0.0, 0.0),
        Correlation::Medium => (0.3, 0.9),
        Correlation::High | Correlation::CrossPolar | Correlation::CrossPolarInterleaved => {
            (0.9, 0.9)
        }
    };
    let array = |antennas: usize, ends: f64| {
        Matrix::from_fn(antennas, antennas, |p, q| {
            let apart = p.abs_diff(q) as f64 / (antennas - 1).max(1) as f64;
            Complex64::from(ends.powf(apart * apart))
        })
    };
    // The standard's loading keeps its rounded matrices positive. For eight antennas it
    // gives only that of §B.2.3A.
    let loading = match (level, transmit, receive) {
        (Correlation::High, 4, 2)
        | (Correlation::Medium, 2, 4)
        | (Correlation::CrossPolar, 8, 2) => 1e-4,
        _ if transmit * receive >= 16 || transmit.max(receive) > 4 => 1.2e-4,
        _ => 0.0,
    };
    let links = transmit * receive;
    let product = match level {
        Correlation::CrossPolar | Correlation::CrossPolarInterleaved => {
            let (at_enodeb, at_ue) =
                (array(transmit.div_ceil(2), enodeb), array(receive.div_ceil(2), ue));
            // The pairs lie half a wavelength apart.
            let step = PI * settings.bearing_deg.to_radians().sin();
            Matrix::from_fn(links, links, |p, q| {
                let (from, to) = ([p / receive, q / receive], [p % receive, q % receive]);
                let steering = Complex64::cis(step * ((from[0] / 2) as f64 - (from[1] / 2) as f64));
                at_enodeb[(from[0] / 2, from[1] / 2)]
                    * at_ue[(to[0] / 2, to[1] / 2)]
                    * steering
                    * polarisation(from, to)
            })
        }
        _ => array(transmit, enodeb).kronecker(&array(receive, ue)),
    };
    let loaded = (product + Matrix::identity(links, links).scale(loading)).unscale(1.0 + loading);
    let root = loaded.cholesky().expect("these correlations are positive definite").unpack();
    if level != Correlation::CrossPolar {
        return root;
    }
    // The permutation P of §B.2.3A.1: at each end, all antennas of one polarisation come first.
    let by_polarisation = |count: usize| (0..count).step_by(2).chain((1..count).step_by(2));
    let order = by_polarisation(transmit).cartesian_product(by_polarisation(receive));
    root.select_rows(&Vec::from_iter(order.map(|(from, to)| from * receive + to)))
}

/// Γ of §B.2.3A.2, between two links. Before the permutation, even antennas have one polarisation
/// and odd ones the other.
fn polarisation(from: [usize; 2], to: [usize; 2]) -> f64 {
    const GAMMA: f64 = 0.3;
    match (from[0] % 2 == from[1] % 2, to.map(|antenna| antenna % 2)) {
        (_, [0, 1] | [1, 0]) => 0.0,
        (true, _) => 1.0,
        (false, [0, _]) => -GAMMA,
        (false, _) => GAMMA,
    }
}
