//! Implementation loss: the SNR difference at which two receivers have the same BLER on the same
//! trials.

use anyhow::{Context, Result};
use bittrue_golden::Design;
use bittrue_golden::downlink::Stages;
use bittrue_sim::{Search, Z_95, crossing};
use serde::Serialize;

use crate::condition::{Condition, ErrorCount, Receiver};
use crate::requirements::Requirements;
use crate::trials::{OperatingPoint, Trials, rate, totals};

/// Fewer trials give no usable variance estimate.
pub(crate) const MIN_TRIALS: usize = 16;
/// The coarse search for a crossing uses the number of trials divided by this.
const COARSE_TRIAL_DIVISOR: usize = 16;
/// The SNR step is chosen so that the BLER changes by about this factor, for accurate
/// interpolation.
const BLER_RATIO_PER_STEP: f64 = 2.5;

/// The extra SNR that a receiver needs compared with floating point.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Loss {
    /// The loss in dB.
    pub loss_db: f64,
    /// The half-width of its 95 % confidence interval.
    pub loss_margin_db: f64,
    /// Each trial's first-order contribution to the estimation error (delta method).
    #[serde(skip)]
    influences: Vec<f64>,
}

impl Loss {
    fn new(loss_db: f64, influences: Vec<f64>) -> Self {
        let variance: f64 = influences.iter().map(|it| it * it).sum();
        Self { loss_db, loss_margin_db: Z_95 * variance.sqrt(), influences }
    }

    pub(crate) fn upper_db(&self) -> f64 {
        self.loss_db + self.loss_margin_db
    }

    /// This loss minus `other`, which was measured on the same trials.
    pub(crate) fn above(&self, other: &Self) -> Self {
        let others = other.influences.iter().chain(std::iter::repeat(&0.0));
        Self::new(
            self.loss_db - other.loss_db,
            self.influences.iter().zip(others).map(|(own, other)| own - other).collect(),
        )
    }
}

/// The SNR at which the floating-point receiver reaches the target BLER in one condition.
pub(crate) struct Reference<'a> {
    pub(crate) condition: &'a Condition,
    pub(crate) snr_db: f64,
    step_db: f64,
    /// The number of trials in which floating point makes `Requirements::errors` block errors.
    pub(crate) trials: usize,
}

/// Measures and tests the loss of designs against the floating-point reference.
pub(crate) struct LossEvaluator<'a> {
    pub(crate) trials: Trials<'a>,
    pub(crate) requirements: &'a Requirements,
    pub(crate) float: Receiver,
    pub(crate) references: Vec<Reference<'a>>,
}

/// The point at which a BLER curve crosses a target.
struct Crossing {
    snr_db: f64,
    /// The shift of the crossing if the whole BLER curve is multiplied by e.
    db_per_neper: f64,
    influences: Vec<f64>,
}

/// Each trial's first-order contribution to the error in ln(BLER).
fn log_influences(counts: &[ErrorCount]) -> impl Iterator<Item = f64> {
    let [errors, blocks] = totals(counts);
    counts.iter().map(move |&[own_errors, own_blocks]| {
        f64::from(own_errors) / errors - f64::from(own_blocks) / blocks
    })
}

impl Trials<'_> {
    /// Steps the SNR from that of `point` until the BLER of `receiver` crosses `target`.
    fn find_crossing(
        &mut self,
        receiver: &Receiver,
        point: OperatingPoint,
        (target, step_db): (f64, f64),
        trials: usize,
    ) -> Result<Option<Crossing>> {
        let (search, mut curve, mut counts) =
            (Search { start_db: point.snr_db, step_db, target }, Vec::new(), Vec::new());
        while let Some(snr_db) = search.next(&curve) {
            let place = curve.partition_point(|&(level, _)| level < snr_db);
            counts.insert(place, self.count(receiver, OperatingPoint { snr_db, ..point }, trials)?);
            curve.insert(place, (snr_db, rate(&counts[place])));
        }
        Ok(crossing(&curve, target).map(|found| {
            let [(first, by_first), (second, by_second)] = found.sensitivities;
            let pairs = log_influences(&counts[first]).zip(log_influences(&counts[second]));
            let influences =
                pairs.map(|(first, second)| by_first * first + by_second * second).collect();
            Crossing { snr_db: found.position, db_per_neper: by_first + by_second, influences }
        }))
    }
}

