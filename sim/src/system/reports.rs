//! CSI reports: a UE's preferred precoder and its CQI on each subband.

use std::ops::Range;

use bittrue_golden::downlink::McsTable;
use bittrue_golden::downlink::blocks::Matrix;
use itertools::Itertools;
use rand::RngExt;

use super::System;
use super::links::{Interference, Transmissions, UeLinks};
use crate::abstraction::{Beam, UeChannels};
use crate::capacity::snr_db_for;
use crate::link::Cooperation;
use crate::link::cooperation::Neighbour;
use crate::link::cqi::{self, Quality};
use crate::runner::TrialRng;
use crate::selection::Selector;
use crate::units::decibels;

/// CQI 0 (out of range) is taken to be this far below CQI 1.
const OUT_OF_RANGE_DB: f64 = 3.0;

/// One transmission hypothesis on a subband: the precoders, and the CQIs that they would give.
#[derive(Clone, Debug)]
pub(super) struct CsiHypothesis {
    /// The serving link, or the two links of a joint transmission, each with its precoder.
    pub(super) tx_links: Vec<(usize, Beam)>,
    /// One CQI per layer.
    pub(super) cqis: Vec<usize>,
}

impl CsiHypothesis {
    /// The spectral efficiency, in information bits per RE.
    pub(super) fn rate(&self) -> f64 {
        self.cqis
            .iter()
            .map(|&cqi| {
                Quality::of(McsTable::Qam64, cqi).efficiency / if cqi == 0 { 2.0 } else { 1.0 }
            })
            .sum()
    }

    /// The lowest SINR in dB that a layer's CQI represents, less the UE's margin.
    pub(super) fn sinr_db(&self, layer: usize) -> f64 {
        let Quality { modulation, efficiency } = Quality::of(McsTable::Qam64, self.cqis[layer]);
        snr_db_for(modulation.bits(), efficiency)
            - if self.cqis[layer] == 0 { OUT_OF_RANGE_DB } else { 0.0 }
    }
}

/// A hypothesis that applies if the neighbouring cells use the requested PMIs.
#[derive(Debug)]
pub(super) struct PmiRequest {
    pub(super) hypothesis: CsiHypothesis,
    pub(super) own_pmi: usize,
    /// Each neighbouring cell, with the PMI requested from it.
    pub(super) asked: Vec<(usize, usize)>,
}

/// The CSI report of one subband.
#[derive(Debug)]
pub(super) struct CsiReport {
    pub(super) single_cell: CsiHypothesis,
    /// Joint transmission from the serving sector and its partner.
    pub(super) joint: Option<CsiHypothesis>,
    pub(super) request: Option<PmiRequest>,
    /// With cooperative precoding: the CQI for each PMI that a neighbour's UE may request from this
    /// cell.
    pub(super) by_pmi: Vec<CsiHypothesis>,
}

/// Computes a UE's CSI from its channels in the current subframe.
pub(super) struct CsiReporter<'a> {
    pub(super) system: &'a System,
    pub(super) links: &'a UeLinks,
    pub(super) ue_channels: &'a UeChannels,
}

