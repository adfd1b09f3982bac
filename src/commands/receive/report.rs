//! One HTML page on a recording: its cells, its spectrum, the channel and the constellations.

use std::f64::consts::PI;
use std::iter::zip;

use anyhow::Result;
use bittrue_golden::downlink::{Complex64, Scan};
use bittrue_jobs::VERSION;
use rustfft::FftPlanner;

use super::findings::{Findings, sib1_text};
use crate::output::html::{element, html_table, page, section};
use crate::output::kind::Kind;
use crate::output::pictures::dots_svg;
use crate::output::plot::{MAX_SERIES, Plot, Series};

/// The bins of the spectrum, and the subframes that it is measured on.
const BINS: usize = 512;
const SUBFRAMES: usize = 20;
/// A plot shows this many dB under its highest value.
const RANGE_DB: f64 = 80.0;

/// The first antenna's first samples.
pub struct Spectrum {
    scan: Scan,
    samples: Vec<Complex64>,
}

impl Spectrum {
    pub fn new(scan: Scan) -> Self {
        Self { scan, samples: Vec::new() }
    }

    pub fn add(&mut self, more: &[Complex64]) {
        let room = SUBFRAMES * self.scan.size.subframe_samples() - self.samples.len();
        self.samples.extend(more.iter().step_by(self.scan.antennas).take(room));
    }

    /// Welch's estimate with a Hann window, over the band that was recorded around `centre`.
    fn plot(&self, centre: f64) -> Result<String> {
        let (fft, mut powers) = (FftPlanner::new().plan_fft_forward(BINS), [0.0; BINS]);
        let window = Vec::from_iter((0..BINS).map(|n| (PI * n as f64 / BINS as f64).sin().powi(2)));
        for block in self.samples.windows(BINS).step_by(BINS / 2) {
            let mut values = Vec::from_iter(zip(block, &window).map(|(it, weight)| it * weight));
            fft.process(&mut values);
            zip(&mut powers, values).for_each(|(power, it)| *power += it.norm_sqr());
        }
        powers.rotate_left(BINS / 2);
        let spacing = self.scan.size.sample_rate() / BINS as f64;
        let hertz = (0..BINS).map(|bin| (bin as f64 - (BINS / 2) as f64) * spacing);
        let recorded = zip(hertz, powers).filter(|it| it.0.abs() <= self.scan.recorded_band / 2.0);
        let points = recorded.map(|(hertz, power)| [(hertz + centre) / 1e6, power]).collect();
        plot("Spectrum", vec![(String::new(), points)])
    }
}

/// Labelled `lines` of power over MHz, in dB from their highest point.
fn plot(title: &str, lines: Vec<(String, Vec<[f64; 2]>)>) -> Result<String> {
    let highest =
        lines.iter().flat_map(|it| &it.1).fold(f64::MIN_POSITIVE, |most, it| it[1].max(most));
    let in_db = |[x, power]: [f64; 2]| [x, (10.0 * (power / highest).log10()).max(-RANGE_DB)];
    let series =
        lines.into_iter().map(|(label, points)| Series::line(label, points.into_iter().map(in_db)));
    let axes = ["Frequency (MHz)", "Power (dB from the highest)"];
    Plot { title, axes, is_rate: false, series: series.take(MAX_SERIES).collect() }.svg()
}

fn channel_plot(links: &[Vec<Complex64>], antennas: usize) -> Result<String> {
    let line = |(link, gains): (usize, &Vec<Complex64>)| {
        let megahertz = |k: usize| 0.015 * (k as f64 + 0.5 - gains.len() as f64 / 2.0);
        let points = gains.iter().enumerate().map(|(k, it)| [megahertz(k), it.norm_sqr()]);
        (format!("port {}, antenna {}", link / antennas, link % antennas), points.collect())
    };
    plot("Channel response", links.iter().enumerate().map(line).collect())
}

pub fn html(name: &str, findings: &Findings, spectrum: Option<&Spectrum>) -> Result<String> {
    let Findings { reading, scan, cells, sib1, channel, symbols, .. } = findings;
    let mut plots = Vec::from_iter(spectrum.map(|it| it.plot(reading.tuning.centre)).transpose()?);
    if !channel.is_empty() {
        plots.push(channel_plot(channel, scan.antennas)?);
    }
    for (title, symbols) in zip(["PBCH", "PDSCH"], symbols).filter(|it| !it.1.is_empty()) {
        let dots = Vec::from_iter(symbols.iter().map(|it| [it.re, it.im]));
        plots.push(dots_svg(&format!("{title} constellation"), &dots)?);
    }
    let plots = String::from_iter(plots.into_iter().map(|it| Kind::Svg.stamped(it)));
    let (format, megahertz) = (reading.format.name(), reading.tuning.sample_rate / 1e6);
    let decoded =
        Vec::from_iter(findings.cell_text().into_iter().chain(sib1.as_ref().map(sib1_text)));
    let listed = match cells.is_empty() {
        true => element("p", "caution", "No cell was found."),
        false => html_table(findings.cell_table(cells)),
    };
    let body = [
        element("h1", "title", name),
        element("p", "facts", &format!("bittrue {VERSION}. Read as {format} at {megahertz} MHz.")),
        section("Cells", Some(listed)),
        section(
            "The decoded cell",
            (!decoded.is_empty()).then(|| element("pre", "source", &decoded.join("\n"))),
        ),
        section("Plots", Some(format!("<div class=\"plots\">\n{plots}</div>\n"))),
    ];
    Ok(page(name, &body.concat()))
}
