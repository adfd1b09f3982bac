//! Splits a point's trials among several machines, and merges them into the result that one machine
//! would get.
//!
//! A shard keeps its trials in pieces. The merge takes those in order and asks the stopping rule as
//! the runner does, and it runs any trial that no shard has. So a shard may stop where it likes,
//! and the result stays the same.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::runner::{Budget, Monitor, Run, Tally};

/// Where sums are exact, pieces double in length after each shard has had this many.
const PIECES_OF_A_LENGTH: u128 = 32;

/// The tallies of consecutive trials of a point, keyed by their first trial.
pub type Pieces<T> = BTreeMap<u64, T>;

/// The pieces of several points, by their names.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Ledger<T>(BTreeMap<String, Pieces<T>>);

impl<T: Tally + Clone + Default> Ledger<T> {
    /// Whether it has no piece.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes in another shard's pieces. A piece that both have counts once.
    pub fn join(&mut self, other: Self) {
        other.0.into_iter().for_each(|(key, more)| self.0.entry(key).or_default().extend(more));
    }

    /// Adds the next trials to the piece that starts at `first`.
    pub fn add(&mut self, key: &str, first: u64, tally: T) {
        self.0.entry(key.into()).or_default().entry(first).or_default().add(tally);
    }

    /// A point's pieces.
    pub fn pieces(&self, key: &str) -> &Pieces<T> {
        self.0.get(key).unwrap_or(const { &Pieces::new() })
    }

    /// All of a point's pieces together.
    pub fn sum(&self, key: &str) -> T {
        let mut sum = T::default();
        self.pieces(key).values().for_each(|piece| sum.add(piece.clone()));
        sum
    }
}

/// One of several equal parts of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: u32,
    count: u32,
}

impl Shard {
    /// The most that a run has.
    pub const MOST: u32 = 10_000;

    /// Shard `number` of `count`, counted from 1.
    pub fn new(number: u32, count: u32) -> Option<Self> {
        (1 <= number && number <= count && count <= Self::MOST).then_some(Self { number, count })
    }

    /// Its number, from 1.
    pub fn number(self) -> u32 {
        self.number
    }

    /// How many there are.
    pub fn count(self) -> u32 {
        self.count
    }

    /// Whether indivisible job number `index` belongs to this shard.
    pub fn owns(self, index: usize) -> bool {
        index % self.count as usize + 1 == self.number as usize
    }

    /// This shard's part of the error budget, plus 2 σ. The merge then has to run less than 1 % of
    /// the trials.
    fn errors(self, wanted: u64) -> u64 {
        let mean = wanted as f64 / f64::from(self.count);
        wanted.min((mean + 2.0 * mean.sqrt() + 1.0).ceil() as u64)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {}", self.number, self.count)
    }
}

/// Which of a point's trials a shard gets. The shards take a piece by turns.
#[derive(Clone, Copy)]
struct Assignment {
    turn: u128,
    shards: u128,
    batch: u128,
    pieces_grow: bool,
}

impl Assignment {
    /// The first trial of the piece that holds the shard's trial number `own`, and that trial.
    fn place(self, own: u64) -> (u128, u128) {
        let own = u128::from(own);
        let first_era = PIECES_OF_A_LENGTH * self.batch;
        let era = if self.pieces_grow { (own / first_era + 1).ilog2() } else { 0 };
        let (before, length) = (first_era * ((1 << era) - 1), self.batch << era);
        let (round, offset) = ((own - before) / length, (own - before) % length);
        let first = before * self.shards + (round * self.shards + self.turn) * length;
        (first, first + offset)
    }

    /// How many of the point's first `trials` are the shard's.
    fn share_of(self, trials: u64) -> u64 {
        let (mut low, mut high) = (0, trials);
        while low < high {
            let middle = low.midpoint(high);
            let is_inside = self.place(middle).1 < trials.into();
            (low, high) = if is_inside { (middle + 1, high) } else { (low, middle) };
        }
        low
    }
}

