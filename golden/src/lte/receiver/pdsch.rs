//! From a subframe's samples to its channel estimate, and on to a PDSCH's transport blocks.

use crate::error::{Error, require};
use crate::fixed::Signal;
use crate::lte::chain::{Chain, Step};
use crate::lte::config::{Cell, FftSize, Scheme};
use crate::lte::detection::{DemapPdsch, Demapped, Detector};
use crate::lte::estimation::{
    EstimateFromCrs, EstimateFromDmrs, EstimateFromPilots, Estimator, Received,
};
use crate::lte::front_end::{Derotate, OfdmDemodulate};
use crate::lte::schedule::Plan;
use crate::lte::transport::{Combine, DecodeCombined, SoftBuffer, TransportBlock};

/// Takes a subframe through the NCO, the FFT and the estimator, which is least squares unless the
/// design is streaming.
pub struct Demodulate<'a> {
    /// The cell.
    pub cell: &'a Cell,
    /// The subframe number.
    pub subframe: usize,
    /// The number of OFDM symbols, from the first, that hold signal.
    pub symbols: usize,
    /// The FFT size, which sets the sample rate.
    pub size: FftSize,
    /// The ADC's samples from the start of the subframe, one antenna after another.
    pub samples: &'a Signal,
    /// The CFO, from [`FftSize::phase_step`].
    pub phase_step: i64,
}

impl Step for Demodulate<'_> {
    type With<'a> = Demodulate<'a>;
    type Output = Received;

    fn built_in(self, chain: &mut Chain) -> Result<Received, Error> {
        let Self { cell, subframe, symbols, size, samples, phase_step } = self;
        let derotated =
            chain.run(Derotate { samples, length: size.subframe_samples(), phase_step })?;
        let grids = chain.run(OfdmDemodulate { cell, size, samples: &derotated })?;
        chain.run(EstimateFromCrs {
            cell,
            subframe,
            symbols,
            grids,
            estimator: Estimator::LeastSquares,
        })
    }
}

/// The output of [`DecodePdsch`] for each codeword.
pub struct DecodedPdsch {
    /// The transport blocks.
    pub blocks: Vec<TransportBlock>,
    /// The LLRs and symbols that they were decoded from.
    pub demapped: Vec<Demapped>,
}

/// Decodes a PDSCH. One with DMRS gets its own channel estimate first.
pub struct DecodePdsch<'a> {
    /// The subframe, with the estimate from its CRS.
    pub received: &'a Received,
    /// The PDSCH.
    pub plan: &'a Plan<'a>,
    /// The MIMO detector.
    pub detector: Detector,
    /// A HARQ process for each codeword.
    pub buffers: &'a mut [SoftBuffer],
}

impl Step for DecodePdsch<'_> {
    type With<'a> = DecodePdsch<'a>;
    type Output = DecodedPdsch;

    fn built_in(self, chain: &mut Chain) -> Result<DecodedPdsch, Error> {
        let Self { received, plan, detector, buffers } = self;
        require(
            buffers.len() >= plan.codewords.len(),
            "there must be a soft buffer for each code word",
        )?;
        let demapped = if let Scheme::Dmrs { .. } = plan.pdsch.scheme {
            let own = if chain.design.is_streaming() {
                let (grids, estimator) = (received.grids.clone(), Estimator::LeastSquares);
                chain.run(EstimateFromDmrs { plan, grids, estimator, bundle_prbs: 1 })?
            } else {
                let own = chain.run(EstimateFromPilots {
                    received: received.clone(),
                    ports: &plan.pilots(),
                })?;
                chain.tap("dmrs_channel", &own.channel);
                own
            };
            chain.run(DemapPdsch { received: &own, plan, detector })?
        } else {
            chain.run(DemapPdsch { received, plan, detector })?
        };
        let mut blocks = Vec::new();
        for (number, (Demapped { soft, .. }, buffer)) in demapped.iter().zip(buffers).enumerate() {
            let (format, new_data) =
                (&plan.codewords[number].format, plan.pdsch.codewords[number].new_data);
            blocks.push(chain.run(Combine { format, new_data, soft, first: 0, buffer })?);
        }
        Ok(DecodedPdsch { blocks: chain.run(DecodeCombined { blocks })?, demapped })
    }
}
