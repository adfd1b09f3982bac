//! The demodulation requirements of the PDSCH, TS 36.101 §8.2.1 and §8.3.1, and of the PUSCH, TS 36.104 §8.2.1.

use std::ops::Range;
use std::sync::Arc;

use bittrue_golden::Design;
use bittrue_sim::link::{ArithmeticName, Link, LinkSettings};
use bittrue_sim::{
    Budget, Estimate, Experiment, Kind, Measurements, Metric, Monitor, Replacement, Run, next_level,
};
use serde::Serialize;

use crate::Error;
use crate::curves::LevelCrossing;
use crate::result::{metric, plain};
use crate::scenario::{Overrides, Point, Scenario};

/// A test checks its confidence interval after each of these numbers of drops, and ends once the
/// interval excludes the requirement.
const LOOKS: [u64; 4] = [16, 32, 64, 128];
/// The interval's half-width in σ that gives 95 % confidence over all four looks (Pocock).
const Z_FOUR_LOOKS: f64 = 2.36;
/// The search for a margin starts this far under the required SNR, and goes in steps of 1 dB.
const TYPICAL_MARGIN_DB: f64 = 2.0;
const MAX_STEPS: usize = 12;
/// It halves a step across which the throughput changes by more than this many percent.
const STEEP_PCT: f64 = 15.0;

/// One row of the standard's tables.
#[derive(Clone, Debug)]
pub struct Requirement {
    /// Its clause.
    pub clause: String,
    /// The test's number within the clause.
    pub test: String,
    /// Its fixed reference channel.
    pub frc: String,
    point: Point,
    /// The user's block, for the receiver that has it.
    block: Option<Arc<dyn Replacement>>,
}

/// How one receiver did at the required SNR.
#[derive(Clone, Debug, Serialize)]
pub struct TestResult {
    /// The clause.
    pub clause: String,
    /// The test's number there.
    pub test: String,
    /// The fixed reference channel.
    pub frc: String,
    /// The receiver's arithmetic.
    pub arithmetic: ArithmeticName,
    /// The SNR, or with interferers the SINR.
    pub required_db: f64,
    /// The required throughput, in % of the maximum.
    pub required_pct: f64,
    /// The measured throughput, in % of the maximum.
    pub throughput_pct: f64,
    /// The lower end of its 95 % interval.
    pub throughput_pct_low: f64,
    /// The upper end.
    pub throughput_pct_high: f64,
    /// The subframes that were counted.
    pub subframes: u64,
    /// Whether the whole interval lies above what is required.
    pub passed: bool,
    /// The SNR margin, if it was searched for and found.
    #[serde(flatten)]
    pub margin: Option<Margin>,
}

/// How far under the required SNR a receiver reaches the required throughput.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Margin {
    /// In dB.
    pub margin_db: f64,
    /// Half the width of its 95 % interval.
    pub margin_error_db: f64,
    /// The loss of margin relative to the first receiver, on the same drops.
    pub loss_db: Option<f64>,
    /// The half-width of the loss's 95 % interval.
    pub loss_error_db: Option<f64>,
}

fn throughput() -> &'static Metric {
    metric("throughput_pct").expect("a link has this metric")
}

impl Requirement {
    /// Every row of the PDSCH's, in the standard's order.
    pub fn all(overrides: &Overrides) -> Result<Vec<Self>, Error> {
        Self::of(bittrue_fixtures::PDSCH_CONFORMANCE, overrides)
    }

    /// The same for the PUSCH. A row's clause is its table, and its number counts from the table's top.
    pub fn of_pusch(overrides: &Overrides) -> Result<Vec<Self>, Error> {
        Self::of(&bittrue_fixtures::pusch_conformance(), overrides)
    }

    /// Its settings.
    pub fn settings(&self) -> &LinkSettings {
        &self.point.settings
    }

    fn of(scenario: &str, overrides: &Overrides) -> Result<Vec<Self>, Error> {
        let of_point = |point: Point| {
            let name = plain(&point.parameters[0].1);
            match <[String; 3]>::try_from(name.split(' ').map(String::from).collect::<Vec<_>>()) {
                Ok([clause, test, frc]) if point.parameters.len() == 1 => {
                    Ok(Self { clause, test, frc, point, block: None })
                }
                _ => Err(Error("a conformance test takes one value for each setting".into())),
            }
        };
        Scenario::parse(scenario, overrides)?.points.into_iter().map(of_point).collect()
    }

    /// The same test, in which the last of the receivers has the user's `block` in it.
    pub fn with_block_in_the_loop(self, block: &Arc<dyn Replacement>) -> Result<Self, Error> {
        let [_, point, yours] = self.point.with_receivers(block)?;
        yours.try_out(&**block)?;
        Ok(Self { point, block: Some(block.clone()), ..self })
    }

    /// Its link at the required SNR.
    pub fn link(&self) -> Result<Link, Error> {
        self.point.link()
    }

    /// The design that it tests.
    pub fn design(&self) -> &Design {
        &self.point.design
    }

    /// Whether the result of any of `receivers` may depend on this key of the design.
    pub fn reads(&self, receivers: &[ArithmeticName], key: &str) -> bool {
        receivers.iter().any(|&arithmetic| {
            let mut point = self.point.clone();
            point.settings.receiver.arithmetic = arithmetic;
            point.experiment().is_ok_and(|experiment| experiment.reads(key))
        })
    }

