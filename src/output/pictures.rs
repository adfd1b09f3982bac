//! Maps and constellations, as SVG.

use std::fmt::Write;

use anyhow::Result;
use bittrue_sim::figure::Map;
use plotters::prelude::*;

use super::plot::{FONT, HEIGHT, frame};

/// Dark to bright, and in order also in grey.
const BANDS: [RGBColor; 10] = [
    RGBColor(40, 11, 84),
    RGBColor(62, 55, 128),
    RGBColor(54, 92, 141),
    RGBColor(42, 120, 142),
    RGBColor(31, 148, 140),
    RGBColor(40, 174, 128),
    RGBColor(92, 200, 99),
    RGBColor(160, 218, 57),
    RGBColor(222, 227, 24),
    RGBColor(255, 245, 170),
];
const MAP_WIDTH: u32 = 700;

/// A round step, and the multiple of it at which the lowest band starts. A fiftieth of the values may lie beyond each end.
fn scale(map: &Map) -> [f64; 2] {
    let mut values = map.rows.concat();
    values.sort_by(f64::total_cmp);
    let (low, high) = (values[values.len() / 50], values[values.len() - 1 - values.len() / 50]);
    let rough = if high > low { (high - low) / BANDS.len() as f64 } else { 1.0 };
    let decade = 10f64.powf(rough.log10().floor());
    let step = decade
        * [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0]
            .into_iter()
            .find(|it| it * decade >= rough)
            .unwrap_or(10.0);
    [step, (low / step).floor()]
}

pub fn map_svg(title: &str, map: &Map) -> Result<String> {
    let ([step, first], mut svg) = (scale(map), String::new());
    let band = |value: &f64| ((value / step - first) as usize).min(BANDS.len() - 1);
    let span = |axis: usize| {
        map.centre[axis] - map.size[axis] / 2.0..map.centre[axis] + map.size[axis] / 2.0
    };
    let (across, down) = {
        let whole = SVGBackend::with_string(&mut svg, (MAP_WIDTH, HEIGHT)).into_drawing_area();
        let (left, right) = whole.split_horizontally(HEIGHT - 10);
        let mut chart = frame(&left, title).build_cartesian_2d(span(0), span(1))?;
        chart
            .configure_mesh()
            .disable_mesh()
            .x_labels(6)
            .y_labels(6)
            .x_desc("x (m)")
            .y_desc("y (m)")
            .label_style((FONT, 17))
            .draw()?;
        for style in [WHITE.filled(), BLACK.into()] {
            chart.draw_series(map.marks.iter().map(|&[x, y]| Circle::new((x, y), 3, style)))?;
        }
        right.draw(&Text::new(map.label, (0, 50), (FONT, 17)))?;
        for (number, colour) in (0..).zip(BANDS) {
            let bottom = 440 - 36 * number;
            right.draw(&Rectangle::new([(0, bottom - 36), (24, bottom)], colour.filled()))?;
            let edge = ((first + f64::from(number)) * step * 1e9).round() / 1e9;
            right.draw(&Text::new(
                if number > 0 { edge.to_string() } else { String::new() },
                (32, bottom - 7),
                (FONT, 17),
            ))?;
        }
        whole.present()?;
        chart.plotting_area().get_pixel_range()
    };
    // A path for each band, with a stroke for each run of cells, is a hundredth of a rectangle for each.
    let mut paths = BANDS.map(|_| String::new());
    for (y, row) in map.rows.iter().rev().enumerate() {
        let mut x = 0;
        for run in row.chunk_by(|a, b| band(a) == band(b)) {
            write!(paths[band(&run[0])], "M{x} {y}h{}", run.len())?;
            x += run.len();
        }
    }
    let paths = paths.iter().zip(BANDS).map(|(path, RGBColor(r, g, b))| {
        format!("<path stroke=\"#{r:02x}{g:02x}{b:02x}\" d=\"{path}\"/>\n")
    });
    let ground = format!(
        "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n<svg x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" viewBox=\"0 -0.5 {} {}\" \
         preserveAspectRatio=\"none\" shape-rendering=\"crispEdges\">\n{}</svg>\n",
        across.start,
        down.start,
        across.len(),
        down.len(),
        map.rows[0].len(),
        map.rows.len(),
        paths.collect::<String>()
    );
    Ok(svg.replacen(">\n", &format!(">\n{ground}"), 1))
}

pub fn dots_svg(title: &str, dots: &[[f64; 2]]) -> Result<String> {
    const REACH: f64 = 2.0;
    let (mut svg, mut path) = (String::new(), String::new());
    {
        let whole = SVGBackend::with_string(&mut svg, (HEIGHT, HEIGHT)).into_drawing_area();
        whole.fill(&WHITE)?;
        let mut chart = frame(&whole, title).build_cartesian_2d(-REACH..REACH, -REACH..REACH)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .x_labels(5)
            .y_labels(5)
            .x_desc("I")
            .y_desc("Q")
            .label_style((FONT, 17))
            .draw()?;
        for &[i, q] in dots.iter().filter(|dot| dot.iter().all(|part| part.abs() < REACH)) {
            let (x, y) = chart.backend_coord(&(i, q));
            write!(path, "M{x} {y}h0")?;
        }
        whole.present()?;
    }
    Ok(svg.replace("</svg>", &format!("<path stroke=\"#0072b2\" stroke-width=\"3\" stroke-linecap=\"round\" d=\"{path}\"/>\n</svg>")))
}