fn coarse_trials(trials: usize) -> usize {
    (trials / COARSE_TRIAL_DIVISOR).max(MIN_TRIALS).min(trials)
}

impl<'a> LossEvaluator<'a> {
    /// Finds the SNR at which the floating-point receiver reaches the target BLER, in each
    /// condition.
    pub(crate) fn new(
        mut trials: Trials<'a>,
        requirements: &'a Requirements,
        design: Design,
    ) -> Result<Self> {
        let (float, target, mut references) =
            (Receiver { design, fixed: Stages::NONE }, requirements.target_bler, Vec::new());
        for condition in &requirements.conditions {
            trials.backend.announce(&format!(
                "finding the floating-point reference SNR for {}",
                condition.label
            ));
            let unreached = || {
                format!(
                    "for {}, the floating-point BLER does not cross {target} at any SNR that was tried",
                    condition.label
                )
            };
            let point =
                OperatingPoint { condition, snr_db: condition.start_db(), seed: requirements.seed };
            let [_, blocks] = totals(&trials.count(&float, point, 1)?);
            let all = ((f64::from(requirements.errors) / target / blocks.max(1.0)).ceil() as usize)
                .max(MIN_TRIALS);
            let coarse = trials
                .find_crossing(&float, point, (target, 0.25), coarse_trials(all))?
                .with_context(unreached)?;
            let step_db = (coarse.db_per_neper * BLER_RATIO_PER_STEP.ln()).clamp(0.02, 1.0);
            let point = OperatingPoint { snr_db: coarse.snr_db - step_db / 2.0, ..point };
            let fine = trials
                .find_crossing(&float, point, (target, step_db), all)?
                .with_context(unreached)?;
            references.push(Reference { condition, snr_db: fine.snr_db, step_db, trials: all });
        }
        Ok(Self { trials, requirements, float, references })
    }

    /// The loss in one condition, on 1 / `trial_divisor` of the trials of `seed`. `None` if the
    /// receiver's error floor lies above the target.
    pub(crate) fn loss_in(
        &mut self,
        receiver: &Receiver,
        condition: usize,
        seed: u64,
        trial_divisor: usize,
    ) -> Result<Option<Loss>> {
        let Reference { condition, snr_db, step_db, trials } = self.references[condition];
        let (point, trials) =
            (OperatingPoint { condition, snr_db, seed }, (trials / trial_divisor).max(MIN_TRIALS));
        let float = self.trials.count(&self.float, point, trials)?;
        let curve = (rate(&float), step_db);
        let Some(coarse) =
            self.trials.find_crossing(receiver, point, curve, coarse_trials(trials))?
        else {
            return Ok(None);
        };
        let point = OperatingPoint { snr_db: coarse.snr_db - step_db / 2.0, ..point };
        Ok(self.trials.find_crossing(receiver, point, curve, trials)?.map(|found| {
            let influences = found.influences.iter().zip(log_influences(&float));
            let influences = influences.map(|(own, float)| own - found.db_per_neper * float);
            // Two receivers may agree in every trial, but a count has a resolution of one error.
            let resolution = found.db_per_neper / totals(&float)[0];
            Loss::new(found.snr_db - snr_db, influences.chain([resolution]).collect())
        }))
    }

    /// The loss in each condition.
    pub(crate) fn losses(
        &mut self,
        design: &Design,
        seed: u64,
        trial_divisor: usize,
    ) -> Result<Vec<Option<Loss>>> {
        (0..self.references.len())
            .map(|condition| self.loss_in(&Receiver::fixed(design), condition, seed, trial_divisor))
            .collect()
    }
}
