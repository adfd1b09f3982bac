//! The chain's entries to the estimators of `interpolation`, and to the CSI-RS alone.

use super::estimator::crs_noise;
use super::interpolation::{fit_jointly, interpolate};
use super::pilot_rows::{Grids, by_block, dmrs_noise};
use crate::error::{Error, require};
use crate::fixed::{Datapath, Signal};
use crate::lte::chain::{Chain, fast_stage};
use crate::lte::config::{Cell, Subframe};
use crate::lte::receiver::Received;
use crate::lte::schedule::Plan;
use crate::lte::signals::csi_rs;

impl Chain {
    /// Each CRS port's channel, by straight lines between its pilots.
    #[doc(hidden)]
    pub fn interpolate_crs(
        &mut self,
        subframe: &Subframe,
        values: Signal,
    ) -> Result<Received, Error> {
        let (cell, grids) = (&subframe.cell, Grids::whole(subframe, &values)?);
        let ports: Vec<_> = (0..cell.ports.count()).map(|port| subframe.crs(port)).collect();
        let (channel, noise) = fast_stage!(self, Estimator, if grids.antennas() <= 8, |path| {
            let (noise, _) = crs_noise(path, &grids.crs_rows(path, 0));
            (interpolate(path, grids, &ports, cell.bandwidth.prbs()), path.write([noise], path.words.noise))
        });
        self.tap("channel", &channel);
        Received::with_estimate(subframe, values, channel, noise)
    }

    /// The same for the one layer of `plan` and its DMRS, in groups of `bundle` resource blocks.
    #[doc(hidden)]
    pub fn interpolate_dmrs(
        &mut self,
        plan: &Plan,
        values: Signal,
        bundle: usize,
    ) -> Result<Received, Error> {
        let (layers, grids) =
            (plan.pdsch.dmrs(plan.subframe), Grids::whole(plan.subframe, &values)?);
        require(layers.len() == 1, "plain interpolation takes the DMRS of one layer")?;
        let (channel, noise) = fast_stage!(self, Estimator, if grids.antennas() <= 8, |path| {
            let noise = path.write([dmrs_noise(path, grids, &layers)], path.words.noise);
            (interpolate(path, grids, &layers, bundle.max(1)), noise)
        });
        self.tap("dmrs_channel", &channel);
        Received::with_estimate(plan.subframe, values, channel, noise)
    }

    /// That channel, and after it those of the `others`, whose DMRS lies on its own. In float.
    #[doc(hidden)]
    pub fn estimate_jointly(
        &self,
        plan: &Plan,
        values: Signal,
        others: &[Cell],
        bundle: usize,
    ) -> Result<Received, Error> {
        let (cells, grids) = (plan.pilots_among(others)?, Grids::whole(plan.subframe, &values)?);
        let path = &Datapath::<f64>::new(*self.design.words());
        let noise = Signal::from_reals([dmrs_noise(path, grids, &cells[..1])]);
        let channel = fit_jointly(path, grids, &cells, bundle.max(1));
        Received::with_estimate(plan.subframe, values, channel, noise)
    }

    /// The channel at the CSI-RS of `subframe`, by resource block, antenna and port.
    #[doc(hidden)]
    pub fn measure_csi_rs(
        &mut self,
        subframe: &Subframe,
        values: &Signal,
    ) -> Result<Signal, Error> {
        let grids = Grids::whole(subframe, values)?;
        let ports: Vec<_> = csi_rs(subframe).iter().map(|pilots| by_block(pilots, 1)).collect();
        Ok(fast_stage!(self, Estimator, |path| {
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
