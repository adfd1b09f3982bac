//! Channel estimation from each kind of reference signal.

use super::bank::{bank_from_crs, bank_from_dmrs, port_power};
use super::estimator::{Estimator, from_crs, from_prb_bundles};
use super::pilot_rows::{Grids, dmrs_noise, group_by_prb};
use super::received::Received;
use super::wiener::wiener_from_dmrs;
use crate::error::{Error, require};
use crate::fixed::Signal;
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::{Cell, Scheme};
use crate::lte::schedule::{Plan, Subframe, csi_rs};
use crate::lte::signals::{Pilot, dmrs};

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
        let (channel, noise) = if chain.design.is_streaming() {
            require(symbols > 0, "the estimator needs a symbol with CRS")?;
            let state = (&std::mem::take(&mut chain.state.estimator), chain.state.agc.latest_gain);
            let (channel, (noise, next)) = fast_stage!(chain, Estimator, if grids.antennas() <= 8, |path| bank_from_crs(path, grids, state));
            chain.keep_estimator_state(next);
            (channel, noise)
        } else {
            fast_stage!(chain, Estimator, if grids.antennas() <= 8, |path| from_crs(path, grids, estimator))
        };
        chain.tap("channel", &channel);
        chain.tap("noise", &noise);
        Ok(Received { channel, noise, ..received })
    }
}

/// Estimates each layer's channel, and the noise, from a PDSCH's DMRS.
///
/// A streaming design takes the delay and Doppler spreads from the CRS, so [`EstimateFromCrs`] must
/// run first in each subframe.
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
        let measured = chain.state.estimator.measured.clone();
        require(
            measured.is_some() == chain.design.is_streaming(),
            "the CRS must be estimated first",
        )?;
        let (channel, noise) = fast_stage!(chain, Estimator, if whole.antennas() <= 8, |path| {
            if let Some(measured) = &measured {
                bank_from_dmrs(path, whole, measured, (&layers, bundle))
            } else if let Estimator::Wiener(wiener) = estimator {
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

/// Whether another UE is sent on port 8, beside a PDSCH on port 7. It is if the despread DMRS of
/// port 8 have over twice the noise variance, which is four times what noise alone gives them.
pub struct DetectCoScheduledUe<'a> {
    /// The PDSCH.
    pub plan: &'a Plan<'a>,
    /// The subframe, with the noise variance from its CRS.
    pub received: &'a Received,
}

impl Step for DetectCoScheduledUe<'_> {
    type With<'a> = DetectCoScheduledUe<'a>;
    type Output = bool;

    fn built_in(self, chain: &mut Chain) -> Result<bool, Error> {
        let Self { plan: Plan { subframe, pdsch, .. }, received } = self;
        let Scheme::Dmrs { scrambling_id, .. } = pdsch.scheme else { return Ok(false) };
        let pilots =
            dmrs(&subframe.cell, subframe.number, 1, scrambling_id, pdsch.allocation.slot(0));
        let grids = Grids::whole(subframe, &received.grids)?;
        let power = fast_stage!(chain, Estimator, if grids.antennas() <= 8, |path| port_power(path, grids, &pilots));
        Ok(power.as_reals()[0] > 2.0 * received.noise_power())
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
