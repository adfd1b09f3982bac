//! One HTML page with all that a scenario found, and all that it takes to run it again.

use anyhow::Result;
use bittrue_sim::Kind;
use bittrue_studies::{ScenarioResult, Trace};

use super::html::{element, html_table, page, section};
use super::plot::{MOST_SERIES, Plot, Series};
use super::sheets;

pub struct Report<'a> {
    pub title: &'a str,
    pub description: &'a str,
    /// The scenario's file.
    pub source: &'a str,
    /// What the command line changed in it.
    pub changes: &'a [String],
    pub is_quick: bool,
    pub result: &'a ScenarioResult,
}

impl Report<'_> {
    pub fn html(&self) -> Result<String> {
        let result = self.result;
        let seeds: Vec<_> = result.seeds.iter().map(u64::to_string).collect();
        let facts = format!(
            "bittrue {}, seed {}. Intervals are 95 %.",
            env!("CARGO_PKG_VERSION"),
            seeds.join(", ")
        );
        let cautions = sheets::cautions(result, self.is_quick)
            .into_iter()
            .map(|it| element("p", "caution", it));
        let plots = plots(result)?.into_iter().map(|(_, svg)| svg).collect::<String>();
        let changes = Some(self.changes.join("\n")).filter(|changes| !changes.is_empty());
        let body = [
            element("h1", "title", self.title),
            element("p", "facts", &facts),
            element("p", "description", self.description),
            cautions.collect(),
            section("Claims", sheets::claims(result, true).map(html_table)),
            section("Curves", Some(format!("<div class=\"plots\">\n{plots}</div>\n"))),
            section("Targets", sheets::crossings(result).map(html_table)),
            section("Points", Some(html_table(sheets::points(result)))),
            section("Scenario", Some(element("pre", "source", self.source))),
            section("Changed on the command line", changes.map(|it| element("pre", "source", &it))),
        ];
        Ok(page(self.title, &body.concat()))
    }
}

/// A name and an SVG for each figure, and for the thresholds. A search leaves too few points to draw a figure by.
pub fn plots(result: &ScenarioResult) -> Result<Vec<(String, String)>> {
    let mut plots = Vec::new();
    if let Some(key) = &result.thresholds_along {
        let series = result.thresholds.iter().map(|trace| (trace, Vec::new()));
        let needed = format!("{} at the target", result.axis_label);
        plots.extend(panels("threshold", [key, &needed], false, series.collect())?);
    }
    for metric in
        result.metrics.iter().filter(|_| result.thresholds_along.is_none() || !result.is_searched())
    {
        let traces: Vec<_> = result.curves.iter().map(|curve| Trace::of(curve, metric)).collect();
        let theory = result.curves.iter().map(|curve| {
            let rows = curve.rows.iter().filter(|_| metric.name == "ber");
            rows.filter_map(|row| Some((row.x, row.closed_form_ber?))).collect()
        });
        let axes = [&*result.axis_label, metric.label];
        plots.extend(panels(
            metric.name,
            axes,
            metric.kind == Kind::Rate,
            traces.iter().zip(theory).collect(),
        )?);
    }
    Ok(plots)
}

/// A trace, and what theory gives for it.
type Drawn<'a> = (&'a Trace, Vec<(f64, f64)>);

/// Traces too many to tell apart are shared out among several plots.
fn panels(
    name: &str,
    axes: [&str; 2],
    is_rate: bool,
    mut traces: Vec<Drawn>,
) -> Result<Vec<(String, String)>> {
    traces.retain(|(trace, _)| !trace.points.is_empty());
    let is_crowded = traces.len() > MOST_SERIES;
    let are_kin = |a: &Drawn, b: &Drawn| a.0.family() == b.0.family();
    let has_families = is_crowded && traces.chunk_by(are_kin).all(|family| family.len() > 1);
    let families = traces.chunk_by(|a, b| !has_families || are_kin(a, b));
    let panel = |(number, traces): (usize, &[Drawn])| {
        let series = traces.iter().map(|(trace, theory)| Series {
            label: trace.label.clone(),
            points: trace.points.iter().copied().filter(|it| it.1.value.is_finite()).collect(),
            theory: theory.clone(),
        });
        let name = if is_crowded { format!("{name}-{number}") } else { name.into() };
        let title = if has_families { traces[0].0.family() } else { String::new() };
        Ok((name, Plot { title: &title, axes, is_rate, series: series.collect() }.svg()?))
    };
    (1..).zip(families.flat_map(|family| family.chunks(MOST_SERIES))).map(panel).collect()
}