/// A shard's work on one point.
pub struct ShardRun<'a, T> {
    /// Which shard it is.
    pub shard: Shard,
    /// The point's number, for the monitor.
    pub point: usize,
    /// The sum of the pieces that the shard has so far.
    pub start: T,
    /// The budget of the whole point.
    pub budget: Budget,
    /// Is given each batch in order, after the first trial of its piece.
    pub keep: &'a (dyn Fn(u64, T) + Sync),
}

/// A tally that passes each batch on as it takes it in.
struct ForwardingTally<'a, T> {
    sum: T,
    first_of_piece: u64,
    keep: &'a (dyn Fn(u64, T) + Sync),
}

impl<T: Tally + Clone> Tally for ForwardingTally<'_, T> {
    const IS_EXACT: bool = T::IS_EXACT;

    fn add(&mut self, batch: Self) {
        (self.keep)(batch.first_of_piece, batch.sum.clone());
        self.sum.add(batch.sum);
    }

    fn trials(&self) -> u64 {
        self.sum.trials()
    }

    fn fewest_errors(&self) -> u64 {
        self.sum.fewest_errors()
    }
}

impl<T: Tally + Clone> ShardRun<'_, T> {
    /// Runs the shard's batches of `size` trials until its part of the budget is spent.
    pub(crate) fn continue_with<E: Send>(
        self,
        size: u64,
        monitor: &dyn Monitor,
        batch: impl Fn(Range<u64>) -> Result<T, E> + Sync,
    ) -> Result<(), E> {
        let Self { shard, point, start, budget, keep } = self;
        // Each point goes on where the last left off, or short ones would all fall to the first shards.
        let dealt = point as u128 * u128::from(budget.trials.div_ceil(size));
        let shards = u128::from(shard.count);
        let turn = (u128::from(shard.number) - 1 + shards - dealt % shards) % shards;
        let deal = Assignment { turn, shards, batch: size.into(), pieces_grow: T::IS_EXACT };
        let budget = Budget {
            errors: budget.errors.map(|wanted| shard.errors(wanted)),
            fewest_trials: deal.share_of(budget.fewest_trials),
            trials: deal.share_of(budget.trials),
        };
        let start = ForwardingTally { sum: start, first_of_piece: 0, keep };
        let run = Run { point, start, budget, observe: &|_| () };
        let own_batch = |own: Range<u64>| {
            let (first_of_piece, first) = deal.place(own.start);
            let sum = batch(first as u64..first as u64 + (own.end - own.start))?;
            Ok(ForwardingTally { sum, first_of_piece: first_of_piece as u64, keep })
        };
        run.continue_with(size, monitor, own_batch).map(drop)
    }
}

impl<T: Tally + Clone> Run<'_, T> {
    /// `continue_with`, but trials that `pieces` have are not run again.
    pub(crate) fn continue_from<E: Send>(
        self,
        pieces: &Pieces<T>,
        size: u64,
        monitor: &dyn Monitor,
        batch: impl Fn(Range<u64>) -> Result<T, E> + Sync,
    ) -> Result<T, E> {
        let Self { point, start: mut total, budget, observe } = self;
        while !budget.is_spent(&total) && !monitor.interrupted() {
            let done = total.trials();
            // The point may end within a piece of several batches, which is then run to find where.
            let may_hide_the_end = |piece: &T| {
                let mut sum = total.clone();
                sum.add(piece.clone());
                budget.has_its_errors(&sum)
            };
            let is_usable = |piece: &&T| {
                piece.trials() > 0 && (piece.trials() <= size || !may_hide_the_end(piece))
            };
            if let Some(piece) = pieces.get(&done).filter(is_usable) {
                total.add(piece.clone());
                continue;
            }
            let next = pieces.range(done + 1..).next().map_or(u64::MAX, |(&first, _)| first);
            let budget = Budget { trials: budget.trials.min(next), ..budget };
            total = Run { point, start: total, budget, observe }
                .continue_with(size, monitor, &batch)?;
            if total.trials() == done {
                break;
            }
        }
        Ok(total)
    }
}

#[cfg(test)]
mod tests {
    use std::convert::Infallible;
    use std::sync::Mutex;
    use std::sync::atomic::{AtomicU64, Ordering};

