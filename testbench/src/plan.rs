//! The test plan of a batch of cases: at full rate, with stalls, and across resets.

use bittrue_rtlgen::StimulusRng;
use bittrue_rtlgen::coverage::{Conditions, Phase};

use crate::simulator::{FROM_ZEROS, MidRunReset, RunSpec, StallPattern};

/// The budget of each test with stalls, in beats over all streams.
const STALLED_BEATS: usize = 60_000;
/// The same for a run that is reset, for the one after it, and for all such runs together.
const RESET_BEATS: usize = 3_000;
const ALL_RESET_BEATS: usize = 600_000;
/// What is left of these budgets in a slow simulator is one part in so many.
const SLOW_SHARE: usize = 10;
/// The cycles after an input's last beat and after its first, in each of which a reset comes.
const SWEPT_CYCLES: usize = 24;
/// The first random stream of the plans, after those of the cases.
const PLAN_STREAM: u64 = 1 << 48;

const fn stalls(gap_percent: u32, stall_percent: u32) -> StallPattern {
    StallPattern {
        gap_percent,
        stall_percent,
        ready_awaits_valid: false,
        long_stalls: 0,
        only_stream: None,
    }
}
const MIXED: StallPattern = stalls(30, 30);

pub(crate) struct StreamShape {
    pub(crate) name: String,
    pub(crate) is_input: bool,
    pub(crate) can_stall: bool,
    /// Whether the harness can count its beats, and so time a reset by them.
    pub(crate) is_marked: bool,
}

pub(crate) struct CaseShape {
    /// Of each stream.
    pub(crate) beats: Vec<usize>,
    /// Cases of one group can follow each other without a reset.
    pub(crate) group: usize,
}

impl CaseShape {
    fn cost(&self) -> usize {
        self.beats.iter().sum()
    }
}

/// What a plan needs to know of a DUT and of its cases.
pub(crate) struct Shape {
    /// The inputs, and then the outputs.
    pub(crate) streams: Vec<StreamShape>,
    pub(crate) cases: Vec<CaseShape>,
    /// The conditions of a run before a reset and of the one after it, if the DUT has a reset.
    pub(crate) around_reset: Option<[&'static str; 2]>,
    /// Whether the simulator is so slow that the tests with stalls and with resets must be shorter.
    pub(crate) is_slow: bool,
}

/// Cases that follow each other without a reset.
#[derive(Clone)]
pub(crate) struct Run {
    pub(crate) cases: Vec<usize>,
    stall_pattern: StallPattern,
    pub(crate) reset: Option<MidRunReset>,
    /// Its test conditions, as the report words them.
    pub(crate) conditions: &'static str,
}

impl Run {
    pub(crate) fn at_full_rate(cases: impl IntoIterator<Item = usize>) -> Self {
        let cases = cases.into_iter().collect();
        Self {
            cases,
            stall_pattern: StallPattern::default(),
            reset: None,
            conditions: "at full rate",
        }
    }

    /// Without any beats yet.
    pub(crate) fn spec(&self) -> RunSpec {
        RunSpec { stall_pattern: self.stall_pattern, reset: self.reset, ..RunSpec::default() }
    }
}

/// One simulation from power-up, which depends on no other.
#[derive(Clone)]
pub(crate) struct Test {
    pub(crate) runs: Vec<Run>,
    /// Fixes the stalls and the state at power-up.
    pub(crate) seed: u32,
}

impl Test {
    /// The same with only one of its cases. A test with a reset is short already, and has none.
    pub(crate) fn narrowed_to(&self, case: usize) -> Option<Self> {
        let has_reset = self.runs.iter().any(|run| run.reset.is_some());
        let run = self.runs.iter().find(|run| run.cases.contains(&case) && !has_reset)?;
        Some(Self { runs: vec![Run { cases: vec![case], ..run.clone() }], seed: self.seed })
    }
}

impl Shape {
    /// Every case at full rate; then some in other orders, with stalls and with resets. The first
    /// two batches get a reset in every phase of every stream, and the others a few.
    pub(crate) fn plan(&self, seed: u64, batch: usize) -> Vec<Test> {
        let (rng, is_thorough) =
            (&mut StimulusRng::new(seed, PLAN_STREAM + batch as u64), batch < 2);
        let share = if self.is_slow { SLOW_SHARE } else { 1 };
        let all = Vec::from_iter(0..self.cases.len());
        let mut tests = vec![self.runs(&all, &Run::at_full_rate([]))];
        for (conditions, stall_pattern) in self.stall_patterns() {
            let budget =
                STALLED_BEATS / if is_thorough && stall_pattern.long_stalls == 0 { 1 } else { 4 };
            let like = Run { stall_pattern, conditions, ..Run::at_full_rate([]) };
            tests.push(self.runs(&self.subset(&all, budget / share, rng), &like));
        }
        let mut spent = 0;
        for (number, reset) in self.resets(is_thorough, rng).into_iter().enumerate() {
            let runs = self.reset_runs(reset, rng);
            spent += runs
                .iter()
                .flat_map(|run| &run.cases)
                .map(|&it| self.cases[it].cost())
                .sum::<usize>();
            if spent <= ALL_RESET_BEATS / share || is_thorough && number < 4 * self.streams.len() {
                tests.push(runs);
            }
        }
        tests.retain(|runs| !runs.is_empty());
        let seeded = |runs| Test { runs, seed: rng.below(1 << 31) as u32 };
        let mut tests = Vec::from_iter(tests.into_iter().map(seeded));
        // A random state is never all zeros, which is where an FPGA starts. GHDL chooses its own.
        if batch == 0 && !self.is_slow && !all.is_empty() {
            let like =
                Run { conditions: "from a power-up state of zeros", ..Run::at_full_rate([]) };
            let runs = self.runs(&self.subset(&all, STALLED_BEATS / 4, rng), &like);
            tests.push(Test { runs, seed: FROM_ZEROS });
        }
        tests
    }

