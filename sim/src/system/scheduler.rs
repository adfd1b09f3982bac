//! The scheduler, which assigns each subband of each cell in one subframe.

use itertools::Itertools;

use super::System;
use super::links::Transmissions;
use super::reports::{CsiHypothesis, CsiReport};
use super::settings::Policy;
use super::ue::Ue;

/// A UE as a candidate for one subband, with its scheduling metric.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    ue: usize,
    hypothesis: &'a CsiHypothesis,
    metric: f64,
    uses_comp: bool,
}

/// The scheduler's state within one subframe.
struct Scheduler<'a> {
    system: &'a System,
    ues: &'a [Ue],
    is_blank: bool,
    /// For each cell, the UEs that can take new transport blocks, the longest waiting first.
    queues: Vec<Vec<usize>>,
    /// For each UE, the approximate number of buffered bits that have no subband yet.
    unscheduled_bits: Vec<f64>,
    /// For each UE, the subbands assigned so far.
    assigned: Vec<Vec<(usize, Candidate<'a>)>>,
}

fn occupy(transmissions: &mut Transmissions, ue: &Ue, subband: usize, hypothesis: &CsiHypothesis) {
    for &(link, beam) in &hypothesis.tx_links {
        transmissions[subband][ue.links.cells[link]] = Some(beam);
    }
}

/// Assigns the subbands that HARQ retransmissions leave free, and returns what every cell
/// transmits.
pub(super) fn schedule(system: &System, cells: usize, ues: &mut [Ue], ms: u64) -> Transmissions {
    let (mut transmissions, is_blank) =
        (vec![vec![None; cells]; system.carrier.subbands.len()], system.is_blank(ms));
    let mut queues = vec![Vec::new(); cells];
    for (number, ue) in ues.iter().enumerate().sorted_by_key(|it| it.1.last_grant_ms) {
        match ue.grant(ms) {
            Some(grant) => grant.hypotheses.iter().for_each(|(subband, hypothesis)| {
                occupy(&mut transmissions, ue, *subband, hypothesis)
            }),
            None if system.sends(ue.cell(), ms) && !ue.reports(is_blank).is_empty() => {
                queues[ue.cell()].push(number)
            }
            None => {}
        }
    }
    let unscheduled_bits = ues.iter().map(|ue| ue.waiting_bits).collect();
    let mut scheduler = Scheduler {
        system,
        ues,
        is_blank,
        queues,
        unscheduled_bits,
        assigned: vec![Vec::new(); ues.len()],
    };
    // A UE has one rank on all its subbands, so joint transmissions are scheduled first and
    // exclusively.
    if system.selector.is_some() {
        (0..transmissions.len())
            .for_each(|subband| scheduler.serve_jointly(&mut transmissions, subband));
        scheduler
            .queues
            .iter_mut()
            .for_each(|queue| queue.retain(|&ue| scheduler.assigned[ue].is_empty()));
    }
    (0..transmissions.len()).for_each(|subband| scheduler.serve(&mut transmissions, subband));

    let grants = scheduler.assigned.iter().enumerate().filter(|it| !it.1.is_empty()).map(
        |(ue, assigned)| {
            let with_comp = assigned
                .iter()
                .filter(|it| it.1.uses_comp)
                .map(|it| system.carrier.subbands[it.0].len());
            (
                ue,
                assigned
                    .iter()
                    .map(|(subband, candidate)| (*subband, candidate.hypothesis.clone()))
                    .collect(),
                with_comp.sum(),
            )
        },
    );
    for (ue, hypotheses, comp_prbs) in grants.collect_vec() {
        ues[ue].accept(system, ms, hypotheses, comp_prbs);
    }
    transmissions
}

