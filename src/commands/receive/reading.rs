//! Chooses a recording's format, header and rate, where nothing states them.

use anyhow::Result;
use bittrue_golden::downlink::FftSize;
use bittrue_io::SampleFormat;
use bittrue_io::raw::Start;
use bittrue_io::tuner::{Tuner, Tuning};
use clap::ValueEnum;
use rayon::prelude::*;

/// The subframes in which a guess must find a cell.
const PROBED_SUBFRAMES: usize = 22;
/// The usual rates of radios, which are tried after LTE's own.
const RADIO_RATES: [f64; 7] = [19.2e6, 20e6, 10e6, 25e6, 5e6, 2.048e6, 2.4e6];
/// From this misfit on, a format is not worth a search.
const HOPELESS: f64 = 0.9;

/// What the options and the metadata say of a recording.
#[derive(Clone, Copy, PartialEq)]
pub struct Known {
    pub format: Option<SampleFormat>,
    pub is_format_certain: bool,
    pub sample_rate: Option<f64>,
    pub antennas: usize,
    pub centre: f64,
}

/// One way to read a recording.
#[derive(Clone, Copy, PartialEq)]
pub struct Reading {
    pub format: SampleFormat,
    /// The bytes before the first sample.
    pub header: usize,
    pub tuning: Tuning,
}

/// The formats that `start` may have, the likeliest first.
pub fn likely_formats(start: Start) -> Vec<SampleFormat> {
    let all = SampleFormat::value_variants().iter().map(|&it| (start.misfit(it), it));
    let mut all = Vec::from_iter(all.filter(|it| it.0 < HOPELESS));
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Integers never look like floats, whereas the upper halves of floats can show a cell.
    let is_float = all.first().is_some_and(|it| it.0 == 0.0);
    all.into_iter().filter(|it| !is_float || it.0 == 0.0).map(|it| it.1).collect()
}

impl Reading {
    /// The first reading that shows a cell, or else the likeliest.
    pub fn choose(start: Start, known: Known) -> Result<Self> {
        let Known { sample_rate, centre, antennas, .. } = known;
        let sample_rate = sample_rate.unwrap_or(FftSize::SMALLEST.sample_rate());
        let tuning = Tuning { sample_rate, centre, is_mirrored: false, antennas };
        let all = Self::all(start, known);
        let likeliest =
            *all.first().unwrap_or(&Self { format: SampleFormat::Cf32, header: 0, tuning });
        let chosen = (all.len() > 1).then(|| Self::first_with_a_cell(start, &all)).flatten();
        let chosen = chosen.unwrap_or(likeliest);
        chosen.tuning.check().map(|_| chosen)
    }

    /// Every reading that agrees with what is `known`, the likeliest first. Without a rate, a header
    /// is taken to have its likeliest length.
    pub fn all(start: Start, known: Known) -> Vec<Self> {
        let Known { format, sample_rate, antennas, centre, .. } = known;
        let usual_rates = || FftSize::all().map(FftSize::sample_rate).chain(RADIO_RATES).collect();
        let (rates, mut all) = (sample_rate.map_or_else(usual_rates, |it| vec![it]), Vec::new());
        for format in format.map_or_else(|| likely_formats(start), |it| vec![it]) {
            let headers = start.headers(format);
            for &header in headers.iter().take(if rates.len() > 1 { 1 } else { headers.len() }) {
                let tuning =
                    |&sample_rate| Tuning { sample_rate, centre, is_mirrored: false, antennas };
                all.extend(rates.iter().map(tuning).map(|tuning| Self { format, header, tuning }));
            }
        }
        all.retain(|it| it.tuning.check().is_ok());
        all
    }

    pub fn first_with_a_cell(start: Start, readings: &[Self]) -> Option<Self> {
        let mut few_at_a_time = readings.chunks(rayon::current_num_threads());
        few_at_a_time
            .find_map(|some| some.par_iter().copied().find_first(|it| it.shows_a_cell(start)))
    }

    fn shows_a_cell(self, start: Start) -> bool {
        let mut tuner = Tuner::new(vec![start.samples(self.format, self.header)], self.tuning);
        let (scan, mut samples) = (tuner.scan(), Vec::new());
        let wanted = PROBED_SUBFRAMES * scan.size.subframe_samples() * scan.antennas;
        while samples.len() < wanted && tuner.read(&mut samples) {}
        samples.truncate(wanted);
        tuner.files[0].error.is_none() && scan.finds_a_cell(&samples)
    }

    /// Says how it reads the recording, if some of that is not `known`.
    pub fn guess(self, known: Known) -> Option<String> {
        let header = match self.header {
            0 => String::new(),
            1 => ", from its second byte".into(),
            bytes => format!(", after its first {bytes} bytes"),
        };
        let is_guess = known.format.is_none() || known.sample_rate.is_none() || self.header > 0;
        let (format, megahertz) = (self.format.name(), self.tuning.sample_rate / 1e6);
        is_guess.then(|| format!("as {format} at {megahertz} MHz{header}"))
    }
}