    /// `cases` in as few runs `like` this one as their groups allow.
    fn runs(&self, cases: &[usize], like: &Run) -> Vec<Run> {
        let mut cases = Vec::from(cases);
        cases.sort_by_key(|&case| self.cases[case].group);
        let groups = cases.chunk_by(|&a, &b| self.cases[a].group == self.cases[b].group);
        groups.map(|cases| Run { cases: cases.into(), ..like.clone() }).collect()
    }

    fn stall_patterns(&self) -> Vec<(&'static str, StallPattern)> {
        let stalling =
            |is_input| {
                Vec::from_iter((0..self.streams.len()).filter(|&it| {
                    self.streams[it].can_stall && self.streams[it].is_input == is_input
                }))
            };
        let (inputs, outputs) = (stalling(true), stalling(false));
        let (pauses, holds_up) = (!inputs.is_empty(), !outputs.is_empty());
        let starved = StallPattern { ready_awaits_valid: true, ..stalls(70, 0) };
        let all = [
            ("with random stalls", MIXED, pauses || holds_up),
            ("with heavy back-pressure", stalls(0, 85), holds_up),
            (
                "with the output held up until all is full",
                StallPattern { long_stalls: 4, ..stalls(0, 0) },
                holds_up,
            ),
            ("with a ready that waits for valid", starved, holds_up),
            ("with long gaps", starved, pauses && !holds_up),
        ];
        let one_of_several = [inputs, outputs].into_iter().filter(|side| side.len() > 1).flatten();
        let skewed = one_of_several.map(|it| {
            ("with one stream stalled", StallPattern { only_stream: Some(it), ..stalls(80, 80) })
        });
        all.into_iter().filter(|it| it.2).map(|it| (it.0, it.1)).chain(skewed).collect()
    }

    /// At least two random cases, with about `budget` beats in all. The two are short ones.
    fn subset(&self, cases: &[usize], budget: usize, rng: &mut StimulusRng) -> Vec<usize> {
        let mut costs = Vec::from_iter(cases.iter().map(|&case| self.cases[case].cost()));
        costs.sort_unstable();
        let mut left = budget.max(costs.iter().take(2).sum());
        let mut shuffled = Vec::from(cases);
        rng.shuffle(&mut shuffled);
        shuffled.retain(|&case| {
            left.checked_sub(self.cases[case].cost()).map(|rest| left = rest).is_some()
        });
        shuffled
    }

    /// Each stream by which a reset can be timed, with the phases that its longest case has.
    fn phases(&self) -> impl Iterator<Item = (usize, Phase)> {
        let streams = (0..self.streams.len())
            .filter(|&it| self.streams[it].is_marked && self.around_reset.is_some());
        streams.flat_map(|stream| {
            let longest = self.cases.iter().map(|case| case.beats[stream]).max().unwrap_or(0);
            Phase::all_of(longest).iter().map(move |&phase| (stream, phase))
        })
    }