impl<'a> Scheduler<'a> {
    fn report(&self, ue: usize, subband: usize) -> &'a CsiReport {
        &self.ues[ue].reports(self.is_blank)[subband]
    }

    fn candidate(&self, ue: usize, hypothesis: &'a CsiHypothesis) -> Candidate<'a> {
        let metric = match self.system.settings.scheduler.policy {
            Policy::RoundRobin => 1.0,
            Policy::ProportionalFair => hypothesis.rate() / self.ues[ue].average_rate,
            Policy::BestCqi => hypothesis.rate(),
        };
        Candidate { ue, hypothesis, metric, uses_comp: false }
    }

    fn waiting(&self, cell: usize) -> impl Iterator<Item = usize> {
        self.queues[cell].iter().copied().filter(|&ue| self.unscheduled_bits[ue] > 0.0)
    }

    /// The best candidate of each free cell. The UE that has waited longest wins a tie.
    fn best_candidates(
        &self,
        transmissions: &Transmissions,
        subband: usize,
    ) -> Vec<Option<Candidate<'a>>> {
        let best = |cell: usize| {
            let candidates = self
                .waiting(cell)
                .map(|ue| self.candidate(ue, &self.report(ue, subband).single_cell));
            candidates.reduce(|best, other| if other.metric > best.metric { other } else { best })
        };
        (0..self.queues.len())
            .map(|cell| best(cell).filter(|_| transmissions[subband][cell].is_none()))
            .collect()
    }

    fn assign(
        &mut self,
        transmissions: &mut Transmissions,
        subband: usize,
        candidate: Candidate<'a>,
    ) {
        let carrier = &self.system.carrier;
        occupy(transmissions, &self.ues[candidate.ue], subband, candidate.hypothesis);
        self.unscheduled_bits[candidate.ue] -= candidate.hypothesis.rate()
            * (carrier.elements * carrier.subbands[subband].len()) as f64;
        self.assigned[candidate.ue].push((subband, candidate));
    }

    /// Two sectors serve one UE where its metric exceeds the sum of the metrics of the UEs that it
    /// displaces.
    fn serve_jointly(&mut self, transmissions: &mut Transmissions, subband: usize) {
        let single_cell = self.best_candidates(transmissions, subband);
        let pair = |ue: usize| &self.ues[ue].links.cells[..2];
        let offers = (0..single_cell.len()).flat_map(|cell| self.waiting(cell)).filter_map(|ue| {
            let candidate = self.candidate(ue, self.report(ue, subband).joint.as_ref()?);
            let forgone: f64 =
                pair(ue).iter().filter_map(|&cell| single_cell[cell]).map(|it| it.metric).sum();
            (candidate.metric > forgone)
                .then_some((candidate.metric - forgone, Candidate { uses_comp: true, ..candidate }))
        });
        for (_, candidate) in offers.sorted_by(|a, b| b.0.total_cmp(&a.0)) {
            if self.ues[candidate.ue].links.cells[..2]
                .iter()
                .all(|&cell| transmissions[subband][cell].is_none())
            {
                self.assign(transmissions, subband, candidate);
            }
        }
    }

    fn serve(&mut self, transmissions: &mut Transmissions, subband: usize) {
        let mut candidates = self.best_candidates(transmissions, subband);
        self.agree_on_precoders(transmissions, subband, &mut candidates);
        candidates
            .into_iter()
            .flatten()
            .for_each(|candidate| self.assign(transmissions, subband, candidate));
    }

    /// Grants a UE's PMI request if its metric gains more than the neighbours' UEs lose. Requests
    /// are taken in order of decreasing gain, and an agreed PMI is final.
    fn agree_on_precoders(
        &self,
        transmissions: &Transmissions,
        subband: usize,
        candidates: &mut [Option<Candidate<'a>>],
    ) {
        let requests = candidates.iter().flatten().filter_map(|candidate| {
            let request = self.report(candidate.ue, subband).request.as_ref()?;
            let with_comp =
                Candidate { uses_comp: true, ..self.candidate(candidate.ue, &request.hypothesis) };
            Some((with_comp.metric - candidate.metric, with_comp, request))
        });
        let mut agreed = vec![None; candidates.len()];
        for (gain, with_comp, request) in requests.sorted_by(|a, b| b.0.total_cmp(&a.0)) {
            let own = self.ues[with_comp.ue].cell();
            let pmis = || request.asked.iter().copied().chain([(own, request.own_pmi)]);
            let is_open = pmis().all(|(cell, pmi)| {
                transmissions[subband][cell].is_none() && agreed[cell].is_none_or(|it| it == pmi)
            });
            let changes = request.asked.iter().filter(|it| agreed[it.0].is_none()).filter_map(
                |&(cell, pmi)| {
                    let before = candidates[cell]?;
                    let after =
                        self.candidate(before.ue, &self.report(before.ue, subband).by_pmi[pmi]);
                    Some((cell, after, before.metric - after.metric))
                },
            );
            let changes = changes.collect_vec();
            if is_open && gain > changes.iter().map(|it| it.2).sum::<f64>().max(0.0) {
                candidates[own] = Some(with_comp);
                changes
                    .into_iter()
                    .for_each(|(cell, candidate, _)| candidates[cell] = Some(candidate));
                pmis().for_each(|(cell, pmi)| agreed[cell] = Some(pmi));
            }
        }
    }
}
