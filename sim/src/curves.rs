//! Error-rate curves of several receivers on the same trials, and the losses between them.

use std::ops::Range;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use crate::decoders::DecoderError;
use crate::runner::{Budget, Monitor, Run, Tally};
use crate::shards::{Ledger, Shard, ShardRun};
use crate::statistics::{Interpolated, Z_95, crossing, rate_interval};

/// Trials in a batch: enough to fill the widest vector.
const BATCH: u64 = 32;

/// One decoder at one Eb/N0.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BlerPoint {
    /// The decoder's name.
    pub decoder: String,
    /// Eb/N0 in dB.
    pub ebn0_db: f64,
    /// Blocks sent.
    pub blocks: u64,
    /// Blocks with any wrong bit.
    pub errors: u64,
    /// The block error rate.
    pub bler: f64,
    /// The lower end of its 95 % interval.
    pub bler_low: f64,
    /// The upper end.
    pub bler_high: f64,
    /// The bit error rate.
    pub ber: f64,
    /// The mean number of full iterations per block.
    pub mean_iterations: f64,
}

/// Where a decoder reaches the target BLER. A field is `None` unless its curves have errors on both
/// sides of the target.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Crossing {
    /// The decoder's name.
    pub decoder: String,
    /// The Eb/N0 that it needs, in dB.
    pub ebn0_db: Option<f64>,
    /// The half-width of its 95 % interval.
    pub ebn0_margin_db: Option<f64>,
    /// The extra Eb/N0 that it needs relative to the reference, in dB.
    pub loss_db: Option<f64>,
    /// Half the width of the loss's 95 % interval, which the common noise narrows.
    pub loss_margin_db: Option<f64>,
}

/// What an experiment found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BlerResult {
    /// Each decoder's curve, by rising Eb/N0.
    pub points: Vec<BlerPoint>,
    /// The decoder that losses are measured against.
    pub reference: String,
    /// One for each decoder.
    pub crossings: Vec<Crossing>,
    /// Whether the run was ended before its budget was spent.
    pub interrupted: bool,
}

/// A receiver's bit errors and iterations in one trial.
pub(crate) type Outcome = (u64, u32);

/// The next level to run, from the levels so far, each with the reference's error rate.
pub(crate) type Walk<'a> = &'a dyn Fn(&[(f64, f64)]) -> Option<f64>;

/// The walk along `levels_db`.
pub(crate) fn sweep(levels_db: &[f64]) -> impl Fn(&[(f64, f64)]) -> Option<f64> {
    |done| levels_db.get(done.len()).copied()
}

/// The receivers of a sweep, and how they are compared.
pub(crate) struct Comparison<'a> {
    pub(crate) names: Vec<&'a str>,
    pub(crate) reference: usize,
    pub(crate) block_bits: usize,
    pub(crate) budget: Budget,
    pub(crate) target_bler: f64,
}

/// Gives each receiver's outcomes for some trials at a level in dB. It is also given the point's
/// identity, which is the same for that level in every sweep.
pub(crate) type Batch<'a> =
    &'a (dyn Fn(f64, u64, Range<u64>) -> Result<Vec<Vec<Outcome>>, DecoderError> + Sync);

impl Comparison<'_> {
    fn tally(
        &self,
        batch: Batch,
        level: f64,
        trials: Range<u64>,
    ) -> Result<BlerTally, DecoderError> {
        let identity = (level * 1e6).round() as i64 as u64;
        Ok(BlerTally::of(&batch(level, identity, trials)?, self.reference))
    }

    /// Runs the trials of one shard of `levels_db` that `ledger` lacks. `advanced` is called after
    /// every batch.
    pub(crate) fn run_shard(
        &self,
        levels_db: &[f64],
        (shard, ledger): (Shard, &mut Ledger<BlerTally>),
        advanced: &(dyn Fn(&Ledger<BlerTally>) + Sync),
        monitor: &dyn Monitor,
        batch: Batch,
    ) -> Result<(), DecoderError> {
        for (point, &level) in levels_db.iter().enumerate() {
            let key = level.to_string();
            let (start, ledger) = (ledger.sum(&key), Mutex::new(&mut *ledger));
            let keep = |first, tally| {
                let mut ledger = ledger.lock().expect("nothing fails under the lock");
                ledger.add(&key, first, tally);
                advanced(&ledger);
            };
            let run = ShardRun { shard, point, start, budget: self.budget, keep: &keep };
            run.continue_with(BATCH, monitor, |trials| self.tally(batch, level, trials))?;
        }
        Ok(())
    }

    /// Runs the levels that `next` chooses, reusing the trials in `shards`.
    pub(crate) fn walk(
        &self,
        next: Walk,
        shards: &Ledger<BlerTally>,
        monitor: &dyn Monitor,
        batch: Batch,
    ) -> Result<BlerResult, DecoderError> {
        let reference =
            self.names.get(self.reference).ok_or("the reference is none of the decoders")?;
        let (mut tallies, mut done) = (Vec::new(), Vec::new());
        while let Some(level) = next(&done) {
            let empty =
                BlerTally { blocks: 0, decoders: vec![Counts::default(); self.names.len()] };
            let run =
                Run { point: done.len(), start: empty, budget: self.budget, observe: &|_| () };
            let pieces = shards.pieces(&level.to_string());
            let tally = run
                .continue_from(pieces, BATCH, monitor, |trials| self.tally(batch, level, trials))?;
            if tally.blocks == 0 {
                break;
            }
            done.push((level, tally.decoders[self.reference].errors as f64 / tally.blocks as f64));
            tallies.push((level, tally));
        }
        tallies.sort_by(|a, b| a.0.total_cmp(&b.0));
        let curves = Curves { tallies, reference: self.reference, target: self.target_bler };
        let names = || self.names.iter().copied().enumerate();
        Ok(BlerResult {
            points: names()
                .flat_map(|(index, name)| curves.points(index, name, self.block_bits))
                .collect(),
            reference: reference.to_string(),
            crossings: names().map(|(index, name)| curves.crossing(index, name)).collect(),
            interrupted: monitor.interrupted(),
        })
    }
}