    use rand::RngExt;

    use super::*;
    use crate::runner::trial_rng;

    /// The trial count, the error count, and the sum of the trials' indices as a checksum.
    #[derive(Clone, Debug, Default, PartialEq)]
    struct Count<const IS_EXACT: bool>([u64; 3]);

    impl<const IS_EXACT: bool> Tally for Count<IS_EXACT> {
        const IS_EXACT: bool = IS_EXACT;

        fn add(&mut self, batch: Self) {
            self.0.iter_mut().zip(batch.0).for_each(|(sum, more)| *sum += more);
        }

        fn trials(&self) -> u64 {
            self.0[0]
        }

        fn fewest_errors(&self) -> u64 {
            self.0[1]
        }
    }

    /// Checks the merge against an unsharded run. Returns the trial counts of that run, of the
    /// busiest shard and of the merge, and the number of pieces.
    fn merged<const IS_EXACT: bool>(budget: Budget, count: u32, seed: u64) -> [u64; 4] {
        let ran = AtomicU64::new(0);
        let batch = |trials: Range<u64>| {
            ran.fetch_add(trials.end - trials.start, Ordering::Relaxed);
            let errors = trials.clone().filter(|&it| trial_rng(seed, 0, it).random_bool(0.01));
            let sums = [trials.end - trials.start, errors.count() as u64, trials.sum()];
            Ok::<_, Infallible>(Count::<IS_EXACT>(sums))
        };
        let run = || Run { point: 3, start: Count::default(), budget, observe: &|_| () };
        let (mut all, mut busiest) = (Ledger::default(), 0);
        for shard in (1..=count).flat_map(|number| Shard::new(number, count)) {
            let own = Mutex::new(Ledger::default());
            let keep = |first, tally| own.lock().unwrap().add("", first, tally);
            let run = ShardRun { shard, point: 3, start: Count::default(), budget, keep: &keep };
            run.continue_with(4, &(), batch).unwrap();
            busiest = busiest.max(own.lock().unwrap().sum("").trials());
            all.join(own.into_inner().unwrap());
        }
        let whole = run().continue_with(4, &(), batch).unwrap();
        ran.store(0, Ordering::Relaxed);
        assert_eq!(run().continue_from(all.pieces(""), 4, &(), batch).unwrap(), whole);
        [whole.trials(), busiest, ran.into_inner(), all.pieces("").len() as u64]
    }

    #[test]
    fn a_fixed_trial_count_is_split_evenly_and_the_merge_runs_no_trials() {
        for (trials, count) in [(1, 1), (3, 7), (130, 2), (5001, 3), (100_003, 7)] {
            let [_, busiest, left, _] = merged::<false>(Budget::exactly(trials), count, 1);
            assert!(left == 0 && busiest <= trials / u64::from(count) + 4);
            let [_, busiest, left, pieces] = merged::<true>(Budget::exactly(trials), count, 1);
            assert!(left == 0 && busiest <= trials * 33 / 32 / u64::from(count) + 4);
            assert!(pieces <= 32 * 8 * u64::from(count));
        }
    }

    #[test]
    fn an_error_budget_stops_at_the_same_trial_and_the_merge_runs_few_trials() {
        for (count, speed_up) in [(1, 1.0), (4, 2.2), (20, 5.0), (200, 9.0)] {
            let (mut sums, budget) = ([0; 4], Budget::until_errors(100, u64::MAX));
            for seed in 0..10 {
                let figures = merged::<false>(budget, count, seed);
                sums.iter_mut().zip(figures).for_each(|(sum, more)| *sum += more);
                merged::<true>(budget, count, seed);
            }
            let [whole, busiest, left, _] = sums.map(|sum| sum as f64);
            assert!(whole / busiest >= speed_up && left < whole / 100.0, "{count}: {sums:?}");
        }
        assert_eq!(
            merged::<false>(Budget::until_errors(1, 9000).after_at_least(2000), 3, 1)[0],
            2000
        );
        assert_eq!(merged::<true>(Budget::until_errors(1000, 9001), 3, 1)[0], 9001);
    }
}
