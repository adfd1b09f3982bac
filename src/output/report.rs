//! One HTML page with all that a scenario found, and all that it takes to run it again.

use anyhow::Result;
use bittrue_jobs::VERSION;
use bittrue_jobs::scenario::Findings;
use bittrue_rtlgen::complex_memory;
use bittrue_sim::figure::Content;
use bittrue_sim::{DISTRIBUTIONS, Kind};
use bittrue_studies::{ScenarioResult, Trace};

use super::html::{element, html_table, page, section};
use super::pictures::{dots_svg, map_svg};
use super::plot::{MAX_SERIES, Plot, Series};
use super::{kind, sheets};

/// How each file of calibration coefficients begins.
pub const COEFFICIENTS: &str = "Calibration coefficients, at the address";

/// `files` are what `files` made of the result.
pub fn html(findings: &Findings, files: &[(String, String)]) -> String {
    let result = &findings.result;
    let seeds: Vec<_> = result.seeds.iter().map(u64::to_string).collect();
    let facts = format!("bittrue {VERSION}, seed {}. Intervals are 95 %.", seeds.join(", "));
    let cautions = findings.all_cautions().into_iter().map(|it| element("p", "caution", &it));
    let plots = files.iter().filter(|it| it.0.ends_with(".svg"));
    let plots: String = plots.map(|it| kind::Kind::Svg.stamped(it.1.clone())).collect();
    let changes = Some(findings.changes().join("\n")).filter(|changes| !changes.is_empty());
    let body = [
        element("h1", "title", findings.title()),
        element("p", "facts", &facts),
        element("p", "description", findings.scenario.description()),
        cautions.collect(),
        section("Claims", sheets::claims(result, true).map(html_table)),
        section("Curves", Some(format!("<div class=\"plots\">\n{plots}</div>\n"))),
        section("Targets", sheets::crossings(result).map(html_table)),
        section("Points", Some(html_table(sheets::points(result)))),
        section("Scenario", Some(element("pre", "source", &findings.source.text))),
        section("Changed on the command line", changes.map(|it| element("pre", "source", &it))),
    ];
    page(findings.title(), &body.concat())
}

/// The name and the text of each plot, picture and table that goes with `result`.
pub fn files(result: &ScenarioResult) -> Result<Vec<(String, String)>> {
    let plots = [plots(result)?, distributions(result)?].concat();
    let mut files =
        Vec::from_iter(plots.into_iter().map(|(name, svg)| (format!("{name}.svg"), svg)));
    let drawn = result.figures()?;
    for (number, (label, figures)) in (1..).zip(&drawn) {
        for figure in figures {
            let stem = numbered(figure.name, number, drawn.len() > 1);
            match &figure.content {
                Content::Map(map) => files.push((format!("{stem}.svg"), map_svg(label, map)?)),
                Content::Dots(dots) => files.push((format!("{stem}.svg"), dots_svg(label, dots)?)),
                Content::Lines { axes, lines } => {
                    let series = lines
                        .iter()
                        .map(|(name, points)| Series::line(name.to_string(), points.clone()));
                    let plot = Plot {
                        title: label,
                        axes: *axes,
                        is_rate: false,
                        series: series.collect(),
                    };
                    files.push((format!("{stem}.svg"), plot.svg()?));
                }
                Content::Coefficients { bits, by_antenna } => {
                    let about =
                        format!("{COEFFICIENTS} {} * antenna + subcarrier", by_antenna[0].len());
                    let memories = complex_memory(&about, *bits, by_antenna);
                    files.extend(
                        memories.map(|(extension, text)| (format!("{stem}.{extension}"), text)),
                    );
                }
            }
        }
    }
    Ok(files)
}

fn numbered(name: &str, number: usize, has_others: bool) -> String {
    if has_others { format!("{name}-{number}") } else { name.into() }
}

/// A line for each point, unless it repeats an earlier one.
fn distributions(result: &ScenarioResult) -> Result<Vec<(String, String)>> {
    let mut plots = Vec::new();
    for &(name, label) in DISTRIBUTIONS {
        let all = result.rows.iter().filter_map(|row| Some((row.label(), row.distribution(name)?)));
        let mut lines: Vec<(String, Vec<f64>)> = Vec::new();
        for line in all {
            lines.extend(Some(line).filter(|line| lines.iter().all(|it| it.1 != line.1)));
        }
        for (number, some) in (1..).zip(lines.chunks(MAX_SERIES)) {
            // The extremes are single users, and would squeeze the rest.
            let series = some.iter().map(|(label, values)| {
                let points = (1..100).map(|percent| [values[percent], percent as f64]);
                Series::line(if lines.len() > 1 { label.clone() } else { String::new() }, points)
            });
            let plot = Plot {
                title: "",
                axes: [label, "CDF (% of UEs)"],
                is_rate: false,
                series: series.collect(),
            };
            plots.push((
                numbered(&format!("distribution-{name}"), number, lines.len() > MAX_SERIES),
                plot.svg()?,
            ));
        }
    }
    Ok(plots)
}

/// A name and an SVG for each metric, and for the SNR thresholds. A search leaves too few points to plot a metric.
fn plots(result: &ScenarioResult) -> Result<Vec<(String, String)>> {
    let mut plots = Vec::new();
    if result.axis_label.is_empty() {
        return Ok(plots);
    }
    for (number, (key, traces)) in result.threshold_plots().iter().enumerate() {
        let series = traces.iter().map(|trace| (trace, Vec::new()));
        let needed = format!("{} at the target", result.axis_label);
        let name = match key.rsplit('.').next().filter(|_| number > 0) {
            Some(field) => format!("threshold-{field}"),
            None => "threshold".into(),
        };
        plots.extend(panels(&name, [key, &needed], false, series.collect())?);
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

/// A trace, and its closed-form values.
type Drawn<'a> = (&'a Trace, Vec<(f64, f64)>);

/// Traces too many to tell apart are shared out among several plots. The one float receiver
/// among fixed ones is in each of them.
fn panels(
    name: &str,
    axes: [&str; 2],
    is_rate: bool,
    mut traces: Vec<Drawn>,
) -> Result<Vec<(String, String)>> {
    traces.retain(|(trace, _)| !trace.points.is_empty());
    let is_crowded = traces.len() > MAX_SERIES;
    let floats = Vec::from_iter((0..traces.len()).filter(|&place| traces[place].0.is_float));
    let reference = match floats[..] {
        [only] if is_crowded => Some(traces.remove(only)),
        _ => None,
    };
    let room = MAX_SERIES - reference.iter().count();
    let are_kin = |a: &Drawn, b: &Drawn| a.0.family() == b.0.family();
    let has_families = is_crowded && traces.chunk_by(are_kin).all(|family| family.len() > 1);
    let families = traces.chunk_by(|a, b| !has_families || are_kin(a, b));
    let panel = |(number, traces): (usize, &[Drawn])| {
        let series = reference.iter().chain(traces).map(|(trace, theory)| Series {
            label: trace.label.clone(),
            points: trace.points.iter().copied().filter(|it| it.1.value.is_finite()).collect(),
            theory: theory.clone(),
        });
        let name = numbered(name, number, is_crowded);
        let title = if has_families { traces[0].0.family() } else { String::new() };
        Ok((name, Plot { title: &title, axes, is_rate, series: series.collect() }.svg()?))
    };
    (1..).zip(families.flat_map(|family| family.chunks(room))).map(panel).collect()
}
