//! The work of a scenario: its points in groups that share their drops, and how long each runs.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use bittrue_sim::{Budget, Experiment, Measurements, Monitor, Run};
use itertools::Itertools;
use serde_json::json;

use crate::checkpoint::damaged;
use crate::link_tables::changed_keys;
use crate::result::{Row, ScenarioResult, label, metric};
use crate::scenario::{Direction, Point, Scenario};
use crate::search::{COARSE_RUN_DIVISOR, bracket, full_runs};
use crate::{Checkpoint, Error};

/// The work of a quick run, in seconds of one core as `Experiment::drop_cost` reckons them.
const QUICK_SECONDS: f64 = 25.0;
/// A quick run shortens its drops before it has fewer than these, which an interval needs.
const QUICK_DROPS: u64 = 3;

/// In the order in which they are shown.
type Rows = BTreeMap<(usize, usize), Row>;

/// Points that differ only in their receivers. They run the same drops, so that they can be compared closely.
pub(crate) struct Group {
    /// Each with its number in the scenario.
    points: Vec<(usize, Point)>,
}

impl Group {
    pub(crate) fn experiments(&self) -> Result<Vec<Experiment>, Error> {
        let mut experiments = self
            .points
            .iter()
            .map(|(_, point)| point.experiment())
            .collect::<Result<Vec<_>, _>>()?;
        Experiment::share_domain(&mut experiments);
        Ok(experiments)
    }

    fn drop_cost(&self) -> Result<f64, Error> {
        Ok(self.experiments()?.iter().map(Experiment::drop_cost).sum())
    }

