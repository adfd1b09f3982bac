//! What a scenario found: the one value behind its table, CSV, JSON and report.

use std::sync::Arc;

use bittrue_fixtures::suggestion;
use bittrue_sim::figure::Figure;
use bittrue_sim::{Estimate, Experiment, METRICS, Measurements, Metric};
use serde_json::{Map, Value, json};

use crate::Error;
use crate::claims::selects;
use crate::closed_forms::uncoded_ber;
use crate::curves::{Crossing, Curve, crossings, curves};
use crate::scenario::{Point, Scenario};
use crate::thresholds::{Miss, misses, plots, thresholds};
use crate::traces::Trace;
use crate::verdict::Finding;

const MAX_DRAWN: usize = 32;

pub(crate) fn metric(name: &str) -> Result<&'static Metric, String> {
    METRICS.iter().find(|metric| metric.name.eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
        let names: Vec<_> = METRICS.iter().map(|metric| metric.name).collect();
        format!("there is no metric {name:?}; {}", suggestion(name, "metrics", &names))
    })
}

/// A value as a user would write it, without quotes.
pub(crate) fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        _ if value.is_f64() => value.as_f64().unwrap_or_default().to_string(),
        _ => value.to_string(),
    }
}

/// A word stands for itself; other values need their key.
pub(crate) fn label<'a>(parameters: impl IntoIterator<Item = &'a (String, Value)>) -> String {
    let part = |(key, value): &(String, Value)| match value {
        Value::String(word) => word.clone(),
        _ => format!("{}={}", key.rsplit('.').next().unwrap_or(key), plain(value)),
    };
    parameters.into_iter().map(part).collect::<Vec<_>>().join(", ")
}

/// One point's result.
#[derive(Clone, Debug)]
pub struct Row {
    /// Its x value.
    pub x: f64,
    /// The drops that it had.
    pub drops: u64,
    /// The subframes that were counted in them.
    pub subframes: u64,
    /// The BER that theory gives, where it has a closed form.
    pub closed_form_ber: Option<f64>,
    /// Whether it had too few drops for its intervals to be trusted.
    pub(crate) has_few_drops: bool,
    pub(crate) point: Point,
    domain: Value,
    pub(crate) sums: Arc<Measurements>,
    /// Which of the receivers of `sums` it is.
    pub(crate) receiver: usize,
    /// Rows that share their drops have the same number.
    pub(crate) group: usize,
}

impl Row {
    pub(crate) fn new(
        scenario: &Scenario,
        point: &Point,
        experiment: &Experiment,
        (sums, receiver): (Arc<Measurements>, usize),
        group: usize,
    ) -> Self {
        Self {
            x: point.number(&scenario.axis).unwrap_or_default(),
            drops: sums.trials(),
            subframes: sums.trials() * experiment.drop_subframes(),
            closed_form_ber: experiment.link().and_then(uncoded_ber),
            has_few_drops: sums.trials() < experiment.min_drops(),
            point: point.clone(),
            domain: json!(experiment.domain()),
            sums,
            receiver,
            group,
        }
    }

    /// One metric, with its 95 % interval.
    pub fn estimate(&self, metric: &Metric) -> Option<Estimate> {
        self.sums.estimate(self.receiver, metric)
    }

    /// Percentiles 0 to 100 of its samples of this name.
    pub fn distribution(&self, name: &str) -> Option<Vec<f64>> {
        self.sums.distribution(self.receiver, name)
    }

    /// The values that tell it from the other points.
    pub fn label(&self) -> String {
        label(&self.point.parameters)
    }

    /// Its value of a swept setting.
    pub fn parameter(&self, key: &str) -> Option<String> {
        self.point.parameters.iter().find(|(own, _)| own == key).map(|(_, value)| plain(value))
    }

    /// All of it as one flat record: a line of the CSV, or a member of the JSON's `points`.
    pub fn record(&self) -> Map<String, Value> {
        let mut record: Map<_, _> = self.point.parameters.iter().cloned().collect();
        let settings = &self.point.settings;
        let always = [
            ("snr_db", json!(settings.snr_db)),
            ("seed", json!(settings.seed)),
            ("domain", self.domain.clone()),
            ("drops", json!(self.drops)),
            ("subframes", json!(self.subframes)),
        ];
        let always =
            always.into_iter().filter(|it| it.0 != "snr_db" || settings.study.reads("snr_db"));
        record.extend(always.map(|(key, value)| (key.into(), value)));
        for (name, estimate) in METRICS.iter().filter_map(|it| Some((it.name, self.estimate(it)?)))
        {
            let ends = [("", estimate.value), ("_low", estimate.low), ("_high", estimate.high)];
            record.extend(ends.map(|(end, value)| (format!("{name}{end}"), json!(value))));
        }
        record.extend(self.closed_form_ber.map(|ber| ("closed_form_ber".into(), json!(ber))));
        record
    }
}

