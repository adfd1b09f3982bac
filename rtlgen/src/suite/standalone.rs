//! The suite of a standalone block: each kind of data, and each value of each setting that is exposed.

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};

use super::dependencies::Exposure;
use super::{Effort, Request, Suite};
use crate::coverage::{Bin, Coverpoint, Tally};
use crate::entry::{DATA, Entry, Settings, Standalone};
use crate::rng::StimulusRng;
use crate::vectors::VectorSet;

const BATCH_CASES: usize = 24;
/// Of a setting's pinned values, so many are tried.
const MAX_PINNED_VALUES: usize = 256;
/// The first random streams of the plan, and of the data.
const PLAN_STREAM: u64 = 1 << 32;
const DATA_STREAM: u64 = 2 << 32;

/// Cases for a module that is told only some of its block's settings.
#[derive(Debug)]
pub struct StandaloneSuite {
    name: &'static str,
    block: &'static dyn Standalone,
    request: Request,
    usual: Settings,
    /// The values of each setting that is varied, and last of the kind of data.
    values: Vec<(&'static str, Vec<i64>)>,
    /// The settings whose changes need a new build.
    built_in: BTreeSet<String>,
    plan: Vec<Settings>,
    tally: Tally,
}

impl StandaloneSuite {
    /// A setting is varied if it is exposed, and the request does not set it.
    pub fn new(entry: &'static Entry, request: Request, exposure: &Exposure) -> Result<Self> {
        let block = entry.standalone_block().context("it is no standalone block")?;
        let (mut usual, limits) =
            (Settings::new(block.settings(), &request.settings)?, &request.limits);
        request.check_pins(
            entry.name,
            &usual.numbers.keys().map(|it| &**it).chain([DATA]).collect(),
        )?;
        let mut values = Vec::new();
        for setting in block.settings().iter().filter(|it| it.parameter.is_scalar()) {
            let (name, pinned) = (setting.name(), limits.values(setting.name()));
            let pinned =
                Vec::from_iter(pinned.filter(|&it| setting.allows(it)).take(MAX_PINNED_VALUES));
            if !limits.allows(name, usual.numbers[name]) {
                let first = pinned
                    .first()
                    .with_context(|| format!("{name} is pinned to no legal value"))?;
                usual.numbers.insert(name.into(), *first);
            }
            let tried = if limits.has(name) { pinned } else { setting.tried.into() };
            let is_free = !request.settings.contains_key(name) && exposure.constants.contains(name);
            values.extend((is_free && tried.len() > 1).then_some((name, tried)));
        }
        // An SQNR says nothing of silence, nor of the DUT's own way to overflow.
        let is_played = |&(number, kind): &(i64, &&str)| {
            limits.allows(DATA, number)
                && (!request.is_judged_by_sqnr || number == 0 || *kind == "tone")
        };
        let kinds = Vec::from_iter((0..).zip(block.data_kinds()).filter(is_played));
        ensure!(!kinds.is_empty(), "{DATA} is pinned to no kind of data");
        usual.numbers.insert(DATA.into(), kinds[0].0);
        block.streams(&usual)?;

        let points =
            values.iter().map(|(name, all)| Coverpoint::setting(name, Bin::each(all.clone())));
        let data = kinds.iter().map(|&(number, kind)| Bin::named(*kind, number..=number));
        let points = points.chain([Coverpoint::setting(DATA, data.collect())]).collect();
        values.push((DATA, kinds.iter().map(|it| it.0).collect()));
        let (tally, built_in) = (Tally::new(points, limits, true), exposure.built_in.clone());
        let mut suite = Self {
            name: entry.name,
            block,
            request,
            usual,
            values,
            built_in,
            plan: Vec::new(),
            tally,
        };
        suite.plan = suite.planned(exposure.max_builds);
        Ok(suite)
    }

    /// The usual settings with one changed, and with those that need no new build at random.
    fn case(&self, (name, value): (&str, i64), rng: &mut StimulusRng) -> Option<Settings> {
        let mut plain = self.usual.clone();
        plain.numbers.insert(name.into(), value);
        let mut scattered = plain.clone();
        for (other, values) in &self.values {
            if ![name, DATA].contains(other) && !self.built_in.contains(*other) {
                scattered.numbers.insert((*other).into(), rng.pick(values));
            }
        }
        [scattered, plain].into_iter().find(|it| self.block.streams(it).is_ok())
    }

