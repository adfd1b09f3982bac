//! From a PDSCH's REs to the descrambled LLRs of its codewords.

use super::demapper::Demap;
use super::detector::{Detector, Equalise, SoftSymbols};
use super::maximum_likelihood::DetectMl;
use super::observation::Observation;
use crate::error::Error;
use crate::fixed::Signal;
use crate::lte::chain::{Chain, Step};
use crate::lte::estimation::Received;
use crate::lte::schedule::Plan;
use crate::lte::signals::gold;

/// One codeword after detection.
pub struct Demapped {
    /// The descrambled LLRs.
    pub soft: Signal,
    /// The equalised symbols; `None` with ML detection, which gives LLRs directly.
    pub symbols: Option<Signal>,
    /// Each symbol's SINR, as a linear ratio.
    pub weights: Option<Signal>,
}

/// Detects, demaps and descrambles each codeword.
pub struct DemapPdsch<'a> {
    /// The subframe, with the channel of the ports that the PDSCH is sent on.
    pub received: &'a Received,
    /// The PDSCH.
    pub plan: &'a Plan<'a>,
    /// The MIMO detector.
    pub detector: Detector,
}

impl Step for DemapPdsch<'_> {
    type With<'a> = DemapPdsch<'a>;
    type Output = Vec<Demapped>;

    fn built_in(self, chain: &mut Chain) -> Result<Vec<Demapped>, Error> {
        let Self { received, plan, detector } = self;
        received.check_subframe(plan.subframe)?;
        let (precoding, count) = (plan.receiver_precoding(), plan.elements.len());
        let (observation, layers) =
            (Observation::of(received, &plan.elements, &precoding), precoding.scheme.streams());
        if detector != Detector::MaximumLikelihood || layers == 1 {
            let equalised = chain.run(Equalise { observation: &observation, detector })?;
            return demap_equalised(chain, plan, equalised);
        }
        let of_layers =
            plan.codewords.iter().flat_map(|it| it.layers.clone().map(|_| it.format.modulation));
        let of_layers: Vec<_> = of_layers.collect();
        let bit = |layer: usize| of_layers[..layer].iter().map(|it| it.bits()).sum();
        let bits: Vec<_> =
            plan.codewords.iter().map(|it| bit(it.layers.start)..bit(it.layers.end)).collect();
        let all = chain
            .run(DetectMl { observation: &observation, layers: &of_layers })?
            .split(count, &bits);
        let demapped = all.into_iter().map(|soft| Demapped { soft, symbols: None, weights: None });
        Ok(descrambled(chain, plan, demapped.collect()))
    }
}

/// [`DemapPdsch`] for one layer, but each symbol is multiplied by its weight, and all weights
/// become 1. After whitening with the data's covariance, that is the biased MMSE estimate gᴴR⁻¹r.
/// Float only.
pub struct DemapBiased<'a> {
    /// The subframe, with its channel estimate.
    pub received: &'a Received,
    /// The PDSCH.
    pub plan: &'a Plan<'a>,
}

impl Step for DemapBiased<'_> {
    type With<'a> = DemapBiased<'a>;
    type Output = Vec<Demapped>;

    fn built_in(self, chain: &mut Chain) -> Result<Vec<Demapped>, Error> {
        let Self { received, plan } = self;
        received.check_subframe(plan.subframe)?;
        let precoding = plan.receiver_precoding();
        let observation = &Observation::of(received, &plan.elements, &precoding);
        let SoftSymbols { mut symbols, weights } =
            chain.run(Equalise { observation, detector: Detector::Mmse })?;
        symbols
            .as_complex_mut()
            .iter_mut()
            .zip(weights.as_reals())
            .for_each(|(it, weight)| *it *= weight);
        let weights = Signal::from_reals(vec![1.0; weights.len()]);
        demap_equalised(chain, plan, SoftSymbols { symbols, weights })
    }
}

pub(super) fn demap_equalised(
    chain: &mut Chain,
    plan: &Plan,
    SoftSymbols { symbols, weights }: SoftSymbols,
) -> Result<Vec<Demapped>, Error> {
    let layers: Vec<_> = plan.codewords.iter().map(|it| it.layers.clone()).collect();
    let [symbols, weights] = [symbols, weights].map(|it| it.split(plan.elements.len(), &layers));
    let mut demapped = Vec::new();
    for ((symbols, weights), codeword) in symbols.into_iter().zip(weights).zip(&plan.codewords) {
        let soft = chain.run(Demap {
            symbols: &symbols,
            weights: &weights,
            modulation: codeword.format.modulation,
        })?;
        demapped.push(Demapped { soft, symbols: Some(symbols), weights: Some(weights) });
    }
    Ok(descrambled(chain, plan, demapped))
}

fn descrambled(chain: &mut Chain, plan: &Plan, mut demapped: Vec<Demapped>) -> Vec<Demapped> {
    for (Demapped { soft, .. }, codeword) in demapped.iter_mut().zip(&plan.codewords) {
        soft.negate_where(&gold(codeword.c_init, soft.len()));
        chain.tap("descrambled", soft);
    }
    demapped
}
