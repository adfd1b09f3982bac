//! When to save work that is under way.

use std::sync::Mutex;
use std::time::{Duration, Instant};

/// A run that is killed loses no more than this, and the trials under way.
const INTERVAL: Duration = Duration::from_secs(2);
/// The least ratio of working time to saving time, which stretches the interval for large checkpoints.
const WORK_TO_SAVING: u32 = 20;

/// The time of the next saving.
pub struct CheckpointTimer(Mutex<Instant>);

impl Default for CheckpointTimer {
    fn default() -> Self {
        Self(Mutex::new(Instant::now() + INTERVAL))
    }
}

impl CheckpointTimer {
    /// Calls `save` if it is time. A failure is left for the last saving to report.
    pub fn save<E>(&self, save: impl FnOnce() -> Result<(), E>) {
        let start = Instant::now();
        if let Ok(mut next) = self.0.lock()
            && start > *next
        {
            let _ = save();
            *next = Instant::now() + INTERVAL.max(WORK_TO_SAVING * start.elapsed());
        }
    }
}
