//! A block's whole suite on the user's module.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, ensure};
use bittrue_rtlgen::VectorSet;
use bittrue_rtlgen::coverage::{Conditions, Hits};
use bittrue_rtlgen::suite::{Effort, MAX_EXTRA_BATCHES, Request, Suite};
use bittrue_scoreboard::{BlindSpots, Fault, PortMap, Vectors};

use super::batch::{Batch, Calibration, Compile, Judged, Programs, Reference};
use super::case::{Case, Dut};
use super::report::UserReport;
use crate::case_id::CaseId;
use crate::parallel::in_parallel_until;
use crate::plan::Test;
use crate::simulator::Build;
use crate::tools::Toolchain;
use crate::vhdl::Ghdl;

/// A regression compiles no more of Verilator's C++ than this, over all sets of parameters.
const BUILD_BYTES: u64 = 8 << 20;
const MIN_BUILDS: u64 = 8;

/// The user's module, ready for the cases of a suite.
#[derive(Debug)]
pub struct UserRegression {
    pub(crate) dut: Dut,
    pub(crate) request: Request,
    usual_vectors: Vectors,
    pub(crate) usual: Case,
    calibration: OnceLock<Calibration>,
}

/// What one or more batches found and covered.
#[derive(Default)]
struct Findings {
    cases: usize,
    judged: Vec<Judged>,
    hits: Hits,
    conditions: Conditions,
    blind_spots: BlindSpots,
    /// The cases that the map or the ports cannot carry: by the kind of reason, their number and the first reason.
    left_out: BTreeMap<String, (usize, String)>,
    failed: Option<CaseId>,
}

impl Findings {
    fn add(&mut self, other: Self) {
        self.cases += other.cases;
        self.judged.extend(other.judged);
        self.hits.add(&other.hits);
        self.conditions.add(&other.conditions);
        self.blind_spots.add(&other.blind_spots);
        for (kind, (count, reason)) in other.left_out {
            self.left_out.entry(kind).or_insert((0, reason)).0 += count;
        }
        self.failed = self.failed.or(other.failed);
    }
}

fn has_failed(judged: &[Judged]) -> bool {
    judged.iter().flat_map(|run| &run.outputs).any(|output| !output.passed)
}

impl UserRegression {
    /// Checks `map`, whose paths start at `directory`, against its module and the `usual` vectors.
    pub fn new(
        tools: &Toolchain,
        (map, directory): (&PortMap, &Path),
        request: &Request,
        usual: &Vectors,
    ) -> Result<Self> {
        let dut = Dut::new(tools, map, directory.into());
        let case = dut.case(dut.module(usual)?, usual)?;
        let (request, usual_vectors) = (request.clone(), usual.clone());
        Ok(Self { dut, request, usual_vectors, usual: case, calibration: OnceLock::new() })
    }

    /// The sets of parameters that a regression has time to compile.
    pub fn max_builds(&self) -> usize {
        (BUILD_BYTES / self.usual.module.cpp_bytes.max(1)).max(MIN_BUILDS) as usize
    }

    /// The name and the version of the simulator.
    pub fn simulator(&self) -> Result<String> {
        let is_vhdl = self.usual.module.sources.is_vhdl;
        Ok(if is_vhdl {
            Ghdl::find()?.info().1.into()
        } else {
            self.dut.tools.verilator_info().1.into()
        })
    }

