//! A scenario's result as tables, for the terminal and the report alike.

use bittrue_sim::{Estimate, Kind, Metric};
use bittrue_studies::{Crossing, Finding, Miss, Row, ScenarioResult};

use super::table::Table;

/// About three significant digits.
fn figure(value: f64) -> String {
    match value.abs() {
        size if !size.is_finite() => "?".into(),
        0.0 => "0".into(),
        ..0.01 => format!("{value:.2e}"),
        ..0.1 => format!("{value:.4}"),
        ..1.0 => format!("{value:.3}"),
        ..100.0 => format!("{value:.2}"),
        _ => format!("{value:.1}"),
    }
}

fn with_interval(metric: &Metric, estimate: Estimate) -> String {
    let Estimate { value, low, high } = estimate;
    match metric.kind {
        Kind::Rate => format!("{value:.2e} ({low:.2e} to {high:.2e})"),
        _ => format!("{} ({} to {})", figure(value), figure(low), figure(high)),
    }
}

pub fn decibels(value: f64, margin: f64) -> String {
    if margin.is_finite() {
        format!("{value:.2} ± {margin:.2}")
    } else {
        format!("{value:.2} ± ?")
    }
}

/// Without the columns that are empty throughout. `words` columns at the left hold words.
pub fn sheet(header: &[&str], words: usize, rows: Vec<Vec<String>>) -> Table {
    let kept: Vec<_> = (0..header.len())
        .filter(|&column| rows.iter().any(|row| !row[column].is_empty()))
        .collect();
    Table {
        header: kept.iter().map(|&column| header[column].into()).collect(),
        rows: rows
            .iter()
            .map(|row| kept.iter().map(|&column| row[column].clone()).collect())
            .collect(),
        words: kept.partition_point(|&column| column < words),
    }
}

pub fn points(result: &ScenarioResult) -> Table {
    let mut header = vec!["curve", "best", &result.axis_label, "subframes"];
    header.extend(result.metrics.iter().map(|metric| metric.label).chain(["closed form"]));
    let line = |label: &str, row: &Row| {
        let best = result.best_of.as_ref().and_then(|key| row.parameter(key));
        let figures = result
            .metrics
            .iter()
            .map(|metric| row.estimate(metric).map(|it| with_interval(metric, it)));
        let x = (!result.axis_label.is_empty()).then(|| row.x.to_string());
        let cells = [Some(label.into()), best, x, Some(row.subframes.to_string())];
        let theory = row.closed_form_ber.map(|ber| format!("{ber:.2e}"));
        cells.into_iter().chain(figures).chain([theory]).map(Option::unwrap_or_default).collect()
    };
    let rows =
        result.curves.iter().flat_map(|curve| curve.rows.iter().map(|row| line(&curve.label, row)));
    sheet(&header, 2, rows.collect())
}

pub fn crossings(result: &ScenarioResult) -> Option<Table> {
    let line = |it: &Crossing| {
        let loss = it.loss_db.zip(it.loss_margin_db).map(|(loss, margin)| decibels(loss, margin));
        let target = format!("{} = {}", it.metric, it.level);
        vec![
            it.curve.clone(),
            target,
            decibels(it.snr_db, it.snr_margin_db),
            loss.unwrap_or_default(),
            it.reference.clone().unwrap_or_default(),
        ]
    };
    let missed = |it: &Miss| {
        let place = match (it.above_db, it.below_db) {
            (Some(above), Some(below)) => format!("between {above:.2} and {below:.2}"),
            (Some(above), None) => format!("not reached by {above:.2}"),
            (None, below) => format!("before {:.2}", below.unwrap_or(f64::NAN)),
        };
        let target = format!("{} = {}", it.metric, it.level);
        vec![it.curve.clone(), target, place, String::new(), String::new()]
    };
    let row = |label: &String| {
        let crossing = result.crossings.iter().find(|it| it.curve == *label).map(line);
        crossing.or_else(|| result.misses.iter().find(|it| it.curve == *label).map(missed))
    };
    let rows = Vec::from_iter(result.curves.iter().filter_map(|curve| row(&curve.label)));
    let header = ["curve", "reaches", &format!("at {}", result.axis_label), "loss (dB)", "against"];
    (!rows.is_empty()).then(|| sheet(&header, 2, rows))
}

/// With `is_wordy`, also each claim's text.
pub fn claims(result: &ScenarioResult, is_wordy: bool) -> Option<Table> {
    let line = |it: &Finding| {
        let published = it
            .bound
            .map(String::from)
            .into_iter()
            .chain(it.published.map(figure))
            .chain(it.tolerance.map(|it| format!("± {it}")));
        let interval =
            it.low.zip(it.high).map(|(low, high)| format!("({} to {})", figure(low), figure(high)));
        let measured = match (it.measured, it.low, it.high) {
            (Some(f64::INFINITY), Some(low), _) => vec![format!("above {}", figure(low))],
            (Some(f64::NEG_INFINITY), _, Some(high)) => vec![format!("below {}", figure(high))],
            (value, low, high) => {
                value.map(figure).into_iter().chain(interval.filter(|_| low != high)).collect()
            }
        };
        let published: Vec<_> = published.collect();
        let text = if is_wordy { it.text.clone() } else { String::new() };
        vec![
            it.id.clone(),
            text,
            it.verdict.to_string(),
            it.detail.clone(),
            published.join(" "),
            measured.join(" "),
        ]
    };
    let header = ["claim", "says", "verdict", "of", "published", "measured"];
    (!result.findings.is_empty())
        .then(|| sheet(&header, 4, result.findings.iter().map(line).collect()))
}
