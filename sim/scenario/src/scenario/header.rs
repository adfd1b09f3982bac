//! The keys of a scenario that describe its results. The doc comments go into the JSON Schema.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::formulas::Formula;

/// The version of the format that this release reads, and any before it.
pub(super) const FORMAT: u64 = 1;

/// A scenario's title, presentation and claims.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Header {
    /// The version of the file format.
    pub(crate) format: Option<u64>,
    /// A heading for the results.
    pub(crate) title: String,
    /// A paragraph for the report.
    pub(crate) description: String,
    /// The swept setting on the curves' x axis. Default: snr_db if it is swept, otherwise the first
    /// swept number.
    pub(crate) axis: Option<String>,
    /// A swept setting to optimise: each point of a curve takes the value that gives the highest
    /// efficiency.
    pub(crate) best_of: Option<String>,
    /// A swept number against which each curve's threshold is plotted. The threshold is the x value
    /// at which the curve reaches its target.
    pub(crate) thresholds_along: Option<String>,
    /// The metrics in the table and the plots. Default: the study's usual ones, which for a link
    /// are BER, BLER, throughput and EVM.
    pub(crate) show: Vec<String>,
    /// The points whose maps, antenna patterns, constellations and tables are written, selected
    /// like a claim's curves. Default: the first point.
    pub(crate) draw: Vec<String>,
    /// Published results to compare with.
    pub(crate) claims: Vec<Claim>,
}

/// The level at which curves are compared.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Target {
    /// The name of a metric.
    pub(crate) metric: String,
    /// The metric's target value.
    pub(crate) level: f64,
    /// Searches for the target, and runs only the points around it in full. The value says whether
    /// the metric falls or rises along the axis.
    pub(crate) search: Option<Direction>,
}

/// How a metric changes along the axis.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Direction {
    /// It falls, as BLER does with SNR.
    Falling,
    /// It rises, as throughput does with SNR.
    Rising,
}

impl Default for Target {
    fn default() -> Self {
        Self { metric: "bler".into(), level: 0.1, search: None }
    }
}

/// A published result.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Claim {
    /// A short name.
    pub(crate) id: String,
    /// The claim in words.
    pub(crate) text: String,
    /// What is measured.
    pub(crate) measure: Measure,
    /// The metric, or "threshold": the x value at which a curve reaches its target.
    pub(crate) metric: String,
    /// The curves. Each is named by values of swept settings, such as "mmse, correlation=low".
    pub(crate) curves: Vec<String>,
    /// For value, difference and shortfall: the x value. Default: every point.
    pub(crate) at: Option<f64>,
    /// For reach: the level that the metric must reach.
    pub(crate) level: Option<f64>,
    /// For formula: the list of values to compute.
    pub(crate) formula: Option<Formula>,
    /// The published number, or one for each that is measured.
    pub(crate) published: Vec<f64>,
    /// Only reports the measured value, without a published one to compare with.
    pub(crate) asks: bool,
    /// Makes the published number a lower or an upper limit.
    pub(crate) bound: Option<Bound>,
    /// The allowed difference between the measured and the published number.
    pub(crate) tolerance: Option<f64>,
}

/// The kind of limit that a published number is.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Bound {
    /// A lower limit.
    AtLeast,
    /// An upper limit.
    AtMost,
}

/// What a claim measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Measure {
    /// One curve's metric at an x value.
    #[default]
    Value,
    /// The first curve's metric minus the second's.
    Difference,
    /// The percentage by which the first curve's metric is below the second's.
    Shortfall,
    /// One curve's minimum.
    Least,
    /// The extra SNR in dB that one curve needs, relative to the first receiver on the same drops.
    Loss,
    /// Values that are computed without simulation.
    Formula,
    /// The x value at which one curve reaches a level.
    Reach,
    /// The x value beyond which the first curve stays above the second.
    Crossover,
    /// Whether the curves lie in rising order at every point.
    Order,
    /// Whether the closed-form uncoded BER lies within the confidence interval at every point.
    ClosedForm,
}
