//! The complex gain of one RF chain, as a function of frequency and time.

use bittrue_golden::downlink::Complex64;
use rand::RngExt;

use super::ChainSettings;
use crate::runner::TrialRng;
use crate::statistics::interpolate;
use crate::units::amplitude;

/// The limit on the gain drift.
const MAX_DRIFT_DB: f64 = 40.0;

/// A gain that is interpolated linearly in dB and degrees between knots, and is constant beyond
/// them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ChainGain {
    /// Each knot's position in the band, increasing from 0 to 1, with its gain in dB and phase in
    /// degrees.
    knots: Vec<(f64, [f64; 2])>,
    /// The drift in dB and degrees per second.
    drift: [f64; 2],
}

impl ChainGain {
    /// A gain that is constant over frequency and time.
    pub(crate) fn flat(db: f64, degrees: f64) -> Self {
        Self { knots: vec![(0.0, [db, degrees])], drift: [0.0; 2] }
    }

    /// Interpolates measured `knots`, after unwrapping their phase.
    pub(crate) fn through(mut knots: Vec<(f64, [f64; 2])>) -> Self {
        knots.sort_by(|a, b| a.0.total_cmp(&b.0));
        for next in 1..knots.len() {
            knots[next].1[1] -= 360.0 * ((knots[next].1[1] - knots[next - 1].1[1]) / 360.0).round();
        }
        Self { knots, drift: [0.0; 2] }
    }

    pub(super) fn draw(chain: &ChainSettings, rng: &mut TrialRng) -> Self {
        let mut within = |ends: [f64; 2]| ends.map(|end| end * rng.random_range(-1.0..1.0));
        let drift = within([chain.drift_db_per_s, chain.drift_deg_per_s]);
        let knot = |number: usize| {
            (
                number as f64 / (chain.knots - 1).max(1) as f64,
                within([chain.gain_db, chain.phase_deg]),
            )
        };
        Self { knots: (0..chain.knots).map(knot).collect(), drift }
    }

    pub(super) fn is_flat(&self) -> bool {
        self.knots.len() == 1
    }

    /// The gain at a `place` in the band, from 0 to 1, after drifting for this many `seconds`.
    pub(crate) fn at(&self, place: f64, seconds: f64) -> Complex64 {
        let [db, degrees] = interpolate(&self.knots, place, |&knot| knot);
        let db = db + (self.drift[0] * seconds).clamp(-MAX_DRIFT_DB, MAX_DRIFT_DB);
        Complex64::from_polar(amplitude(db), (degrees + self.drift[1] * seconds).to_radians())
    }

    /// The gain on each subcarrier of the band.
    pub(crate) fn over(&self, subcarriers: usize, seconds: f64) -> Vec<Complex64> {
        (0..subcarriers)
            .map(|k| self.at(k as f64 / (subcarriers - 1).max(1) as f64, seconds))
            .collect()
    }
}
