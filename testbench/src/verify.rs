//! Checking blocks of RTL against the model.

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use bittrue_golden::Design;
use bittrue_rtlgen::entry::{self, Timing};
use bittrue_rtlgen::{Entry, StimulusRng, catalogue};
use rayon::prelude::*;
use serde::Serialize;

use crate::builtin_rtl::{Rtl, rtl_of};
use crate::check::{Mismatch, check};
use crate::coverage::Coverage;
use crate::error::Error;
use crate::plan::{Run, plan};
use crate::simulator::{RunResult, Simulator};
use crate::timing::{
    Latency, Throughput, beat_latency, latency, throughput, throughput_run, timing_runs,
};
use crate::tools::Toolchain;

/// Block sizes are split into groups of at most this many. Each group is one simulation.
const GROUP_SIZES: usize = 24;

/// What to verify.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Regression {
    /// The design whose model is the reference.
    pub design: Design,
    /// The blocks to check. Each must have RTL.
    pub blocks: Vec<&'static Entry>,
    /// The block sizes of the stimulus, if not each block's usual ones.
    pub sizes: Option<Vec<usize>>,
    /// Fixes the stimulus, the stalls, the resets and the initial memory.
    pub seed: u64,
    /// Where a mismatch leaves its waveform.
    pub waveform_directory: PathBuf,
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
}

/// The result of a verification.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether every block had beats to compare, and all matched. A design's own core must also
    /// take the cycles that the model predicts; an edited one need not.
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

/// One simulation of one block.
#[derive(Clone)]
struct Job {
    block: usize,
    rtl: &'static entry::Rtl,
    sizes: Vec<usize>,
    /// Distinguishes its random stream from those of the block's other jobs.
    number: u64,
    /// Set if it counts cycles.
    timing: Option<Timing>,
}

#[derive(Default)]
struct Outcome {
    cases: usize,
    beats: usize,
    mismatches: Vec<Mismatch>,
    latency_cycles: Option<u32>,
    latency: Vec<Latency>,
    throughput: Option<Throughput>,
}

impl Regression {
    /// Every block that has RTL, on its usual sizes, with seed 1.
    pub fn new(design: Design, waveform_directory: PathBuf) -> Self {
        Self {
            design,
            blocks: catalogue::with_rtl().collect(),
            sizes: None,
            seed: 1,
            waveform_directory,
        }
    }

    /// Runs on all cores. `progress` gets the steps done, their total, and the current one.
    pub fn run(
        &self,
        tools: &Toolchain,
        rtl: &Rtl,
        progress: &(dyn Fn(usize, usize, &str) + Sync),
    ) -> Result<Report, Error> {
        let jobs = self.jobs()?;
        let steps = self.blocks.len() + jobs.len();
        let done = AtomicUsize::new(0);
        let announce = |activity: String| progress(done.load(Ordering::Relaxed), steps, &activity);

        // The last block is the largest, so it starts first.
        let mut simulators = in_parallel(self.blocks.iter().rev(), |block| {
            let on_build = || announce(format!("compiling {}", block.name));
            let simulator =
                rtl.simulator(tools, block, &rtl_of(block)?.ports(&self.design), &on_build);
            done.fetch_add(1, Ordering::Relaxed);
            simulator
        })?;
        simulators.reverse();

        // For each block, the first job with a mismatch. Only its waveform is kept.
        let first_failed = Mutex::new(vec![u64::MAX; self.blocks.len()]);
        let outcomes = in_parallel(jobs.iter(), |job| {
            announce(format!("simulating {}", self.blocks[job.block].name));
            let outcome = self.simulate(job, &simulators[job.block], &first_failed);
            done.fetch_add(1, Ordering::Relaxed);
            outcome
        })?;
        Ok(self.report(rtl, &jobs, &outcomes))
    }

    fn jobs(&self) -> Result<Vec<Job>, Error> {
        let mut jobs = Vec::new();
        for (block, &entry) in self.blocks.iter().enumerate().rev() {
            let rtl = rtl_of(entry)?;
            let sizes = rtl.verified_sizes(self.sizes.as_deref());
            let groups = if rtl.sizes.is_some() { sizes.len().div_ceil(GROUP_SIZES) } else { 1 };
            for group in 0..groups {
                let sizes: Vec<_> = sizes.iter().copied().skip(group).step_by(groups).collect();
                let has_largest =
                    rtl.all_sizes().last().is_none_or(|largest| sizes.contains(largest));
                let job = Job { block, rtl, sizes, number: 2 * group as u64, timing: None };
                let timing =
                    rtl.timing.filter(|it| has_largest || !matches!(it, Timing::Throughput(_)));
                jobs.extend(timing.map(|_| Job { number: job.number + 1, timing, ..job.clone() }));
                jobs.push(job);
            }
        }
        Ok(jobs)
    }