    /// Each reset's stream, phase and delay, the most important first. One without a phase comes at
    /// a random beat of several cases.
    fn resets(
        &self,
        is_thorough: bool,
        rng: &mut StimulusRng,
    ) -> Vec<(usize, Option<Phase>, usize)> {
        let phases = Vec::from_iter(self.phases());
        let mut later = Vec::new();
        for &(stream, phase) in &phases {
            let is_swept = phase == Phase::End && self.streams[stream].is_input;
            let delays = if is_swept { 1..=SWEPT_CYCLES } else { 1..=1 };
            later.extend(delays.map(|delay| (stream, Some(phase), delay)));
            for phase in [Some(phase), None] {
                let delay = rng.below(1 << 10) >> rng.below(10);
                later.push((stream, phase, delay));
            }
        }
        rng.shuffle(&mut later);
        later.truncate(if is_thorough { usize::MAX } else { 4 });
        let exact =
            phases.iter().filter(|_| is_thorough).map(|&(stream, phase)| (stream, Some(phase), 0));
        let starts = phases
            .iter()
            .filter(|it| is_thorough && it.1 == Phase::Start && self.streams[it.0].is_input);
        let early = starts.flat_map(|&(stream, phase)| {
            (2..=SWEPT_CYCLES).map(move |delay| (stream, Some(phase), delay))
        });
        exact.chain(later).chain(early).collect()
    }

    /// A run that the reset cuts short, and one after it.
    fn reset_runs(
        &self,
        (stream, phase, delay): (usize, Option<Phase>, usize),
        rng: &mut StimulusRng,
    ) -> Vec<Run> {
        let beats = |case: usize| self.cases[case].beats[stream];
        let has_phase =
            |&case: &usize| Phase::all_of(beats(case)).contains(&phase.unwrap_or(Phase::End));
        let mut cases =
            self.subset(&Vec::from_iter((0..self.cases.len()).filter(has_phase)), RESET_BEATS, rng);
        let group = self.cases[cases[0]].group;
        cases.retain(|&case| self.cases[case].group == group);
        cases.truncate(if phase.is_some() { 1 } else { usize::MAX });
        let all = cases.iter().map(|&case| beats(case)).sum();
        let after_beats = phase.map_or_else(|| 1 + rng.below(all), |phase| phase.moved(all));

        let [before, after] = self.around_reset.unwrap_or_default();
        let stall_pattern = rng.pick(&[stalls(0, 0), stalls(0, 0), MIXED, stalls(0, 85)]);
        let same_group =
            Vec::from_iter((0..self.cases.len()).filter(|&it| self.cases[it].group == group));
        vec![
            Run {
                cases,
                stall_pattern,
                reset: Some(MidRunReset { stream, after_beats, delay }),
                conditions: before,
            },
            Run {
                cases: self.subset(&same_group, RESET_BEATS, rng),
                stall_pattern: rng.pick(&[stalls(0, 0), MIXED]),
                reset: None,
                conditions: after,
            },
        ]
    }

    /// Most faults show in any test, so the order with the shortest first finds them soonest.
    pub(crate) fn put_short_first(&self, tests: &mut [Test]) {
        tests.sort_by_key(|test| {
            test.runs
                .iter()
                .flat_map(|run| &run.cases)
                .map(|&it| self.cases[it].cost())
                .sum::<usize>()
        });
    }

    /// The stalls and resets that the DUT allows, and those that `tests` have.
    pub(crate) fn conditions(&self, tests: &[Test]) -> Conditions {
        let (runs, mut conditions) =
            (|| tests.iter().flat_map(|test| &test.runs), Conditions::default());
        for (number, stream) in self.streams.iter().enumerate().filter(|(_, it)| it.can_stall) {
            let is_stalled = |Run { stall_pattern: it, .. }: &Run| {
                let percent = if stream.is_input { it.gap_percent } else { it.stall_percent };
                percent > 0 && it.only_stream.is_none_or(|only| only == number)
            };
            conditions.add_stall(&stream.name, runs().any(is_stalled));
        }
        for (stream, phase) in self.phases() {
            let is_reset = |run: &Run| {
                let reset = run.reset.filter(|it| it.stream == stream && it.delay == 0);
                reset.is_some_and(|it| {
                    Phase::after(it.after_beats, self.cases[run.cases[0]].beats[stream])
                        == Some(phase)
                })
            };
            conditions.add_reset(&self.streams[stream].name, phase, runs().any(is_reset));
        }
        conditions
    }
}
