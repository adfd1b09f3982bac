//! Compares published claims with measurements.

use bittrue_sim::{Estimate, Kind, Metric, gaussian_point};
use serde_json::Value;

use crate::closed_forms::uncoded_ber;
use crate::curves::{Curve, LevelCrossing};
use crate::result::{ScenarioResult, metric, plain};
use crate::scenario::{Bound, Claim, Measure, Point, is_key};
use crate::traces::{Trace, beyond, level_crossing};
use crate::verdict::{Finding, Verdict};

/// Whether `parameters` have each `value` or `key=value` that `selector` lists.
pub(crate) fn selects(selector: &str, parameters: &[(String, Value)]) -> bool {
    selector.split(',').filter(|part| !part.trim().is_empty()).all(|part| {
        let has = |value: &Value, text: &str| plain(value).eq_ignore_ascii_case(text.trim());
        let is_pair = |key: &str, value: &Value| {
            part.split_once('=').is_some_and(|it| is_key(key, it.0) && has(value, it.1))
        };
        parameters.iter().any(|(key, value)| has(value, part) || is_pair(key, value))
    })
}

impl Claim {
    /// Validates the claim, and with `points` also that its curves exist.
    pub(crate) fn check(&self, points: Option<&[Point]>) -> Result<(), String> {
        let count = self.curves.len();
        let (is_whole, needs) = match self.measure {
            Measure::Value | Measure::Least | Measure::Loss | Measure::ClosedForm => {
                (count <= 1, "one curve")
            }
            Measure::Reach => (count <= 1 && self.level.is_some(), "one curve, level"),
            Measure::Crossover | Measure::Difference | Measure::Shortfall => {
                (count == 2, "two curves")
            }
            Measure::Order => (count >= 2, "two curves or more"),
            Measure::Formula => (count == 0 && self.formula.is_some(), "a formula, no curve"),
        };
        let is_number = !matches!(self.measure, Measure::Order | Measure::ClosedForm);
        let has_numbers = match self.published[..] {
            [] => self.asks && self.tolerance.is_none() && self.bound.is_none(),
            _ => !self.asks && self.tolerance.map_or(self.bound.is_some(), |it| it > 0.0),
        };
        if !is_whole || self.id.is_empty() || is_number && !has_numbers {
            let numbers = if is_number {
                ", published and a positive tolerance, or a bound; or asks = true alone"
            } else {
                ""
            };
            return Err(format!("this claim needs an id, {needs}{numbers}"));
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

    /// `None` for thresholds, and for measures that need no metric.
    fn metric(&self) -> Result<Option<&'static Metric>, String> {
        match self.measure {
            Measure::ClosedForm => metric("ber").map(Some),
            Measure::Loss | Measure::Formula => Ok(None),
            _ if self.metric.trim().eq_ignore_ascii_case("threshold") => Ok(None),
            _ => metric(&self.metric).map(Some),
        }
    }

    /// An empty list selects every curve.
    fn selectors(&self) -> impl Iterator<Item = &str> {
        self.curves.iter().map(String::as_str).chain(self.curves.is_empty().then_some(""))
    }

    /// A selector may name several curves. The first of each are compared, then the second, and so on.
    pub(crate) fn judge(&self, result: &ScenarioResult) -> Vec<Finding> {
        let blank = Finding {
            id: self.id.clone(),
            text: self.text.clone(),
            detail: String::new(),
            published: self.published.first().copied().filter(|_| self.published.len() == 1),
            bound: self.bound.map(|it| if it == Bound::AtLeast { "at least" } else { "at most" }),
            tolerance: self.tolerance,
            measured: None,
            low: None,
            high: None,
            holds: None,
            verdict: Verdict::NotMeasured,
        };
        if let (Measure::Formula, Some(formula)) = (self.measure, self.formula) {
            let exact =
                |(detail, value)| (detail, Some(Estimate { value, low: value, high: value }));
            return self
                .compared(blank, formula.values().into_iter().flatten().map(exact).collect());
        }
        let Ok(metric) = self.metric() else { return vec![blank] };
        let traces: Vec<_> = match (self.measure, metric) {
            (Measure::Loss, _) => {
                result.curves.iter().map(|it| Trace::of_loss(it, &result.crossings)).collect()
            }
            (_, Some(metric)) => result.curves.iter().map(|it| Trace::of(it, metric)).collect(),
            (_, None) => result.thresholds.clone(),
        };
        let chosen =
            |selector| traces.iter().filter(|it| selects(selector, &it.parameters)).collect();
        let chosen: Vec<Vec<_>> = self.selectors().map(chosen).collect();
        let count = chosen.iter().map(Vec::len).min().unwrap_or(0);
        let sets: Vec<Vec<_>> =
            (0..count).map(|n| chosen.iter().map(|traces| traces[n]).collect()).collect();
        let findings = match (self.measure, metric) {
            _ if count == 0 => vec![blank],
            (Measure::Order, _) => vec![order(blank, &sets)],
            (Measure::ClosedForm, Some(metric)) => {
                let is_chosen = |it: &&Curve| {
                    self.selectors().all(|selector| selects(selector, &it.parameters))
                };
                vec![closed_form(
                    blank,
                    metric,
                    &Vec::from_iter(result.curves.iter().filter(is_chosen)),
                )]
            }
            _ => self
                .compared(blank, sets.iter().flat_map(|set| self.numbers(metric, set)).collect()),
        };
        let has_few_drops = chosen.iter().flatten().any(|trace| trace.has_few_drops);
        findings.into_iter().map(|it| if has_few_drops { it.unfinished() } else { it }).collect()
    }

    /// The labelled values that the claim measures on one set of `traces`.
    fn numbers(
        &self,
        metric: Option<&Metric>,
        traces: &[&Trace],
    ) -> Vec<(String, Option<Estimate>)> {
        let labels =
            traces.iter().map(|it| it.label.as_str()).collect::<Vec<_>>().join(" against ");
        let points = match traces {
            [first, second] if self.measure == Measure::Difference => first.paired_less(second),
            [first, second] if self.measure == Measure::Shortfall => first.shortfall(second),
            [first, second] => first.less(second),
            _ => traces[0].points.clone(),
        };
        let measured = match (self.measure, self.level, self.at) {
            (Measure::Reach, Some(level), _) => {
                LevelCrossing::find(&points, level, metric.map_or(Kind::Mean, |it| it.kind))
                    .map(|it| it.estimate(&points))
            }
            (Measure::Crossover, ..) => {
                let ends_above = points.last().is_some_and(|last| last.1.value > 0.0);
                let passed = level_crossing(&points, 0.0, Kind::Mean).filter(|_| ends_above);
                passed.or_else(|| beyond(&points, ends_above))
            }
            (Measure::Least, ..) => {
                points.iter().map(|it| it.1).min_by(|a, b| a.value.total_cmp(&b.value))
            }
            (.., Some(at)) => points.iter().find(|(x, _)| *x == at).map(|it| it.1),
            _ if points.len() > 1 => {
                return points
                    .iter()
                    .map(|&(x, it)| (format!("{labels} at {x}"), Some(it)))
                    .collect();
            }
            _ => points.first().map(|it| it.1),
        };
        vec![(labels, measured)]
    }

    /// Each number beside its published one. Lists of different lengths cannot be paired.
    fn compared(&self, blank: Finding, numbers: Vec<(String, Option<Estimate>)>) -> Vec<Finding> {
        if numbers.is_empty() || ![0, 1, numbers.len()].contains(&self.published.len()) {
            let detail =
                format!("{} numbers against {} published", numbers.len(), self.published.len());
            return vec![Finding { detail, ..blank }];
        }
        let finding = |(place, (detail, measured)): (usize, (String, Option<Estimate>))| {
            let published = self.published.get(place).or(self.published.first()).copied();
            let blank = Finding { detail, published, ..blank.clone() };
            let Some(measured) = measured.filter(|it| !it.value.is_nan()) else { return blank };
            let judged = |it| Verdict::on(measured, it, self.tolerance.unwrap_or(0.0), self.bound);
            blank.with_estimate(measured).with_verdict(published.map_or(Verdict::Measured, judged))
        };
        numbers.into_iter().enumerate().map(finding).collect()
    }
}

/// It holds if every pair of neighbours is in order and most clearly so; it fails if one is clearly reversed.
fn order(blank: Finding, sets: &[Vec<&Trace>]) -> Finding {
    let neighbours = sets.iter().flat_map(|set| set.windows(2)).flat_map(|two| two[1].less(two[0]));
    let gaps: Vec<_> = neighbours.map(|(_, gap)| gap).collect();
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
    let z = gaussian_point(0.025 / rows.len() as f64);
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