pub(crate) fn wrong_bits(decided: &[bool], sent: &[bool]) -> u64 {
    if decided == sent {
        return 0;
    }
    decided.iter().zip(sent).map(|(a, b)| u32::from(a != b)).sum::<u32>().into()
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Counts {
    errors: u64,
    /// Blocks that the reference decoder got wrong too.
    errors_with_reference: u64,
    wrong_bits: u64,
    iterations: u64,
}

/// What the blocks of a point add up to.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct BlerTally {
    blocks: u64,
    decoders: Vec<Counts>,
}

impl BlerTally {
    fn of(outcomes: &[Vec<Outcome>], reference: usize) -> Self {
        let counts = |outcome: &Vec<Outcome>| {
            let mut counts = Counts::default();
            for (&(wrong_bits, iterations), reference) in outcome.iter().zip(&outcomes[reference]) {
                counts.errors += u64::from(wrong_bits > 0);
                counts.errors_with_reference += u64::from(wrong_bits > 0 && reference.0 > 0);
                counts.wrong_bits += wrong_bits;
                counts.iterations += u64::from(iterations);
            }
            counts
        };
        Self {
            blocks: outcomes[reference].len() as u64,
            decoders: outcomes.iter().map(counts).collect(),
        }
    }
}

impl Tally for BlerTally {
    const IS_EXACT: bool = true;

    fn add(&mut self, batch: Self) {
        self.blocks += batch.blocks;
        self.decoders.resize(self.decoders.len().max(batch.decoders.len()), Counts::default());
        for (total, counts) in self.decoders.iter_mut().zip(batch.decoders) {
            total.errors += counts.errors;
            total.errors_with_reference += counts.errors_with_reference;
            total.wrong_bits += counts.wrong_bits;
            total.iterations += counts.iterations;
        }
    }

    fn trials(&self) -> u64 {
        self.blocks
    }

    fn fewest_errors(&self) -> u64 {
        self.decoders.iter().map(|counts| counts.errors).min().unwrap_or(0)
    }
}

/// The tallies by rising Eb/N0.
struct Curves {
    tallies: Vec<(f64, BlerTally)>,
    reference: usize,
    target: f64,
}

impl Curves {
    fn points(&self, decoder: usize, name: &str, bits: usize) -> impl Iterator<Item = BlerPoint> {
        self.tallies.iter().map(move |&(ebn0_db, BlerTally { blocks, ref decoders })| {
            let Counts { errors, wrong_bits, iterations, .. } = decoders[decoder];
            let (bler_low, bler_high) = rate_interval(errors, blocks);
            BlerPoint {
                decoder: name.into(),
                ebn0_db,
                blocks,
                errors,
                bler: errors as f64 / blocks as f64,
                bler_low,
                bler_high,
                ber: wrong_bits as f64 / (blocks as f64 * bits as f64),
                mean_iterations: iterations as f64 / blocks as f64,
            }
        })
    }

    fn crossing(&self, decoder: usize, name: &str) -> Crossing {
        let find = |decoder: usize| {
            let rate =
                |tally: &BlerTally| tally.decoders[decoder].errors as f64 / tally.blocks as f64;
            let curve: Vec<_> =
                self.tallies.iter().map(|(ebn0_db, tally)| (*ebn0_db, rate(tally))).collect();
            crossing(&curve, self.target).map(|crossing| (decoder, crossing))
        };
        let (own, reference) = (find(decoder), find(self.reference));
        let pair = own.as_ref().zip(reference.as_ref());
        let margin = |variance: f64| Z_95 * variance.max(0.0).sqrt();
        Crossing {
            decoder: name.into(),
            ebn0_db: own.as_ref().map(|own| own.1.position),
            ebn0_margin_db: own.as_ref().map(|own| margin(self.covariance(own, own))),
            loss_db: pair.map(|(own, reference)| own.1.position - reference.1.position),
            loss_margin_db: pair.map(|(own, reference)| {
                let apart = self.covariance(own, own) + self.covariance(reference, reference);
                margin(apart - 2.0 * self.covariance(own, reference))
            }),
        }
    }

    /// The covariance of two crossings, to first order. `b` is of `a`'s decoder or of the reference.
    fn covariance(&self, a: &(usize, Interpolated), b: &(usize, Interpolated)) -> f64 {
        let mut sum = 0.0;
        for (point, by_a) in a.1.sensitivities {
            for (_, by_b) in b.1.sensitivities.into_iter().filter(|&(other, _)| other == point) {
                let tally = &self.tallies[point].1;
                let (of_a, of_b) = (tally.decoders[a.0], tally.decoders[b.0]);
                let both = if a.0 == b.0 { of_a.errors } else { of_a.errors_with_reference };
                let of_logarithms = both as f64 / (of_a.errors as f64 * of_b.errors as f64)
                    - 1.0 / tally.blocks as f64;
                sum += by_a * by_b * of_logarithms;
            }
        }
        sum
    }
}