    fn planned(&self, max_builds: usize) -> Vec<Settings> {
        let rng = &mut StimulusRng::new(self.request.seed, PLAN_STREAM);
        let each =
            self.values.iter().rev().flat_map(|(name, all)| all.iter().map(|&it| (*name, it)));
        let mut plan = Vec::from_iter(each.filter_map(|change| self.case(change, rng)));
        let kinds = self.values.last().into_iter().flat_map(|(_, kinds)| kinds).cycle();
        let more = kinds.take(if self.block.data_kinds().len() > 1 { BATCH_CASES / 2 } else { 0 });
        plan.extend(more.filter_map(|&kind| self.case((DATA, kind), rng)));
        let mut builds = BTreeSet::new();
        plan.retain(|it| {
            let build =
                Vec::from_iter(self.built_in.iter().map(|name| it.numbers.get(name).copied()));
            let has_room =
                builds.len() < max_builds.max(1) || self.request.effort == Effort::Signoff;
            builds.extend(has_room.then(|| build.clone()));
            builds.contains(&build)
        });
        plan
    }

    fn vector_set(&self, settings: &Settings, number: usize) -> Result<VectorSet> {
        let differs =
            |name: &&str| *name != DATA && settings.numbers[*name] != self.usual.numbers[*name];
        let changed = self.values.iter().map(|it| it.0).filter(differs);
        let kind = self.block.data_kinds()[settings.count(DATA)];
        let label = changed.fold(kind.to_string(), |all, name| {
            format!("{all}, {name} = {}", settings.numbers[name])
        });
        let rng = &mut StimulusRng::new(self.request.seed, DATA_STREAM + number as u64);
        let stimulus = self.block.stimulus(settings, kind, rng)?;
        let answers = self
            .block
            .model(settings, &stimulus)
            .with_context(|| format!("{} ({label})", self.name))?;
        let set = VectorSet::of_standalone(
            (self.name, self.block),
            settings,
            label,
            (stimulus, answers),
        )?;
        Ok(if self.request.has_floats { set } else { set.without_floats() })
    }

    /// The vectors of the usual settings. A block without state gets a case of each kind of data.
    pub fn usual_vectors(&self, command: &str) -> Result<VectorSet> {
        let mut all = self.vector_set(&self.usual, 0)?;
        for kind in (1..self.block.data_kinds().len()).filter(|_| !self.block.keeps_state()) {
            let mut settings = self.usual.clone();
            settings.numbers.insert(DATA.into(), kind as i64);
            if self.request.limits.allows(DATA, kind as i64) {
                all.append(self.vector_set(&settings, kind)?);
            }
        }
        Ok(all.made_by(command, self.request.seed))
    }
}

impl Suite for StandaloneSuite {
    fn batches(&self) -> usize {
        1 + self.plan.len().div_ceil(BATCH_CASES)
    }

    fn vector_sets(&self, batch: usize) -> Result<Vec<VectorSet>> {
        let Some(first) = batch.checked_sub(1).map(|it| it * BATCH_CASES) else {
            return Ok(vec![self.vector_set(&self.usual, 0)?]);
        };
        let cases = (1..).zip(&self.plan).skip(first).take(BATCH_CASES);
        cases.map(|(number, settings)| self.vector_set(settings, number)).collect()
    }

    fn tally(&self) -> &Tally {
        &self.tally
    }

    fn varied(&self) -> Vec<String> {
        self.values.iter().filter(|it| it.1.len() > 1).map(|it| it.0.into()).collect()
    }

    fn not_varied(&self) -> Vec<String> {
        let is_held = |name: &str| self.values.iter().all(|it| it.0 != name);
        let held = self.block.settings().iter().filter(|it| is_held(it.name()));
        held.map(|it| format!("{} = {}", it.name(), it.text(&self.usual))).collect()
    }

    fn is_continuous(&self) -> Option<bool> {
        Some(!self.block.keeps_state())
    }
}
