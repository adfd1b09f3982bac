//! The scheduler, which assigns each subband of each cell in one subframe.

use itertools::Itertools;

use super::System;
use super::radio::Air;
use super::reports::{Report, Wish};
use super::settings::Policy;
use super::user::User;

/// A UE as a candidate for one subband, with its scheduling metric.
#[derive(Clone, Copy)]
struct Bid<'a> {
    user: usize,
    wish: &'a Wish,
    merit: f64,
    is_helped: bool,
}

/// The scheduler's state within one subframe.
struct Round<'a> {
    system: &'a System,
    users: &'a [User],
    is_blank: bool,
    /// For each cell, the UEs that can take new transport blocks, the longest waiting first.
    queues: Vec<Vec<usize>>,
    /// For each UE, the approximate number of buffered bits that have no subband yet.
    needs: Vec<f64>,
    /// For each UE, the subbands assigned so far.
    won: Vec<Vec<(usize, Bid<'a>)>>,
}

fn occupy(air: &mut Air, user: &User, subband: usize, wish: &Wish) {
    for &(way, beam) in &wish.senders {
        air[subband][user.radio.ways[way]] = Some(beam);
    }
}

/// Assigns the subbands that HARQ retransmissions leave free, and returns what every cell
/// transmits.
pub(super) fn schedule(system: &System, cells: usize, users: &mut [User], ms: u64) -> Air {
    let (mut air, is_blank) =
        (vec![vec![None; cells]; system.carrier.subbands.len()], system.is_blank(ms));
    let mut queues = vec![Vec::new(); cells];
    for (number, user) in users.iter().enumerate().sorted_by_key(|it| it.1.last_turn) {
        match user.grant(ms) {
            Some(grant) => grant
                .wishes
                .iter()
                .for_each(|(subband, wish)| occupy(&mut air, user, *subband, wish)),
            None if system.sends(user.cell(), ms) && !user.reports(is_blank).is_empty() => {
                queues[user.cell()].push(number)
            }
            None => {}
        }
    }
    let needs = users.iter().map(|user| user.waiting_bits).collect();
    let mut round =
        Round { system, users, is_blank, queues, needs, won: vec![Vec::new(); users.len()] };
    // A UE has one rank on all its subbands, so joint transmissions are scheduled first and
    // exclusively.
    if system.selector.is_some() {
        (0..air.len()).for_each(|subband| round.serve_jointly(&mut air, subband));
        round.queues.iter_mut().for_each(|queue| queue.retain(|&user| round.won[user].is_empty()));
    }
    (0..air.len()).for_each(|subband| round.serve(&mut air, subband));

    let grants = round.won.iter().enumerate().filter(|it| !it.1.is_empty()).map(|(user, won)| {
        let helped =
            won.iter().filter(|it| it.1.is_helped).map(|it| system.carrier.subbands[it.0].len());
        (
            user,
            won.iter().map(|(subband, bid)| (*subband, bid.wish.clone())).collect(),
            helped.sum(),
        )
    });
    for (user, wishes, helped_prbs) in grants.collect_vec() {
        users[user].accept(system, ms, wishes, helped_prbs);
    }
    air
}

