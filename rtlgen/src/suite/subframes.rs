//! The suite of a block of the chain: subframes whose settings and radio conditions vary.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};

use super::dependencies::Exposure;
use super::{Effort, Request, Suite};
use crate::coverage::{Bin, BinCoverage, Constants, Hits, Observed, Tally};
use crate::entry::{Entry, Tapped};
use crate::rng::StimulusRng;
use crate::vectors::{Knob, Setup, VectorSet};

const BATCH_SUBFRAMES: usize = 24;
/// The set-ups in which several subframes follow each other, and the subframes in each.
const SEQUENCES: usize = 3;
const SEQUENCE_SUBFRAMES: usize = 3;
/// The tries to reach a bin, after which it counts as out of the module's reach.
const TRIES: usize = 24;
/// A regression ends its plan at this many REs in all: 200 subframes of 25 PRBs.
const REGRESSION_ELEMENTS: i64 = 200 * 25 * 168;
/// The first random streams of the plan's subframes, and of their data.
const PLAN_STREAM: u64 = 1 << 32;
const DATA_STREAM: u64 = 2 << 32;

/// Subframes for a module that is told only some of their settings.
#[derive(Debug)]
pub struct SubframeSuite {
    block: &'static Entry,
    tapped: &'static Tapped,
    request: Request,
    exposure: Exposure,
    usual: Setup,
    usual_settings: Constants,
    /// The settings that have a coverpoint, or that the module is told.
    relevant: BTreeSet<String>,
    /// Subframes that together hit each bin of a setting that can be hit, within the effort.
    plan: Vec<Setup>,
    /// The settings that take more than one value.
    varied: BTreeSet<String>,
    /// The bins of those settings that no subframe can hit which the module can follow.
    out_of_reach: BinCoverage,
    tally: Tally,
}

const C_INIT_PARTS: [&str; 3] = ["rnti", "subframe", "cell_id"];

/// Whether c_init takes values of its own. It would then disagree with its parts.
fn sets_c_init(tapped: &Tapped, exposure: &Exposure, request: &Request) -> bool {
    let is_fixed = |part: &str| exposure.constants.contains(part) || request.limits.has(part);
    tapped.settings.contains(&"c_init")
        && exposure.tells(tapped, "c_init")
        && !C_INIT_PARTS.into_iter().any(is_fixed)
}

impl SubframeSuite {
    /// Subframes around `usual`, which keeps each setting that the module is not told.
    pub fn new(
        block: &'static Entry,
        mut request: Request,
        usual: Setup,
        exposure: Exposure,
    ) -> Result<Self> {
        let tapped = block.tapped().with_context(|| format!("{} is not in a chain", block.name))?;
        // An SQNR says nothing of a weak signal, nor of the DUT's own way to overflow.
        for name in ["agc_error_db", "tone", "halves"] {
            if request.is_judged_by_sqnr && !request.limits.has(name) {
                request.limits.pin(name, [0]);
            }
        }
        let usual = usual.within(block.name, &request)?;
        let usual_settings = usual.settings()?;
        for (name, values) in tapped.used_with {
            if !request.limits.has(name) {
                request.limits.pin_list(name, values)?;
            }
        }
        let mut points = block.coverpoints(&request.design);
        let is_replaced =
            |name: &str| C_INIT_PARTS.contains(&name) && sets_c_init(tapped, &exposure, &request);
        points.retain(|it| exposure.sees(it.name()) && !is_replaced(it.name()));
        let relevant = points.iter().map(|it| it.name().into()).chain(exposure.constants.clone());
        let relevant = relevant.filter(|name| usual_settings.contains_key(name)).collect();
        let tally = Tally::new(points, &request.limits, true);
        let (plan, varied, out_of_reach) = Default::default();
        let mut suite = Self {
            block,
            tapped,
            request,
            exposure,
            usual,
            usual_settings,
            relevant,
            plan,
            varied,
            out_of_reach,
            tally,
        };
        suite.make_plan();
        Ok(suite)
    }

    fn hits(&self, settings: &Constants) -> Hits {
        self.tally.hits(&Observed::new(settings))
    }

