//! Scenarios with the user's block in the loop, beside the float and the fixed-point receiver.

use std::sync::Arc;

use bittrue_sim::channel::Domain;
use bittrue_sim::link::{ArithmeticName, Study};
use bittrue_sim::{Budget, Experiment, Measurements, Replacement, Run};
use itertools::Itertools;
use serde::Serialize;
use serde_json::Value;

use crate::Error;
use crate::curves::Curve;
use crate::result::{ScenarioResult, label};
use crate::scenario::{Point, Scenario};

/// The parameter that tells the three receivers apart, and its values.
const RECEIVER: &str = "receiver";
const RECEIVERS: [&str; 3] = ["float", "fixed", "yours"];

impl Point {
    /// The same link with the float receiver, the fixed-point one, and that with `block` in it.
    pub(crate) fn with_receivers(&self, block: &Arc<dyn Replacement>) -> Result<[Self; 3], Error> {
        let mut point = self.clone();
        let settings = &mut point.settings;
        if !matches!(settings.study, Study::Downlink | Study::Pusch) {
            return Err(Error("--dut is for the studies downlink and pusch".into()));
        }
        if block.needs_samples() && settings.channel.domain == Domain::Auto {
            settings.channel.domain = Domain::Time;
        }
        // A search would give each receiver SNRs of its own.
        point.target.search = None;
        point.parameters.retain(|(key, _)| key != "receiver.arithmetic");
        Ok(RECEIVERS.map(|name| {
            let mut point = point.clone();
            point.parameters.push((RECEIVER.into(), name.into()));
            point.digests.push(format!("{name} {}", block.digest()));
            point.settings.receiver.arithmetic =
                if name == "float" { ArithmeticName::Float } else { ArithmeticName::Fixed };
            point.settings.inputs.replacement = (name == "yours").then(|| block.clone());
            point
        }))
    }

    /// Runs one drop, in which the user's block must be used. It is also calibrated on that drop.
    pub(crate) fn try_out(&self, block: &dyn Replacement) -> Result<(), Error> {
        let (before, start) = (block.calls(), Measurements::default());
        let run = Run { point: 0, start, budget: Budget::exactly(1), observe: &|_| () };
        let place = label(&self.parameters);
        Experiment::run(&[self.experiment()?], run, &())
            .map_err(|error| Error(format!("where {place}: {error}")))?;
        if block.calls() > before {
            return Ok(());
        }
        let name = block.block();
        let remedy = match name {
            "nco" | "cfo_estimator" => "it needs receiver.tracks_frequency = true",
            "irc" => "it needs receiver.detector = \"irc\"",
            "ml_detector" => "it needs receiver.detector = \"ml\", and several layers",
            "offset_estimator" => "it needs receiver.channel_correction = \"estimated\"",
            "crs_canceller" => "it needs receiver.crs_interference = \"cancel\"",
            _ => "choose a link that uses it",
        };
        Err(Error(format!("the receiver never runs the block {name} (where {place}); {remedy}")))
    }
}

impl Scenario {
    /// The same without any stop at a number of errors, so that its drops do not depend on its results.
    pub fn without_early_stops(mut self) -> Self {
        self.points.iter_mut().for_each(|point| point.settings.run.errors = None);
        self
    }

    /// Each link with three receivers, on the same channels and noise. Claims are left out.
    pub fn with_block_in_the_loop(mut self, block: &Arc<dyn Replacement>) -> Result<Self, Error> {
        let is_fixed = |it: &Point| it.settings.receiver.arithmetic == ArithmeticName::Fixed;
        if self.points.iter().any(is_fixed) {
            self.points.retain(is_fixed);
        }
        let receivers: Vec<_> =
            self.points.iter().map(|it| it.with_receivers(block)).try_collect()?;
        let curve = |point: &&Point| label(point.parameters.iter().filter(|it| it.0 != self.axis));
        // Two algorithms differ least at the highest SNR, so the block is calibrated there.
        let by_snr = |a: &&Point, b: &&Point| b.settings.snr_db.total_cmp(&a.settings.snr_db);
        let yours = receivers.iter().map(|[.., yours]| yours);
        yours.sorted_by(by_snr).unique_by(curve).try_for_each(|point| point.try_out(&**block))?;
        self.points = receivers.into_flattened();
        self.header.claims.clear();
        self.header.draw.clear();
        Ok(self)
    }
}

/// The extra SNR that the receiver needs with the user's block. A margin is half of a 95 % interval.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BlockLoss {
    /// The label of the curve with the user's block.
    pub curve: String,
    /// Against the float receiver, in dB.
    pub against_float_db: f64,
    /// Its margin.
    pub against_float_margin_db: f64,
    /// Against the fixed-point receiver, in dB.
    pub against_fixed_db: f64,
    /// Its margin, which is the sum of both receivers' margins against float.
    pub against_fixed_margin_db: f64,
}

impl ScenarioResult {
    /// One for each curve with the user's block, if all three receivers cross its target.
    pub fn block_losses(&self) -> Vec<BlockLoss> {
        let loss = |curve: &Curve| {
            let against_float = |receiver: &str| {
                let own = (RECEIVER.to_string(), Value::from(receiver));
                let name = label(curve.parameters.split_last()?.1.iter().chain([&own]));
                let crossing = self.crossings.iter().find(|it| it.curve == name)?;
                crossing.loss_db.zip(crossing.loss_margin_db)
            };
            let (yours, fixed) = (against_float("yours")?, against_float("fixed")?);
            Some(BlockLoss {
                curve: curve.label.clone(),
                against_float_db: yours.0,
                against_float_margin_db: yours.1,
                against_fixed_db: yours.0 - fixed.0,
                against_fixed_margin_db: yours.1 + fixed.1,
            })
        };
        let has_block = |it: &&Curve| it.rows[0].point.settings.inputs.replacement.is_some();
        self.curves.iter().filter(has_block).filter_map(loss).collect()
    }
}
