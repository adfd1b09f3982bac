//! The parts of a scenario that are no settings of the link. The comments go into the JSON Schema.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::formulas::Formula;

/// The version of the format that this release reads, and any before it.
pub(super) const FORMAT: u64 = 1;

/// What a scenario says about itself and its results.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Header {
    /// The version of the file format.
    pub(crate) format: Option<u64>,
    /// A heading for the results.
    pub(crate) title: String,
    /// A paragraph for the report.
    pub(crate) description: String,
    /// The swept setting along which curves run. Without it, snr_db if that is swept, or else the
    /// first swept number.
    pub(crate) axis: Option<String>,
    /// A swept setting of which each point of a curve takes the value with the highest efficiency.
    pub(crate) best_of: Option<String>,
    /// A swept number along which the curves' thresholds form curves of their own.
    pub(crate) thresholds_along: Option<String>,
    /// The figures that the table and the plots show. Without it, BER, BLER, throughput and EVM.
    pub(crate) show: Vec<String>,
    /// The points whose maps, patterns, constellations and tables are made, named as curves are. Without it, the first.
    pub(crate) draw: Vec<String>,
    /// Published results to compare with.
    pub(crate) claims: Vec<Claim>,
}

/// The level at which curves are compared.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Target {
    /// A figure's name.
    pub(crate) metric: String,
    /// Its level.
    pub(crate) level: f64,
    /// Runs only the points of a curve that lie around the level, which the figure passes this way.
    pub(crate) search: Option<Direction>,
}

/// How a figure changes along the axis.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Direction {
    /// As BLER does with the SNR.
    Falling,
    /// As throughput does.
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
    /// The figure that it is about, or "threshold": the place at which a curve reaches its target.
    pub(crate) metric: String,
    /// The curves. Each is named by values of swept settings, such as "mmse, correlation=low".
    pub(crate) curves: Vec<String>,
    /// For value, difference and shortfall: the place on the axis. Without it, each.
    pub(crate) at: Option<f64>,
    /// For reach: the figure's level.
    pub(crate) level: Option<f64>,
    /// For formula: which.
    pub(crate) formula: Option<Formula>,
    /// The published number, or one for each that is measured.
    pub(crate) published: Vec<f64>,
    /// Whether it is a question, with no published number.
    pub(crate) asks: bool,
    /// The side of it on which the measured one must lie. Without it, near it.
    pub(crate) bound: Option<Bound>,
    /// How far from it the measured one may lie.
    pub(crate) tolerance: Option<f64>,
}

/// A side of a published number.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Bound {
    /// Above.
    AtLeast,
    /// Below.
    AtMost,
}

/// What a claim measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Measure {
    /// One curve's figure at a place on the axis.
    #[default]
    Value,
    /// The first of two curves' figure less the second's.
    Difference,
    /// The per cent by which the first of two curves' figure lies under the second's.
    Shortfall,
    /// One curve's lowest figure.
    Least,
    /// The SNR that one curve needs beyond the first receiver on the same drops.
    Loss,
    /// Numbers that need no trials.
    Formula,
    /// Where on the axis one curve reaches a level.
    Reach,
    /// Where the first of two curves rises above the second for good.
    Crossover,
    /// Whether the curves lie in rising order at every point.
    Order,
    /// Whether uncoded BER lies within its interval of the closed form at every point.
    ClosedForm,
}
