//! Estimation and removal of a transmission point's timing offset, as a phase slope over the DMRS.

use crate::dsp::{TURN, argument, derotate_by};
use crate::error::{Error, require};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::{Cell, signed_bin};
use crate::lte::estimation::{Grids, group_by_prb};
use crate::lte::schedule::Plan;
use crate::lte::signals::Pilot;

/// The phase decrease per subcarrier, in 2⁻³² of a turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slope(i64);

impl Slope {
    /// A slope of `angle` per subcarrier, in 2⁻³² of a turn.
    pub fn new(angle: i64) -> Self {
        Self(angle)
    }

    /// The slope that a delay of `seconds` causes.
    pub fn of_delay(seconds: f64) -> Self {
        Self((seconds * 15e3 * TURN as f64).round() as i64)
    }

    /// The inverse of `of_delay`.
    pub fn delay(self) -> f64 {
        self.0 as f64 / (15e3 * TURN as f64)
    }
}

/// Which pairs of pilots measure a slope, and how they are combined.
#[derive(Clone, Copy, Debug)]
pub struct SlopeEstimator {
    /// The distance in subcarriers within a pair. A phase step of more than π over it aliases.
    pub spacing: usize,
    /// The PRB bundle size. Both pilots of a pair lie in one bundle, so that they share a precoder.
    pub bundle: usize,
    /// Whether to take the mean of the pairs' angles, and not the angle of their sum.
    pub averages_angles: bool,
}

impl SlopeEstimator {
    /// The pairs among `pilots`, each within one symbol.
    pub fn pairs(self, pilots: &[Pilot]) -> Vec<[Pilot; 2]> {
        let mut pairs = Vec::new();
        for mut group in group_by_prb(pilots, self.bundle.max(1)) {
            group.sort_by_key(|pilot| pilot.element);
            for &lower in &group {
                let mut place = lower.element;
                place.subcarrier += self.spacing;
                let upper = group.binary_search_by_key(&place, |pilot| pilot.element);
                pairs.extend(upper.map(|upper| [lower, group[upper]]));
            }
        }
        pairs
    }
}

/// Estimates the phase slope from a PDSCH's DMRS.
pub struct EstimateSlope<'a> {
    /// The PDSCH, which has one layer.
    pub plan: &'a Plan<'a>,
    /// Each antenna's received grid.
    pub grids: &'a Signal,
    /// Which pilots are compared.
    pub estimator: SlopeEstimator,
}

impl Step for EstimateSlope<'_> {
    type With<'a> = EstimateSlope<'a>;
    type Output = Slope;

    fn built_in(self, chain: &mut Chain) -> Result<Slope, Error> {
        let Self { plan, grids, estimator } = self;
        let (layers, cell) = (plan.pdsch.dmrs(plan.subframe), &plan.subframe.cell);
        require(layers.len() == 1, "a timing offset is measured on the DMRS of one layer")?;
        let pairs = estimator.pairs(&layers[0]);
        require(
            estimator.spacing > 0 && !pairs.is_empty(),
            "no two pilots of a bundle are so far apart",
        )?;
        let grids = Grids::whole(plan.subframe, grids)?;
        let is_short = grids.values.len() <= 2 * cell.elements();
        let slope = fast_stage!(chain, CellSearch, if is_short, |path| {
            Signal::of_integers([slope(path, grids, &pairs, estimator)])
        });
        chain.tap("slope", &slope);
        Ok(Slope(slope.as_reals()[0] as i64))
    }
}

/// Removes a phase slope from the grids. Detection is invariant to a phase that is common to the
/// received value and the channel, so the slope need not be restored after channel estimation.
pub struct RemoveSlope<'a> {
    /// The cell.
    pub cell: &'a Cell,
    /// Each antenna's received grid.
    pub grids: &'a Signal,
    /// The slope to remove.
    pub slope: Slope,
}

impl Step for RemoveSlope<'_> {
    type With<'a> = RemoveSlope<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { cell, grids, slope } = self;
        let subcarriers = cell.bandwidth.subcarriers();
        let level = fast_stage!(chain, Nco, |path| {
            let turn = |k| derotate_by(path, Iq::one(), -slope.0 * signed_bin(subcarriers, k));
            let (turns, values) =
                (Vec::from_iter((0..subcarriers).map(turn)), path.port(grids, path.words.fft));
            path.write_iq(
                values.iq_values().zip(turns.iter().cycle()).map(|(a, &b)| a * b),
                path.words.fft,
            )
        });
        chain.tap("level_grid", &level);
        Ok(level)
    }
}

fn slope<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    pairs: &[[Pilot; 2]],
    estimator: SlopeEstimator,
) -> i64 {
    let values = &path.port(grids.values, path.words.fft);
    let products = (0..grids.antennas()).flat_map(|antenna| {
        pairs.iter().map(move |pair| {
            let [lower, upper] =
                pair.map(|pilot| grids.least_squares(path, values, antenna, &[pilot]));
            lower * upper.conj()
        })
    });
    let (sum, count) = match estimator.averages_angles {
        true => (products.map(argument).sum(), grids.antennas() * pairs.len()),
        false => (argument(products.sum()), 1),
    };
    sum / (count * estimator.spacing) as i64
}
