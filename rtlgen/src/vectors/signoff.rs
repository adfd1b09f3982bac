//! The vectors of a sign-off: a suite's cases until its bins close, and the runs that play them.

use std::collections::BTreeSet;
use std::ops::Range;

use anyhow::{Context, Result};
use serde_json::json;

use super::set::{Case, Recorded, VectorSet};
use crate::case::Beats;
use crate::coverage::{BinCoverage, Conditions, Hits, Phase};
use crate::suite::{MAX_EXTRA_BATCHES, Suite};

/// The cases of a block with RTL that follow each other without a reset.
const RUN_CASES: usize = 8;
/// The cycles from the beat that triggers a reset to the reset.
const CUT_DELAYS: [usize; 3] = [0, 2, 11];
/// At full rate, with random stalls, and with a ready that waits for valid.
const PACES: [usize; 3] = [0, 1, 2];

/// Cases from one reset to the next.
pub(super) struct Run {
    cases: Range<usize>,
    pace: usize,
    /// A stream, the number of its beats, and a delay, after which a reset cuts the run short.
    cut: [usize; 3],
    pub(super) settings: Vec<(String, i64)>,
}

/// The text of `runs.hex`, whose layout the testbench describes.
pub(super) fn run_table(runs: &[Run], streams: &[&Recorded]) -> String {
    let line = |Run { cases, pace, cut, settings }: &Run| {
        let beats_before =
            |stream: &Recorded, case: usize| stream.cases[..case].iter().map(Beats::len).sum();
        let limits = streams
            .iter()
            .flat_map(|it| [cases.start, cases.end].map(|case| beats_before(it, case)));
        let counts = [*pace].into_iter().chain(*cut).chain(limits).map(|count: usize| count as u32);
        let words = counts.chain(settings.iter().map(|(_, value)| *value as u32));
        Vec::from_iter(words.map(|word| format!("{word:x}"))).join(" ") + "\n"
    };
    runs.iter().map(line).collect()
}

impl VectorSet {
    /// Adds the cases of `other`. A stream that only one of the two has is empty in the other's.
    pub(crate) fn append(&mut self, other: Self) {
        for stream in other.streams {
            if self.streams.iter().all(|own| own.name != stream.name) {
                self.streams.push(Recorded {
                    cases: Vec::new(),
                    floats: Vec::new(),
                    ..stream.clone()
                });
            }
            for own in self.streams.iter_mut().filter(|own| own.name == stream.name) {
                own.cases.resize(self.cases.len(), Beats::default());
                own.cases.extend_from_slice(&stream.cases);
                own.floats.extend_from_slice(&stream.floats);
            }
        }
        self.cases.extend(other.cases);
        self.streams.iter_mut().for_each(|it| it.cases.resize(self.cases.len(), Beats::default()));
        for ((_, inputs, outputs), (_, more_inputs, more_outputs)) in
            self.blocks.iter_mut().zip(other.blocks)
        {
            for (own, more) in [(inputs, more_inputs), (outputs, more_outputs)] {
                let new = Vec::from_iter(more.into_iter().filter(|name| !own.contains(name)));
                own.extend(new);
            }
        }
    }

    fn add_run(
        &mut self,
        cases: Range<usize>,
        pace: usize,
        cut: [usize; 3],
        names: &BTreeSet<String>,
    ) {
        let settings =
            self.cases[cases.start].settings.iter().filter(|(name, _)| names.contains(*name));
        let settings = settings.map(|(name, value)| (name.clone(), *value)).collect();
        self.runs.push(Run { cases, pace, cut, settings });
    }

    /// A run of its own for a copy of `case`.
    fn add_copy(&mut self, case: usize, pace: usize, cut: [usize; 3], names: &BTreeSet<String>) {
        let Case { label, settings } = &self.cases[case];
        let why = if cut[1] > 0 { "around a reset" } else { "at another pace" };
        self.cases.push(Case { label: format!("{label}, {why}"), settings: settings.clone() });
        self.streams.iter_mut().for_each(|it| it.cases.push(it.cases[case].clone()));
        self.add_run(self.cases.len() - 1..self.cases.len(), pace, cut, names);
    }

    /// For each stream, its shortest case that has every phase: at each pace, and cut in each phase.
    fn add_conditions(&mut self, names: &BTreeSet<String>, has_state: bool) -> Conditions {
        let mut conditions = Conditions::default();
        let played =
            self.blocks.iter().flat_map(|(_, inputs, outputs)| inputs.iter().chain(outputs));
        for (number, name) in Vec::from_iter(played.copied()).into_iter().enumerate() {
            let own = self.streams.iter().filter(|it| it.name == name).flat_map(|it| &it.cases);
            let total =
                |case: usize| self.streams.iter().map(|it| it.cases[case].len()).sum::<usize>();
            let rank = |&(case, beats): &(usize, usize)| {
                (usize::MAX - Phase::all_of(beats).len(), beats < 16, total(case))
            };
            // A block with state gives a case's outputs only after the cases before it in its run.
            let can_be_first = |&(case, _): &(usize, usize)| {
                !has_state || self.runs.iter().any(|run| run.cases.start == case)
            };
            let lengths = own.map(Beats::len).enumerate().filter(can_be_first);
            let Some((case, beats)) = lengths.min_by_key(rank) else {
                continue;
            };
            PACES.into_iter().for_each(|pace| self.add_copy(case, pace, [0; 3], names));
            conditions.add_stall(name, true);
            for &phase in Phase::all_of(beats) {
                for delay in CUT_DELAYS {
                    self.add_copy(case, delay % 2, [number, phase.moved(beats), delay], names);
                }
                conditions.add_reset(name, phase, true);
            }
        }
        conditions
    }
}

/// All cases of `suite`, and further ones until its bins close. `settings` become ports of the
/// testbench's DUT. `progress` gets the batches that are done, and their expected total.
pub fn signoff_vectors(
    suite: &dyn Suite,
    settings: &BTreeSet<String>,
    (command, seed): (&str, u64),
    progress: &dyn Fn(usize, usize),
) -> Result<(VectorSet, BinCoverage)> {
    let (mut all, mut hits) = (None::<VectorSet>, Hits::default());
    for batch in 0..suite.batches() + MAX_EXTRA_BATCHES {
        if batch >= suite.batches() && suite.tally().coverage(&hits).is_closed() {
            break;
        }
        progress(batch, suite.batches().max(batch + 1));
        for (number, set) in suite.vector_sets(batch)?.into_iter().enumerate() {
            hits.add(&suite.tally().hits_of(set.observed()));
            let (is_subframe, count) = (!set.cases[0].settings.is_empty(), set.cases.len());
            let all = match &mut all {
                None => all.insert(set),
                Some(all) => {
                    all.append(set);
                    all
                }
            };
            let end = all.cases.len();
            match all.runs.last_mut().filter(|_| !is_subframe && !number.is_multiple_of(RUN_CASES))
            {
                Some(run) => run.cases.end = end,
                None => all.add_run(
                    end - count..end,
                    PACES[all.runs.len() % PACES.len()],
                    [0; 3],
                    settings,
                ),
            }
        }
    }
    let mut all = all.context("no case keeps to the pins")?;
    let coverage =
        all.add_conditions(settings, suite.has_state()).added_to(suite.tally().coverage(&hits));
    let about = json!({ "command": command, "seed": seed, "signoff": true, "bins": coverage, "not_varied": suite.not_varied() });
    super::merge(&mut all.about, about);
    Ok((all, coverage))
}
