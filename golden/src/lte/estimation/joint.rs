//! Joint estimation of several cells' channels from colliding DMRS.

use nalgebra::DVector;
use num_complex::Complex64;

use super::interpolation::{Edges, Interpolator};
use super::pilot_rows::{Grids, PilotRow, band_of, dmrs_noise, group_by_prb};
use super::received::Received;
use crate::error::Error;
use crate::fixed::{Datapath, Iq, Signal};
use crate::lte::chain::{Chain, Step};
use crate::lte::config::{Cell, Matrix, PRB};
use crate::lte::schedule::Plan;
use crate::lte::signals::Pilot;

/// Regularises the least-squares fit, in case two cells send the same pilots.
const RIDGE: f64 = 1e-9;

/// Estimates the channel of a single-layer PDSCH, followed by those of other cells. Float only.
pub struct EstimateJointly<'a> {
    /// The PDSCH.
    pub plan: &'a Plan<'a>,
    /// Each antenna's received grid.
    pub grids: Signal,
    /// The cells whose DMRS collide with the PDSCH's.
    pub others: &'a [Cell],
    /// The PRB bundle size: the number of PRBs that share a precoder.
    pub bundle_prbs: usize,
}

impl Step for EstimateJointly<'_> {
    type With<'a> = EstimateJointly<'a>;
    type Output = Received;

    fn built_in(self, chain: &mut Chain) -> Result<Received, Error> {
        let Self { plan, grids, others, bundle_prbs } = self;
        let (cells, whole) = (plan.colliding_dmrs(others)?, Grids::whole(plan.subframe, &grids)?);
        let path = &Datapath::<f64>::new(*chain.design.words());
        let noise = Signal::from_reals([dmrs_noise(path, whole, &cells[..1])]);
        let channel = fit_jointly(path, whole, &cells, bundle_prbs.max(1));
        Received::with_estimate(plan.subframe, grids, channel, noise)
    }
}

/// One joint least-squares fit of all the `cells`' channels in each PRB, placed at the PRB's centre
/// and then interpolated within the bundle.
fn fit_jointly(path: &Datapath<f64>, grids: Grids, cells: &[Vec<Pilot>], bundle: usize) -> Signal {
    let (cell, antennas) = (grids.cell, grids.antennas());
    let blocks: Vec<_> = cells.iter().map(|pilots| group_by_prb(pilots, 1)).collect();
    let fit = |(number, own): (usize, &Vec<Pilot>)| {
        let sent = Matrix::from_fn(own.len(), cells.len(), |at, of| blocks[of][number][at].value);
        let received = Matrix::from_fn(own.len(), antennas, |at, antenna| {
            grids.values.as_complex()[antenna * cell.elements() + own[at].element.index(cell)]
        });
        let ridge = Matrix::from_diagonal(&DVector::repeat(cells.len(), RIDGE.into()));
        let factors = (sent.ad_mul(&sent) + ridge).cholesky().expect("the ridge keeps it positive");
        (band_of(own).start + PRB / 2, factors.solve(&sent.ad_mul(&received)))
    };
    let fits: Vec<_> = blocks[0].iter().enumerate().map(fit).collect();
    let mut interpolator = Interpolator::new(path, cell, Edges::Hold);
    let mut channel = vec![Iq::default(); cells.len() * grids.values.len()];
    for group in fits.chunk_by(|a, b| a.0 / (PRB * bundle) == b.0 / (PRB * bundle)) {
        let band = group[0].0 - PRB / 2..group[group.len() - 1].0 + PRB / 2;
        for (link, grid) in channel.chunks_mut(cell.elements()).enumerate() {
            let point = |(centre, gains): &(usize, Matrix)| {
                let Complex64 { re, im } = gains[(link / antennas, link % antennas)];
                (*centre, Iq::new(re, im))
            };
            let (subcarriers, values) = group.iter().map(point).unzip();
            interpolator.fill(grid, &[PilotRow { symbol: 0, subcarriers, values }], band.clone());
        }
    }
    Signal::of_iq(channel, path.words.channel)
}