    /// What its receiver is told, and a real one would have to find out.
    pub fn side_information(&self) -> Result<Vec<&'static str>, Error> {
        Ok(self.point.experiment()?.side_information())
    }

    /// The required throughput, in % of the maximum.
    pub fn required_pct(&self) -> f64 {
        self.point.target.level
    }

    fn measure(
        &self,
        (receivers, chosen): (&[ArithmeticName], Range<usize>),
        snr_db: f64,
        run: Run<Measurements>,
        monitor: &dyn Monitor,
    ) -> Result<Measurements, Error> {
        let link = |number: usize| {
            let mut point = self.point.clone();
            let settings = &mut point.settings;
            (settings.snr_db, settings.receiver.arithmetic) = (snr_db, receivers[number]);
            settings.inputs.replacement =
                self.block.clone().filter(|_| number + 1 == receivers.len());
            point.experiment()
        };
        Ok(Experiment::run(&chosen.map(link).collect::<Result<Vec<_>, _>>()?, run, monitor)?)
    }

    /// Tests each of `receivers`, and returns nothing if interrupted. Progress is reported as point
    /// `step`.
    pub fn test(
        &self,
        receivers: &[ArithmeticName],
        step: usize,
        monitor: &dyn Monitor,
    ) -> Result<Vec<TestResult>, Error> {
        let (required_db, required_pct) = (self.point.settings.snr_db, self.required_pct());
        let mut results = Vec::new();
        for (number, &arithmetic) in receivers.iter().enumerate() {
            let (mut sums, mut measured) = (Measurements::default(), None::<Estimate>);
            for drops in LOOKS {
                if measured.is_none_or(|it| (it.low..it.high).contains(&required_pct)) {
                    let run = Run {
                        point: step,
                        start: sums,
                        budget: Budget::exactly(drops),
                        observe: &|_| (),
                    };
                    sums =
                        self.measure((receivers, number..number + 1), required_db, run, monitor)?;
                    measured = sums.estimate_within(0, throughput(), Z_FOUR_LOOKS);
                }
            }
            let Some(measured) = measured.filter(|_| !monitor.interrupted()) else {
                return Ok(Vec::new());
            };
            results.push(TestResult {
                clause: self.clause.clone(),
                test: self.test.clone(),
                frc: self.frc.clone(),
                arithmetic,
                required_db,
                required_pct,
                throughput_pct: measured.value,
                throughput_pct_low: measured.low,
                throughput_pct_high: measured.high,
                subframes: sums.trials() * self.point.experiment()?.drop_subframes(),
                passed: measured.low >= required_pct,
                margin: None,
            });
        }
        Ok(results)
    }

    /// The margin of each of `receivers`, with `drops` drops at each SNR that the search tries.
    pub fn margins(
        &self,
        receivers: &[ArithmeticName],
        drops: u64,
        step: usize,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Option<Margin>>, Error> {
        let (required_db, level) = (self.point.settings.snr_db, self.required_pct());
        let series = |tried: &[(f64, Measurements)], receiver| -> Vec<_> {
            tried
                .iter()
                .filter_map(|(snr_db, sums)| {
                    Some((*snr_db, sums.estimate(receiver, throughput())?))
                })
                .collect()
        };
        let (mut tried, mut next) = (Vec::new(), Some(required_db - TYPICAL_MARGIN_DB));
        while let Some(snr_db) = next.filter(|_| tried.len() < MAX_STEPS) {
            let run = Run {
                point: step,
                start: Measurements::default(),
                budget: Budget::exactly(drops),
                observe: &|_| (),
            };
            tried.push((
                snr_db,
                self.measure((receivers, 0..receivers.len()), snr_db, run, monitor)?,
            ));
            if monitor.interrupted() {
                return Ok(Vec::new());
            }
            tried.sort_by(|a, b| a.0.total_cmp(&b.0));
            next = (0..receivers.len())
                .find_map(|receiver| next_snr(&series(&tried, receiver), level));
        }
        let level_crossing =
            |receiver| LevelCrossing::find(&series(&tried, receiver), level, Kind::Percent);
        let margin = |receiver: usize| {
            let (own, first) =
                (level_crossing(receiver)?, level_crossing(0).filter(|_| receiver > 0));
            let gap_margin = |point: usize| {
                tried[point].1.gap_margin(receiver, throughput()).unwrap_or(f64::INFINITY)
            };
            Some(Margin {
                margin_db: required_db - own.x,
                margin_error_db: own.estimate(&series(&tried, receiver)).margin(),
                loss_db: first.as_ref().map(|first| own.x - first.x),
                loss_error_db: first.map(|_| own.margin(gap_margin)),
            })
        };
        Ok((0..receivers.len()).map(margin).collect())
    }
}

/// The SNR to try next, until `series` passes `level` within a step that is short or gentle.
fn next_snr(series: &[(f64, Estimate)], level: f64) -> Option<f64> {
    let tried = Vec::from_iter(series.iter().map(|(snr_db, it)| (*snr_db, it.value < level)));
    let is_close = |short: usize, enough: usize| {
        let ((x0, y0), (x1, y1)) = (series[short], series[enough]);
        y1.value - y0.value <= STEEP_PCT || x1 - x0 <= 0.3
    };
    next_level(&tried, (series.first()?.0, 1.0), is_close)
}
