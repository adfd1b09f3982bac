//! The Monte Carlo runner.
//!
//! Trials run in fixed batches on the current rayon pool. Batches are added up in order, and the
//! stopping rule is asked after each, so a result does not depend on the number of threads.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use bittrue_golden::internals::unpacked;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) type TrialRng = Xoshiro256PlusPlus;

/// The randomness of one trial, from nothing but these three numbers.
pub(crate) fn trial_rng(seed: u64, point: u64, trial: u64) -> TrialRng {
    let key = [seed, point, trial, 0].map(u64::to_le_bytes);
    let key = key.as_flattened().try_into().expect("four words make a key");
    TrialRng::from_rng(&mut ChaCha8Rng::from_seed(key))
}

pub(crate) fn random_bits(rng: &mut TrialRng, count: usize) -> Vec<bool> {
    let words = (0..count.div_ceil(64)).flat_map(|_| rng.next_u64().to_le_bytes());
    let mut bits = words.map(unpacked).collect::<Vec<_>>().into_flattened();
    bits.truncate(count);
    bits
}

/// When a point has had enough trials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    pub(crate) errors: Option<u64>,
    pub(crate) fewest_trials: u64,
    pub(crate) trials: u64,
}

impl Budget {
    /// Exactly this many trials.
    pub fn exactly(trials: u64) -> Self {
        Self { errors: None, fewest_trials: 0, trials }
    }

    /// Until every curve has `errors` errors, or `max_trials` have run.
    pub fn until_errors(errors: u64, max_trials: u64) -> Self {
        Self { errors: Some(errors), fewest_trials: 0, trials: max_trials }
    }

    /// The same budget, but the error count cannot end a point before `fewest_trials` trials.
    pub(crate) fn after_at_least(self, fewest_trials: u64) -> Self {
        Self { fewest_trials, ..self }
    }

    /// The most trials that it allows.
    #[doc(hidden)]
    pub fn most_trials(self) -> u64 {
        self.trials
    }

    pub(crate) fn has_its_errors(self, tally: &impl Tally) -> bool {
        self.errors.is_some_and(|wanted| tally.fewest_errors() >= wanted)
    }

    pub(crate) fn is_spent(self, tally: &impl Tally) -> bool {
        tally.trials() > 0 && self.spent(tally) == 1.0
    }

    /// The share of the budget that is spent, from 0 to 1.
    fn spent(self, tally: &impl Tally) -> f64 {
        let by_errors =
            self.errors.map_or(0.0, |wanted| tally.fewest_errors() as f64 / wanted as f64);
        let by_errors =
            by_errors.min(tally.trials().max(1) as f64 / self.fewest_trials.max(1) as f64);
        by_errors.max(tally.trials() as f64 / self.trials as f64).min(1.0)
    }
}

/// Receives a run's progress, and can interrupt it.
pub trait Monitor: Sync {
    /// Point number `point` has spent the share `spent` of its budget on `trials` trials.
    fn progress(&self, point: usize, spent: f64, trials: u64) {
        let _ = (point, spent, trials);
    }

    /// Whether to stop, and keep what there is.
    fn interrupted(&self) -> bool {
        false
    }
}

/// Reports nothing and never interrupts.
impl Monitor for () {}

/// What the trials of a point add up to.
pub trait Tally: Send {
    /// Whether its sums are the same however their terms are grouped, which those of floats are not.
    const IS_EXACT: bool;

    /// Takes in the next trials.
    fn add(&mut self, batch: Self);
    /// The trials so far.
    fn trials(&self) -> u64;
    /// The errors of the curve that has fewest.
    fn fewest_errors(&self) -> u64;
}

struct Progress<T, E> {
    total: Result<T, E>,
    done: bool,
    next_to_add: u64,
    waiting: BTreeMap<u64, Result<T, E>>,
}

/// The work on one point.
pub struct Run<'a, T> {
    /// Its number, for the monitor.
    pub point: usize,
    /// What it has so far: nothing, or whole batches from a run that was interrupted.
    pub start: T,
    /// When it has enough.
    pub budget: Budget,
    /// Called with the total after each batch.
    pub observe: &'a (dyn Fn(&T) + Sync),
}

impl<T: Tally> Run<'_, T> {
    /// Adds `batch(trials)` for successive ranges of `size` trials until the budget is spent.
    pub(crate) fn continue_with<E: Send>(
        self,
        size: u64,
        monitor: &dyn Monitor,
        batch: impl Fn(Range<u64>) -> Result<T, E> + Sync,
    ) -> Result<T, E> {
        let Self { point, start, budget, observe } = self;
        let first = start.trials().div_ceil(size);
        let next_to_start = AtomicU64::new(first);
        let progress = Mutex::new(Progress {
            done: budget.is_spent(&start),
            total: Ok(start),
            next_to_add: first,
            waiting: BTreeMap::new(),
        });
        let lock = || progress.lock().expect("no batch runs under the lock");
        rayon::broadcast(|_| {
            while !lock().done && !monitor.interrupted() {
                let number = next_to_start.fetch_add(1, Ordering::Relaxed);
                let trials = number * size..budget.trials.min((number + 1) * size);
                if trials.is_empty() {
                    break;
                }
                let outcome = batch(trials);
                // An interrupt also ends a simulator in mid-batch, which is no fault of the simulator.
                if monitor.interrupted() {
                    break;
                }
                let progress = &mut *lock();
                progress.waiting.insert(number, outcome);
                while let (false, Ok(total)) = (progress.done, &mut progress.total) {
                    match progress.waiting.remove(&progress.next_to_add) {
                        None => break,
                        Some(Ok(tally)) => {
                            total.add(tally);
                            observe(total);
                            monitor.progress(point, budget.spent(total), total.trials());
                            progress.done = budget.is_spent(total);
                            progress.next_to_add += 1;
                        }
                        Some(error) => (progress.total, progress.done) = (error, true),
                    }
                }
            }
        });
        progress.into_inner().expect("no batch runs under the lock").total
    }
}
