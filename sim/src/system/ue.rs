//! The state of one UE: its CSI reports, buffer, outer-loop link adaptation (OLLA) and HARQ
//! processes.

use std::collections::VecDeque;

use itertools::Itertools;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::System;
use super::links::{Transmissions, UeLinks};
use super::reports::{CsiHypothesis, CsiReport, CsiReporter};
use crate::abstraction::{BlerModel, HarqBlock, UeChannels};
use crate::runner::TrialRng;
use crate::transport::{Counts, ROUND_TRIP};

/// The limit on the magnitude of the OLLA offset.
const MAX_OFFSET_DB: f64 = 15.0;

/// Normal and almost blank subframes have separate CSI reports and OLLA offsets (TS 36.213 §7.2).
#[derive(Default)]
struct LinkAdaptation {
    next_measured: u64,
    /// Reports within the feedback delay, each with the subframe in which it arrives.
    in_flight: VecDeque<(u64, Vec<CsiReport>)>,
    known: Vec<CsiReport>,
    offset_db: f64,
}

/// One layer of a grant.
struct Layer {
    code: BlerModel,
    /// Whether a higher SINR would have given a larger transport block.
    can_rise: bool,
    /// The transport block that is not yet decoded, and its payload bits.
    block: Option<(HarqBlock, f64)>,
}

/// A UE's subbands in one subframe. HARQ is synchronous: a retransmission reuses them one round
/// trip later.
pub(super) struct Grant {
    pub(super) hypotheses: Vec<(usize, CsiHypothesis)>,
    /// How many of its PRBs use CoMP.
    comp_prbs: usize,
    layers: Vec<Layer>,
}

pub(super) struct Ue {
    pub(super) links: UeLinks,
    pub(super) arrival_ms: u64,
    /// The buffered bits that are not yet in a transport block.
    pub(super) waiting_bits: f64,
    pub(super) delivered_bits: f64,
    /// The moving average of its granted bits per subframe, for proportional-fair scheduling.
    pub(super) average_rate: f64,
    /// The subframe of its last new grant.
    pub(super) last_grant_ms: Option<u64>,
    adaptations: [LinkAdaptation; 2],
    /// Indexed by HARQ process.
    grants: [Option<Grant>; ROUND_TRIP as usize],
}

impl Ue {
    /// The UE first measures CSI at `first_report_ms`.
    pub(super) fn new(links: UeLinks, [arrival_ms, first_report_ms]: [u64; 2], bits: f64) -> Self {
        let adaptations = [(); 2].map(|()| LinkAdaptation {
            next_measured: first_report_ms,
            ..LinkAdaptation::default()
        });
        Self {
            links,
            arrival_ms,
            waiting_bits: bits,
            delivered_bits: 0.0,
            average_rate: 1.0,
            last_grant_ms: None,
            adaptations,
            grants: Default::default(),
        }
    }

    pub(super) fn cell(&self) -> usize {
        self.links.cells[0]
    }

    pub(super) fn is_done(&self) -> bool {
        self.waiting_bits == 0.0 && self.grants.iter().all(Option::is_none)
    }

    pub(super) fn grant(&self, ms: u64) -> Option<&Grant> {
        self.grants[(ms % ROUND_TRIP) as usize].as_ref()
    }

    /// One report per subband. Empty until the first has arrived.
    pub(super) fn reports(&self, is_blank: bool) -> &[CsiReport] {
        &self.adaptations[usize::from(is_blank)].known
    }

    /// Takes in the CSI reports that have arrived by `ms`, and decays the average rate.
    pub(super) fn begin(&mut self, system: &System, ms: u64) {
        for LinkAdaptation { in_flight, known, .. } in &mut self.adaptations {
            while let Some((_, reports)) = in_flight.pop_front_if(|it| it.0 <= ms) {
                *known = reports;
            }
        }
        self.average_rate = (self.average_rate * (1.0 - 1.0 / system.settings.scheduler.window_ms))
            .max(f64::MIN_POSITIVE.sqrt());
    }

