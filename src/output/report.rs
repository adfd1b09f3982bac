//! One HTML page with all that a scenario found, and all that it takes to run it again.

use anyhow::Result;
use bittrue_sim::{Kind, Metric};
use bittrue_studies::{Curve, ScenarioResult};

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

/// A name and an SVG for each figure. Curves too many to tell apart are shared out among several.
pub fn plots(result: &ScenarioResult) -> Result<Vec<(String, String)>> {
    let is_crowded = result.curves.len() > MOST_SERIES;
    let families = result.curves.chunk_by(|a, b| !is_crowded || a.family() == b.family());
    let panels: Vec<_> = families.flat_map(|family| family.chunks(MOST_SERIES)).collect();
    let mut plots = Vec::new();
    for metric in &result.metrics {
        for (number, curves) in (1..).zip(&panels) {
            let series = curves.iter().map(|curve| series(curve, metric)).collect();
            let (name, title) = match is_crowded {
                true => (format!("{}-{number}", metric.name), curves[0].family()),
                false => (metric.name.into(), String::new()),
            };
            let plot = Plot {
                title: &title,
                axes: [&result.axis_label, metric.label],
                is_rate: metric.kind == Kind::Rate,
                series,
            };
            plots.push((name, plot.svg()?));
        }
    }
    Ok(plots)
}

fn series(curve: &Curve, metric: &Metric) -> Series {
    let theory = curve
        .rows
        .iter()
        .filter_map(|row| Some((row.x, row.closed_form_ber.filter(|_| metric.name == "ber")?)));
    Series { label: curve.label.clone(), points: curve.series(metric), theory: theory.collect() }
}
