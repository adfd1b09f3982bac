//! Error-rate curves as SVG.

use anyhow::Result;
use plotters::prelude::*;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
];
const FONT: &str = "sans-serif";

/// A rate at `x`, with its interval.
pub struct Point {
    pub x: f64,
    pub rate: f64,
    pub low: f64,
    pub high: f64,
}

pub struct Curve {
    pub label: String,
    pub points: Vec<Point>,
}

/// Rates on a logarithmic axis. A point without errors is a triangle at its interval's upper end.
pub fn rate_plot(title: &str, [x_label, y_label]: [&str; 2], curves: &[Curve]) -> Result<String> {
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let (left, right) = points()
        .fold((f64::MAX, f64::MIN), |(left, right), point| (left.min(point.x), right.max(point.x)));
    let (left, right) = if left <= right { (left, right) } else { (0.0, 0.0) };
    let pad = if left < right { (right - left) * 0.04 } else { 0.5 };
    let lowest = points()
        .map(|point| if point.rate > 0.0 { point.low } else { point.high })
        .fold(0.1, f64::min);
    let bottom = 10f64.powf(lowest.log10().floor());

    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (860, 560)).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption(title, (FONT, 20))
            .margin(16)
            .x_label_area_size(48)
            .y_label_area_size(64)
            .build_cartesian_2d(left - pad..right + pad, (bottom..1.0).log_scale())?;
        chart
            .configure_mesh()
            .x_desc(x_label)
            .y_desc(y_label)
            .x_max_light_lines(0)
            .light_line_style(BLACK.mix(0.05))
            .bold_line_style(BLACK.mix(0.15))
            .label_style((FONT, 17))
            .y_label_formatter(&|rate| format!("{rate:.0e}"))
            .draw()?;
        for (curve, &colour) in curves.iter().zip(COLOURS.iter().cycle()) {
            let (measured, bounded): (Vec<_>, Vec<_>) =
                curve.points.iter().partition(|point| point.rate > 0.0);
            let line = colour.stroke_width(2);
            chart
                .draw_series(LineSeries::new(
                    measured.iter().map(|point| (point.x, point.rate)),
                    line,
                ))?
                .label(&curve.label)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], line));
            let bar = |point: &&Point| {
                ErrorBar::new_vertical(
                    point.x,
                    point.low,
                    point.rate,
                    point.high,
                    colour.filled(),
                    7,
                )
            };
            chart.draw_series(measured.iter().map(bar))?;
            chart.draw_series(
                bounded.iter().map(|point| TriangleMarker::new((point.x, point.high), 5, colour)),
            )?;
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::LowerLeft)
            .label_font((FONT, 17))
            .background_style(WHITE.mix(0.9))
            .border_style(BLACK.mix(0.3))
            .draw()?;
        area.present()?;
    }
    Ok(svg)
}
