//! Deciding whether a design keeps to a loss, with as few trials as that takes.
//!
//! It does if, with that much more SNR, it makes fewer errors than float on the same trials.

use anyhow::Result;
use bittrue_golden::Design;
use bittrue_sim::Z_95;

use crate::condition::{Count, Receiver};
use crate::meter::{FEWEST_TRIALS, Meter};
use crate::trials::{Probe, totals};

const FIRST_LOOK: usize = 4;
/// The deviations that end a race before its last trial. It looks many times, so they are many.
const CLEAR: f64 = 3.5;
/// A design that only stands for others gets this fraction of the trials.
const SCREENING: usize = 8;

/// By how many deviations `own` has more errors than `float`.
fn excess(own: &[Count], float: &[Count]) -> f64 {
    let gaps: Vec<_> =
        own.iter().zip(float).map(|(own, float)| f64::from(own[0]) - f64::from(float[0])).collect();
    let sum: f64 = gaps.iter().sum();
    let scatter: f64 = gaps.iter().map(|gap| (gap - sum / gaps.len() as f64).powi(2)).sum();
    // A few trials may agree by chance, so they scatter at least as independent blocks do.
    sum / (1.0 + scatter.max(gaps.iter().map(|gap| gap.abs()).sum())).sqrt()
}

impl Meter<'_> {
    /// Races designs that share their hardware. After each round the clear losers leave, and once
    /// there are errors enough to rank the others, so does the worse half. Returns the best, and
    /// its excess in its worst condition.
    fn race(&mut self, designs: &[Design], loss_db: f64, thrift: usize) -> Result<(Design, f64)> {
        let mut field: Vec<_> = designs.iter().map(Receiver::fixed).collect();
        let mut trials = FIRST_LOOK;
        loop {
            let (mut excesses, mut errors) = (vec![f64::MIN; field.len()], vec![0.0; field.len()]);
            let mut is_last = true;
            for reference in &self.references {
                let most = (reference.trials / thrift).max(FEWEST_TRIALS);
                is_last &= trials >= most;
                let probe = Probe {
                    condition: reference.condition,
                    level_db: reference.level_db,
                    seed: self.need.seed,
                };
                let float = self.trials.count(&self.float, probe, trials.min(most))?;
                let probe = Probe { level_db: probe.level_db + loss_db, ..probe };
                for (place, own) in
                    self.trials.counts(&field, probe, trials.min(most))?.iter().enumerate()
                {
                    excesses[place] = excesses[place].max(excess(own, &float));
                    errors[place] += totals(own)[0];
                }
            }
            let mut ranked: Vec<_> = excesses.into_iter().zip(errors).zip(field).collect();
            ranked.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let ((best, fewest_errors), leader) = &ranked[0];
            if is_last || best.abs() > CLEAR {
                return Ok((leader.design.clone(), *best));
            }
            // Two counts that are three deviations apart are ranked, whatever float has.
            let (fewest_errors, half) = (*fewest_errors, ranked.len().div_ceil(2));
            let is_behind = |place: usize, errors: f64| {
                place >= half && fewest_errors >= 10.0
                    || errors - fewest_errors > 3.0 * (errors + fewest_errors).sqrt()
            };
            let stays = ranked.into_iter().enumerate().filter(|&(place, ((excess, errors), _))| {
                excess <= CLEAR && !is_behind(place, errors)
            });
            field = stays.map(|(_, (_, receiver))| receiver).collect();
            trials *= 2;
        }
    }

    /// The best of `designs`, if it is shown to lose less than `loss_db` in every condition.
    pub(crate) fn keeping_to(
        &mut self,
        designs: &[Design],
        loss_db: f64,
    ) -> Result<Option<Design>> {
        let (best, excess) = self.race(designs, loss_db, 1)?;
        Ok((excess < -Z_95).then_some(best))
    }

    /// Whether every one of `designs` clearly loses more.
    pub(crate) fn rules_out(&mut self, designs: &[Design], loss_db: f64) -> Result<bool> {
        Ok(self.race(designs, loss_db, SCREENING)?.1 > CLEAR)
    }

    /// The one with the least loss, if that is about `loss_db`.
    pub(crate) fn best_of(&mut self, designs: &[Design], loss_db: f64) -> Result<Design> {
        Ok(self.race(designs, loss_db, SCREENING)?.0)
    }
}