    /// One subframe for each bin that those before it have missed, the ends of each range first.
    fn make_plan(&mut self) {
        let rng = &mut StimulusRng::new(self.request.seed, PLAN_STREAM);
        let mut hits = self.hits(&self.usual_settings);
        let bins = self.tally.setting_bins(&hits);
        let mut order = Vec::from_iter(0..bins.len());
        rng.shuffle(&mut order);
        let is_end = |&at: &usize| {
            [at.wrapping_sub(1), at + 1]
                .iter()
                .any(|&it| bins.get(it).is_none_or(|it| it.0 != bins[at].0))
        };
        order.sort_by_key(|at| (!is_end(at), bins.iter().filter(|it| it.0 == bins[*at].0).count()));

        let mut planned = Vec::new();
        for at in order {
            let (name, bin, is_hit) = self.tally.setting_bins(&hits)[at];
            if let Some(subframe) = (!is_hit).then(|| self.reach(name, bin, rng)).flatten() {
                hits.add(&self.hits(&subframe.1));
                planned.push(subframe);
            }
        }
        // Only some modulations give exact halves, so each is tried.
        if Knob::Halves.applies_to(self.tapped) {
            let all = [(&self.usual, &self.usual_settings)]
                .into_iter()
                .chain(planned.iter().map(|it| (&it.0, &it.1)));
            let by_qm =
                BTreeMap::from_iter(all.map(|(setup, settings)| (settings["qm"], setup.clone())));
            planned.extend(by_qm.into_values().filter_map(|it| self.accept(it.with_halves())));
        }
        if self.exposure.marks_subframes {
            self.add_successors(&mut planned, rng);
        }
        // These add only data, so they share a build.
        let data = Vec::from_iter(Knob::ALL.into_iter().filter(|knob| knob.is_data()));
        while planned.len() < BATCH_SUBFRAMES && !self.tapped.inputs.is_empty() {
            let usual = (self.usual.clone(), self.usual_settings.clone());
            let around = planned.get(rng.below(planned.len() + 1)).cloned().unwrap_or(usual);
            planned.push(self.scatter(around, &data, &|_| true, rng));
        }
        let differs = |name: &&String| {
            planned.iter().any(|it| it.1.get(*name) != self.usual_settings.get(*name))
        };
        self.varied = self.usual_settings.keys().filter(differs).cloned().collect();
        self.out_of_reach = self.tally.narrow_to(&hits, &self.varied);
        self.plan = self.within_effort(planned);
    }

    /// Only subframes with the same ties and parameters can follow each other without a reset, so
    /// the first few get successors that keep those.
    fn add_successors(&self, planned: &mut Vec<(Setup, Constants)>, rng: &mut StimulusRng) {
        let Exposure { tied, built_in, .. } = &self.exposure;
        for at in (0..planned.len().min(SEQUENCES)).rev() {
            let first = planned[at].clone();
            let keeps_set_up =
                |it: &Constants| tied.union(built_in).all(|name| it.get(name) == first.1.get(name));
            for _ in 1..SEQUENCE_SUBFRAMES {
                planned
                    .insert(at + 1, self.scatter(first.clone(), &self.knobs(), &keeps_set_up, rng));
            }
        }
    }

    fn within_effort(&self, planned: Vec<(Setup, Constants)>) -> Vec<Setup> {
        let (mut builds, mut elements) = (BTreeSet::new(), 0);
        let mut fits = |settings: &Constants| {
            let build =
                Vec::from_iter(self.exposure.built_in.iter().map(|it| settings.get(it).copied()));
            let has_build =
                builds.contains(&build) || builds.len() < self.exposure.max_builds.max(1);
            // A block without inputs costs little to model, and little to simulate.
            let cost = if self.tapped.inputs.is_empty() { 0 } else { settings["elements"] };
            let fits = has_build && elements + cost <= REGRESSION_ELEMENTS;
            if fits {
                elements += cost;
                builds.insert(build);
            }
            fits
        };
        let is_signoff = self.request.effort == Effort::Signoff;
        planned
            .into_iter()
            .filter(|(_, settings)| is_signoff || fits(settings))
            .map(|it| it.0)
            .collect()
    }

    /// The settings of a subframe that is legal, keeps to the pins, and that the module can follow.
    fn accept(&self, setup: Setup) -> Option<(Setup, Constants)> {
        let settings = setup.settings().ok()?;
        let is_allowed =
            settings.iter().all(|(name, &value)| self.request.limits.allows(name, value));
        let can_follow = self.exposure.can_follow(self.tapped, &self.usual_settings, &settings);
        (is_allowed && can_follow).then_some((setup, settings))
    }

    /// The knobs that move a setting which the module is told, and those of the data.
    fn knobs(&self) -> Vec<Knob> {
        let sets_c_init = sets_c_init(self.tapped, &self.exposure, &self.request);
        let is_told = |name: &&str| {
            self.exposure.tells(self.tapped, name) && !(sets_c_init && *name == "c_init")
        };
        let is_free = |&knob: &Knob| match knob {
            Knob::CInit => sets_c_init,
            // For a block that does not depend on it, the modulation is data too.
            _ => knob.moves().iter().any(is_told) || knob.is_data() || knob == Knob::Qm,
        };
        Knob::ALL.into_iter().filter(is_free).filter(|knob| knob.applies_to(self.tapped)).collect()
    }