    pub(super) fn reference(&self) -> Reference<'_> {
        Reference { case: &self.usual, calibration: &self.calibration }
    }

    /// The outer error is the module's; the inner one says why the map or the ports cannot carry `set`.
    fn case(&self, set: &VectorSet, is_usual: bool) -> Result<Result<Case>> {
        let (map, usual) = (&self.dut.map, &self.usual_vectors);
        let vectors = Vectors::of_set(set)?.with_design(&self.request.design);
        let suits =
            map.check_carries(usual, &vectors).and_then(|()| match vectors.is_chain && !is_usual {
                true => map.check_suits(usual, &vectors),
                false => Ok(()),
            });
        if let Err(reason) = suits {
            return Ok(Err(reason));
        }
        let hint = || format!("with {}; [pin] in the map limits the settings", set.label());
        let module = self.dut.module(&vectors).with_context(hint)?;
        let case = self.dut.case(module, &vectors).and_then(|case| {
            let names =
                |case: &Case| Vec::from_iter(case.wiring.channels.iter().map(|it| it.name.clone()));
            ensure!(
                names(&case) == names(&self.usual),
                "its signals share their handshakes in another way"
            );
            Ok(case)
        });
        if is_usual { case.map(Ok) } else { Ok(case) }
    }

    /// A batch, the bins that each of its cases hits, and the reason for each case that is left out.
    pub(crate) fn batch(
        &self,
        suite: &dyn Suite,
        number: usize,
    ) -> Result<(Batch, Vec<Hits>, Vec<String>)> {
        let (mut cases, mut hits, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
        for set in suite.vector_sets(number)? {
            match self.case(&set, number == 0)? {
                Ok(case) => {
                    cases.push(case);
                    hits.push(suite.tally().hits_of(set.observed()));
                }
                Err(reason) => left_out.push(format!("{reason:#}")),
            }
        }
        let marks_subframes = || self.dut.map.exposure(&self.usual_vectors).marks_subframes;
        let is_continuous = suite.is_continuous().unwrap_or_else(marks_subframes);
        Ok((
            Batch::new(cases, is_continuous, self.request.effort, (self.request.seed, number)),
            hits,
            left_out,
        ))
    }

    /// Up to the first test that fails. The first is played alone, as it finds the latency.
    fn play_tests(&self, batch: &Batch, programs: &Programs) -> Result<Vec<Vec<Judged>>> {
        let play = |test: &Test| Ok(batch.play(test, programs, 0, self.reference())?.0);
        let mut judged: Vec<_> = batch.tests.iter().take(1).map(play).collect::<Result<_>>()?;
        let others = batch.tests.iter().skip(1).filter(|_| !judged.iter().any(|it| has_failed(it)));
        let others =
            in_parallel_until(Vec::from_iter(others).into_iter(), play, |it| has_failed(it))?;
        judged.extend(others);
        Ok(judged)
    }

    fn play(
        &self,
        suite: &dyn Suite,
        number: usize,
        replay: Option<CaseId>,
        compile: Compile,
    ) -> Result<Findings> {
        let (mut batch, hits, left_out) = self.batch(suite, number)?;
        if number == 0 && !batch.cases.is_empty() {
            batch.wiring(&Vec::from_iter(0..batch.cases.len())).check_tolerance()?;
        }
        if let Some(replay) = replay {
            let test = replay.find_in(&batch.tests);
            batch.tests = vec![
                test.with_context(|| format!("there is no case {replay} with these options"))?,
            ];
        }
        let programs = batch.programs(&batch.tests, true, compile)?;
        let mut judged = self.play_tests(&batch, &programs)?;
        // In a shared build, an instance that is not under test can fail an assertion.
        let faults = judged
            .iter()
            .flatten()
            .flat_map(|run| &run.outputs)
            .flat_map(|it| &it.first_difference);
        if programs.is_shared
            && faults.into_iter().any(|it| matches!(it.fault, Fault::Stopped { .. }))
        {
            judged = self.play_tests(&batch, &batch.programs(&batch.tests, false, compile)?)?;
        }

        let failed = judged.iter().position(|it| has_failed(it));
        let mut findings = Findings {
            conditions: batch.shape.conditions(&batch.tests),
            failed: failed.map(|test| replay.unwrap_or(CaseId { batch: number, test, case: None })),
            judged: judged.into_iter().flatten().collect(),
            ..Findings::default()
        };
        for &case in
            batch.tests.iter().take(1).flat_map(|test| &test.runs).flat_map(|run| &run.cases)
        {
            findings.cases += 1;
            findings.hits.add(&hits[case]);
            findings.blind_spots.add(&BlindSpots::of(&batch.cases[case].wiring));
        }
        for reason in left_out {
            let kind = reason.replace(|it: char| it.is_ascii_digit() || it == '-', "");
            findings.left_out.entry(kind).or_insert((0, reason)).0 += 1;
        }
        Ok(findings)
    }

    /// Whether the usual cases pass at full rate.
    pub fn passes_usual(&self, suite: &dyn Suite, on_build: &(dyn Fn() + Sync)) -> Result<bool> {
        let batch = self.batch(suite, 0)?.0;
        let Some(test) = batch.tests.first() else { return Ok(false) };
        let programs = batch.programs(&batch.tests, true, &|build: &Build| {
            Ok(build.simulator(&self.dut.tools, on_build)?)
        })?;
        Ok(batch.play(test, &programs, 0, self.reference())?.1.is_none())
    }

    /// Plays a failure again, with only its case if that fails too, and writes its waveform.
    fn explain(
        &self,
        suite: &dyn Suite,
        id: CaseId,
        report: &mut UserReport,
        (vcd, compile): (&Path, Compile),
    ) -> Result<()> {
        let (batch, mut id) = (self.batch(suite, id.batch)?.0, id);
        let mut explain = |id: CaseId,
                           builds: Option<&[Test]>,
                           shared: bool|
         -> Result<Option<usize>> {
            let Some(test) = id.find_in(&batch.tests) else { return Ok(None) };
            let programs =
                batch.programs(builds.unwrap_or(std::slice::from_ref(&test)), shared, compile)?;
            let (mut judged, Some(failure)) = batch.play(&test, &programs, 0, self.reference())?
            else {
                return Ok(None);
            };
            judged.pop().into_iter().for_each(|last| report.add(last));
            (report.vcd, report.replay) =
                (Some(batch.dump(&test, (&programs, self.reference()), &failure, vcd)?), Some(id));
            Ok(Some(failure.case))
        };
        if id.case.is_none() {
            id.case = explain(id, Some(&batch.tests), true)?;
        }
        explain(id, None, false).map(drop)
    }

    /// Plays `suite`, or only the case of an earlier failure, on all cores. A failure ends the run,
    /// and leaves its waveform in `vcd`. `progress` gets the batches done, their total, and the activity.
    pub fn run(
        &self,
        suite: &dyn Suite,
        (vcd, replay): (&Path, Option<CaseId>),
        progress: &(dyn Fn(usize, usize, &str) + Sync),
    ) -> Result<UserReport> {
        let done = AtomicUsize::new(0);
        let announce = |activity: &str| {
            progress(done.load(Ordering::Relaxed).min(suite.batches()), suite.batches(), activity)
        };
        let compile =
            |build: &Build| Ok(build.simulator(&self.dut.tools, &|| announce("compiling"))?);
        let play = |number: usize| {
            announce("simulating");
            let findings = self.play(suite, number, replay, &compile);
            done.fetch_add(1, Ordering::Relaxed);
            findings
        };
        // A later case is judged by the latency and the fits of the usual one.
        if replay.is_some_and(|it| it.batch + it.test > 0) {
            self.passes_usual(suite, &|| announce("compiling"))?;
        }
        let mut all = play(replay.map_or(0, |it| it.batch))?;
        let later = (1..suite.batches()).filter(|_| replay.is_none() && all.failed.is_none());
        for findings in
            in_parallel_until(Vec::from_iter(later).into_iter(), play, |it| it.failed.is_some())?
        {
            all.add(findings);
        }
        let bins = |all: &Findings| all.conditions.added_to(suite.tally().coverage(&all.hits));
        let signs_off = self.request.effort == Effort::Signoff && replay.is_none();
        for number in (suite.batches()..).take(MAX_EXTRA_BATCHES) {
            if signs_off && all.failed.is_none() && !bins(&all).is_closed() {
                all.add(play(number)?);
            }
        }
        ensure!(all.cases > 0, "no case keeps to the pins");

        let left_out =
            all.left_out.values().map(|(count, reason)| format!("{count} cases, as {reason}"));
        let mut report = UserReport {
            passed: all.failed.is_none() && (!signs_off || bins(&all).is_closed()),
            not_played: left_out.collect(),
            replay: all.failed,
            cases: all.cases,
            bins: bins(&all),
            ..UserReport::default()
        };
        all.judged.into_iter().for_each(|judged| report.add(judged));
        if let Some(id) = all.failed {
            self.explain(suite, id, &mut report, (vcd, &compile))?;
        }
        Ok(report.with_blind_spots(&self.usual, &all.blind_spots))
    }
}