    fn simulate(
        &self,
        job: &Job,
        simulator: &Simulator,
        first_failed: &Mutex<Vec<u64>>,
    ) -> Result<Outcome, Error> {
        let (design, ports) = (&self.design, &job.rtl.ports(&self.design));
        let rng = &mut StimulusRng::new(self.seed, job.number);
        let (cases, timed) = match job.timing {
            Some(Timing::Latency { case, .. }) => {
                (job.sizes.iter().map(|&size| case(design, size, rng)).collect(), None)
            }
            Some(Timing::Throughput(case)) => {
                let (case, timed) = case(design, rng);
                (vec![case], Some(timed))
            }
            _ => (job.rtl.cases(design, &job.sizes, rng), None),
        };
        let runs: Vec<Run> = match &timed {
            Some(timed) => vec![throughput_run(timed, &cases[0])],
            None if job.timing.is_some() => cases.iter().flat_map(timing_runs).collect(),
            None => plan(&cases, ports, rng),
        };
        let specs: Vec<_> = runs.iter().map(|run| run.run_spec(ports)).collect();
        let seed = rng.below(1 << 31) as u32;
        let observed = simulator.play(&specs, seed)?;

        let beats = |observed: &RunResult| {
            observed.streams.iter().map(|stream| stream.cycles.len()).sum::<usize>()
        };
        let mut outcome = Outcome {
            cases: runs.iter().map(|run| run.cases.len()).sum(),
            beats: observed.iter().map(beats).sum(),
            mismatches: runs
                .iter()
                .zip(&observed)
                .flat_map(|(run, observed)| check(run, observed, ports))
                .collect(),
            latency_cycles: beat_latency(&runs[0], &observed[0]),
            ..Outcome::default()
        };
        if let Some(first) = outcome.mismatches.first_mut() {
            let mut first_failed = first_failed.lock().expect("dumping does not panic");
            if job.number < first_failed[job.block] {
                first_failed[job.block] = job.number;
                let vcd =
                    self.waveform_directory.join(format!("{}.vcd", self.blocks[job.block].name));
                first.vcd = Some(simulator.dump(&specs, seed, &vcd, first.cycle)?);
            }
        } else if let Some(timed) = &timed {
            outcome.throughput = Some(throughput(&self.design, timed, &observed[0]));
        } else if let Some(Timing::Latency { predicted, .. }) = job.timing {
            let pairs = job.sizes.iter().zip(observed.chunks(2));
            outcome.latency = pairs
                .map(|(&size, pair)| {
                    latency(design, size, predicted(design, size), &pair[0], &pair[1])
                })
                .collect();
        }
        Ok(outcome)
    }

    fn report(&self, rtl: &Rtl, jobs: &[Job], outcomes: &[Outcome]) -> Report {
        let block_report = |(index, block): (usize, &&Entry)| {
            let mut own: Vec<_> =
                jobs.iter().zip(outcomes).filter(|(job, _)| job.block == index).collect();
            own.sort_by_key(|(job, _)| job.number);
            let mismatches = || own.iter().flat_map(|(_, outcome)| &outcome.mismatches);
            BlockReport {
                name: block.name,
                cases: own.iter().map(|(_, outcome)| outcome.cases).sum(),
                beats: own.iter().map(|(_, outcome)| outcome.beats).sum(),
                mismatches: mismatches().count(),
                latency_cycles: own.iter().filter_map(|(_, outcome)| outcome.latency_cycles).max(),
                first_mismatch: mismatches().next().cloned(),
            }
        };
        let blocks: Vec<_> = self.blocks.iter().enumerate().map(block_report).collect();
        let mut latency: Vec<_> =
            outcomes.iter().flat_map(|outcome| outcome.latency.clone()).collect();
        latency.sort_by_key(|latency| latency.k);
        let passed = !blocks.is_empty()
            && blocks.iter().all(|block| block.beats > 0 && block.mismatches == 0)
            && (!rtl.is_generated() || latency.iter().all(Latency::is_as_predicted));
        let counters = rtl.counters.as_ref().and_then(|counters| counters.lock().ok());
        let throughput = outcomes.iter().find_map(|outcome| outcome.throughput);
        Report {
            passed,
            blocks,
            latency,
            throughput,
            coverage: counters.map(|counters| counters.coverage()),
        }
    }
}

/// `work` on each item, started in order on all cores. The results keep that order.
fn in_parallel<T: Send, R: Send>(
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> Result<R, Error> + Sync,
) -> Result<Vec<R>, Error> {
    let numbered = items.enumerate().par_bridge().map(|(number, item)| Ok((number, work(item)?)));
    let mut results: Vec<_> = numbered.collect::<Result<_, Error>>()?;
    results.sort_by_key(|&(number, _)| number);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}
