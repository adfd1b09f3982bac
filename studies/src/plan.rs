//! The work of a scenario: its points in groups that share their drops, and how long each runs.

use std::collections::BTreeMap;
use std::sync::Mutex;

use bittrue_sim::link::Link;
use bittrue_sim::{Measurements, Monitor, Run};
use serde_json::json;

use crate::result::{Row, ScenarioResult, label};
use crate::scenario::{Point, Scenario};
use crate::{Checkpoint, Error};

/// The work of a quick run, in seconds of one core as `Link::drop_cost` reckons them.
const QUICK_SECONDS: f64 = 25.0;
/// A quick run shortens its drops before it has fewer than these, which an interval needs.
const QUICK_DROPS: u64 = 3;

/// Points that differ only in their receivers. They run the same drops, so that they can be compared closely.
struct Group {
    /// Each with its number in the scenario.
    points: Vec<(usize, Point)>,
}

impl Group {
    fn links(&self) -> Result<Vec<Link>, Error> {
        let mut links =
            self.points.iter().map(|(_, point)| point.link()).collect::<Result<Vec<_>, _>>()?;
        Link::share_domain(&mut links);
        Ok(links)
    }

    fn drop_cost(&self) -> Result<f64, Error> {
        Ok(self.links()?.iter().map(Link::drop_cost).sum())
    }

    /// Its name in a checkpoint. Settings that the scenario leaves alone are not in it, so it
    /// outlives the release that adds one.
    fn key(&self) -> String {
        let of_point = |(_, point): &(usize, Point)| {
            let run = &point.settings.run;
            let mut settings = settings_of(point, &["design", "run", "target"]);
            let default = json!(bittrue_golden::DesignFields::default());
            let design = json!(point.design.fields());
            let changed = design
                .as_object()
                .into_iter()
                .flatten()
                .filter(|&(key, value)| default[key] != *value);
            settings
                .extend(changed.map(|(key, value)| (format!("design.{key}"), value.to_string())));
            json!([settings, run.subframes, run.errors, run.drop_subframes])
        };
        json!(self.points.iter().map(of_point).collect::<Vec<_>>()).to_string()
    }
}

fn settings_of(point: &Point, but_tables: &[&str]) -> BTreeMap<String, String> {
    let entries =
        point.entries.iter().filter(|entry| !but_tables.contains(&entry.path[0].as_str()));
    entries.map(|entry| (entry.key(), entry.value.to_string())).collect()
}

/// A scenario that is ready to run.
pub struct Plan<'a> {
    scenario: &'a Scenario,
    groups: Vec<Group>,
}

impl<'a> Plan<'a> {
    /// The full run.
    pub fn new(scenario: &'a Scenario) -> Self {
        let (mut groups, mut numbers) = (Vec::new(), BTreeMap::new());
        for (number, point) in scenario.points.iter().enumerate() {
            let shared = (
                settings_of(point, &["receiver", "design", "target"]),
                point.settings.receiver.antennas,
                point.settings.receiver.tracks_frequency,
            );
            let group = *numbers.entry(shared).or_insert_with(|| {
                groups.push(Group { points: Vec::new() });
                groups.len() - 1
            });
            groups[group].points.push((number, point.clone()));
        }
        Self { scenario, groups }
    }

    /// The same points with so few drops that they take well under a minute on one core.
    pub fn quick(mut self) -> Result<Self, Error> {
        let affordable = |plan: &Self| -> Result<f64, Error> {
            Ok(QUICK_SECONDS / plan.groups.iter().map(Group::drop_cost).sum::<Result<f64, _>>()?)
        };
        let share = (affordable(&self)? / QUICK_DROPS as f64).min(1.0);
        for (_, point) in self.groups.iter_mut().flat_map(|group| &mut group.points) {
            point.settings.run.drop_subframes =
                Some((point.link()?.drop_subframes() as f64 * share).ceil() as u64);
        }
        let drops = (affordable(&self)? as u64).max(1);
        for run in self
            .groups
            .iter_mut()
            .flat_map(|group| &mut group.points)
            .map(|it| &mut it.1.settings.run)
        {
            run.subframes =
                run.subframes.min(drops.saturating_mul(run.drop_subframes.unwrap_or(1)));
        }
        Ok(self)
    }

    /// What each step of the run is about. The monitor hears of them by their numbers.
    pub fn steps(&self) -> Vec<String> {
        self.groups.iter().map(|group| label(&group.points[0].1.parameters)).collect()
    }

    /// Text that is the same for two plans if they do the same work.
    pub fn identity(&self) -> String {
        self.groups.iter().map(Group::key).collect()
    }

    /// The drops of this plan that `checkpoint` has.
    pub fn drops_in(&self, checkpoint: &Checkpoint) -> u64 {
        self.groups
            .iter()
            .filter_map(|group| checkpoint.sums.get(&group.key()))
            .map(Measurements::trials)
            .sum()
    }

    /// Runs what `checkpoint` lacks, and adds it there. `advanced` is shown it after every drop.
    pub fn run(
        &self,
        checkpoint: &mut Checkpoint,
        monitor: &dyn Monitor,
        advanced: &(dyn Fn(&Checkpoint) + Sync),
    ) -> Result<ScenarioResult, Error> {
        let (checkpoint, mut rows) = (Mutex::new(checkpoint), BTreeMap::new());
        let lock = || checkpoint.lock().expect("nothing fails under the lock");
        for (step, group) in self.groups.iter().enumerate() {
            let (links, key) = (group.links()?, group.key());
            let observe = |sums: &Measurements| {
                let mut checkpoint = lock();
                checkpoint.sums.insert(key.clone(), sums.clone());
                advanced(&checkpoint);
            };
            let start = lock().sums.get(&key).cloned().unwrap_or_default();
            let sums = Link::run(
                &links,
                Run { point: step, start, budget: links[0].budget(), observe: &observe },
                monitor,
            )?;
            let (sums, first) = (std::sync::Arc::new(sums), group.points[0].0);
            for (receiver, ((number, point), link)) in
                group.points.iter().zip(&links).enumerate().filter(|_| sums.trials() > 0)
            {
                rows.insert(
                    *number,
                    Row::new(self.scenario, point, link, (sums.clone(), receiver), first),
                );
            }
        }
        Ok(ScenarioResult::new(self.scenario, rows.into_values().collect(), monitor.interrupted()))
    }
}
