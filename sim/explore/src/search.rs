//! The top level of the search: selects contenders, synthesises them, confirms the smallest, and
//! reports.

use anyhow::{Result, ensure};
use bittrue_golden::Design;
use rayon::prelude::*;
use serde::Serialize;

use crate::area::{Area, AreaModel, AreaTerms, EstimateError};
use crate::budget::{StageCost, budget};
use crate::decoder::Decoders;
use crate::front_end::FrontEnd;
use crate::limits::AreaLimits;
use crate::loss::{Loss, LossEvaluator};
use crate::points::{Point, Role, mark_front, within_loss_budget, worst};
use crate::requirements::Requirements;
use crate::space::{Space, changed};
use crate::trials::{Checkpoint, SynthesisBackend, Trials};
use crate::word_lengths::FRONT_END_KEYS;

/// A larger design is synthesised only if it may be the one that is chosen.
const MAX_COMPARISON_LUTS: f64 = 25_000.0;
/// Designs that are reported only for comparison use the number of trials divided by this.
const COMPARISON_TRIAL_DIVISOR: usize = 4;

/// The result of a search.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Exploration {
    /// The reported designs in order of area. One of them is the chosen or the nearest design.
    pub points: Vec<Point>,
    /// In each condition, the Eb/N0 or SNR at which floating point reaches the target BLER.
    pub float_levels_db: Vec<f64>,
    /// The iterations of the floating-point reference: those of the starting design, or the most
    /// that were searched.
    pub float_iterations: u32,
    /// For a link, the loss budget by stage, in the condition with the largest loss.
    pub budget: Vec<StageCost>,
    /// The front end's word lengths that no link exercises.
    pub unexercised: Vec<&'static str>,
    /// The number of decoders that are fast enough.
    pub candidates: usize,
    /// How many of them were decided, by simulation or by the failure of a better one.
    pub tried: usize,
    /// The number of designs that passed the search, but failed on independent trials.
    pub unconfirmed: usize,
    /// Whether more designs lay within the estimate's error than were synthesised.
    pub more_contenders: bool,
    /// The error of the area model that ordered the candidates.
    pub estimate_error: Option<EstimateError>,
}

impl Exploration {
    /// The chosen design, or else the nearest.
    pub fn answer(&self) -> &Point {
        let answer =
            self.points.iter().find(|point| matches!(point.role, Role::Chosen | Role::Nearest));
        answer.expect("a search ends with one")
    }
}

struct Search<'a> {
    requirements: &'a Requirements,
    limits: &'a AreaLimits,
    space: &'a Space,
    estimate: &'a AreaModel,
    evaluator: LossEvaluator<'a>,
    decoders: Decoders<'a>,
    /// Every design that contended.
    contenders: Vec<Design>,
    found: Exploration,
}

/// Finds the design of `space` with the fewest LUTs that meets `requirements`, or else the nearest.
pub fn explore(
    requirements: &Requirements,
    space: &Space,
    checkpoint: &mut Checkpoint,
    backend: &dyn SynthesisBackend,
) -> Result<Exploration> {
    explore_within(requirements, &AreaLimits::default(), space, checkpoint, backend)
}

