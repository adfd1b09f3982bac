//! Published claims beside what was measured.

use bittrue_sim::{Estimate, Kind, Metric};
use serde::Serialize;
use serde_json::Value;

use crate::closed_forms::{gaussian_tail, uncoded_ber};
use crate::curves::{Curve, Passage};
use crate::result::{metric, plain};
use crate::scenario::{Claim, Measure, Point, is_key};

/// With fewer drops at a point, a rare fade may not have come yet, and its interval cannot be trusted.
const FEWEST_DROPS: u64 = 30;

/// What became of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Verdict {
    /// The measurement agrees.
    #[serde(rename = "holds")]
    Holds,
    /// It disagrees.
    #[serde(rename = "does not hold")]
    Fails,
    /// It could be either.
    #[serde(rename = "too few trials to judge")]
    TooFewTrials,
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
    /// How far from it the measured one may lie.
    pub tolerance: Option<f64>,
    /// The measured one.
    pub measured: Option<f64>,
    /// The lower end of its interval.
    pub low: Option<f64>,
    /// The upper end.
    pub high: Option<f64>,
    /// `None` unless the verdict says.
    pub holds: Option<bool>,
    /// The verdict.
    pub verdict: Verdict,
}

impl Finding {
    fn with_verdict(self, verdict: Verdict) -> Self {
        let is_decided = matches!(verdict, Verdict::Holds | Verdict::Fails);
        Self { holds: is_decided.then_some(verdict == Verdict::Holds), verdict, ..self }
    }

    fn with_estimate(self, Estimate { value, low, high }: Estimate) -> Self {
        Self { measured: Some(value), low: Some(low), high: Some(high), ..self }
    }

    /// Points that have yet to run could change any verdict.
    pub(crate) fn unfinished(self) -> Self {
        self.with_verdict(Verdict::TooFewTrials)
    }
}

/// Whether `parameters` have each `value` or `key=value` that `selector` lists.
fn selects(selector: &str, parameters: &[(String, Value)]) -> bool {
    selector.split(',').filter(|part| !part.trim().is_empty()).all(|part| {
        let has = |value: &Value, text: &str| plain(value).eq_ignore_ascii_case(text.trim());
        let is_pair = |key: &str, value: &Value| {
            part.split_once('=').is_some_and(|it| is_key(key, it.0) && has(value, it.1))
        };
        parameters.iter().any(|(key, value)| has(value, part) || is_pair(key, value))
    })
}

impl Claim {
    /// With `points`, also that each of its curves is among them.
    pub(crate) fn check(&self, points: Option<&[Point]>) -> Result<(), String> {
        let has_numbers = self.published.is_some() && self.tolerance.is_some_and(|it| it > 0.0);
        let (is_whole, needs) = match (self.measure, self.curves.len()) {
            (Measure::Value, count) => (
                count <= 1 && has_numbers && self.at.is_some(),
                "one curve, at, published and a positive tolerance",
            ),
            (Measure::Reach, count) => (
                count <= 1 && has_numbers && self.level.is_some(),
                "one curve, level, published and a positive tolerance",
            ),
            (Measure::Crossover, count) => {
                (count == 2 && has_numbers, "two curves, published and a positive tolerance")
            }
            (Measure::Order, count) => (count >= 2, "two curves or more"),
            (Measure::ClosedForm, count) => (count <= 1, "one curve"),
        };
        if !is_whole || self.id.is_empty() {
            return Err(format!("this claim needs an id, {needs}"));
        }
        self.metric()?;
        let Some(points) = points else { return Ok(()) };
        for selector in self.selectors() {
            let mut chosen =
                points.iter().filter(|point| selects(selector, &point.parameters)).peekable();
            if chosen.peek().is_none() {
                return Err(format!(
                    "no curve is {selector:?}; name a case, or values of swept settings"
                ));
            }
            if self.measure == Measure::ClosedForm
                && chosen.any(|it| it.link().ok().as_ref().and_then(uncoded_ber).is_none())
            {
                return Err("there is a closed form only for uncoded bits, an ideal estimator, low correlation, and one layer or zf".into());
            }
        }
        Ok(())
    }