impl CsiReporter<'_> {
    /// One report per subband. The rank is wideband.
    pub(super) fn reports(
        &self,
        transmissions: &Transmissions,
        rng: &mut TrialRng,
    ) -> Vec<CsiReport> {
        let System { carrier, settings, selector, .. } = self.system;
        let cooperates = settings.comp.cooperation != Cooperation::Alone;
        let mut interference =
            transmissions.iter().map(|beams| self.links.interference(beams, 1)).collect_vec();
        // A neighbour may be using the PMI that this UE requested. The single-cell CQI must not
        // rely on that, so it assumes a random PMI.
        for (link, beam) in interference.iter_mut().flat_map(|it| &mut it.tx_links) {
            if cooperates && *link <= self.links.comp_neighbours {
                *beam = carrier.beams[0][rng.random_range(0..carrier.beams[0].len())];
            }
        }
        let with_rank = |beams: &Vec<Beam>| {
            let subbands = carrier.subbands.iter().zip(&interference);
            subbands
                .map(|(prbs, interference)| self.best_of(beams, prbs, interference))
                .collect_vec()
        };
        let rate = |hypotheses: &Vec<CsiHypothesis>| {
            hypotheses.iter().map(CsiHypothesis::rate).sum::<f64>()
        };
        let ranks = carrier.beams.iter().filter(|beams| !beams.is_empty()).map(with_rank);
        let single_cell = ranks
            .reduce(|one, two| if rate(&two) > rate(&one) { two } else { one })
            .unwrap_or_default();
        let report = |(subband, single_cell): (usize, CsiHypothesis)| {
            let (prbs, interference) = (&carrier.subbands[subband], &interference[subband]);
            let selector = selector.as_ref().filter(|_| self.links.has_partner);
            let by_pmi = carrier.beams[0].iter().filter(|_| cooperates);
            CsiReport {
                single_cell,
                joint: selector.map(|it| {
                    self.joint(it, prbs, &self.links.interference(&transmissions[subband], 2), rng)
                }),
                request: (cooperates && self.links.comp_neighbours > 0)
                    .then(|| self.request(prbs, interference)),
                by_pmi: by_pmi
                    .map(|&beam| self.hypothesis(vec![(0, beam)], prbs, interference))
                    .collect(),
            }
        };
        single_cell.into_iter().enumerate().map(report).collect()
    }

    fn rated(&self, tx_links: Vec<(usize, Beam)>, sinrs: &[[f64; 2]]) -> CsiHypothesis {
        let margin_db = self.system.settings.feedback.margin_db;
        let cqi = |layer: usize| {
            cqi::highest(
                McsTable::Qam64,
                &sinrs.iter().map(|it| decibels(it[layer]) - margin_db).collect_vec(),
            )
        };
        CsiHypothesis { cqis: (0..tx_links[0].1.layers).map(cqi).collect(), tx_links }
    }

    fn hypothesis(
        &self,
        tx_links: Vec<(usize, Beam)>,
        prbs: &Range<usize>,
        interference: &Interference,
    ) -> CsiHypothesis {
        let sinrs = self.ue_channels.sinrs(&[&tx_links], prbs.clone(), interference.parts());
        self.rated(tx_links, &sinrs)
    }

    /// The precoder that maximises the Shannon capacity.
    fn best_of(
        &self,
        beams: &[Beam],
        prbs: &Range<usize>,
        interference: &Interference,
    ) -> CsiHypothesis {
        let tx_links = beams.iter().map(|&beam| [(0, beam)]).collect_vec();
        let sinrs = self.ue_channels.sinrs(
            &tx_links.iter().map(|it| &it[..]).collect_vec(),
            prbs.clone(),
            interference.parts(),
        );
        let capacity = |sinrs: &[[f64; 2]]| {
            sinrs.iter().map(|[a, b]| ((1.0 + a) * (1.0 + b)).ln()).sum::<f64>()
        };
        let best = match beams {
            [_] => 0,
            _ => {
                sinrs.chunks(prbs.len()).map(capacity).position_max_by(f64::total_cmp).unwrap_or(0)
            }
        };
        self.rated(tx_links[best].into(), &sinrs[best * prbs.len()..][..prbs.len()])
    }

    /// The joint precoder is scaled so that the sector with the larger share transmits at full
    /// power.
    fn joint(
        &self,
        selector: &Selector,
        prbs: &Range<usize>,
        interference: &Interference,
        rng: &mut TrialRng,
    ) -> CsiHypothesis {
        let precoder = selector.precoder(self.ue_channels.matrix(&[0, 1], prbs.clone()), rng);
        let each = precoder.nrows() / 2;
        let parts: [Matrix; 2] = [0, each].map(|first| precoder.rows(first, each).into_owned());
        let size = parts[0].norm().max(parts[1].norm());
        self.hypothesis(
            parts.iter().map(|part| Beam::new(&part.unscale(size))).enumerate().collect(),
            prbs,
            interference,
        )
    }

    fn request(&self, prbs: &Range<usize>, interference: &Interference) -> PmiRequest {
        let System { carrier, settings, .. } = self.system;
        let asked = 1..1 + self.links.comp_neighbours;
        let mut tx_links =
            interference.tx_links.iter().copied().filter(|it| !asked.contains(&it.0)).collect_vec();
        let channel = |link| self.ue_channels.matrix(&[link], prbs.clone());
        let mean_power =
            |link| Some(channel(link)).map_or(0.0, |it| it.norm_squared() / it.len() as f64);
        let noise = interference.white + tx_links.iter().map(|it| mean_power(it.0)).sum::<f64>();
        let beams = |link| (channel(link) * &carrier.codebook).unscale(noise.sqrt());
        // No PMI is vetoed here, because the scheduler accounts for the loss to the neighbour's UE.
        let neighbours = asked
            .clone()
            .map(|link| Neighbour { beams: beams(link), veto: usize::MAX })
            .collect_vec();
        let pmis = settings
            .comp
            .cooperation
            .choose(settings.receiver.antennas, &beams(0), &neighbours)
            .pmis;
        tx_links.extend(asked.clone().map(|link| (link, carrier.beams[0][pmis[link]])));
        PmiRequest {
            hypothesis: self.hypothesis(
                vec![(0, carrier.beams[0][pmis[0]])],
                prbs,
                &Interference { tx_links, ..*interference },
            ),
            own_pmi: pmis[0],
            asked: asked.map(|link| (self.links.cells[link], pmis[link])).collect(),
        }
    }
}
