//! Checking blocks of RTL against the model.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use bittrue_golden::Design;
use bittrue_rtlgen::coverage::{BinCoverage, Conditions, Hits, Limits, Observed};
use bittrue_rtlgen::suite::{CaseSuite, Effort, MAX_EXTRA_BATCHES, Request, Suite};
use bittrue_rtlgen::{Entry, catalogue};
use serde::Serialize;

use crate::batch::{Batch, Outcome, batch_numbers};
use crate::builtin_rtl::{Rtl, rtl_of};
use crate::case_id::CaseId;
use crate::check::Mismatch;
use crate::coverage::Coverage;
use crate::error::Error;
use crate::parallel::in_parallel;
use crate::simulator::Simulator;
use crate::timing::{Latency, Throughput};
use crate::tools::Toolchain;

/// What to verify.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Regression {
    /// The design whose model is the reference.
    pub design: Design,
    /// The blocks to check. Each must have RTL.
    pub blocks: Vec<&'static Entry>,
    /// The block sizes of the stimulus, if not all.
    pub sizes: Option<Vec<usize>>,
    /// Fixes the stimulus, the stalls, the resets and the initial memory.
    pub seed: u64,
    /// Where a mismatch leaves its waveform.
    pub waveform_directory: PathBuf,
    /// The settings that are pinned.
    pub limits: Limits,
    /// Whether it goes on until the bins close.
    pub effort: Effort,
    /// The one test to play, from an earlier failure.
    pub replay: Option<CaseId>,
}

/// The result for one block.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BlockReport {
    /// The block.
    pub name: &'static str,
    /// The cases played, counting each repeat under other conditions.
    pub cases: usize,
    /// The beats compared.
    pub beats: usize,
    /// The cases that differed from the model.
    pub mismatches: usize,
    /// For a block that gives a beat for each that it takes: the most cycles between the two.
    pub latency_cycles: Option<u32>,
    /// The first mismatch.
    pub first_mismatch: Option<Mismatch>,
    /// Its functional coverage.
    pub bins: BinCoverage,
    /// The settings that were pinned, each with its values.
    pub not_varied: Vec<String>,
}

/// The result of a verification.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether every block had beats to compare, and all matched. A design's own core must also
    /// take the cycles that the model predicts; an edited one need not. A sign-off must also hit
    /// every bin.
    pub passed: bool,
    /// Each block.
    pub blocks: Vec<BlockReport>,
    /// The decoder's cycle counts for each size, if it was checked and matched.
    pub latency: Vec<Latency>,
    /// The receiver's, if it was checked with the largest size and matched.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub throughput: Option<Throughput>,
    /// The lines that ran, if they were counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coverage: Option<Coverage>,
}

/// A block, compiled, with its stimulus.
struct Bench {
    block: &'static Entry,
    suite: CaseSuite,
    simulator: Simulator,
}

/// What one or more batches of a block found and covered.
#[derive(Default)]
struct Findings {
    outcome: Outcome,
    hits: Hits,
    conditions: Conditions,
    /// The first test that failed.
    failed: Option<CaseId>,
}

impl Findings {
    fn add(&mut self, other: Self) {
        self.outcome.add(other.outcome);
        self.hits.add(&other.hits);
        self.conditions.add(&other.conditions);
        self.failed = self.failed.or(other.failed);
    }

    fn bins(&self, suite: &CaseSuite) -> BinCoverage {
        self.conditions.added_to(suite.tally().coverage(&self.hits))
    }
}

impl Regression {
    /// Every block that has RTL and is not optional, on all sizes, with seed 1.
    pub fn new(design: Design, waveform_directory: PathBuf) -> Self {
        Self {
            design,
            blocks: catalogue::optional_and_usual().1,
            sizes: None,
            seed: 1,
            waveform_directory,
            limits: Limits::default(),
            effort: Effort::Regression,
            replay: None,
        }
    }

    pub(crate) fn suite(&self, block: &'static Entry) -> Result<CaseSuite, Error> {
        let mut request = Request::new(self.design.clone(), self.seed);
        (request.limits, request.effort) = (self.limits.clone(), self.effort);
        CaseSuite::new(block, request, self.sizes.as_deref())
            .map_err(|error| Error::Tool(format!("{error:#}")))
    }

    /// Runs on all cores. `progress` gets the steps done, their total, and the current one.
    pub fn run(
        &self,
        tools: &Toolchain,
        rtl: &Rtl,
        progress: &(dyn Fn(usize, usize, &str) + Sync),
    ) -> Result<Report, Error> {
        // The last block is the largest, so it starts first.
        let suites = self.blocks.iter().rev().map(|&block| Ok((block, self.suite(block)?)));
        let suites: Vec<_> = suites.collect::<Result<_, Error>>()?;
        let mut jobs = Vec::new();
        for (index, (block, suite)) in suites.iter().enumerate() {
            let numbers = self.replay.map_or_else(
                || Ok::<_, Error>(batch_numbers(suite, rtl_of(block)?)),
                |it| Ok(vec![it.batch]),
            )?;
            jobs.extend(numbers.into_iter().map(|number| (index, number)));
        }
        let (steps, done) = (self.blocks.len() + jobs.len(), AtomicUsize::new(0));
        let announce = |activity: &str, block: &Entry| {
            progress(done.load(Ordering::Relaxed), steps, &format!("{activity} {}", block.name));
        };

        let benches = in_parallel(suites.into_iter(), |(block, suite)| {
            let simulator =
                rtl.simulator(tools, block, suite.ports(), &|| announce("compiling", block))?;
            done.fetch_add(1, Ordering::Relaxed);
            Ok::<_, Error>(Bench { block, suite, simulator })
        })?;
        let played = in_parallel(jobs.iter(), |&(index, number)| {
            announce("simulating", benches[index].block);
            let findings = self.play(&benches[index], number);
            done.fetch_add(1, Ordering::Relaxed);
            findings
        })?;
        let mut findings = Vec::from_iter(benches.iter().map(|_| Findings::default()));
        jobs.iter().zip(played).for_each(|(&(index, _), more)| findings[index].add(more));
        let mut findings = in_parallel(benches.iter().zip(findings), |(bench, findings)| {
            self.conclude(bench, findings, &|| announce("closing the bins of", bench.block))
        })?;
        findings.reverse();
        Ok(self.report(rtl, findings))
    }

