//! The decoder search: tests candidates in order of estimated area until one meets the loss budget.

use std::collections::BTreeMap;
use std::iter::zip;

use anyhow::{Context, Result, bail};
use bittrue_golden::Design;

use crate::area::{Area, AreaModel, AreaTerms, Family};
use crate::block_rams::{RAM_TOLERANCE, estimated_block_rams};
use crate::condition::Receiver;
use crate::limits::AreaLimits;
use crate::loss::LossEvaluator;
use crate::requirements::Requirements;
use crate::space::{Space, changed, joined};

/// One combination of word lengths and architecture, with its estimated LUTs.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    estimate: f64,
    arithmetic: usize,
    architecture: usize,
}

pub(crate) struct Decoders<'a> {
    space: &'a Space,
    estimate: &'a AreaModel,
    arithmetics: Vec<Design>,
    /// Each architecture at each iteration count, highest first, with its `Requirements::slowness`.
    architectures: Vec<(Design, f64)>,
    family: Family,
    /// Candidates whose estimated LUTs or block RAMs are not under these cannot keep to the limits.
    too_large: [f64; 2],
    /// Cached screening results, keyed by the loss and the first design's `receiver_key`.
    screened: BTreeMap<String, bool>,
    /// The candidates that were simulated, or that a better one's failure ruled out.
    pub(crate) tried: usize,
}