/// The same, among the designs whose decoder keeps to `limits` after synthesis.
pub fn explore_within(
    requirements: &Requirements,
    limits: &AreaLimits,
    space: &Space,
    checkpoint: &mut Checkpoint,
    backend: &dyn SynthesisBackend,
) -> Result<Exploration> {
    let (estimate, error) = AreaModel::new(requirements.family);
    let decoders = Decoders::new(space, requirements, (&estimate, error.worst), limits)?;
    let float_iterations = space
        .numbers("iterations")
        .into_iter()
        .map(|it| it as u32)
        .fold(space.start.iterations().count(), u32::max);
    let float = changed(&Design::default(), |fields| fields.iterations = float_iterations)?;
    let evaluator = LossEvaluator::new(Trials { checkpoint, backend }, requirements, float)?;
    let found = Exploration {
        float_levels_db: evaluator.references.iter().map(|it| it.snr_db).collect(),
        float_iterations,
        estimate_error: Some(error),
        ..Exploration::default()
    };
    let mut search = Search {
        requirements,
        limits,
        space,
        estimate: &estimate,
        evaluator,
        decoders,
        contenders: Vec::new(),
        found,
    };
    let (role, design, losses) = match search.smallest(error.worst)? {
        Some((design, losses)) => (Role::Chosen, design, losses),
        None => {
            backend.announce("no design has met the requirements; looking for the nearest");
            let design =
                search.decoders.nearest(&mut search.evaluator, requirements.max_loss_db)?;
            let losses = search.evaluator.losses(&design, search.fresh_seed(), 1)?;
            // A design that was too close to call in the search may still pass on the independent
            // trials.
            let passes = within_loss_budget(&losses, requirements)
                && requirements.slowness(&design, &space.start) <= 1.0
                && limits.allow(&search.synthesise(std::slice::from_ref(&design))?[0]);
            (if passes { Role::Chosen } else { Role::Nearest }, design, losses)
        }
    };
    search.report(role, design, losses)
}