    /// Its name in a checkpoint. Settings that the scenario leaves alone are not in it, so it
    /// outlives the release that adds one.
    pub(crate) fn key(&self) -> String {
        let of_point = |(_, point): &(usize, Point)| {
            let run = &point.settings.run;
            let mut settings = settings_of(point, &["design", "run", "target"]);
            let changed = changed_keys(&point.design).into_iter();
            settings
                .extend(changed.map(|(key, value)| (format!("design.{key}"), value.to_string())));
            settings.extend(point.digests.iter().map(|digest| (digest.clone(), String::new())));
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

/// One group, or a searched curve with a group for each point, starting where the metric should be
/// highest.
pub(crate) struct Step {
    pub(crate) groups: Vec<Group>,
    /// The number of a search's first point. Its rows stand there, whichever of them are run.
    first_searched: Option<usize>,
    label: String,
}

impl Step {
    pub(crate) fn is_search(&self) -> bool {
        self.first_searched.is_some()
    }

    fn typical(&self) -> &Group {
        &self.groups[self.groups.len() / 2]
    }
}

/// A scenario that is ready to run.
pub struct Plan<'a> {
    scenario: &'a Scenario,
    pub(crate) steps: Vec<Step>,
}

impl<'a> Plan<'a> {
    /// The full run.
    pub fn new(scenario: &'a Scenario) -> Self {
        let (mut steps, mut numbers) = (Vec::new(), BTreeMap::new());
        for (number, point) in scenario.points.iter().enumerate() {
            let (is_search, receiver) = (point.target.search.is_some(), &point.settings.receiver);
            let label = label(
                point.parameters.iter().filter(|(key, _)| !is_search || *key != scenario.axis),
            );
            let shared = match is_search {
                true => Err(json!(Vec::from_iter(
                    point.parameters.iter().filter(|it| it.0 != scenario.axis)
                ))
                .to_string()),
                false => Ok((
                    settings_of(point, &["receiver", "design", "target"]),
                    receiver.antennas,
                    receiver.tracks_frequency,
                )),
            };
            let step = *numbers.entry(shared).or_insert_with(|| {
                steps.push(Step {
                    groups: Vec::new(),
                    first_searched: is_search.then_some(number),
                    label,
                });
                steps.len() - 1
            });
            match &mut steps[step].groups {
                groups if is_search || groups.is_empty() => {
                    groups.push(Group { points: vec![(number, point.clone())] })
                }
                groups => groups[0].points.push((number, point.clone())),
            }
        }
        for step in &mut steps {
            let place = |Group { points }: &Group| {
                let (point, x) =
                    (&points[0].1, points[0].1.number(&scenario.axis).unwrap_or_default());
                if point.target.search == Some(Direction::Rising) { -x } else { x }
            };
            step.groups.sort_by(|a, b| place(a).total_cmp(&place(b)));
        }
        Self { scenario, steps }
    }

    fn groups(&self) -> impl Iterator<Item = &Group> {
        self.steps.iter().flat_map(|step| &step.groups)
    }

    /// The same points with so few drops that they take well under a minute on one core.
    pub fn quick(mut self) -> Result<Self, Error> {
        let affordable = |plan: &Self| -> Result<f64, Error> {
            let cost = |step: &Step| Ok(step.typical().drop_cost()? * full_runs(step.groups.len()));
            Ok(QUICK_SECONDS / plan.steps.iter().map(cost).sum::<Result<f64, Error>>()?)
        };
        let share = (affordable(&self)? / QUICK_DROPS as f64).min(1.0);
        for step in &mut self.steps {
            let experiments = step.typical().experiments()?;
            for ((_, point), experiment) in
                step.groups.iter_mut().flat_map(|it| it.points.iter_mut().zip(&experiments))
            {
                point.settings.run.drop_subframes =
                    Some((experiment.drop_subframes() as f64 * share).ceil() as u64);
            }
        }
        let drops = (affordable(&self)? as u64).max(1);
        for (_, point) in
            self.steps.iter_mut().flat_map(|step| &mut step.groups).flat_map(|it| &mut it.points)
        {
            let run = &mut point.settings.run;
            run.subframes =
                run.subframes.min(drops.saturating_mul(run.drop_subframes.unwrap_or(1)));
        }
        Ok(self)
    }

    /// A label for each step of the run. The monitor refers to the steps by index.
    pub fn steps(&self) -> Vec<String> {
        self.steps.iter().map(|step| step.label.clone()).collect()
    }

    /// Text that is the same for two plans if they do the same work.
    pub fn identity(&self) -> String {
        self.groups().map(Group::key).collect()
    }

    /// Texts that are the same for two plans if their points have the same settings, and the same
    /// designs. Unlike `identity` they hold for one release only, and take in what steers a search.
    pub fn scenario_and_designs(&self) -> [String; 2] {
        let points = || self.groups().flat_map(|group| &group.points).map(|(_, point)| point);
        let settings = |point: &Point| {
            let (settings, run) = (settings_of(point, &["design", "run"]), &point.settings.run);
            json!([settings, point.digests, run]).to_string()
        };
        let steps: Vec<_> = self.steps.iter().map(|step| step.groups.len()).collect();
        [
            format!("{steps:?} {}", self.scenario.axis)
                + &points().map(settings).collect::<String>(),
            points().map(|point| json!(changed_keys(&point.design)).to_string()).dedup().collect(),
        ]
    }

    /// The drops of this plan that `checkpoint` has.
    pub fn drops_in(&self, checkpoint: &Checkpoint) -> u64 {
        let sums = |key: String| {
            checkpoint.sums.get(&key).or_else(|| checkpoint.sums.get(&coarse_key(&key)))
        };
        self.groups().filter_map(|group| sums(group.key())).map(Measurements::trials).sum()
    }

    /// Runs the drops that `checkpoint` lacks, and adds them to it. `advanced` is called after
    /// every drop.
    pub fn run(
        &self,
        checkpoint: &mut Checkpoint,
        monitor: &dyn Monitor,
        advanced: &(dyn Fn(&Checkpoint) + Sync),
    ) -> Result<ScenarioResult, Error> {
        let mut rows = Rows::new();
        for number in (0..self.steps.len()).take_while(|_| !monitor.interrupted()) {
            rows.extend(self.run_step(number, checkpoint, monitor, advanced)?);
        }
        Ok(ScenarioResult::new(self.scenario, rows.into_values().collect(), monitor.interrupted()))
    }

    pub(crate) fn run_step(
        &self,
        number: usize,
        checkpoint: &mut Checkpoint,
        monitor: &dyn Monitor,
        advanced: &(dyn Fn(&Checkpoint) + Sync),
    ) -> Result<Rows, Error> {
        let (step, mut rows) = (&self.steps[number], Rows::new());
        // Returns whether the group's first metric lies above its target.
        let mut run = |place: usize, is_coarse: bool| -> Result<bool, Error> {
            let (group, own_key) = (&step.groups[place], step.groups[place].key());
            let (experiments, coarse_key) = (group.experiments()?, coarse_key(&own_key));
            let (key, budget) = match experiments[0].budget() {
                full if is_coarse => {
                    (&coarse_key, Budget::exactly(full.most_trials().div_ceil(COARSE_RUN_DIVISOR)))
                }
                full => (&own_key, full),
            };
            let mut earlier =
                [key, &coarse_key].into_iter().take(1 + usize::from(step.is_search()));
            let start =
                earlier.find_map(|key| checkpoint.sums.get(key).cloned()).unwrap_or_default();
            let fits =
                start.receivers() == experiments.len() && start.trials() <= budget.most_trials();
            if start.trials() > 0 && !fits {
                return Err(damaged());
            }
            let pieces = checkpoint.pieces.pieces(key).clone();
            let checkpoint = Mutex::new(&mut *checkpoint);
            let observe = |sums: &Measurements| {
                let mut checkpoint = checkpoint.lock().expect("nothing fails under the lock");
                checkpoint.sums.insert(key.clone(), sums.clone());
                advanced(&checkpoint);
            };
            let run = Run { point: number, start, budget, observe: &observe };
            let sums = Arc::new(Experiment::run_from(&experiments, run, &pieces, monitor)?);
            let (first, Point { target, .. }) = &group.points[0];
            let points = group.points.iter().zip(&experiments).enumerate();
            for (receiver, ((number, point), experiment)) in
                points.filter(|_| !is_coarse && sums.trials() > 0)
            {
                let row =
                    Row::new(self.scenario, point, experiment, (sums.clone(), receiver), *first);
                rows.insert((step.first_searched.unwrap_or(*number), *number), row);
            }
            let figure = metric(&target.metric).ok().and_then(|metric| sums.estimate(0, metric));
            Ok(figure.is_some_and(|it| it.value >= target.level))
        };
        bracket(step.groups.len(), |place, is_coarse| {
            Ok(!monitor.interrupted() && run(place, is_coarse)?)
        })?;
        Ok(rows)
    }
}

/// A coarse run's sums are stored separately, so that a resumed search makes the same decisions.
/// Stored checkpoints contain the prefix "scout", so it must not change.
fn coarse_key(key: &str) -> String {
    format!("scout {key}")
}
