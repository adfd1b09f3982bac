//! Curves with their intervals, as SVG.

use anyhow::Result;
use bittrue_sim::Estimate;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
pub const MAX_SERIES: usize = COLOURS.len();
pub const FONT: &str = "sans-serif";
const WIDTH: u32 = 860;
pub const HEIGHT: u32 = 540;
/// The legend stands under the chart, where it hides no curve: its rows' height, and a letter's width.
const ROW: u32 = 22;
const LETTER: u32 = 8;

pub struct Series {
    pub label: String,
    pub points: Vec<(f64, Estimate)>,
    /// The closed-form values, drawn as rings.
    pub theory: Vec<(f64, f64)>,
}

/// Rates get a logarithmic axis, where a point without errors is a triangle at its interval's upper end.
pub struct Plot<'a> {
    pub title: &'a str,
    pub axes: [&'a str; 2],
    pub is_rate: bool,
    pub series: Vec<Series>,
}

/// A chart's title and margins.
pub fn frame<'a, 'b, 'c>(
    area: &'a DrawingArea<SVGBackend<'c>, Shift>,
    title: &str,
) -> ChartBuilder<'a, 'b, SVGBackend<'c>> {
    let mut builder = ChartBuilder::on(area);
    builder.caption(title, (FONT, 20)).margin(16).x_label_area_size(48).y_label_area_size(64);
    builder
}

impl Series {
    /// A line through `points` that have no intervals.
    pub fn line(label: String, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let exact = |[x, value]: [f64; 2]| (x, Estimate { value, low: value, high: value });
        Self { label, points: points.into_iter().map(exact).collect(), theory: Vec::new() }
    }

    /// Whether its points are so many, and so exact, that they are not marked.
    fn is_smooth(&self) -> bool {
        self.points.len() > 50 && self.points.iter().all(|(_, it)| it.low == it.high)
    }
}

impl Plot<'_> {
    fn points(&self) -> impl Iterator<Item = &(f64, Estimate)> {
        self.series.iter().flat_map(|series| &series.points)
    }

    pub fn svg(&self) -> Result<String> {
        let legend = self.legend();
        let height = HEIGHT + legend.last().map_or(0, |&(_, (_, y), _)| y as u32 + ROW);
        let mut svg = String::new();
        {
            let whole = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
            whole.fill(&WHITE)?;
            let (above, below) = whole.split_vertically(HEIGHT);
            if self.is_rate {
                let lowest = self.points().map(|(_, it)| {
                    if it.value > 0.0 { it.low.max(it.value / 10.0) } else { it.high }
                });
                // Just under the decade, which then keeps its label.
                let bottom = 0.999 * 10f64.powf(lowest.fold(0.1, f64::min).log10().floor());
                self.chart(&above, (bottom..1.0).log_scale(), [bottom, 1.0], &|rate| {
                    format!("{rate:.0e}")
                })?;
            } else {
                // The axis takes in 0, and as much of each interval as half its value.
                let ends = self.points().flat_map(|(_, it)| {
                    let reach = it.value.abs() / 2.0;
                    [it.low.max(it.value - reach), it.high.min(it.value + reach)]
                });
                let (bottom, top) =
                    ends.fold((0.0, 1e-3), |(low, high), end| (end.min(low), end.max(high)));
                let [bottom, top] = [bottom, top].map(|end| 1.06 * end);
                self.chart(&above, bottom..top, [bottom, top], &|value| {
                    ((value * 1e6).round() / 1e6).to_string()
                })?;
            }
            for (label, (x, y), colour) in legend {
                match colour {
                    Some(colour) => below.draw(&PathElement::new(
                        [(x, y + 6), (x + 22, y + 6)],
                        colour.stroke_width(3),
                    ))?,
                    None => below.draw(&Circle::new((x + 11, y + 6), 6, BLACK))?,
                }
                below.draw(&Text::new(label, (x + 30, y), (FONT, 17)))?;
            }
            whole.present()?;
        }
        Ok(svg)
    }

    /// Each label, its place, and its line's colour.
    fn legend(&self) -> Vec<(&str, (i32, i32), Option<RGBColor>)> {
        let lines = self
            .series
            .iter()
            .zip(COLOURS.into_iter().cycle())
            .map(|(it, colour)| (it.label.as_str(), Some(colour)));
        let rings =
            self.series.iter().any(|it| !it.theory.is_empty()).then_some(("closed form", None));
        let entries: Vec<_> = lines.chain(rings).filter(|(label, _)| !label.is_empty()).collect();
        let width = 50
            + LETTER
                * entries.iter().map(|(label, _)| label.chars().count() as u32).fold(0, u32::max);
        let columns = ((WIDTH - 80) / width).max(1);
        let place = |n: u32| ((80 + n % columns * width) as i32, (n / columns * ROW) as i32);
        entries.into_iter().zip(0..).map(|((label, colour), n)| (label, place(n), colour)).collect()
    }

    fn chart<Y>(
        &self,
        area: &DrawingArea<SVGBackend, Shift>,
        range: Y,
        [bottom, top]: [f64; 2],
        tick: &dyn Fn(&f64) -> String,
    ) -> Result<()>
    where
        Y: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    {
        let (left, right) = self
            .points()
            .fold((f64::MAX, f64::MIN), |(left, right), &(x, _)| (left.min(x), right.max(x)));
        let (left, right) = if left <= right { (left, right) } else { (0.0, 0.0) };
        let pad = if left < right { (right - left) * 0.04 } else { 0.5 };
        let mut chart =
            frame(area, self.title).build_cartesian_2d(left - pad..right + pad, range)?;
        chart
            .configure_mesh()
            .x_desc(self.axes[0])
            .y_desc(self.axes[1])
            .x_max_light_lines(0)
            .y_max_light_lines(if self.is_rate { 10 } else { 0 })
            .light_line_style(BLACK.mix(0.05))
            .bold_line_style(BLACK.mix(0.15))
            .label_style((FONT, 17))
            .y_label_formatter(tick)
            .draw()?;
        let inside = |y: f64| y.clamp(bottom, top);
        for (series, colour) in self.series.iter().zip(COLOURS.into_iter().cycle()) {
            let is_smooth = series.is_smooth();
            let (measured, bounded): (Vec<&(f64, Estimate)>, Vec<_>) =
                series.points.iter().partition(|(_, it)| it.value > 0.0 || !self.is_rate);
            chart.draw_series(LineSeries::new(
                measured.iter().map(|(x, it)| (*x, inside(it.value))),
                colour.stroke_width(2),
            ))?;
            chart.draw_series(measured.iter().filter(|_| !is_smooth).map(|(x, it)| {
                let Estimate { value, low, high } = it.map(inside);
                ErrorBar::new_vertical(*x, low, value, high, colour.filled(), 7)
            }))?;
            chart.draw_series(
                bounded.iter().map(|(x, it)| TriangleMarker::new((*x, inside(it.high)), 5, colour)),
            )?;
            chart.draw_series(
                series
                    .theory
                    .iter()
                    .filter(|it| it.1 >= bottom)
                    .map(|&place| Circle::new(place, 6, colour)),
            )?;
        }
        Ok(())
    }
}
