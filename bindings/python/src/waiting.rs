//! Long work runs on other threads, without the GIL. This one reports progress and handles Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use bittrue_jobs::Job;
use bittrue_sim::Monitor;
use pyo3::prelude::*;

use crate::errors::raised;

const PAUSE: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Watch {
    /// The step that is under way, and the share of it that is done.
    latest: Mutex<Option<(usize, f64)>>,
    is_stopped: AtomicBool,
}

impl Monitor for Watch {
    fn progress(&self, point: usize, spent: f64, _trials: u64) {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = Some((point, spent));
    }

    fn interrupted(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }
}

/// Runs `job` on this many `threads`, or on all cores if that is 0. An exception from `progress`
/// ends it too.
pub fn finish<J: Job>(
    py: Python,
    job: &J,
    threads: u16,
    progress: Option<&Bound<PyAny>>,
) -> PyResult<J::Result> {
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build().map_err(raised)?;
    let (watch, steps, caller) = (Watch::default(), job.steps(), thread::current());
    let report = || {
        py.check_signals()?;
        let latest = watch.latest.lock().unwrap_or_else(PoisonError::into_inner).take();
        let Some((progress, (step, spent))) = progress.zip(latest) else { return Ok(()) };
        progress.call1(((step as f64 + spent) / steps.len() as f64, &steps[step])).map(drop)
    };
    let has_ended = AtomicBool::new(false);
    thread::scope(|scope| {
        let worker = scope.spawn(|| {
            let result = pool.install(|| job.finish(J::Part::default(), &watch));
            has_ended.store(true, Ordering::Relaxed);
            caller.unpark();
            result
        });
        let mut reported: PyResult<()> = Ok(());
        while reported.is_ok() && !has_ended.load(Ordering::Relaxed) && !worker.is_finished() {
            py.detach(|| thread::park_timeout(PAUSE));
            reported = report();
        }
        watch.is_stopped.store(reported.is_err(), Ordering::Relaxed);
        let result = py.detach(|| worker.join());
        reported?;
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(raised)
    })
}