    fn play(&self, bench: &Bench, number: usize) -> Result<Findings, Error> {
        let Bench { block, suite, simulator } = bench;
        let mut batch = Batch::new(suite, rtl_of(block)?, self.seed, number);
        if let Some(replay) = self.replay {
            let missing =
                || Error::Tool(format!("{} has no case {replay} with these options", block.name));
            batch.tests = vec![replay.find_in(&batch.tests).ok_or_else(missing)?];
        }
        let mut findings =
            Findings { conditions: batch.shape.conditions(&batch.tests), ..Findings::default() };
        let outcomes = in_parallel(batch.tests.iter(), |test| batch.play(test, simulator))?;
        for (test, outcome) in outcomes.into_iter().enumerate() {
            let failed = (!outcome.mismatches.is_empty()).then_some(CaseId {
                batch: number,
                test,
                case: None,
            });
            findings.add(Findings {
                outcome,
                failed: failed.map(|it| self.replay.unwrap_or(it)),
                ..Findings::default()
            });
        }
        for &case in
            batch.tests.iter().take(1).flat_map(|test| &test.runs).flat_map(|run| &run.cases)
        {
            findings
                .hits
                .add(&suite.tally().hits(&Observed::of_case(&batch.cases[case], suite.ports())));
        }
        Ok(findings)
    }

    /// Goes on until the bins close, in a sign-off. The first mismatch gets its waveform and its replay.
    fn conclude(
        &self,
        bench: &Bench,
        mut findings: Findings,
        announce: &dyn Fn(),
    ) -> Result<(BlockReport, Outcome), Error> {
        let Bench { block, suite, simulator } = bench;
        for number in (suite.batches()..).take(MAX_EXTRA_BATCHES).filter(|_| self.signs_off()) {
            if findings.failed.is_none() && !findings.bins(suite).is_closed() {
                announce();
                findings.add(self.play(bench, number)?);
            }
        }
        let mut first_mismatch = None;
        if let (Some(id), Some((case, first))) =
            (findings.failed, findings.outcome.mismatches.first())
        {
            let batch = Batch::new(suite, rtl_of(block)?, self.seed, id.batch);
            let (test, alone) = (
                id.find_in(&batch.tests).expect("it was played"),
                CaseId { case: Some(*case), ..id },
            );
            let vcd = self.waveform_directory.join(format!("{}.vcd", block.name));
            let again =
                alone.find_in(&batch.tests).map(|test| batch.play(&test, simulator)).transpose()?;
            first_mismatch = Some(Mismatch {
                vcd: Some(simulator.dump(&batch.specs(&test), test.seed, &vcd, first.cycle)?),
                replay: Some(if again.is_some_and(|it| !it.mismatches.is_empty()) {
                    alone
                } else {
                    id
                }),
                ..first.clone()
            });
        }
        let Outcome { cases, beats, latency_cycles, .. } = findings.outcome;
        let report = BlockReport {
            name: block.name,
            cases,
            beats,
            mismatches: findings.outcome.mismatches.len(),
            latency_cycles,
            first_mismatch,
            bins: findings.bins(suite),
            not_varied: suite.not_varied(),
        };
        Ok((report, findings.outcome))
    }

    fn signs_off(&self) -> bool {
        self.effort == Effort::Signoff && self.replay.is_none()
    }

    fn report(&self, rtl: &Rtl, findings: Vec<(BlockReport, Outcome)>) -> Report {
        let (blocks, outcomes): (Vec<_>, Vec<_>) = findings.into_iter().unzip();
        let mut latency =
            Vec::from_iter(outcomes.iter().flat_map(|outcome| outcome.latency.clone()));
        latency.sort_by_key(|latency| latency.k);
        let passed = !blocks.is_empty()
            && blocks.iter().all(|block| block.beats > 0 && block.mismatches == 0)
            && (!self.signs_off() || blocks.iter().all(|block| block.bins.is_closed()))
            && (!rtl.is_generated() || latency.iter().all(Latency::is_as_predicted));
        let counters = rtl.counters.as_ref().and_then(|counters| counters.lock().ok());
        Report {
            passed,
            blocks,
            latency,
            throughput: outcomes.iter().find_map(|outcome| outcome.throughput),
            coverage: counters.map(|counters| counters.coverage()),
        }
    }
}
