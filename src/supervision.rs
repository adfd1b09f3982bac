//! Long work: its threads and its progress.

use std::num::NonZeroU16;
use std::time::{Duration, Instant};

use anyhow::Result;
use bittrue_jobs::Job;
use bittrue_sim::Monitor;
use clap::Args;

use crate::output::progress::Progress;
use crate::signals::{is_interrupted, keep_work};

pub struct Work {
    /// What each point is about.
    pub steps: Vec<String>,
    /// What its trials are called.
    pub unit: &'static str,
    pub time_limit: Option<Duration>,
}

impl Work {
    pub fn of<J: Job>(job: &J) -> Self {
        Self { steps: job.steps(), unit: J::UNITS[0], time_limit: None }
    }
}

struct Display {
    work: Work,
    progress: Progress,
    start: Instant,
}

impl Monitor for Display {
    fn progress(&self, point: usize, spent: f64, trials: u64) {
        let Work { steps, unit, .. } = &self.work;
        let activity = format!("{}, {trials} {unit}", steps[point]);
        self.progress
            .show((point as f64 + spent) / steps.len() as f64, activity.trim_start_matches(", "));
    }

    fn interrupted(&self) -> bool {
        is_interrupted() || self.work.time_limit.is_some_and(|limit| self.start.elapsed() > limit)
    }
}

#[derive(Args)]
pub struct Threads {
    /// Worker threads. The result does not depend on their number [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroU16>,
}

impl Threads {
    /// Runs `job` on these threads, and shows how far it is through `work`.
    pub fn supervise<T: Send>(
        &self,
        work: Work,
        job: impl FnOnce(&dyn Monitor) -> T + Send,
    ) -> Result<T> {
        let display = Display { work, progress: Progress::new(), start: Instant::now() };
        self.run(|| job(&display))
    }

    /// Runs `job` on these threads, which must itself end when it is interrupted.
    pub fn run<T: Send>(&self, job: impl FnOnce() -> T + Send) -> Result<T> {
        keep_work();
        self.install(job)
    }

    /// For a `job` that has nothing to keep, and that Ctrl-C may simply end.
    pub fn install<T: Send>(&self, job: impl FnOnce() -> T + Send) -> Result<T> {
        let threads = self.threads.map_or(0, |count| count.get().into());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        Ok(pool.install(job))
    }
}
