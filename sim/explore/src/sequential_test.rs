//! A sequential test of whether a design meets a loss budget, with as few trials as possible.
//!
//! A design passes if, with the budget added to its SNR, it makes fewer block errors than floating
//! point on the same trials.

use anyhow::Result;
use bittrue_golden::Design;
use bittrue_sim::Z_95;

use crate::condition::{ErrorCount, Receiver};
use crate::loss::{LossEvaluator, MIN_TRIALS};
use crate::trials::{OperatingPoint, totals};

const INITIAL_TRIALS: usize = 4;
/// The z-score that ends a test early. It is high because the data is tested repeatedly.
const EARLY_STOP_SIGMA: f64 = 3.5;
/// A screening test uses the number of trials divided by this.
const SCREENING_TRIAL_DIVISOR: usize = 8;

/// The z-score of the paired difference in block errors. It is positive if `own` has more.
fn z_score(own: &[ErrorCount], float: &[ErrorCount]) -> f64 {
    let differences: Vec<_> =
        own.iter().zip(float).map(|(own, float)| f64::from(own[0]) - f64::from(float[0])).collect();
    let sum: f64 = differences.iter().sum();
    let sum_of_squares: f64 = differences
        .iter()
        .map(|difference| (difference - sum / differences.len() as f64).powi(2))
        .sum();
    // A few trials may agree by chance, so the variance is at least that of independent blocks.
    sum / (1.0 + sum_of_squares.max(differences.iter().map(|difference| difference.abs()).sum()))
        .sqrt()
}

impl LossEvaluator<'_> {
    /// Tests designs that share their hardware, doubling the trials in each round. A round drops
    /// the designs that clearly fail and, once there are enough errors to rank the rest, the worse
    /// half. Returns the best design, and its z-score in its worst condition.
    fn sequential_test(
        &mut self,
        designs: &[Design],
        loss_db: f64,
        trial_divisor: usize,
    ) -> Result<(Design, f64)> {
        let mut remaining: Vec<_> = designs.iter().map(Receiver::fixed).collect();
        let mut trials = INITIAL_TRIALS;
        loop {
            let (mut z_scores, mut errors) =
                (vec![f64::MIN; remaining.len()], vec![0.0; remaining.len()]);
            let mut is_last = true;
            for reference in &self.references {
                let most = (reference.trials / trial_divisor).max(MIN_TRIALS);
                is_last &= trials >= most;
                let point = OperatingPoint {
                    condition: reference.condition,
                    snr_db: reference.snr_db,
                    seed: self.requirements.seed,
                };
                let float = self.trials.count(&self.float, point, trials.min(most))?;
                let point = OperatingPoint { snr_db: point.snr_db + loss_db, ..point };
                for (place, own) in
                    self.trials.counts(&remaining, point, trials.min(most))?.iter().enumerate()
                {
                    z_scores[place] = z_scores[place].max(z_score(own, &float));
                    errors[place] += totals(own)[0];
                }
            }
            let mut ranked: Vec<_> = z_scores.into_iter().zip(errors).zip(remaining).collect();
            ranked.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let ((best, fewest_errors), leader) = &ranked[0];
            if is_last || best.abs() > EARLY_STOP_SIGMA {
                return Ok((leader.design.clone(), *best));
            }
            // A design with 3σ more errors than the leader is dropped, whatever its z-score.
            let (fewest_errors, half) = (*fewest_errors, ranked.len().div_ceil(2));
            let is_behind = |place: usize, errors: f64| {
                place >= half && fewest_errors >= 10.0
                    || errors - fewest_errors > 3.0 * (errors + fewest_errors).sqrt()
            };
            let stays =
                ranked.into_iter().enumerate().filter(|&(place, ((z_score, errors), _))| {
                    z_score <= EARLY_STOP_SIGMA && !is_behind(place, errors)
                });
            remaining = stays.map(|(_, (_, receiver))| receiver).collect();
            trials *= 2;
        }
    }

    /// The best of `designs`, if it is shown to lose less than `loss_db` in every condition.
    pub(crate) fn best_within_loss(
        &mut self,
        designs: &[Design],
        loss_db: f64,
    ) -> Result<Option<Design>> {
        let (best, z_score) = self.sequential_test(designs, loss_db, 1)?;
        Ok((z_score < -Z_95).then_some(best))
    }

    /// Whether every one of `designs` clearly loses more than `loss_db`.
    pub(crate) fn rules_out(&mut self, designs: &[Design], loss_db: f64) -> Result<bool> {
        Ok(self.sequential_test(designs, loss_db, SCREENING_TRIAL_DIVISOR)?.1 > EARLY_STOP_SIGMA)
    }

    /// The design with the smallest loss, compared at an SNR `loss_db` above the reference.
    pub(crate) fn best_of(&mut self, designs: &[Design], loss_db: f64) -> Result<Design> {
        Ok(self.sequential_test(designs, loss_db, SCREENING_TRIAL_DIVISOR)?.0)
    }
}