impl<'a> Round<'a> {
    fn report(&self, user: usize, subband: usize) -> &'a Report {
        &self.users[user].reports(self.is_blank)[subband]
    }

    fn bid(&self, user: usize, wish: &'a Wish) -> Bid<'a> {
        let merit = match self.system.settings.scheduler.policy {
            Policy::RoundRobin => 1.0,
            Policy::ProportionalFair => wish.rate() / self.users[user].average,
            Policy::BestCqi => wish.rate(),
        };
        Bid { user, wish, merit, is_helped: false }
    }

    fn waiting(&self, cell: usize) -> impl Iterator<Item = usize> {
        self.queues[cell].iter().copied().filter(|&user| self.needs[user] > 0.0)
    }

    /// The best candidate of each free cell. The UE that has waited longest wins a tie.
    fn best_bids(&self, air: &Air, subband: usize) -> Vec<Option<Bid<'a>>> {
        let best = |cell: usize| {
            let bids =
                self.waiting(cell).map(|user| self.bid(user, &self.report(user, subband).alone));
            bids.reduce(|best, other| if other.merit > best.merit { other } else { best })
        };
        (0..self.queues.len())
            .map(|cell| best(cell).filter(|_| air[subband][cell].is_none()))
            .collect()
    }

    fn award(&mut self, air: &mut Air, subband: usize, bid: Bid<'a>) {
        let carrier = &self.system.carrier;
        occupy(air, &self.users[bid.user], subband, bid.wish);
        self.needs[bid.user] -=
            bid.wish.rate() * (carrier.elements * carrier.subbands[subband].len()) as f64;
        self.won[bid.user].push((subband, bid));
    }

    /// Two sectors serve one UE where its metric exceeds the sum of the metrics of the UEs that it
    /// displaces.
    fn serve_jointly(&mut self, air: &mut Air, subband: usize) {
        let alone = self.best_bids(air, subband);
        let pair = |user: usize| &self.users[user].radio.ways[..2];
        let offers = (0..alone.len()).flat_map(|cell| self.waiting(cell)).filter_map(|user| {
            let bid = self.bid(user, self.report(user, subband).joint.as_ref()?);
            let forgone: f64 =
                pair(user).iter().filter_map(|&cell| alone[cell]).map(|it| it.merit).sum();
            (bid.merit > forgone).then_some((bid.merit - forgone, Bid { is_helped: true, ..bid }))
        });
        for (_, bid) in offers.sorted_by(|a, b| b.0.total_cmp(&a.0)) {
            if self.users[bid.user].radio.ways[..2].iter().all(|&cell| air[subband][cell].is_none())
            {
                self.award(air, subband, bid);
            }
        }
    }

    fn serve(&mut self, air: &mut Air, subband: usize) {
        let mut bids = self.best_bids(air, subband);
        self.agree_on_precoders(air, subband, &mut bids);
        bids.into_iter().flatten().for_each(|bid| self.award(air, subband, bid));
    }

    /// Grants a UE's PMI request if its metric gains more than the neighbours' UEs lose. Requests
    /// are taken in order of decreasing gain, and an agreed PMI is final.
    fn agree_on_precoders(&self, air: &Air, subband: usize, bids: &mut [Option<Bid<'a>>]) {
        let requests = bids.iter().flatten().filter_map(|bid| {
            let request = self.report(bid.user, subband).request.as_ref()?;
            let helped = Bid { is_helped: true, ..self.bid(bid.user, &request.wish) };
            Some((helped.merit - bid.merit, helped, request))
        });
        let mut agreed = vec![None; bids.len()];
        for (gain, helped, request) in requests.sorted_by(|a, b| b.0.total_cmp(&a.0)) {
            let own = self.users[helped.user].cell();
            let pmis = || request.asked.iter().copied().chain([(own, request.own_pmi)]);
            let is_open = pmis().all(|(cell, pmi)| {
                air[subband][cell].is_none() && agreed[cell].is_none_or(|it| it == pmi)
            });
            let changes = request.asked.iter().filter(|it| agreed[it.0].is_none()).filter_map(
                |&(cell, pmi)| {
                    let before = bids[cell]?;
                    let after =
                        self.bid(before.user, &self.report(before.user, subband).by_pmi[pmi]);
                    Some((cell, after, before.merit - after.merit))
                },
            );
            let changes = changes.collect_vec();
            if is_open && gain > changes.iter().map(|it| it.2).sum::<f64>().max(0.0) {
                bids[own] = Some(helped);
                changes.into_iter().for_each(|(cell, bid, _)| bids[cell] = Some(bid));
                pmis().for_each(|(cell, pmi)| agreed[cell] = Some(pmi));
            }
        }
    }
}
