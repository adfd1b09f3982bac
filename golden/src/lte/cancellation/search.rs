//! Search for a known cell's delay and CFO, by correlation with its PSS and SSS.
//!
//! The search runs at 1.92 MHz. The two symbols are correlated in segments, which are combined
//! coherently under each CFO hypothesis. Parabolic interpolation refines the peak.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use num_complex::Complex64;

use crate::dsp::{TURN, decimate};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::config::{Cell, FftSize, signed_bin};
use crate::lte::signals::sync_signals;

const POINTS: usize = 128;
const SEGMENT: usize = 32;
/// The delay hypotheses, in samples at 1.92 MHz: slightly more than 0 to 1 ms.
const LAGS: RangeInclusive<i64> = -32..=1952;
/// The CFO hypotheses, in units of 1 / `BINS_PER_SUBCARRIER` of the subcarrier spacing.
const CFO_BINS: RangeInclusive<i64> = -7..=7;
const BINS_PER_SUBCARRIER: f64 = 6.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct TimingAndCfo {
    /// In samples.
    pub(super) delay: i64,
    /// The CFO, in 2⁻³² of a turn per sample.
    pub(super) step: i64,
}

/// Each segment's first sample in the subframe, and its reference samples at half amplitude.
fn segments<N: Number>(
    path: &Datapath<N>,
    cell: &Cell,
    subframe: usize,
) -> Vec<(usize, Vec<Iq<N>>)> {
    let (centre, mut segments) = (cell.centre(), Vec::new());
    for pilots in sync_signals(&centre, subframe) {
        let start = cell.prefix.body_start(FftSize::SMALLEST, pilots[0].element.symbol);
        let sample = |n: usize| {
            let tones = pilots.iter().map(|pilot| {
                let bin = signed_bin(centre.bandwidth.subcarriers(), pilot.element.subcarrier);
                pilot.value * Complex64::cis(TAU * (bin * n as i64) as f64 / POINTS as f64)
            });
            path.constant_iq(tones.sum::<Complex64>() / (2.0 * (POINTS as f64).sqrt()))
        };
        segments.extend(
            (0..POINTS)
                .step_by(SEGMENT)
                .map(|n| (start + n, (n..n + SEGMENT).map(sample).collect())),
        );
    }
    segments
}

/// The correlation power by delay and then by CFO bin, plus 3/4 of the `earlier` result. Each of
/// `streams` holds one antenna's samples of `subframe` and of the next.
pub(super) fn search_metrics<N: Number>(
    path: &Datapath<N>,
    (cell, size): (&Cell, FftSize),
    earlier: Option<&Signal>,
    subframe: usize,
    streams: &[Vec<Iq<N>>],
) -> Signal {
    let (words, segments) = (&path.words, segments(path, cell, subframe));
    let phasors_of = |cfo_bin: i64| {
        let turn = |start: usize| {
            Complex64::cis(
                TAU * (cfo_bin * start as i64) as f64 / (BINS_PER_SUBCARRIER * POINTS as f64),
            )
        };
        segments.iter().map(|(start, _)| path.constant_iq(turn(*start))).collect()
    };
    let phasors: Vec<Vec<_>> = CFO_BINS.map(phasors_of).collect();
    let mut powers = match earlier {
        Some(earlier) => {
            path.read(earlier, words.noise).into_iter().map(|it| it - it.shifted(-2)).collect()
        }
        None => vec![N::default(); LAGS.count() * phasors.len()],
    };
    let mut sums = Vec::new();
    for stream in streams {
        let narrow =
            decimate(path, &Signal::of_iq(stream.iter().copied(), words.adc), size.oversampling());
        let narrow = path.read_iq(&narrow, words.fft);
        for (lag, powers) in LAGS.zip(powers.chunks_mut(phasors.len())) {
            sums.clear();
            sums.extend(segments.iter().map(|(start, segment)| {
                let sum = N::correlate(&narrow[(*start as i64 + lag) as usize..], segment);
                path.quantise_iq(sum.shifted(-3), words.channel)
            }));
            for (power, phasors) in powers.iter_mut().zip(&phasors) {
                *power = *power
                    + path
                        .quantise_iq(N::correlate(&sums, phasors).shifted(-4), words.channel)
                        .power();
            }
        }
    }
    path.write(powers, words.noise)
}

/// The delay and CFO at the peak of `search_metrics`. The first of equal peaks wins.
pub(super) fn peak_offsets<N: Number>(
    path: &Datapath<N>,
    size: FftSize,
    search_metrics: &Signal,
) -> TimingAndCfo {
    let (powers, width) = (path.read(search_metrics, path.words.noise), CFO_BINS.count());
    let inner =
        (width..powers.len() - width).filter(|place| (1..width - 1).contains(&(place % width)));
    let peak = inner
        .fold(width + 1, |best, place| if powers[place] > powers[best] { place } else { best });
    let vertex = |stride: usize| {
        let (before, after) = (powers[peak - stride], powers[peak + stride]);
        let difference = powers[peak].shifted(1) - before - after;
        path.divide(after - before, difference.shifted(1), path.words.coefficient)
            .real()
            .clamp(-1.0, 1.0)
    };
    let lag = (LAGS.start() + (peak / width) as i64) as f64 + vertex(width);
    let cfo_bin = (CFO_BINS.start() + (peak % width) as i64) as f64 + vertex(1);
    TimingAndCfo {
        delay: (lag * size.oversampling() as f64).round() as i64,
        step: (cfo_bin * TURN as f64 / (BINS_PER_SUBCARRIER * size.points() as f64)).round() as i64,
    }
}
