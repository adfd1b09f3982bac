//! CSI reports: a UE's preferred precoder and its CQI on each subband.

use std::ops::Range;

use bittrue_golden::downlink::McsTable;
use bittrue_golden::downlink::blocks::Matrix;
use itertools::Itertools;
use rand::RngExt;

use super::System;
use super::radio::{Air, Interference, Radio};
use crate::abstraction::{Beam, Scene};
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
pub(super) struct Wish {
    /// The serving link, or the two links of a joint transmission, each with its precoder.
    pub(super) senders: Vec<(usize, Beam)>,
    /// One CQI per layer.
    pub(super) cqis: Vec<usize>,
}

impl Wish {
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
pub(super) struct Request {
    pub(super) wish: Wish,
    pub(super) own_pmi: usize,
    /// Each neighbouring cell, with the PMI requested from it.
    pub(super) asked: Vec<(usize, usize)>,
}

/// The CSI report of one subband.
#[derive(Debug)]
pub(super) struct Report {
    pub(super) alone: Wish,
    /// Joint transmission from the serving sector and its partner.
    pub(super) joint: Option<Wish>,
    pub(super) request: Option<Request>,
    /// With cooperative precoding: the CQI for each PMI that a neighbour's UE may request from this
    /// cell.
    pub(super) by_pmi: Vec<Wish>,
}

/// Computes a UE's CSI from its channels in the current subframe.
pub(super) struct Reporter<'a> {
    pub(super) system: &'a System,
    pub(super) radio: &'a Radio,
    pub(super) scene: &'a Scene,
}

impl Reporter<'_> {
    /// One report per subband. The rank is wideband.
    pub(super) fn reports(&self, air: &Air, rng: &mut TrialRng) -> Vec<Report> {
        let System { carrier, settings, selector, .. } = self.system;
        let cooperates = settings.comp.cooperation != Cooperation::Alone;
        let mut interference =
            air.iter().map(|beams| self.radio.interference(beams, 1)).collect_vec();
        // A neighbour may be using the PMI that this UE requested. The single-cell CQI must not
        // rely on that, so it assumes a random PMI.
        for (way, beam) in interference.iter_mut().flat_map(|it| &mut it.senders) {
            if cooperates && *way <= self.radio.rivals {
                *beam = carrier.beams[0][rng.random_range(0..carrier.beams[0].len())];
            }
        }
        let with_rank = |beams: &Vec<Beam>| {
            let subbands = carrier.subbands.iter().zip(&interference);
            subbands
                .map(|(prbs, interference)| self.best_of(beams, prbs, interference))
                .collect_vec()
        };
        let rate = |wishes: &Vec<Wish>| wishes.iter().map(Wish::rate).sum::<f64>();
        let ranks = carrier.beams.iter().filter(|beams| !beams.is_empty()).map(with_rank);
        let alone = ranks
            .reduce(|one, two| if rate(&two) > rate(&one) { two } else { one })
            .unwrap_or_default();
        let report = |(subband, alone): (usize, Wish)| {
            let (prbs, interference) = (&carrier.subbands[subband], &interference[subband]);
            let selector = selector.as_ref().filter(|_| self.radio.has_partner);
            let by_pmi = carrier.beams[0].iter().filter(|_| cooperates);
            Report {
                alone,
                joint: selector.map(|it| {
                    self.joint(it, prbs, &self.radio.interference(&air[subband], 2), rng)
                }),
                request: (cooperates && self.radio.rivals > 0)
                    .then(|| self.request(prbs, interference)),
                by_pmi: by_pmi
                    .map(|&beam| self.wish(vec![(0, beam)], prbs, interference))
                    .collect(),
            }
        };
        alone.into_iter().enumerate().map(report).collect()
    }

    fn rated(&self, senders: Vec<(usize, Beam)>, sinrs: &[[f64; 2]]) -> Wish {
        let margin_db = self.system.settings.feedback.margin_db;
        let cqi = |layer: usize| {
            cqi::highest(
                McsTable::Qam64,
                &sinrs.iter().map(|it| decibels(it[layer]) - margin_db).collect_vec(),
            )
        };
        Wish { cqis: (0..senders[0].1.layers).map(cqi).collect(), senders }
    }

    fn wish(
        &self,
        senders: Vec<(usize, Beam)>,
        prbs: &Range<usize>,
        interference: &Interference,
    ) -> Wish {
        let sinrs = self.scene.sinrs(&[&senders], prbs.clone(), interference.parts());
        self.rated(senders, &sinrs)
    }

    /// The precoder that maximises the Shannon capacity.
    fn best_of(&self, beams: &[Beam], prbs: &Range<usize>, interference: &Interference) -> Wish {
        let senders = beams.iter().map(|&beam| [(0, beam)]).collect_vec();
        let sinrs = self.scene.sinrs(
            &senders.iter().map(|it| &it[..]).collect_vec(),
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
        self.rated(senders[best].into(), &sinrs[best * prbs.len()..][..prbs.len()])
    }

    /// The joint precoder is scaled so that the sector with the larger share transmits at full
    /// power.
    fn joint(
        &self,
        selector: &Selector,
        prbs: &Range<usize>,
        interference: &Interference,
        rng: &mut TrialRng,
    ) -> Wish {
        let precoder = selector.precoder(self.scene.matrix(&[0, 1], prbs.clone()), rng);
        let each = precoder.nrows() / 2;
        let parts: [Matrix; 2] = [0, each].map(|first| precoder.rows(first, each).into_owned());
        let size = parts[0].norm().max(parts[1].norm());
        self.wish(
            parts.iter().map(|part| Beam::new(&part.unscale(size))).enumerate().collect(),
            prbs,
            interference,
        )
    }

    fn request(&self, prbs: &Range<usize>, interference: &Interference) -> Request {
        let System { carrier, settings, .. } = self.system;
        let asked = 1..1 + self.radio.rivals;
        let mut senders =
            interference.senders.iter().copied().filter(|it| !asked.contains(&it.0)).collect_vec();
        let channel = |way| self.scene.matrix(&[way], prbs.clone());
        let mean_power =
            |way| Some(channel(way)).map_or(0.0, |it| it.norm_squared() / it.len() as f64);
        let noise = interference.white + senders.iter().map(|it| mean_power(it.0)).sum::<f64>();
        let beams = |way| (channel(way) * &carrier.codebook).unscale(noise.sqrt());
        // No PMI is vetoed here, because the scheduler accounts for the loss to the neighbour's UE.
        let neighbours = asked
            .clone()
            .map(|way| Neighbour { beams: beams(way), veto: usize::MAX })
            .collect_vec();
        let pmis = settings
            .comp
            .cooperation
            .choose(settings.receiver.antennas, &beams(0), &neighbours)
            .pmis;
        senders.extend(asked.clone().map(|way| (way, carrier.beams[0][pmis[way]])));
        Request {
            wish: self.wish(
                vec![(0, carrier.beams[0][pmis[0]])],
                prbs,
                &Interference { senders, ..*interference },
            ),
            own_pmi: pmis[0],
            asked: asked.map(|way| (self.radio.ways[way], pmis[way])).collect(),
        }
    }
}