/// What a scenario found.
#[derive(Clone, Debug)]
pub struct ScenarioResult {
    /// The key along which curves run.
    pub axis: String,
    /// That axis in words; none if the study has no SNR, and no number is swept.
    pub axis_label: String,
    /// The setting of which curves take the best value.
    pub best_of: Option<String>,
    /// The metrics to show.
    pub metrics: Vec<&'static Metric>,
    /// The seeds of its points, each once.
    pub seeds: Vec<u64>,
    /// Every point that had a drop.
    pub rows: Vec<Row>,
    /// The rows along the axis.
    pub curves: Vec<Curve>,
    /// Where curves reach their target.
    pub crossings: Vec<Crossing>,
    /// The curves that have no crossing.
    pub misses: Vec<Miss>,
    /// The swept number along which thresholds are drawn.
    pub thresholds_along: Option<String>,
    /// Where curves reach their target, along that number.
    pub thresholds: Vec<Trace>,
    /// The verdicts on its claims.
    pub findings: Vec<Finding>,
    /// Whether the run ended early.
    pub interrupted: bool,
    /// Selects the points whose figures are drawn.
    draw: Vec<String>,
}

impl ScenarioResult {
    pub(crate) fn new(scenario: &Scenario, rows: Vec<Row>, interrupted: bool) -> Self {
        let (header, axis) = (&scenario.header, &scenario.axis);
        let curves = curves(&rows, axis, header.best_of.as_deref());
        let names: Vec<_> = match &header.show[..] {
            [] => scenario.points[0].settings.study.default_metrics().into(),
            show => show.iter().map(String::as_str).collect(),
        };
        let is_there = |metric: &&Metric| rows.iter().any(|row| row.estimate(metric).is_some());
        let is_sinr = scenario.points.iter().all(|point| point.settings.snr_includes_interference);
        let seeds: std::collections::BTreeSet<_> =
            scenario.points.iter().map(|point| point.settings.seed).collect();
        let (mut found, mut missed) = (Vec::new(), Vec::new());
        if axis == "snr_db" {
            found = crossings(&curves);
            missed = misses(&curves, &found);
        }
        let result = Self {
            axis: axis.clone(),
            axis_label: match (axis.as_str(), is_sinr) {
                ("snr_db", _) if !scenario.points[0].settings.study.reads(axis) => String::new(),
                ("snr_db", false) => "SNR (dB)".into(),
                ("snr_db", true) => "SINR (dB)".into(),
                _ => axis.clone(),
            },
            best_of: header.best_of.clone(),
            metrics: names.into_iter().flat_map(metric).filter(is_there).collect(),
            seeds: seeds.into_iter().collect(),
            crossings: found,
            misses: missed,
            thresholds_along: header.thresholds_along.clone(),
            thresholds: thresholds(&curves, header.thresholds_along.as_deref()),
            findings: Vec::new(),
            draw: header.draw.clone(),
            curves,
            rows,
            interrupted,
        };
        let findings = header.claims.iter().flat_map(|claim| claim.judge(&result));
        Self {
            findings: findings.map(|it| if interrupted { it.unfinished() } else { it }).collect(),
            ..result
        }
    }

    /// What the points that the scenario draws show of their first drop, each with its point's label.
    pub fn figures(&self) -> Result<Vec<(String, Vec<Figure>)>, Error> {
        let is_named = |row: &Row| self.draw.iter().any(|it| selects(it, &row.point.parameters));
        let drawn = self
            .rows
            .iter()
            .enumerate()
            .filter(|&(number, row)| is_named(row) || self.draw.is_empty() && number == 0);
        drawn
            .take(MAX_DRAWN)
            .map(|(_, row)| Ok((row.label(), row.point.experiment()?.figures()?)))
            .collect()
    }

    // Its name in release 0.1.0.
    #[doc(hidden)]
    pub fn exhibits(&self) -> Result<Vec<(String, Vec<Figure>)>, Error> {
        self.figures()
    }

    /// The thresholds for each plot, with the key that it runs along.
    pub fn threshold_plots(&self) -> Vec<(String, Vec<Trace>)> {
        self.thresholds_along.iter().flat_map(|key| plots(&self.curves, key)).collect()
    }

    /// Whether a search chose some of its points.
    pub fn is_searched(&self) -> bool {
        self.rows.iter().any(|row| row.point.target.search.is_some())
    }

    /// As the members of a JSON document.
    pub fn to_json(&self) -> Value {
        json!({
            "seed": self.seeds.first(),
            "axis": self.axis,
            "axis_label": self.axis_label,
            "interrupted": self.interrupted,
            "points": self.rows.iter().map(Row::record).collect::<Vec<_>>(),
            "crossings": self.crossings,
            "not_reached": self.misses,
            "claims": self.findings,
        })
    }
}
