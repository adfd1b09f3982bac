//! The search among decoders: by rising estimate of their area, until one keeps to the loss.

use std::collections::BTreeMap;

use anyhow::Result;
use bittrue_golden::Design;

use crate::area::{Estimate, Shape};
use crate::condition::Receiver;
use crate::meter::Meter;
use crate::need::Need;
use crate::space::{Space, changed, joined};

/// One decoder's hardware.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    estimate: f64,
    arithmetic: usize,
    architecture: usize,
}

pub(crate) struct Decoders<'a> {
    space: &'a Space,
    estimate: &'a Estimate,
    arithmetics: Vec<Design>,
    /// Each with each number of iterations, the most first, and how many times too slow it then is.
    architectures: Vec<(Design, f64)>,
    /// Whether a set of designs is ruled out at a loss, by that loss and the first design's behaviour.
    screened: BTreeMap<String, bool>,
    /// The candidates that were simulated, or that a better one's failure ruled out.
    pub(crate) tried: usize,
}

impl<'a> Decoders<'a> {
    pub(crate) fn new(space: &'a Space, need: &Need, estimate: &'a Estimate) -> Result<Self> {
        let mut architectures = Vec::new();
        for architecture in space.architectures()? {
            for &iterations in space.numbers("iterations").iter().rev() {
                let design =
                    changed(&architecture, |fields| fields.iterations = iterations as u32)?;
                let slowness = need.slowness(&design, &space.start);
                architectures.push((design, slowness));
            }
        }
        Ok(Self {
            space,
            estimate,
            arithmetics: space.arithmetics()?,
            architectures,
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

    /// All words on these architectures, the largest first.
    fn candidates(&self, architectures: &[usize]) -> Vec<Candidate> {
        let mut all = Vec::new();
        for &architecture in architectures {
            for arithmetic in 0..self.arithmetics.len() {
                let candidate = Candidate { estimate: 0.0, arithmetic, architecture };
                all.push(Candidate {
                    estimate: self.estimate.of(&Shape::of(&self.design(candidate))),
                    ..candidate
                });
            }
        }
        all.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
        all.reverse();
        all
    }

    /// Those that are fast enough, for `contenders` to take from.
    pub(crate) fn queue(&self) -> Vec<Candidate> {
        self.candidates(&self.fast_enough())
    }

    fn is_ruled_out(
        &mut self,
        meter: &mut Meter,
        designs: &[Design],
        loss_db: f64,
    ) -> Result<bool> {
        let behaviours =
            meter.need.conditions.iter().map(|it| it.behaviour(&Receiver::fixed(&designs[0])));
        let key = format!("{loss_db} {} {}", designs.len(), behaviours.collect::<String>());
        if !self.screened.contains_key(&key) {
            self.screened.insert(key.clone(), meter.rules_out(designs, loss_db)?);
        }
        Ok(self.screened[&key])
    }

    /// Whether words that lose next to nothing fail on this architecture, at every scale.
    fn is_hopeless(
        &mut self,
        meter: &mut Meter,
        architecture: usize,
        loss_db: f64,
    ) -> Result<bool> {
        let ample = |&scale: &f64| {
            changed(&self.architectures[architecture].0, |fields| {
                (fields.llr_bits, fields.llr_mean, fields.extrinsic_bits, fields.extrinsic_scale) =
                    (8, 0.25, 11, scale);
            })
        };
        let designs: Vec<_> =
            self.space.numbers("extrinsic_scale").iter().map(ample).collect::<Result<_>>()?;
        self.is_ruled_out(meter, &designs, loss_db)
    }

    /// The candidate at its best input level, if it keeps to the loss. Two screens spare most races.
    fn test(
        &mut self,
        meter: &mut Meter,
        candidate: Candidate,
        loss_db: f64,
    ) -> Result<Option<Design>> {
        self.tried += 1;
        if self.is_hopeless(meter, candidate.architecture, loss_db)? {
            return Ok(None);
        }
        let design = self.design(candidate);
        let at_leisure = changed(&design, |fields| {
            (fields.lanes, fields.warm_up, fields.iterations) =
                (1, 0, meter.float.design.fields().iterations);
        })?;
        if self.is_ruled_out(meter, &self.space.tunings(&at_leisure)?, loss_db)? {
            return Ok(None);
        }
        meter
            .trials
            .backend
            .announce(&format!("trying decoders of about {:.0} LUTs", candidate.estimate));
        meter.keeping_to(&self.space.tunings(&design)?, loss_db)
    }

    /// The next candidate of `queue` that keeps to the loss, and those after it that may be smaller
    /// in truth: up to `most` in all, within `doubt` of its estimate. Also whether more were in doubt.
    pub(crate) fn contenders(
        &mut self,
        meter: &mut Meter,
        queue: &mut Vec<Candidate>,
        loss_db: f64,
        (most, doubt): (usize, f64),
    ) -> Result<(Vec<Design>, bool)> {
        let (mut found, mut limit, mut passed_over) = (Vec::<Design>::new(), f64::MAX, Vec::new());
        while let Some(candidate) = queue.pop_if(|it| it.estimate <= limit && found.len() < most) {
            let shape = Shape::of(&self.design(candidate));
            if found.iter().any(|smaller| shape.contains(&Shape::of(smaller))) {
                passed_over.push(candidate);
            } else if let Some(design) = self.test(meter, candidate, loss_db)? {
                limit = limit.min(candidate.estimate * (1.0 + doubt));
                found.push(design);
            }
        }
        let is_cut_short = queue.last().is_some_and(|next| next.estimate <= limit);
        // They count again if the smaller ones are not confirmed.
        queue.extend(passed_over.into_iter().rev());
        Ok((found, is_cut_short))
    }

    /// The fastest design that keeps to the loss; or if none does, the one that loses least.
    pub(crate) fn nearest(&mut self, meter: &mut Meter, loss_db: f64) -> Result<Design> {
        let size = |place: usize| self.estimate.of(&Shape::of(&self.architectures[place].0));
        let slowness = |place: usize| self.architectures[place].1.max(1.0);
        let mut order: Vec<_> = (0..self.architectures.len()).collect();
        order.sort_by(|&a, &b| {
            slowness(a).total_cmp(&slowness(b)).then(size(a).total_cmp(&size(b)))
        });
        let iterations = |&place: &usize| self.architectures[place].0.iterations().count();
        let most_iterations = order.iter().map(iterations).max();
        let gentlest = order
            .iter()
            .copied()
            .find(|place| Some(iterations(place)) == most_iterations)
            .unwrap_or(0);

        let too_slow = order.into_iter().filter(|&place| self.architectures[place].1 > 1.0);
        for architecture in too_slow.collect::<Vec<_>>() {
            if !self.is_hopeless(meter, architecture, loss_db)? {
                let mut queue = self.candidates(&[architecture]);
                if let Some(design) = self.contenders(meter, &mut queue, loss_db, (1, 0.0))?.0.pop()
                {
                    return Ok(design);
                }
            }
        }
        let length = |design: &Design| (design.fields().extrinsic_bits, design.fields().llr_bits);
        let longest = self.arithmetics.iter().map(length).max();
        let words = self.arithmetics.iter().filter(|design| Some(length(design)) == longest);
        let designs =
            words.map(|words| self.space.tunings(&joined(words, &self.architectures[gentlest].0)));
        meter.best_of(&designs.collect::<Result<Vec<_>>>()?.concat(), loss_db.max(0.0))
    }

    /// Designs of the space that show what a step from `design` would bring: shorter words, longer
    /// words, and half the lanes.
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