    /// Grants subbands to the UE, with the largest transport blocks that its CQIs and OLLA offset
    /// allow.
    pub(super) fn accept(
        &mut self,
        system: &System,
        ms: u64,
        hypotheses: Vec<(usize, CsiHypothesis)>,
        comp_prbs: usize,
    ) {
        let shift_db = system.settings.feedback.margin_db
            + self.adaptations[usize::from(system.is_blank(ms))].offset_db;
        let layer = |layer: usize| {
            let by_prb = hypotheses.iter().flat_map(|(subband, hypothesis)| {
                std::iter::repeat_n(
                    hypothesis.sinr_db(layer) + shift_db,
                    system.carrier.subbands[*subband].len(),
                )
            });
            let (code, can_rise) = system.carrier.code_for(&by_prb.collect_vec());
            Layer { code, can_rise, block: None }
        };
        let layers = (0..hypotheses[0].1.cqis.len()).map(layer).collect();
        (self.grants[(ms % ROUND_TRIP) as usize], self.last_grant_ms) =
            (Some(Grant { hypotheses, comp_prbs, layers }), Some(ms));
    }

    /// Receives this subframe's grant, if any, and measures CSI if a report is due.
    pub(super) fn receive(
        &mut self,
        system: &System,
        (ms, transmissions): (u64, &Transmissions),
        ue_channels: &mut UeChannels,
        (counts, rng): (&mut Counts, &mut TrialRng),
    ) {
        let (feedback, set) = (&system.settings.feedback, usize::from(system.is_blank(ms)));
        let is_due = self.adaptations[set].next_measured <= ms;
        if is_due || self.grant(ms).is_some() {
            self.links.sample_fading(ms, ue_channels);
        }
        if is_due {
            let reports =
                CsiReporter { system, links: &self.links, ue_channels }.reports(transmissions, rng);
            self.adaptations[set].in_flight.push_back((ms + feedback.delay_ms.max(1), reports));
            self.adaptations[set].next_measured = ms + feedback.period_ms;
        }
        let Some(mut grant) = self.grants[(ms % ROUND_TRIP) as usize].take() else { return };
        let sinrs =
            grant.hypotheses.iter().flat_map(|(subband, CsiHypothesis { tx_links, .. })| {
                let interference =
                    self.links.interference(&transmissions[*subband], tx_links.len());
                ue_channels.sinrs(
                    &[tx_links],
                    system.carrier.subbands[*subband].clone(),
                    interference.parts(),
                )
            });
        let (sinrs, layers) = (sinrs.collect_vec(), grant.layers.len() as f64);
        counts.add("cooperation_pct", grant.comp_prbs as f64, sinrs.len() as f64);
        counts.add("layers", layers * sinrs.len() as f64, sinrs.len() as f64);
        for (number, layer) in grant.layers.iter_mut().enumerate() {
            let sinrs = sinrs.iter().map(|it| it[number]).collect_vec();
            counts.add("sinr_db", sinrs.iter().sum(), sinrs.len() as f64);
            self.decode(system, (set, layer), &sinrs, (counts, rng));
        }
        let is_pending = grant.layers.iter().any(|layer| layer.block.is_some());
        self.grants[(ms % ROUND_TRIP) as usize] = is_pending.then_some(grant);
    }

    /// While one layer retransmits, the other carries a new transport block of its previous size.
    fn decode(
        &mut self,
        system: &System,
        (set, layer): (usize, &mut Layer),
        sinrs: &[f64],
        (counts, rng): (&mut Counts, &mut TrialRng),
    ) {
        let (scheduler, harq) = (&system.settings.scheduler, &system.settings.harq);
        let (mut attempts, bits) = match layer.block.take() {
            Some(block) => block,
            None if self.waiting_bits == 0.0 => return,
            None => {
                let bits = self.waiting_bits.min(layer.code.tbs as f64);
                self.waiting_bits -= bits;
                self.average_rate += bits / scheduler.window_ms;
                (HarqBlock::new(layer.code, rng.sample(StandardNormal)), bits)
            }
        };
        let decodes = attempts.receive(sinrs);
        if attempts.transmissions == 1 {
            counts.add("bler", f64::from(!decodes), 1.0);
            let up =
                f64::from(layer.can_rise) * scheduler.target_bler / (1.0 - scheduler.target_bler);
            let offset_db = &mut self.adaptations[set].offset_db;
            *offset_db = (*offset_db + scheduler.step_db * if decodes { up } else { -1.0 })
                .clamp(-MAX_OFFSET_DB, MAX_OFFSET_DB);
        }
        if !decodes && attempts.transmissions < harq.transmissions {
            layer.block = Some((attempts, bits));
            return;
        }
        counts.add("residual_bler", f64::from(!decodes), 1.0);
        // RLC retransmits the bits of a block that HARQ has lost.
        *(if decodes { &mut self.delivered_bits } else { &mut self.waiting_bits }) += bits;
    }
}