    fn metric(&self) -> Result<&'static Metric, String> {
        metric(if self.measure == Measure::ClosedForm { "ber" } else { &self.metric })
    }

    /// No selector stands for every curve.
    fn selectors(&self) -> impl Iterator<Item = &str> {
        self.curves.iter().map(String::as_str).chain(self.curves.is_empty().then_some(""))
    }

    /// A selector may name several curves. The first of each are compared, then the second, and so on.
    pub(crate) fn judge(&self, curves: &[Curve]) -> Vec<Finding> {
        let chosen =
            |selector| curves.iter().filter(|curve| selects(selector, &curve.parameters)).collect();
        let chosen: Vec<Vec<_>> = self.selectors().map(chosen).collect();
        let count = chosen.iter().map(Vec::len).min().unwrap_or(0);
        let sets: Vec<Vec<_>> =
            (0..count).map(|n| chosen.iter().map(|curves| curves[n]).collect()).collect();
        let blank = Finding {
            id: self.id.clone(),
            text: self.text.clone(),
            detail: String::new(),
            published: self.published,
            tolerance: self.tolerance,
            measured: None,
            low: None,
            high: None,
            holds: None,
            verdict: Verdict::NotMeasured,
        };
        let (Ok(metric), 1..) = (self.metric(), count) else { return vec![blank] };
        let findings = match self.measure {
            Measure::Order => vec![order(blank, metric, &sets)],
            Measure::ClosedForm => vec![closed_form(blank, metric, &chosen[0])],
            _ => sets.iter().map(|set| self.number(blank.clone(), metric, set)).collect(),
        };
        let is_thin = chosen
            .iter()
            .flatten()
            .flat_map(|curve| &curve.rows)
            .any(|row| row.drops < FEWEST_DROPS);
        findings.into_iter().map(|it| if is_thin { it.unfinished() } else { it }).collect()
    }

    fn number(&self, blank: Finding, metric: &Metric, curves: &[&Curve]) -> Finding {
        let series = curves[0].series(metric);
        let passing = |series: &[_], level, kind| {
            Passage::find(series, level, kind).map(|it| it.estimate(series))
        };
        let measured = match self.measure {
            Measure::Reach => self.level.and_then(|level| passing(&series, level, metric.kind)),
            Measure::Crossover => {
                let gaps: Vec<_> = pairs(metric, curves)
                    .map(|(x, first, second)| (x, difference(first, second)))
                    .collect();
                passing(&gaps, 0.0, Kind::Mean)
                    .filter(|_| gaps.last().is_some_and(|last| last.1.value > 0.0))
            }
            _ => series.iter().find(|(x, _)| Some(*x) == self.at).map(|(_, estimate)| *estimate),
        };
        let labels: Vec<_> = curves.iter().map(|curve| curve.label.as_str()).collect();
        let blank = Finding { detail: labels.join(" against "), ..blank };
        let (Some(measured), Some(published), Some(tolerance)) =
            (measured, self.published, self.tolerance)
        else {
            return blank;
        };
        let is_clear_of_it =
            measured.low > published + tolerance || measured.high < published - tolerance;
        blank.with_estimate(measured).with_verdict(
            match (measured.value - published).abs() <= tolerance {
                _ if is_clear_of_it => Verdict::Fails,
                _ if measured.margin() > tolerance => Verdict::TooFewTrials,
                true => Verdict::Holds,
                false => Verdict::Fails,
            },
        )
    }
}

/// The figures of the first two `curves` at each place that both have.
fn pairs(
    metric: &Metric,
    curves: &[&Curve],
) -> impl Iterator<Item = (f64, Estimate, Estimate)> + use<> {
    let (first, second) = (curves[0].series(metric), curves[1].series(metric));
    first
        .into_iter()
        .filter_map(move |(x, first)| Some((x, first, second.iter().find(|it| it.0 == x)?.1)))
}

/// Its interval is that of independent figures, which shared drops can only narrow.
fn difference(first: Estimate, second: Estimate) -> Estimate {
    let (value, margin) = (first.value - second.value, first.margin().hypot(second.margin()));
    Estimate { value, low: value - margin, high: value + margin }
}

/// It holds if every pair of neighbours is in order and most clearly so; it fails if one is clearly reversed.
fn order(blank: Finding, metric: &Metric, sets: &[Vec<&Curve>]) -> Finding {
    let neighbours = sets.iter().flat_map(|set| set.windows(2)).flat_map(|two| pairs(metric, two));
    let gaps: Vec<_> = neighbours.map(|(_, lower, upper)| difference(upper, lower)).collect();
    let count = |test: fn(&&Estimate) -> bool| gaps.iter().filter(test).count();
    let (ordered, clear) = (count(|gap| gap.value > 0.0), count(|gap| gap.low > 0.0));
    let detail = format!("the share of {} pairs of points that are in order", gaps.len());
    let finding = Finding {
        detail,
        published: Some(1.0),
        measured: Some(ordered as f64 / gaps.len() as f64),
        ..blank
    };
    finding.with_verdict(match count(|gap| gap.high < 0.0) {
        _ if gaps.is_empty() => Verdict::NotMeasured,
        1.. => Verdict::Fails,
        0 if ordered == gaps.len() && 2 * clear >= gaps.len() => Verdict::Holds,
        0 => Verdict::TooFewTrials,
    })
}

/// The intervals are widened so that together they have 95 % (Bonferroni). Each must be narrow
/// enough to tell a BER from its half.
fn closed_form(blank: Finding, metric: &Metric, curves: &[&Curve]) -> Finding {
    let rows: Vec<_> =
        curves.iter().flat_map(|curve| curve.rows.iter().map(move |row| (curve, row))).collect();
    let tail = 0.025 / rows.len() as f64;
    let z = (0..40).fold(0.0, |z, step| {
        Some(z + 4.0 / 2f64.powi(step)).filter(|&it| gaussian_tail(it) > tail).unwrap_or(z)
    });
    let points = rows.iter().map(|&(curve, row)| {
        Some((
            curve,
            row.x,
            row.closed_form_ber?,
            row.sums.estimate_within(row.receiver, metric, z)?,
        ))
    });
    let Some(points) = points.collect::<Option<Vec<_>>>() else { return blank };
    // 1 at the end of the interval.
    let distance = |&(_, _, theory, it): &(_, _, f64, Estimate)| {
        (theory - it.value) / (if theory > it.value { it.high } else { it.low } - it.value)
    };
    let Some(worst) = points.iter().max_by(|a, b| distance(a).total_cmp(&distance(b))) else {
        return blank;
    };
    let is_sharp = points.iter().all(|(_, _, _, it)| it.margin() <= it.value / 2.0);
    let detail =
        format!("the furthest of {} points: {} at {}", points.len(), worst.0.label, worst.1);
    Finding { detail, published: Some(worst.2), ..blank }.with_estimate(worst.3).with_verdict(
        match distance(worst) > 1.0 {
            _ if !is_sharp => Verdict::TooFewTrials,
            true => Verdict::Fails,
            false => Verdict::Holds,
        },
    )
}