impl<'a> Decoders<'a> {
    pub(crate) fn new(
        space: &'a Space,
        requirements: &Requirements,
        (estimate, tolerance): (&'a AreaModel, f64),
        limits: &AreaLimits,
    ) -> Result<Self> {
        let bound =
            |limit: Option<usize>, factor| limit.map_or(f64::MAX, |it| it as f64 * factor + 0.5);
        let mut architectures = Vec::new();
        for architecture in space.architectures()? {
            for &iterations in space.numbers("iterations").iter().rev() {
                let design =
                    changed(&architecture, |fields| fields.iterations = iterations as u32)?;
                let slowness = requirements.slowness(&design, &space.start);
                architectures.push((design, slowness));
            }
        }
        Ok(Self {
            space,
            estimate,
            arithmetics: space.arithmetics()?,
            architectures,
            family: requirements.family,
            too_large: [
                bound(limits.luts, 1.0 + tolerance),
                bound(limits.block_rams, RAM_TOLERANCE),
            ],
            screened: BTreeMap::new(),
            tried: 0,
        })
    }

    /// The architectures that are fast enough, each with the most iterations that it has time for.
    fn fast_enough(&self) -> Vec<usize> {
        let each = self.space.numbers("iterations").len();
        let firsts = (0..self.architectures.len()).step_by(each);
        firsts
            .filter_map(|first| {
                (first..first + each).find(|&place| self.architectures[place].1 <= 1.0)
            })
            .collect()
    }

    fn design(&self, Candidate { arithmetic, architecture, .. }: Candidate) -> Design {
        joined(&self.arithmetics[arithmetic], &self.architectures[architecture].0)
    }

    /// Its estimated LUTs and block RAMs.
    fn size(&self, design: &Design) -> [f64; 2] {
        [self.estimate.of(&AreaTerms::of(design)), estimated_block_rams(design, self.family) as f64]
    }

    fn may_fit(&self, design: &Design) -> bool {
        self.too_large == [f64::MAX; 2]
            || zip(self.size(design), self.too_large).all(|(own, bound)| own < bound)
    }

    /// After synthesis has found this `area`: if that breaks a limit, so will whatever seems as large.
    pub(crate) fn learn(&mut self, design: &Design, area: &Area, limits: &AreaLimits) {
        let counts = [(area.luts, limits.luts), (area.block_rams, limits.block_rams)];
        for (n, (estimate, (count, limit))) in zip(self.size(design), counts).enumerate() {
            if limit.is_some_and(|limit| count > limit) {
                self.too_large[n] = self.too_large[n].min(estimate);
            }
        }
    }

    /// All combinations of word lengths with these architectures that may fit, largest first.
    fn candidates(&self, architectures: &[usize]) -> Vec<Candidate> {
        let mut all = Vec::new();
        for &architecture in architectures {
            for arithmetic in 0..self.arithmetics.len() {
                let candidate = Candidate { estimate: 0.0, arithmetic, architecture };
                let design = self.design(candidate);
                let estimate = self.estimate.of(&AreaTerms::of(&design));
                all.extend(self.may_fit(&design).then_some(Candidate { estimate, ..candidate }));
            }
        }
        all.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
        all.reverse();
        all
    }

    /// The candidates that are fast enough, largest first, for `contenders` to pop.
    pub(crate) fn queue(&self) -> Vec<Candidate> {
        self.candidates(&self.fast_enough())
    }

    fn is_ruled_out(
        &mut self,
        evaluator: &mut LossEvaluator,
        designs: &[Design],
        loss_db: f64,
    ) -> Result<bool> {
        let receiver_keys = evaluator
            .requirements
            .conditions
            .iter()
            .map(|it| it.receiver_key(&Receiver::fixed(&designs[0])));
        let key = format!("{loss_db} {} {}", designs.len(), receiver_keys.collect::<String>());
        if !self.screened.contains_key(&key) {
            self.screened.insert(key.clone(), evaluator.rules_out(designs, loss_db)?);
        }
        Ok(self.screened[&key])
    }

    /// Whether this architecture fails even with generous word lengths, at every extrinsic scale.
    fn fails_with_long_words(
        &mut self,
        evaluator: &mut LossEvaluator,
        architecture: usize,
        loss_db: f64,
    ) -> Result<bool> {
        let generous = |&scale: &f64| {
            changed(&self.architectures[architecture].0, |fields| {
                (fields.llr_bits, fields.llr_mean, fields.extrinsic_bits, fields.extrinsic_scale) =
                    (8, 0.25, 11, scale);
            })
        };
        let designs: Vec<_> =
            self.space.numbers("extrinsic_scale").iter().map(generous).collect::<Result<_>>()?;
        self.is_ruled_out(evaluator, &designs, loss_db)
    }

    /// The candidate at its best input level, if it meets the loss budget. Two cheap screening
    /// tests avoid most of the full tests.
    fn test(
        &mut self,
        evaluator: &mut LossEvaluator,
        candidate: Candidate,
        loss_db: f64,
    ) -> Result<Option<Design>> {
        self.tried += 1;
        if self.fails_with_long_words(evaluator, candidate.architecture, loss_db)? {
            return Ok(None);
        }
        let design = self.design(candidate);
        let on_one_lane = changed(&design, |fields| {
            (fields.lanes, fields.warm_up, fields.window, fields.metric_bits) = (1, 0, 0, None);
            fields.iterations = evaluator.float.design.fields().iterations;
        })?;
        if self.is_ruled_out(evaluator, &self.space.at_each_input_level(&on_one_lane)?, loss_db)? {
            return Ok(None);
        }
        evaluator
            .trials
            .backend
            .announce(&format!("simulating decoders of about {:.0} LUTs", candidate.estimate));
        evaluator.best_within_loss(&self.space.at_each_input_level(&design)?, loss_db)
    }

    /// The next candidate of `queue` that meets the loss budget, and later ones that may be smaller
    /// after synthesis: up to `most` in all, with estimates within `tolerance` of the first. The
    /// flag says whether `most` cut the list short.
    pub(crate) fn contenders(
        &mut self,
        evaluator: &mut LossEvaluator,
        queue: &mut Vec<Candidate>,
        loss_db: f64,
        (most, tolerance): (usize, f64),
    ) -> Result<(Vec<Design>, bool)> {
        let (mut found, mut limit, mut passed_over) = (Vec::<Design>::new(), f64::MAX, Vec::new());
        while let Some(candidate) = queue.pop_if(|it| it.estimate <= limit && found.len() < most) {
            let design = self.design(candidate);
            let terms = AreaTerms::of(&design);
            if !self.may_fit(&design) {
                continue;
            }
            if found.iter().any(|smaller| terms.contains(&AreaTerms::of(smaller))) {
                passed_over.push(candidate);
            } else if let Some(design) = self.test(evaluator, candidate, loss_db)? {
                limit = limit.min(candidate.estimate * (1.0 + tolerance));
                found.push(design);
            }
        }
        let is_cut_short = queue.last().is_some_and(|next| next.estimate <= limit);
        // Skipped candidates are tested later if the smaller ones are not confirmed.
        queue.extend(passed_over.into_iter().rev());
        Ok((found, is_cut_short))
    }

    /// The fastest design that meets the loss budget or, if none does, the one with the smallest
    /// loss.
    pub(crate) fn nearest(
        &mut self,
        evaluator: &mut LossEvaluator,
        loss_db: f64,
    ) -> Result<Design> {
        let size = |place: usize| self.estimate.of(&AreaTerms::of(&self.architectures[place].0));
        let slowness = |place: usize| self.architectures[place].1.max(1.0);
        let length = |design: &Design| (design.fields().extrinsic_bits, design.fields().llr_bits);
        let shortest =
            self.arithmetics.iter().min_by_key(|&it| length(it)).context("no word lengths")?;
        let may_fit =
            |&place: &usize| self.may_fit(&joined(shortest, &self.architectures[place].0));
        let mut order: Vec<_> = (0..self.architectures.len()).filter(may_fit).collect();
        if order.is_empty() {
            let sizes = self.architectures.iter().map(|it| self.size(&joined(shortest, &it.0)));
            let [luts, rams] = sizes.fold([f64::MAX; 2], |a, b| [a[0].min(b[0]), a[1].min(b[1])]);
            bail!(
                "no design keeps to the limits on area: each takes about {luts:.0} LUTs and {rams} block \
                 RAMs at least. A lower max_block_size takes less RAM"
            );
        }
        order.sort_by(|&a, &b| {
            slowness(a).total_cmp(&slowness(b)).then(size(a).total_cmp(&size(b)))
        });
        let iterations = |&place: &usize| self.architectures[place].0.iterations().count();
        let most_iterations = order.iter().map(iterations).max();
        let fallback = order
            .iter()
            .copied()
            .find(|place| Some(iterations(place)) == most_iterations)
            .unwrap_or(0);

        let too_slow = order.into_iter().filter(|&place| self.architectures[place].1 > 1.0);
        for architecture in too_slow.collect::<Vec<_>>() {
            if !self.fails_with_long_words(evaluator, architecture, loss_db)? {
                let mut queue = self.candidates(&[architecture]);
                if let Some(design) =
                    self.contenders(evaluator, &mut queue, loss_db, (1, 0.0))?.0.pop()
                {
                    return Ok(design);
                }
            }
        }
        let all = self.arithmetics.iter().map(|it| joined(it, &self.architectures[fallback].0));
        let all = Vec::from_iter(all.filter(|design| self.may_fit(design)));
        let longest = all.iter().map(length).max();
        let designs = all.iter().filter(|design| Some(length(design)) == longest);
        let designs = designs.map(|design| self.space.at_each_input_level(design));
        evaluator.best_of(&designs.collect::<Result<Vec<_>>>()?.concat(), loss_db.max(0.0))
    }

    /// The neighbours of `design` in the search space: shorter words, longer words and half the
    /// lanes.
    pub(crate) fn neighbours(&self, design: &Design) -> Vec<Design> {
        let own = design.fields();
        let with_words = |steps: [i32; 2]| {
            let wanted = (
                own.llr_bits.saturating_add_signed(steps[0]),
                own.extrinsic_bits.saturating_add_signed(steps[1]),
                own.extrinsic_scale,
            );
            let words = self.arithmetics.iter().find(|it| {
                (it.fields().llr_bits, it.fields().extrinsic_bits, it.fields().extrinsic_scale)
                    == wanted
            })?;
            changed(design, |fields| {
                (fields.llr_bits, fields.extrinsic_bits, fields.metric_bits) =
                    (wanted.0, wanted.1, words.fields().metric_bits)
            })
            .ok()
        };
        let step = |by: i32| [[by, by], [0, by], [by, 0]].into_iter().find_map(with_words);
        let half = self.space.numbers("lanes").contains(&(own.lanes as f64 / 2.0));
        let slower = half.then(|| changed(design, |fields| fields.lanes /= 2).ok()).flatten();
        [step(-1), step(1), slower].into_iter().flatten().collect()
    }
}