    /// A random subframe whose setting `name` is in `bin`.
    fn reach(&self, name: &str, bin: &Bin, rng: &mut StimulusRng) -> Option<(Setup, Constants)> {
        let knobs = self.knobs();
        let movers = Vec::from_iter(knobs.iter().copied().filter(|it| it.moves().contains(&name)));
        let is_in_bin = |settings: &Constants| settings.get(name).is_some_and(|&it| bin.holds(it));
        let first = (0..TRIES).filter(|_| !movers.is_empty()).find_map(|attempt| {
            let mut setup = self.usual.clone();
            // Some bins need other settings to move too, as a filler needs a large K.
            for &knob in knobs.iter().filter(|it| attempt > 0 && !it.is_data()) {
                if rng.coin() {
                    setup.turn(knob, &self.request.limits, rng);
                }
            }
            setup.aim(name, bin, &movers, &self.request.limits, rng);
            self.accept(setup).filter(|(_, settings)| is_in_bin(settings))
        })?;
        Some(self.scatter(first, &knobs, &is_in_bin, rng))
    }

    /// Turns each of `knobs` at random, as far as the subframe stays acceptable and `is_kept`.
    fn scatter(
        &self,
        mut subframe: (Setup, Constants),
        knobs: &[Knob],
        is_kept: &dyn Fn(&Constants) -> bool,
        rng: &mut StimulusRng,
    ) -> (Setup, Constants) {
        for &knob in knobs.iter().filter(|knob| knob.applies_to(self.tapped)) {
            let mut setup = subframe.0.clone();
            setup.turn(knob, &self.request.limits, rng);
            subframe =
                self.accept(setup).filter(|(_, settings)| is_kept(settings)).unwrap_or(subframe);
        }
        subframe
    }

    fn setup(&self, number: usize) -> Option<Setup> {
        let rng = &mut StimulusRng::new(self.request.seed, PLAN_STREAM + 1 + number as u64);
        let usual = (self.usual.clone(), self.usual_settings.clone());
        let is_extra = number >= BATCH_SUBFRAMES * (self.batches() - 1);
        let extra = || is_extra.then(|| self.scatter(usual, &self.knobs(), &|_| true, rng).0);
        self.plan.get(number).cloned().or_else(extra)
    }
}

impl Suite for SubframeSuite {
    fn batches(&self) -> usize {
        1 + self.plan.len().div_ceil(BATCH_SUBFRAMES)
    }

    /// A subframe in which the block has no output, such as a PBCH that does not decode, is left out.
    fn vector_sets(&self, batch: usize) -> Result<Vec<VectorSet>> {
        let Some(first) = batch.checked_sub(1).map(|it| it * BATCH_SUBFRAMES) else {
            let Request { design, seed, .. } = &self.request;
            return Ok(self.usual.vectors(Some(self.block), design, *seed).into_iter().collect());
        };
        let vectors = |number: usize| {
            let rng = &mut StimulusRng::new(self.request.seed, DATA_STREAM + number as u64);
            let setup = self.setup(number)?;
            let settings = setup.settings().ok()?;
            let changed =
                self.relevant.iter().filter(|&name| settings[name] != self.usual_settings[name]);
            let changed =
                Vec::from_iter(changed.map(|name| format!("{name} = {}", settings[name])));
            let label = if changed.is_empty() { "other data".into() } else { changed.join(", ") };
            setup.subframe(self.block, &self.request.design, label, rng).ok()
        };
        Ok((first..first + BATCH_SUBFRAMES).filter_map(vectors).collect())
    }

    fn tally(&self) -> &Tally {
        &self.tally
    }

    /// Each set's expected values start from a reset.
    fn is_continuous(&self) -> Option<bool> {
        self.has_state().then_some(false)
    }

    fn has_state(&self) -> bool {
        self.tapped.carries_state(&self.request.design)
    }

    fn varied(&self) -> Vec<String> {
        self.relevant.intersection(&self.varied).cloned().collect()
    }

    fn not_varied(&self) -> Vec<String> {
        let held = self.relevant.difference(&self.varied);
        let held = held.map(|name| format!("{name} = {}", self.usual_settings[name]));
        let never = |(name, bins)| format!("{name} is never {bins}");
        held.chain(self.out_of_reach.missed_bins_of_points().map(never)).collect()
    }
}
