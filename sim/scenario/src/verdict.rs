//! The verdict on a claim.

use bittrue_sim::Estimate;
use serde::Serialize;

use crate::result::plain;
use crate::scenario::Bound;

/// The verdict on a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Verdict {
    /// The measurement agrees.
    #[serde(rename = "holds")]
    Holds,
    /// It disagrees.
    #[serde(rename = "does not hold")]
    Fails,
    /// The confidence interval is too wide to decide.
    #[serde(rename = "too few trials to judge")]
    TooFewTrials,
    /// The claim has no published number, and only asks for the measurement.
    #[serde(rename = "measured")]
    Measured,
    /// The curves lack what the claim is about.
    #[serde(rename = "not measured")]
    NotMeasured,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&plain(&serde_json::json!(self)))
    }
}

/// A claim with its measurement.
#[derive(Clone, Debug, Serialize)]
pub struct Finding {
    /// The claim's name.
    pub id: String,
    /// The claim in words.
    pub text: String,
    /// What exactly the numbers are.
    pub detail: String,
    /// The published number.
    pub published: Option<f64>,
    /// "at least" or "at most", if it is a bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<&'static str>,
    /// The allowed difference from the published number.
    pub tolerance: Option<f64>,
    /// The measured number.
    pub measured: Option<f64>,
    /// The lower end of its interval.
    pub low: Option<f64>,
    /// The upper end.
    pub high: Option<f64>,
    /// Whether the claim holds, or `None` if that is undecided.
    pub holds: Option<bool>,
    /// The verdict.
    pub verdict: Verdict,
}

impl Finding {
    pub(crate) fn with_verdict(self, verdict: Verdict) -> Self {
        let is_decided = matches!(verdict, Verdict::Holds | Verdict::Fails);
        Self { holds: is_decided.then_some(verdict == Verdict::Holds), verdict, ..self }
    }

    pub(crate) fn with_estimate(self, Estimate { value, low, high }: Estimate) -> Self {
        Self { measured: Some(value), low: Some(low), high: Some(high), ..self }
    }

    /// Points that have yet to run could change any verdict.
    pub(crate) fn unfinished(self) -> Self {
        self.with_verdict(Verdict::TooFewTrials)
    }
}

impl Verdict {
    /// Compares `measured` with a number that was `published` with a tolerance or as a bound.
    pub(crate) fn on(
        measured: Estimate,
        published: f64,
        tolerance: f64,
        bound: Option<Bound>,
    ) -> Self {
        let low =
            if bound == Some(Bound::AtMost) { f64::NEG_INFINITY } else { published - tolerance };
        let high =
            if bound == Some(Bound::AtLeast) { f64::INFINITY } else { published + tolerance };
        let is_sharp = match bound {
            None => measured.margin() <= tolerance,
            Some(_) => low <= measured.low && measured.high <= high,
        };
        match (low..=high).contains(&measured.value) {
            _ if measured.low > high || measured.high < low => Self::Fails,
            _ if !is_sharp => Self::TooFewTrials,
            true => Self::Holds,
            false => Self::Fails,
        }
    }
}
