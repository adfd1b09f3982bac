//! One batch of a built-in block's cases, with the tests that play them.

use bittrue_rtlgen::entry::{self, Prediction, Timed, Timing};
use bittrue_rtlgen::suite::{CaseSuite, Suite};
use bittrue_rtlgen::{Beats, StimulusRng, TestCase};

use crate::check::{Mismatch, check, run_spec};
use crate::error::Error;
use crate::plan::{CaseShape, Run, Shape, StreamShape, Test};
use crate::simulator::{RunResult, RunSpec, Simulator};
use crate::timing::{
    Latency, Throughput, beat_latency, latency, throughput, throughput_run, timing_runs,
};

/// The number of the first batch that counts cycles. The suite's own have lower ones.
const FIRST_TIMED: usize = 1000;

enum Measure {
    Nothing,
    /// Each case's size, and what the cycle model says of it.
    Latency(Vec<(usize, Prediction)>),
    Throughput(Timed),
}

pub(crate) struct Batch<'a> {
    suite: &'a CaseSuite,
    pub(crate) cases: Vec<TestCase>,
    pub(crate) shape: Shape,
    pub(crate) tests: Vec<Test>,
    measure: Measure,
}

/// What one or more tests found.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) cases: usize,
    pub(crate) beats: usize,
    /// Each with its case's number in the batch.
    pub(crate) mismatches: Vec<(usize, Mismatch)>,
    pub(crate) latency_cycles: Option<u32>,
    pub(crate) latency: Vec<Latency>,
    pub(crate) throughput: Option<Throughput>,
}

impl Outcome {
    pub(crate) fn add(&mut self, other: Self) {
        self.cases += other.cases;
        self.beats += other.beats;
        self.mismatches.extend(other.mismatches);
        self.latency_cycles = self.latency_cycles.max(other.latency_cycles);
        self.latency.extend(other.latency);
        self.throughput = self.throughput.or(other.throughput);
    }
}

/// The numbers of the batches that every run of a block plays.
pub(crate) fn batch_numbers(suite: &CaseSuite, rtl: &entry::Rtl) -> Vec<usize> {
    let largest = rtl.all_sizes(suite.design()).pop();
    let is_timed = |(_, sizes): &(usize, Vec<usize>)| match rtl.timing {
        Some(Timing::Throughput(_)) => largest.is_none_or(|largest| sizes.contains(&largest)),
        timing => timing.is_some(),
    };
    let timed =
        (FIRST_TIMED..).zip(suite.usual_groups()).filter(is_timed).map(|(number, _)| number);
    (0..suite.batches()).chain(timed).collect()
}

fn shape(suite: &CaseSuite, cases: &[TestCase]) -> Shape {
    let ports = suite.ports();
    let stream = |(number, port): (usize, &bittrue_rtlgen::Port)| {
        let is_input = number < ports.inputs.len();
        StreamShape {
            name: port.name.into(),
            is_input,
            can_stall: is_input || port.stream.ready.is_some(),
            is_marked: true,
        }
    };
    // The trace is no stream, but counts towards the cost.
    let case = |it: &TestCase| CaseShape {
        beats: it.stimulus.iter().chain(&it.expected).chain([&it.trace]).map(Beats::len).collect(),
        group: 0,
    };
    Shape {
        streams: ports.streams().enumerate().map(stream).collect(),
        cases: cases.iter().map(case).collect(),
        around_reset: Some(["before a reset in mid-block", "after a reset in mid-block"]),
        is_slow: false,
    }
}

impl<'a> Batch<'a> {
    pub(crate) fn new(suite: &'a CaseSuite, rtl: &entry::Rtl, seed: u64, number: usize) -> Self {
        let Some(group) = number.checked_sub(FIRST_TIMED) else {
            let cases = suite.cases(number);
            let shape = shape(suite, &cases);
            return Self {
                suite,
                tests: shape.plan(seed, number),
                cases,
                shape,
                measure: Measure::Nothing,
            };
        };
        let (design, rng) = (suite.design(), &mut StimulusRng::new(seed, 2 * group as u64 + 1));
        let sizes = suite.usual_groups().nth(group).unwrap_or_default();
        let (cases, runs, measure): (_, Vec<Vec<Run>>, _) = match rtl.timing {
            Some(Timing::Latency { case, predicted }) => (
                sizes.iter().map(|&size| case(design, size, rng)).collect(),
                (0..sizes.len()).map(|case| timing_runs(case).into()).collect(),
                Measure::Latency(
                    sizes.iter().map(|&size| (size, predicted(design, size))).collect(),
                ),
            ),
            Some(Timing::Throughput(case)) => {
                let (case, timed) = case(design, rng);
                (vec![case], vec![vec![throughput_run(&timed)]], Measure::Throughput(timed))
            }
            _ => (Vec::new(), Vec::new(), Measure::Nothing),
        };
        let tests =
            runs.into_iter().map(|runs| Test { runs, seed: rng.below(1 << 31) as u32 }).collect();
        Self { suite, shape: shape(suite, &cases), cases, tests, measure }
    }

    fn cases_of(&self, run: &Run) -> Vec<&TestCase> {
        run.cases.iter().map(|&case| &self.cases[case]).collect()
    }

    pub(crate) fn specs(&self, test: &Test) -> Vec<RunSpec> {
        test.runs.iter().map(|run| run_spec(run, &self.cases_of(run), self.suite.ports())).collect()
    }

    pub(crate) fn play(&self, test: &Test, simulator: &Simulator) -> Result<Outcome, Error> {
        Ok(self.judge(test, &simulator.play(&self.specs(test), test.seed)?))
    }

    pub(crate) fn judge(&self, test: &Test, observed: &[RunResult]) -> Outcome {
        let mut outcome = Outcome::default();
        for (run, observed) in test.runs.iter().zip(observed) {
            let cases = self.cases_of(run);
            let mismatches = check(run, &cases, observed, self.suite.ports());
            let is_unstalled = run.conditions == Run::at_full_rate([]).conditions;
            outcome.add(Outcome {
                cases: cases.len(),
                beats: observed.streams.iter().map(|stream| stream.cycles.len()).sum(),
                mismatches: mismatches
                    .into_iter()
                    .map(|it| (run.cases[it.case_number], it))
                    .collect(),
                latency_cycles: beat_latency(&cases, observed).filter(|_| is_unstalled),
                ..Outcome::default()
            });
        }
        match (&self.measure, observed) {
            _ if !outcome.mismatches.is_empty() => {}
            (Measure::Latency(sizes), [alone, streamed]) => {
                let (size, prediction) = sizes[test.runs[0].cases[0]];
                outcome.latency.push(latency(
                    self.suite.design(),
                    size,
                    prediction,
                    alone,
                    streamed,
                ));
            }
            (Measure::Throughput(timed), [streamed]) if outcome.cases > 1 => {
                outcome.throughput = Some(throughput(self.suite.design(), timed, streamed));
            }
            _ => {}
        }
        outcome
    }
}