impl Search<'_> {
    /// A seed that no decision so far has used.
    fn fresh_seed(&self) -> u64 {
        self.requirements.seed ^ (1 + self.found.unconfirmed as u64) << 32
    }

    fn synthesise(&self, designs: &[Design]) -> Result<Vec<Area>> {
        let backend = self.evaluator.trials.backend;
        backend.announce(
            "synthesising, which takes about a minute for each design that is not in the cache",
        );
        let areas = designs
            .par_iter()
            .with_max_len(1)
            .map(|design| backend.synthesise(design, "turbo_decoder"))
            .collect();
        ensure!(!backend.interrupted(), "interrupted");
        areas
    }

    /// The smallest design that is confirmed, and its losses.
    fn smallest(&mut self, tolerance: f64) -> Result<Option<(Design, Vec<Option<Loss>>)>> {
        let allowed = self.requirements.max_loss_db;
        let has_front_end =
            FRONT_END_KEYS.iter().any(|word| self.space.numbers(word.key).len() > 1);
        let reserve =
            if has_front_end { self.requirements.front_end_share * allowed.max(0.0) } else { 0.0 };
        // If no decoder leaves the front end its share of the budget, the front end gets what
        // remains.
        let mut budgets = vec![allowed - reserve, allowed];
        budgets.dedup();
        for limit in budgets {
            let mut queue = self.decoders.queue();
            self.found.candidates = queue.len();
            while !queue.is_empty() {
                let (designs, is_cut_short) = self.decoders.contenders(
                    &mut self.evaluator,
                    &mut queue,
                    limit,
                    (self.requirements.contenders, tolerance),
                )?;
                let mut ranked: Vec<_> =
                    self.synthesise(&designs)?.into_iter().zip(&designs).collect();
                ranked.iter().for_each(|(area, it)| self.decoders.learn(it, area, self.limits));
                ranked.retain(|(area, _)| self.limits.allow(area));
                ranked.sort_by_key(|&(area, _)| area);
                self.contenders.extend_from_slice(&designs);
                self.found.more_contenders = is_cut_short;
                for (_, design) in ranked {
                    // Keep a margin: a front end exactly at the limit would fail half of its
                    // confirmations.
                    if let Some(confirmed) =
                        self.complete(design, has_front_end.then_some(allowed - reserve / 4.0))?
                    {
                        return Ok(Some(confirmed));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Shortens the front end's word lengths up to a loss of `limit_db`, and confirms the complete
    /// design on independent trials.
    fn complete(
        &mut self,
        decoder: &Design,
        limit_db: Option<f64>,
    ) -> Result<Option<(Design, Vec<Option<Loss>>)>> {
        let mut designs = vec![decoder.clone()];
        if let Some(limit_db) = limit_db {
            let front_end = FrontEnd::new(&mut self.evaluator, self.space, decoder)?;
            designs = front_end.shortened(&mut self.evaluator, limit_db)?;
            self.found.unexercised = front_end.unexercised;
        }
        for design in designs {
            self.evaluator
                .trials
                .backend
                .announce("confirming the smallest design with a new seed");
            let losses = self.evaluator.losses(&design, self.fresh_seed(), 1)?;
            if within_loss_budget(&losses, self.requirements) {
                return Ok(Some((design, losses)));
            }
            self.found.unconfirmed += 1;
        }
        Ok(None)
    }

    /// The designs to report beside the chosen one: the starting design, the other contenders and
    /// its neighbours.
    fn others(&mut self, chosen: &Design) -> Result<Vec<Design>> {
        let mut others = vec![self.space.start.clone()];
        for rival in &self.contenders {
            others.push(changed(rival, |fields| {
                FRONT_END_KEYS.iter().for_each(|word| *(word.field)(fields) = word.bits(chosen))
            })?);
        }
        let rivals = others.len();
        for neighbour in self.decoders.neighbours(chosen) {
            others.push(self.evaluator.best_of(
                &self.space.at_each_input_level(&neighbour)?,
                self.requirements.max_loss_db,
            )?);
        }
        let is_due = |(place, design): &(usize, Design)| {
            (1..rivals).contains(place)
                || self.estimate.of(&AreaTerms::of(design)) <= MAX_COMPARISON_LUTS
        };
        Ok(others.into_iter().enumerate().filter(is_due).map(|(_, design)| design).collect())
    }

    /// The same hardware with fewer iterations, which trades loss for speed.
    fn with_fewer_iterations(&self, design: &Design) -> Result<Vec<Design>> {
        let own = design.iterations().count();
        let counts = [own * 3 / 4, own / 2]
            .into_iter()
            .filter(|&count| self.space.numbers("iterations").contains(&count.into()));
        counts.map(|count| changed(design, |fields| fields.iterations = count)).collect()
    }

    fn point(
        &self,
        role: Role,
        design: Design,
        losses: Vec<Option<Loss>>,
        area: Option<Area>,
    ) -> Point {
        Point {
            role,
            loss: losses[worst(&losses)].clone(),
            area,
            front_end_bits: self.requirements.conditions[0]
                .is_link()
                .then(|| FRONT_END_KEYS.iter().map(|word| word.bits(&design)).sum()),
            estimated_luts: self.estimate.of(&AreaTerms::of(&design)).round() as usize,
            speed: self.requirements.speed(&design),
            meets_speed: self.requirements.slowness(&design, &self.space.start) <= 1.0,
            meets_loss: within_loss_budget(&losses, self.requirements),
            on_front: false,
            losses,
            design,
        }
    }

    fn report(
        mut self,
        role: Role,
        design: Design,
        losses: Vec<Option<Loss>>,
    ) -> Result<Exploration> {
        let (seed, condition) = (self.fresh_seed(), worst(&losses));
        let mut all = vec![design.clone()];
        if role == Role::Chosen {
            let others = self.others(&design)?;
            for other in others.into_iter().chain(self.with_fewer_iterations(&design)?) {
                all.extend(Some(other).filter(|other| !all.contains(other)));
            }
        }
        let is_too_large = role == Role::Nearest
            && self.estimate.of(&AreaTerms::of(&design)) > MAX_COMPARISON_LUTS;
        let areas = if is_too_large { Vec::new() } else { self.synthesise(&all)? };
        let mut points = vec![self.point(role, design.clone(), losses, areas.first().copied())];
        for (other, area) in all.into_iter().zip(areas).skip(1) {
            self.evaluator.trials.backend.announce("measuring the other designs for comparison");
            let losses = self.evaluator.losses(&other, seed, COMPARISON_TRIAL_DIVISOR)?;
            let role = if other == self.space.start { Role::Start } else { Role::Other };
            points.push(self.point(role, other, losses, Some(area)));
        }
        mark_front(&mut points, self.requirements);
        let has_budget = self.requirements.conditions[condition].is_link() && !is_too_large;
        let budget = if has_budget {
            budget(&mut self.evaluator, &design, condition, seed)?
        } else {
            Vec::new()
        };
        Ok(Exploration { points, budget, tried: self.decoders.tried, ..self.found })
    }
}
