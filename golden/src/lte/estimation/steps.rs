//! Channel estimation from each kind of reference signal.

use super::estimator::{Estimator, from_crs, from_prb_bundles};
use super::pilot_rows::{Grids, dmrs_noise, group_by_prb};
use super::received::Received;
use super::wiener::wiener_from_dmrs;
use crate::error::{Error, require};
use crate::fixed::Signal;
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::Cell;
use crate::lte::schedule::{Plan, Subframe, csi_rs};
use crate::lte::signals::Pilot;

/// Estimates each CRS port's channel, and the noise.
pub struct EstimateFromCrs<'a> {
    /// The cell.
    pub cell: &'a Cell,
    /// The subframe number.
    pub subframe: usize,
    /// The number of OFDM symbols, from the first, that have CRS.
    pub symbols: usize,
    /// Each antenna's received grid.
    pub grids: Signal,
    /// How the pilots are interpolated.
    pub estimator: Estimator<'a>,
}

impl<'a> EstimateFromCrs<'a> {
    /// For all the CRS of `subframe`.
    pub fn of(subframe: &'a Subframe, grids: Signal, estimator: Estimator<'a>) -> Self {
        let Subframe { cell, number, .. } = subframe;
        Self { cell, subframe: *number, symbols: subframe.crs_symbols(), grids, estimator }
    }
}

impl Step for EstimateFromCrs<'_> {
    type With<'a> = EstimateFromCrs<'a>;
    type Output = Received;

    fn built_in(self, chain: &mut Chain) -> Result<Received, Error> {
        let Self { cell, subframe, symbols, grids, estimator } = self;
        let received = Received::new(cell, subframe, symbols, grids)?;
        let grids = received.grids();
        let (channel, noise) = fast_stage!(chain, Estimator, if grids.antennas() <= 8, |path| {
            from_crs(path, grids, estimator)
        });
        chain.tap("channel", &channel);
        chain.tap("noise", &noise);
        Ok(Received { channel, noise, ..received })
    }
}

/// Estimates each layer's channel, and the noise, from a PDSCH's DMRS.
pub struct EstimateFromDmrs<'a> {
    /// The PDSCH.
    pub plan: &'a Plan<'a>,
    /// Each antenna's received grid.
    pub grids: Signal,
    /// How the pilots are interpolated.
    pub estimator: Estimator<'a>,
    /// The PRB bundle size: the number of PRBs that share a precoder.
    pub bundle_prbs: usize,
}

impl Step for EstimateFromDmrs<'_> {
    type With<'a> = EstimateFromDmrs<'a>;
    type Output = Received;

    fn built_in(self, chain: &mut Chain) -> Result<Received, Error> {
        let Self { plan, grids, estimator, bundle_prbs } = self;
        let (layers, bundle) = (plan.pdsch.dmrs(plan.subframe), bundle_prbs.max(1));
        require(!layers.is_empty(), "this PDSCH has no DMRS")?;
        let fits = layers.len() == 1 || !matches!(estimator, Estimator::Linear);
        require(fits, "the linear estimator supports the DMRS of one layer only")?;
        let whole = Grids::whole(plan.subframe, &grids)?;
        let (channel, noise) = fast_stage!(chain, Estimator, if whole.antennas() <= 8, |path| {
            if let Estimator::Wiener(wiener) = estimator {
                wiener_from_dmrs(path, whole, wiener, (&layers, bundle))
            } else {
                let noise = path.write([dmrs_noise(path, whole, &layers)], path.words.noise);
                (from_prb_bundles(path, whole, &layers, estimator, bundle), noise)
            }
        });
        chain.tap("dmrs_channel", &channel);
        Received::with_estimate(plan.subframe, grids, channel, noise)
    }
}

/// LS estimation in each PRB alone, from the DMRS or CSI-RS. It replaces the channel of `received`
/// by those ports' channels, and keeps its noise variance.
pub struct EstimateFromPilots<'a> {
    /// The subframe.
    pub received: Received,
    /// Each port's pilots.
    pub ports: &'a [Vec<Pilot>],
}

impl Step for EstimateFromPilots<'_> {
    type With<'a> = EstimateFromPilots<'a>;
    type Output = Received;

    fn built_in(self, chain: &mut Chain) -> Result<Received, Error> {
        let Self { received, ports } = self;
        let channel = fast_stage!(chain, Estimator, |path| {
            from_prb_bundles(path, received.grids(), ports, Estimator::LeastSquares, 1)
        });
        Ok(Received { channel, ..received })
    }
}

/// The channel at the CSI-RS, by resource block, antenna and port.
pub struct MeasureCsiRs<'a> {
    /// The subframe.
    pub subframe: &'a Subframe,
    /// Each antenna's received grid.
    pub grids: &'a Signal,
}

impl Step for MeasureCsiRs<'_> {
    type With<'a> = MeasureCsiRs<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { subframe, grids } = self;
        let (values, grids) = (grids, Grids::whole(subframe, grids)?);
        let ports: Vec<_> = csi_rs(subframe).iter().map(|pilots| group_by_prb(pilots, 1)).collect();
        Ok(fast_stage!(chain, Estimator, |path| {
            let (values, mut gains) = (path.port(values, path.words.fft), Vec::new());
            for prb in 0..subframe.cell.bandwidth.prbs() {
                for antenna in 0..grids.antennas() {
                    gains.extend(
                        ports
                            .iter()
                            .map(|it| grids.least_squares(path, &values, antenna, &it[prb])),
                    );
                }
            }
            Signal::of_iq(gains, path.words.channel)
        }))
    }
}
